"""The Coq theorems that ship with the package, and the claims that they settle. Trusted.

A claim in words has no formula that Coq could compare with a theorem. So library/General.v gives
the wording of each statement, and only a claim in exactly those words may name it. Where a claim
does have a formula, that is what the theorem must prove.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ctwm_verify.coq.errors import Rejected

_LIBRARY = Path(__file__).parent / "library"


@dataclass(frozen=True)
class ShippedProof:
    wording: str
    statement: str  # in General.v
    module: str
    theorem: str  # in that module; it proves the statement or, if it `refutes`, the negation
    refutes: bool

    def source(self, printed: str | None) -> str:
        """Coq source whose theorem `settled` is about the printed statement, if there is one."""
        goal = "~ " * self.refutes + (printed or self.statement)
        return (
            f"From CTWM Require General {self.module}.\n\n"
            f"Theorem settled : {goal}.\nProof. exact {self.theorem}. Qed.\n"
        )


@cache
def _catalogue() -> dict[str, ShippedProof]:
    sources = {path.stem: path.read_text(encoding="utf-8") for path in _LIBRARY.glob("*.v")}
    quoted = re.findall(r'^\(\*\* "([^"]*)" \*\)\nDefinition (\w+)', sources["General"], re.M)
    wordings = {name: " ".join(wording.split()) for wording, name in quoted}
    return {
        name: ShippedProof(
            wordings[name], f"General.{name}", module, f"{module}.{theorem}", bool(no)
        )
        for module, source in sources.items()
        for theorem, no, name in re.findall(r"^Theorem (\w+) : (~ )?(\w+)\.$", source, re.M)
        if name in wordings
    }


def named(name: str, wording: str) -> ShippedProof:
    """The shipped theorem of this name, provided that it says this."""
    if name not in _catalogue():
        raise Rejected(f"no theorem named {name!r} ships with the package")
    proof = _catalogue()[name]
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
