"""The one place where evidence becomes sentences. Nothing reads them back."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from ctwm_verify.audit import verdicts
from ctwm_verify.audit.verdicts import Record, failed_checks, reach_of, trials_of

_CERTIFICATES = {
    "exact": "replayed in exact arithmetic",
    "finite certificate": "with a finite certificate replayed in exact arithmetic",
    "closed form": "whose trajectory has a closed form, replayed in exact arithmetic",
    "error bound": "certified by the integrator's error bound",
}
_UNKNOWN = {
    "time": "The solver ran out of time on {}.",
    "products": "The solver could not settle the products of unknowns on {}.",
    "unsupported": "The solver cannot take this statement on {}.",
    "replay": "The solver's case on {} could not be replayed.",
}
_EXHAUSTIVE = {
    "networks": (
        "Every network on {}, as far as majorities tell networks apart, was tried wherever "
        "random values met the hypotheses."
    ),
    "rest": "No trajectory at rest fails it on {}, for any weights.",
    "straight": (
        "None that heads straight for its medians, with the opinions keeping their order, "
        "fails it on {}, for any weights."
    ),
}


def judged(evidence: Record) -> dict[str, Any]:
    """The fields of a claim's entry that follow from its evidence."""
    ground = verdicts.ground_of(evidence)
    record = {
        "verdict": verdicts.GROUNDS[ground],
        "scope": scope_of(evidence),
        "reach": reach_of(evidence),
        "rests_on": verdicts.rests_on(evidence),
    }
    if ground == "witness":
        record["witness"] = evidence["witness"] | {"smallest": verdicts.is_smallest(evidence)}
    elif ground == "substitution":
        record["witness"] = evidence["counterexample"]
    return record


def scope_of(evidence: Record) -> str:
    """How far the verdict reaches."""
    only = evidence.get("only")
    sentences = [f"Only for {', '.join(only)}:"] if only else []
    return " ".join([*sentences, *_ground(evidence), *_circumstances(evidence)])


def nodes(sizes: int | Iterable[int], word: str = "and") -> str:
    """
    >>> nodes(1), nodes([2, 1]), nodes([1, 2, 3, 5], "or")
    ('1 node', '1 and 2 nodes', '1 to 3 or 5 nodes')
    """
    ordered = [sizes] if isinstance(sizes, int) else sorted(sizes)
    parts = []
    for _, pairs in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0]):
        run = [str(n) for _, n in pairs]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return f"{listed(parts, word)} node{'s' * (ordered != [1])}"


def listed(items: Iterable[str], word: str = "and") -> str:
    *first, last = items
    return f"{', '.join(first)} {word} {last}" if first else last


def _ground(evidence: Record) -> Iterator[str]:
    match ground := verdicts.ground_of(evidence):
        case "fault":
            yield from (_fault(name, evidence) for name in verdicts.faults(evidence))
        case "rejected":
            yield f"Coq did not accept its evidence: {evidence['coq']['why'].rstrip('.')}."
        case "witness":
            yield from _witness(evidence)
        case "substitution":
            yield "A counterexample in closed form, checked by substitution."
        case "proof" | "assumptions":
            yield from _proof(evidence)
        case "coq":
            yield "Proved in Coq, in every dimension."
        case "no example":
            yield "It has a proof, but no case that meets its hypotheses."
        case "failed check":
            yield f"No certified counterexample, but {_failure(evidence)}"
        case "suspect":
            size = nodes(evidence["suspect"]["nodes"])
            yield f"Numerical evidence against it on {size}, not certified."
        case "supported" | "unsupported" | "inconclusive":
            yield evidence["experiment"]["summary"]
        case "missing":
            yield evidence["missing"]
        case "nothing":
            yield "No check has run."
        case _:
            yield from _bound(evidence, ground)
            yield from _trials(evidence, ground)
            yield from _checks(evidence)


def _fault(name: str, evidence: Record) -> str:
    match name:
        case "crash":
            return " ".join(f"The {kind} check crashed: {why}" for kind, why in evidence["crashed"])
        case "proved and refuted":
            return "The engines disagree: the claim has both a proof and a counterexample."
        case "ruled out and refuted":
            size = nodes(evidence["witness"]["nodes"])
            return f"The engines disagree: {size} were ruled out, yet hold a witness."
        case "proved and failed":
            return f"The engines disagree: it has a proof, but {_failure(evidence)}"
        case "unsound":
            return "The prover is unsound: it proved a false variant of this claim."
        case "vacuous":
            size = nodes(evidence["example"]["none_up_to"])
            return f"Nothing with {'up to ' * ('size' not in evidence)}{size} meets the hypotheses."
    return f"None of {evidence['trajectories']['cases']:,} random cases meets the hypotheses."


def _failure(evidence: Record) -> str:
    check = failed_checks(evidence)[0]
    return f"a check failed: {check['label']} ({check['detail']})."


def _weights(evidence: Record) -> str:
    return "all such weights" if evidence.get("only") else "all real weights"


def _witness(evidence: Record) -> Iterator[str]:
    n, certificate = evidence["witness"]["nodes"], evidence["witness"]["certificate"]
    yield f"A counterexample on {nodes(n)}, {_CERTIFICATES.get(certificate, certificate)}."
    if n == 1:
        return
    smaller = "smaller one" if evidence.get("only") else "smaller network"
    if verdicts.is_smallest(evidence):
        yield f"It is smallest: every {smaller} is ruled out."
    elif set(evidence.get("search", {}).get("ruled_out", [])) >= set(range(1, n)):
        yield f"No {smaller} has a certificate of this kind."


def _proof(evidence: Record) -> Iterator[str]:
    proof, trials = evidence["proof"], trials_of(evidence)
    tried, excluded = trials.get("sizes", []), trials.get("excluded", [])
    if "size" in evidence:
        yield f"Proved in full; it is about {nodes(evidence['size'])}."
    elif tried and tried[-1] in excluded and (met := set(tried) - set(excluded)):
        yield f"Proved in full; up to {nodes(tried[-1])}, its hypotheses allow {nodes(met)} only."
    else:
        yield f"Proved for every n and {_weights(evidence)}."
    if used := proof.get("uses"):
        parts = (name.rpartition(".") for name in used)
        names = (
            f"{id} ({last})" if last in ("repaired", "literal") else id + dot + last
            for id, dot, last in parts
        )
        yield f"The proof uses {listed(names)}."
    if proof.get("assumes"):
        yield f"It assumes from analysis: {', '.join(proof['assumes'])}."


def _bound(evidence: Record, ground: str) -> Iterator[str]:
    if not evidence.get("search", {}).get("exhaustive"):
        return
    ruled_out, unknown = reach_of(evidence)["ruled_out"], evidence["search"].get("unknown", {})
    if ruled_out:
        is_unbroken = ruled_out[-1] == len(ruled_out)
        sizes = f"up to {nodes(ruled_out[-1])}" if is_unbroken else nodes(ruled_out, "or")
        yield f"No counterexample among {_weights(evidence)} with {sizes}."
    for why in dict.fromkeys(unknown.values()):
        sizes = nodes(int(n) for n in unknown if unknown[n] == why)
        yield _UNKNOWN.get(why, "The solver gave up on {}.").format(sizes)
    if ground == "few sizes" and (fewest := verdicts.fewest_nodes(evidence)) is None:
        yield "No case that meets the hypotheses was found."
    elif ground == "few sizes" and fewest and fewest > max(ruled_out, default=fewest):
        yield "Those are too few to meet the hypotheses."


def _trials(evidence: Record, ground: str) -> Iterator[str]:
    trials, reach = trials_of(evidence), reach_of(evidence)
    if ground == "sizes" and not reach["unknown"]:
        return  # the solver has covered those sizes in full
    if trials.get("skipped"):
        yield f"Trajectories cannot be followed for {trials['skipped']}."
    sampled, unsettled = list(map(int, reach["sampled"])), reach["unsettled"]
    if settled := trials.get("met", 0) - unsettled:
        sizes = f" on {nodes(sampled)}" if sampled else ""
        yield (
            f"No failure in {settled:,} random case{'s' * (settled > 1)}{sizes} that met the "
            f"hypotheses, of {trials['cases']:,} drawn (seed {trials['seed']})."
        )
        if missed := set(trials.get("sizes", [])) - {*sampled, *reach["excluded"]}:
            yield f"No case on {nodes(missed, 'or')} was reached, so it is untested there."
    elif ground == "unsettled" and not unsettled:
        yield "No case could be settled."
    if unsettled:
        yield f"{unsettled:,} of the {trials['met']:,} cases were seen neither to hold nor to fail."
    for kind, done in reach["exhaustive"].items():
        if done:
            yield _EXHAUSTIVE.get(kind, f"Searched in full on {{}}: {kind}.").format(nodes(done))


def _checks(evidence: Record) -> Iterator[str]:
    if checks := evidence.get("checks"):
        single = sum(check["cases"] == 1 for check in checks)
        random = sum(check["cases"] for check in checks) - single
        counts = [f"{single} symbolic or exact check{'s' * (single > 1)}"] * bool(single)
        counts += [f"{random:,} random trials (seed {evidence['seed']})"] * bool(random)
        examples = "; ".join(dict.fromkeys(c["label"] for c in checks if c["cases"] > 1))
        yield f"Passed {' and '.join(counts)}{examples and ', on examples: '}{examples}."


def _circumstances(evidence: Record) -> Iterator[str]:
    ground, checked = verdicts.ground_of(evidence), evidence.get("coq", {}).get("checked")
    if checked and ground in ("proof", "assumptions", "witness", "substitution"):
        yield f"Coq has checked the {checked}."
    elif ground == "tests" and verdicts.proof_ships(evidence):
        yield "A proof ships with the package; `ctwm-verify certify` checks it."
    if late := evidence.get("timed_out"):
        yield f"Out of time: {', '.join(late)}."
    if stopped := evidence.get("stopped"):
        yield "Interrupted." if stopped == "interrupted" else "The time limit was reached."
    if dropped := evidence.get("dropped"):
        yield f"Dropped: {', '.join(dropped)}."
    if short := evidence.get("too_few_witnesses"):
        yield f"Only {short['found']} of {short['wanted']} witnesses could be found."
