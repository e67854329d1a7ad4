"""Group what fails by its root cause, and tell a slip from what changes a conclusion."""

import re
from dataclasses import dataclass
from typing import Literal

from ctwm_verify.report.record import Audit, Entry, Record

Weight = Literal["grave", "statement", "step", "conjecture"]
"""It changes a conclusion; is a slip in a statement, or in a proof; or answers an open question."""

Loss = Literal["not reproduced", "no repair", "other conclusion"]
_MAIN, _OTHER, _LEMMA, _STEP, _CONJECTURE = range(5)


@dataclass(frozen=True)
class Finding:
    """The claims that fail for one reason, the weightiest first."""

    number: int
    claims: tuple[Entry, ...]
    weight: Weight

    @property
    def lead(self) -> Entry:
        return self.claims[0]

    @property
    def cause(self) -> Record | None:
        return self.lead.cause

    @property
    def anchor(self) -> str:
        return f"finding-{self.number}"


def findings(audit: Audit) -> list[Finding]:
    """By consequence, then by the rank of what fails, how much fails and how much depends on it."""
    groups: dict[object, list[Entry]] = {}
    for claim in sorted((claim for claim in audit.claims if claim.fails), key=_rank):
        groups.setdefault(tuple(claim.cause.values()) if claim.cause else claim, []).append(claim)

    def weight(claims: list[Entry]) -> Weight:
        if any(loss(audit, claim) for claim in claims):
            return "grave"
        lighter: dict[str, Weight] = {"step": "step", "conjecture": "conjecture"}
        return lighter.get(claims[0].kind, "statement")

    def seriousness(claims: list[Entry]) -> tuple[bool, int, int, int]:
        false_results = sum(_rank(claim) < _STEP for claim in claims)
        reach = len(audit.dependents(claims))
        return weight(claims) != "grave", _rank(claims[0]), -false_results, -reach

    ordered = sorted(groups.values(), key=seriousness)
    return [Finding(k, tuple(claims), weight(claims)) for k, claims in enumerate(ordered, 1)]


def loss(audit: Audit, claim: Entry) -> Loss | None:
    """Why the paper cannot keep what a failing claim concludes, or None if it can.

    Lemmas and steps matter through what depends on them, and that has checks of its own. So any
    repair that holds will do for them, while a main result's must end in the same conclusion.
    """
    if claim.kind == "conjecture":
        return None
    if repair := audit.sound_repair(claim):
        return "other conclusion" if is_main(claim) and _differ(claim, repair) else None
    if claim.kind == "step" and _is_bypassed(audit, claim):
        return None
    return "no repair" if claim.is_refuted else "not reproduced"


def is_main(claim: Entry) -> bool:
    return _rank(claim) == _MAIN


def _differ(claim: Entry, repair: Entry) -> bool:
    """Whether two conclusions differ in more than which form of equation (2) they speak of."""
    if not (claim.statement and repair.statement):
        return False
    symbols = lambda formula: [s for s in re.findall(r"\w+|[^\s,;]", formula) if s != "printed"]
    return symbols(claim.statement["conclusion"]) != symbols(repair.statement["conclusion"])


def _is_bypassed(audit: Audit, step: Entry) -> bool:
    """Whether the result that a step serves, the stem of its id, has another proof."""
    result = audit.claim(step.id.rpartition(".")[0])
    return result is not None and result.verdict == "proved"


def _rank(claim: Entry) -> int:
    """A result ranks by what its title calls it."""
    if claim.kind in ("step", "conjecture"):
        return _STEP if claim.kind == "step" else _CONJECTURE
    title = claim.title.lower()
    if claim.kind == "result" and title.startswith(("theorem", "proposition", "corollary")):
        return _MAIN
    return _LEMMA if title.startswith("lemma") else _OTHER
