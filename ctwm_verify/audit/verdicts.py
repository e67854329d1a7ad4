"""The one place that issues verdicts. Part of the trusted core.

A verdict is a function of the evidence alone, so `recheck` can issue it again. docs/formats.md
describes the evidence.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

Record = Mapping[str, Any]


@dataclass(frozen=True)
class Verdict:
    verdict: str
    scope: str
    rests_on: tuple[str, ...] = ()


def decide(evidence: Record) -> Verdict:
    verdict = _fault(evidence) or _refutation(evidence) or _support(evidence)
    if late := evidence.get("timed_out"):
        note = f"Out of time: {', '.join(late)}."
        name = "undecided" if verdict.verdict == "unchecked" else verdict.verdict
        scope = note if name == "undecided" and len(evidence) == 1 else f"{verdict.scope} {note}"
        return Verdict(name, scope, verdict.rests_on)
    return verdict


def nodes(n: int) -> str:
    return f"{n} node" + "s" * (n != 1)


def _fault(evidence: Record) -> Verdict | None:
    """What makes the audit itself wrong. None of these is ever a pass."""
    faults = [f"The {engine} check crashed: {why}" for engine, why in evidence.get("crashed", [])]
    refuted, search = _refutation(evidence), evidence.get("search", {})
    if refuted and "proof" in evidence:
        faults.append("The engines disagree: the claim has both a proof and a counterexample.")
    size = evidence.get("witness", {}).get("nodes")
    if search.get("exhaustive") and size in search["ruled_out"]:
        faults.append(f"The engines disagree: {nodes(size)} were ruled out, yet hold a witness.")
    if "proof" in evidence and _failed(evidence):
        faults.append(f"The engines disagree: it has a proof, but {_failed(evidence)}")
    if evidence.get("mutants", {}).get("both"):
        faults.append("The prover is unsound: it proved a false variant of this claim.")
    example, trials = evidence.get("example", {}), evidence.get("trajectories")
    if "none_up_to" in example and not refuted:
        faults.append(f"Nothing with up to {nodes(example['none_up_to'])} meets the hypotheses.")
    elif trials and not trials["met"] and not refuted:
        faults.append(f"None of {trials['cases']:,} random cases meets the hypotheses.")
    return Verdict("error", " ".join(faults)) if faults else None


def _refutation(evidence: Record) -> Verdict | None:
    if witness := evidence.get("witness"):
        n, ruled_out = witness["nodes"], evidence.get("search", {}).get("ruled_out", [])
        how = {
            "exact": "replayed in exact arithmetic",
            "finite certificate": "with a finite certificate replayed in exact arithmetic",
            "closed form": "whose trajectory has a closed form, replayed in exact arithmetic",
            "error bound": "certified by the integrator's error bound",
        }[witness["certificate"]]
        least = ""
        if is_smallest(evidence):
            least = " It is smallest: every smaller network is ruled out." * (n > 1)
        elif ruled_out and set(ruled_out) >= set(range(1, n)):
            least = " No smaller network has a certificate of this kind."
        return Verdict("refuted", f"A counterexample on {nodes(n)}, {how}.{least}")
    example = evidence.get("counterexample")
    if example and _all_passed(example["checks"]) and _all_exact(example["checks"]):
        return Verdict("refuted", "A counterexample in closed form, checked by substitution.")
    return None


def is_smallest(evidence: Record) -> bool:
    """Whether every size below the witness's was ruled out, for all real weights."""
    search = evidence.get("search", {})
    ruled_out = search["ruled_out"] if search.get("exhaustive") else []
    return set(range(1, evidence["witness"]["nodes"])) <= set(ruled_out)


def _support(evidence: Record) -> Verdict:
    if proof := evidence.get("proof"):
        if not evidence.get("example", {}).get("nodes"):
            return Verdict("undecided", "It has a proof, but no case that meets its hypotheses.")
        rests_on = (*proof["cites"], *proof["assumes"])
        if proof["assumes"]:
            scope = f"Proved for every n, assuming from analysis: {', '.join(proof['assumes'])}."
            return Verdict("conditional", f"{scope} {_tests(evidence)}".strip(), rests_on)
        return Verdict("proved", "Proved for every n and all real weights.", rests_on)
    if failed := _failed(evidence):
        return Verdict("undecided", f"No certified counterexample, but {failed}")
    if suspect := evidence.get("suspect"):
        scope = f"Numerical evidence against it on {nodes(suspect['nodes'])}, not certified."
        return Verdict("undecided", scope)
    if experiment := evidence.get("experiment"):
        outcomes = [test["supported"] for test in experiment["tests"]]
        if not outcomes or None in outcomes:
            return Verdict("undecided", experiment["summary"])
        holds = any(outcomes) if experiment["any_suffices"] else all(outcomes)
        return Verdict("reproduced" if holds else "not-reproduced", experiment["summary"])
    if "missing" in evidence:
        return Verdict("unchecked", evidence["missing"])
    return _partial_support(evidence)


def _partial_support(evidence: Record) -> Verdict:
    search = evidence.get("search", {})
    if search.get("exhaustive"):
        if not search["ruled_out"] or not evidence.get("example", {}).get("nodes"):
            return Verdict("undecided", "No size that meets the hypotheses was ruled out.")
        if search["fixed_size"]:
            return Verdict("bounded", "No counterexample among all real weights on this support.")
        reach = next(
            n for n in range(len(search["ruled_out"]) + 1) if n + 1 not in search["ruled_out"]
        )
        if reach < evidence["example"]["fewest"]:
            scope = f"Only up to {nodes(reach)} was settled, too few to meet the hypotheses."
            return Verdict("undecided", scope)
        scope = f"No counterexample among all real weights with up to {nodes(reach)}."
        return Verdict("bounded", scope)
    if (trials := evidence.get("trajectories")) and 2 * trials["unsettled"] > trials["met"]:
        counts = f"{trials['unsettled']:,} of the {trials['met']:,} random cases"
        return Verdict("undecided", f"The integrator could not settle {counts}.")
    if tests := _tests(evidence):
        return Verdict("tested", tests)
    if "trajectories" in evidence or search:
        return Verdict("undecided", "No case could be settled.")
    return Verdict("unchecked", "No check has run.")


def _tests(evidence: Record) -> str:
    sentences = []
    trials = evidence.get("trajectories")
    if trials and trials["met"] > trials["unsettled"]:
        sentences.append(
            f"No failure on {trials['met'] - trials['unsettled']:,} random cases that met the "
            f"hypotheses, of {trials['cases']:,} drawn (seed {trials['seed']})."
        )
        if trials["unsettled"]:
            sentences.append(f"The integrator could not settle {trials['unsettled']:,} more.")
    if evidence.get("suspect"):
        sentences = ["One random case seemed to fail, but that could not be certified."]
    if (sample := evidence.get("sampling")) and sample["met"]:
        sentences.append(
            f"No failure on {sample['met']:,} exact random cases that met the hypotheses, "
            f"of {sample['cases']:,} (seed {sample['seed']})."
        )
    if checks := evidence.get("checks"):
        single = sum(check["cases"] == 1 for check in checks)
        random = sum(check["cases"] for check in checks) - single
        counts = [f"{single} symbolic or exact check{'s' * (single > 1)}"] * bool(single)
        counts += [f"{random:,} random trials (seed {evidence['seed']})"] * bool(random)
        examples = "; ".join(dict.fromkeys(c["label"] for c in checks if c["cases"] > 1))
        sentences.append(
            f"Passed {' and '.join(counts)}{examples and ', on examples: '}{examples}."
        )
    return " ".join(sentences)


def _failed(evidence: Record) -> str:
    checks = [*evidence.get("checks", []), *evidence.get("counterexample", {}).get("checks", [])]
    failed = [f"{check['label']} ({check['detail']})" for check in checks if not check["passed"]]
    return f"a check failed: {failed[0]}." if failed else ""


def _all_passed(checks: list[Record]) -> bool:
    return bool(checks) and all(check["passed"] for check in checks)


def _all_exact(checks: list[Record]) -> bool:
    return all(check["method"] != "numerical" for check in checks)


def need_of(evidence: Record) -> tuple[str, str]:
    """Whether a hypothesis is needed, from the evidence about the claim without it."""
    without = decide(evidence)
    needs = {"refuted": "needed", "proved": "not needed", "error": "error"}
    return needs.get(without.verdict, "undecided"), without.scope
