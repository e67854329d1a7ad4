"""Evidence as format 1 stored it, and the verdicts that the rules of that time gave."""

from collections.abc import Iterable

from ctwm_verify.audit.evidence import Record
from ctwm_verify.audit.verdicts import ground_of, verdict_of
from ctwm_verify.kernel.proof import Proof

_NODES = {"quick": 4, "full": 6}
_ASSUMED = {
    "initial-value": "picard-lindelof",
    "picard-lindelof": "picard-lindelof",
    "maximum-principle": "maximum-principle",
    "integrating-factor": "integrating-factor",
    "fluctuation": "limit-superior",
    "tail-bounds": "limit-superior",
    "limit-point": "limit-point",
    "fubini": "fubini",
}
"""The kernel's rules that were then only assumed, and the names under which a verdict had them."""


def upgraded(entry: Record, depth: str) -> Record:
    """A claim's entry with its evidence in today's format. Its verdicts are left as they were."""
    hypotheses = [h | {"evidence": _upgraded(h["evidence"], depth)} for h in entry["hypotheses"]]
    return entry | {"evidence": _upgraded(entry["evidence"], depth), "hypotheses": hypotheses}


def _upgraded(evidence: Record, depth: str) -> Record:
    evidence = {**evidence}
    if search := evidence.get("search"):
        n = len(search["ruled_out"]) + 1  # it ended at the first size that it could not rule out
        gave_up = n <= _NODES[depth] and n != evidence.get("witness", {}).get("nodes")
        evidence["search"] = search | {"unknown": {str(n): "budget"} if gave_up else {}}
    if "example" in evidence and "trajectories" in evidence:
        evidence["example"] = evidence["example"] | {"partial": True}
    if "proof" in evidence:
        evidence["proof"] = evidence["proof"] | {"assumes": []}
    return evidence


def verdict_then(evidence: Record) -> str:
    """Up to half of the cases could be unsettled, and unknown sizes were not recorded."""
    trials, ground = evidence.get("trajectories", {}), ground_of(evidence)
    if trials and not trials["met"] and ground not in ("witness", "substitution"):
        return "error"
    if ground == "unsettled" and (trials or evidence.get("checks")):
        return "undecided" if 2 * trials.get("unsettled", 0) > trials.get("met", 0) else "tested"
    if ground == "unsettled" and "search" not in evidence:
        return "undecided" if "timed_out" in evidence else "unchecked"
    return verdict_of(evidence)


def assumed_then(proofs: Iterable[Proof]) -> list[str]:
    names = set()
    for proof in proofs:
        names |= {_ASSUMED[step.rule] for step in proof.steps if step.rule in _ASSUMED}
        names |= set() if proof.statement.is_finite else {"picard-lindelof"}
    return sorted(names)
