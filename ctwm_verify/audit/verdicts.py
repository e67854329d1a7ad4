"""The one place that issues verdicts. Part of the trusted core.

A verdict is a function of the evidence alone, so `recheck` can issue it again. The rules name its
ground, and `wording` puts that into a sentence. docs/formats.md describes the evidence.
"""

from collections.abc import Iterator, Mapping
from typing import Any

Record = Mapping[str, Any]

GROUNDS = {
    "fault": "error",
    "witness": "refuted",
    "substitution": "refuted",
    "proof": "proved",
    "coq": "proved",
    "assumptions": "conditional",  # only in format 1
    "sizes": "bounded",
    "tests": "tested",
    "supported": "reproduced",
    "unsupported": "not-reproduced",
    **dict.fromkeys(("missing", "nothing"), "unchecked"),
    **dict.fromkeys(("rejected", "no example", "failed check", "suspect"), "undecided"),
    **dict.fromkeys(("inconclusive", "few sizes", "unsettled", "unfinished"), "undecided"),
}
"""Each ground for a verdict, and the verdict."""

STRENGTH = ("tested", "bounded", "conditional", "proved")
SMALL = 3  # a bound needs every size up to this one settled
MOST_UNSETTLED = 0.01


def verdict_of(evidence: Record) -> str:
    return GROUNDS[ground_of(evidence)]


def ground_of(evidence: Record) -> str:
    if any(faults(evidence)):
        return "fault"
    if evidence.get("coq", {}).get("rejected"):
        return "rejected"
    if refutation := _refutation(evidence):
        return refutation
    if proof := evidence.get("proof"):
        if fewest_nodes(evidence) is None:
            return "no example"
        return "assumptions" if proof.get("assumes") else "proof"
    if failed_checks(evidence):
        return "failed check"
    if "suspect" in evidence:
        return "suspect"
    if proof_ships(evidence) and evidence.get("coq", {}).get("checked") == "proof":
        return "coq"
    ground = _experiment(evidence) or _partial_support(evidence)
    is_late = ground == "nothing" and "timed_out" in evidence
    return "unfinished" if is_late or evidence.get("unfinished") else ground


def reach_of(evidence: Record) -> dict[str, Any]:
    """How far the search for a counterexample went."""
    search, trials = evidence.get("search", {}), trials_of(evidence)
    search = search if search.get("exhaustive") else {}
    refuted_at = str(evidence.get("witness", {}).get("nodes"))
    unknown = {n: why for n, why in search.get("unknown", {}).items() if n != refuted_at}
    skipped = [f"solver: {n} nodes" for n, why in unknown.items() if why == "unsupported"]
    skipped += [f"trajectories: {trials['skipped']}"] if trials.get("skipped") else []
    return {
        "ruled_out": sorted(search.get("ruled_out", [])),
        "unknown": sorted(map(int, unknown)),
        "sampled": dict(trials.get("settled", {})),
        "unsettled": trials.get("unsettled", 0),
        "excluded": list(trials.get("excluded", [])),
        "exhaustive": dict(trials.get("exhaustive", {})),
        "skipped": skipped,
    }


def faults(evidence: Record) -> Iterator[str]:
    """What makes the audit itself wrong. None of these is ever a pass."""
    refuted, example, trials = (
        _refutation(evidence),
        evidence.get("example", {}),
        trials_of(evidence),
    )
    if "crashed" in evidence:
        yield "crash"
    if refuted and "proof" in evidence:
        yield "proved and refuted"
    if refuted and proof_ships(evidence):
        yield "proved and refuted"
    if evidence.get("witness", {}).get("nodes") in reach_of(evidence)["ruled_out"]:
        yield "ruled out and refuted"
    if "proof" in evidence and failed_checks(evidence):
        yield "proved and failed"
    if evidence.get("mutants", {}).get("both"):
        yield "unsound"
    if not refuted and fewest_nodes(evidence) is None:
        is_complete = not (evidence.keys() & {"unfinished", "timed_out"} or trials.get("skipped"))
        could_meet = trials.get("cases") and trials.get("sizes", [0]) != trials.get("excluded")
        if "none_up_to" in example:
            yield "vacuous"
        elif "trajectories" in evidence and is_complete and could_meet:
            yield "never met"


def trials_of(evidence: Record) -> Record:
    """The random cases, whichever engine tried them."""
    return evidence.get("trajectories") or evidence.get("sampling") or {}


def fewest_nodes(evidence: Record) -> int | None:
    """The least size on which a case is known to meet all the hypotheses."""
    example, trials = evidence.get("example", {}), trials_of(evidence)
    known = [*map(int, trials.get("settled", {}))]
    if "fewest" in example and (trials.get("met") or not example.get("partial")):
        known.append(example["fewest"])
    return min(known, default=None)


def is_smallest(evidence: Record) -> bool:
    """Whether every size below the witness's was ruled out, for all real weights."""
    return set(range(1, evidence["witness"]["nodes"])) <= set(reach_of(evidence)["ruled_out"])


def failed_checks(evidence: Record) -> list[Record]:
    checks = [*evidence.get("checks", []), *evidence.get("counterexample", {}).get("checks", [])]
    return [check for check in checks if not check["passed"]]


def proof_ships(evidence: Record) -> bool:
    return "shipped" in evidence and not evidence["shipped"]["refutes"]


def need_of(evidence: Record) -> str:
    """Whether a hypothesis is needed, from the evidence about the claim without it."""
    needs = {"refuted": "needed", "proved": "not needed", "error": "error"}
    return needs.get(verdict_of(evidence), "undecided")


def rests_on(evidence: Record) -> list[str]:
    proof = evidence["proof"] if ground_of(evidence) in ("proof", "assumptions") else {}
    return [name for part in ("cites", "assumes") for name in proof.get(part, ())]


def _refutation(evidence: Record) -> str | None:
    if "witness" in evidence:
        return "witness"
    checks = evidence.get("counterexample", {}).get("checks")
    if checks and all(check["passed"] and check["method"] != "numerical" for check in checks):
        return "substitution"
    return None


def _experiment(evidence: Record) -> str | None:
    if experiment := evidence.get("experiment"):
        outcomes = [test["supported"] for test in experiment["tests"]]
        if not outcomes or None in outcomes:
            return "inconclusive"
        holds = any(outcomes) if experiment["any_suffices"] else all(outcomes)
        return "supported" if holds else "unsupported"
    return "missing" if "missing" in evidence else None


def _partial_support(evidence: Record) -> str:
    search, trials, reach = evidence.get("search", {}), trials_of(evidence), reach_of(evidence)
    if search.get("exhaustive"):
        fewest = fewest_nodes(evidence)
        if fewest is None or min(reach["unknown"], default=SMALL + 1) <= SMALL:
            return "few sizes"
        needed = [fewest] if search["fixed_size"] else range(1, fewest + 1)
        return "sizes" if set(needed) <= set(reach["ruled_out"]) else "few sizes"
    if trials:
        is_enough = trials["met"] and reach["unsettled"] <= MOST_UNSETTLED * trials["met"]
        return "tests" if is_enough and not trials.get("skipped") else "unsettled"
    if search or "example" in evidence:
        return "unsettled"
    return "tests" if evidence.get("checks") else "nothing"
