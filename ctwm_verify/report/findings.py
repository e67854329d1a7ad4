"""Group the refuted claims by their root cause, and put the most serious first."""

from dataclasses import dataclass

from ctwm_verify.report.record import Audit, Entry, Record

_MAIN, _OTHER, _LEMMA, _STEP, _CONJECTURE = range(5)


@dataclass(frozen=True)
class Finding:
    """The claims that fail for one reason, the weightiest first."""

    number: int
    claims: tuple[Entry, ...]

    @property
    def lead(self) -> Entry:
        return self.claims[0]

    @property
    def cause(self) -> Record | None:
        return self.lead.cause

    @property
    def kind(self) -> str:
        """A "statement", a proof "step" or a "conjecture"."""
        return self.lead.kind if self.lead.kind in ("step", "conjecture") else "statement"

    @property
    def anchor(self) -> str:
        return f"finding-{self.number}"


def findings(audit: Audit) -> list[Finding]:
    """Ordered by the rank of what fails, then by how much fails, then by how much depends on it."""
    groups: dict[object, list[Entry]] = {}
    for claim in sorted(audit.claims, key=_rank):
        if claim.is_refuted:
            groups.setdefault(tuple(claim.cause.values()) if claim.cause else claim, []).append(
                claim
            )

    def seriousness(claims: list[Entry]) -> tuple[int, int, int]:
        false_results = sum(_rank(claim) < _STEP for claim in claims)
        return _rank(claims[0]), -false_results, -len(audit.dependents(claims))

    ordered = sorted(groups.values(), key=seriousness)
    return [Finding(number, tuple(claims)) for number, claims in enumerate(ordered, 1)]


def is_main(claim: Entry) -> bool:
    return _rank(claim) == _MAIN


def _rank(claim: Entry) -> int:
    """A result ranks by what its title calls it."""
    if claim.kind in ("step", "conjecture"):
        return _STEP if claim.kind == "step" else _CONJECTURE
    title = claim.title.lower()
    if claim.kind == "result" and title.startswith(("theorem", "proposition", "corollary")):
        return _MAIN
    return _LEMMA if title.startswith("lemma") else _OTHER
