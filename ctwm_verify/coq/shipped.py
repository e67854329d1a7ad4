"""The Coq theorems that ship with the package, and the claims that they settle. Trusted.

A claim in words has no formula that Coq could compare with a theorem. So library/General.v gives
the wording of each statement, and only a claim in exactly those words may name it. Where a claim
does have a formula, that is what the theorem must prove.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from ctwm_verify.coq.errors import Rejected
from ctwm_verify.coq.library import SOURCES


@dataclass(frozen=True)
class ShippedProof:
    wording: str
    statement: str  # in General.v
    module: str
    theorem: str  # in that module; it proves the statement or, if it `refutes`, the negation
    refutes: bool

    def source(self, statement: str) -> str:
        """Coq source whose theorem `settled` is about the claim's own entry in Statements.v."""
        return (
            f"From CTWM Require General {self.module}.\n\n"
            f"Theorem settled : {'~ ' * self.refutes}{statement}.\n"
            f"Proof. exact {self.theorem}. Qed.\n"
        )


@cache
def catalogue() -> dict[str, ShippedProof]:
    """Each statement of General.v that has a wording and a theorem, by its name."""
    quoted = re.findall(r'^\(\*\* "([^"]*)" \*\)\nDefinition (\w+)', SOURCES["General"], re.M)
    wordings = {name: " ".join(wording.split()) for wording, name in quoted}
    return {
        name: ShippedProof(
            wordings[name], f"General.{name}", module, f"{module}.{theorem}", bool(no)
        )
        for module, source in SOURCES.items()
        for theorem, no, name in re.findall(r"^Theorem (\w+) : (~ )?(\w+)\.$", source, re.M)
        if name in wordings
    }


def named(name: str, wording: str) -> ShippedProof:
    """The shipped theorem of this name, provided that it says this."""
    if name not in catalogue():
        raise Rejected(f"no theorem named {name!r} ships with the package")
    proof = catalogue()[name]
    if wording != proof.wording:
        raise Rejected(f"the shipped theorem {name} says something else: {proof.wording}")
    return proof


def shipped_proof(entry: Mapping[str, Any]) -> ShippedProof | None:
    """The theorem that a claim of report.json names, if it names one."""
    if (shipped := entry["evidence"].get("shipped")) is None:
        return None
    proof = named(shipped["theorem"], entry["text"])
    if shipped["refutes"] != proof.refutes:
        raise Rejected(f"the shipped theorem {shipped['theorem']} shows the opposite")
    return proof
