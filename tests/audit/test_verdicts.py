import pytest

from ctwm_verify.audit.verdicts import decide, need_of

EXAMPLE = {"example": {"nodes": 3, "fewest": 1}}
PROOF = {"proof": {"cites": ["lemma-a"], "assumes": []}}
WITNESS = {"witness": {"nodes": 3, "certificate": "exact"}}
TRIALS = {"cases": 100, "met": 50, "unsettled": 0, "seed": 0}


def searched(*ruled_out, exhaustive=True):
    return {"search": {"exhaustive": exhaustive, "fixed_size": False, "ruled_out": [*ruled_out]}}


def check(passed, method="symbolic"):
    return {"label": "it", "passed": passed, "detail": "", "method": method, "cases": 1}


def experiment(*outcomes, any_suffices=False):
    tests = [{"supported": outcome} for outcome in outcomes]
    return {"experiment": {"summary": "Redone.", "tests": tests, "any_suffices": any_suffices}}


@pytest.mark.parametrize(
    ("evidence", "verdict", "words"),
    [
        (PROOF | EXAMPLE, "proved", "every n"),
        ({"proof": {"cites": [], "assumes": ["fubini"]}} | EXAMPLE, "conditional", "fubini"),
        (PROOF, "undecided", "no case that meets"),
        (WITNESS | searched(1, 2), "refuted", "It is smallest"),
        (searched(1, 2, 4) | EXAMPLE, "bounded", "up to 2 nodes"),
        (
            searched(1, 2) | {"example": {"nodes": 3, "fewest": 3}},
            "undecided",
            "too few",
        ),
        (searched(1, 2, exhaustive=False) | EXAMPLE, "undecided", "No case"),
        ({"trajectories": TRIALS}, "tested", "50 random cases that met"),
        ({"trajectories": TRIALS | {"unsettled": 5}}, "tested", "could not settle 5 more"),
        ({"trajectories": TRIALS | {"unsettled": 40}}, "undecided", "40 of the 50"),
        ({"trajectories": TRIALS, "suspect": {"nodes": 2}}, "undecided", "Numerical evidence"),
        ({"counterexample": {"checks": [check(True)]}}, "refuted", "substitution"),
        ({"counterexample": {"checks": [check(True), check(False)]}}, "undecided", "check failed"),
        ({"counterexample": {"checks": [check(True, "numerical")]}}, "unchecked", "No check"),
        (experiment(True, True), "reproduced", "Redone"),
        (experiment(True, False), "not-reproduced", "Redone"),
        (experiment(True, False, any_suffices=True), "reproduced", "Redone"),
        (experiment(False, False, any_suffices=True), "not-reproduced", "Redone"),
        (experiment(True, None), "undecided", "Redone"),
        ({"missing": "No data."}, "unchecked", "No data"),
        ({"timed_out": ["proof"]}, "undecided", "Out of time: proof"),
        (searched(1, 2) | EXAMPLE | {"timed_out": ["proof"]}, "bounded", "Out of time: proof"),
        (PROOF | EXAMPLE | {"crashed": [["search", "why"]]}, "error", "crashed: why"),
        (PROOF | EXAMPLE | WITNESS, "error", "both a proof and a counterexample"),
        (PROOF | EXAMPLE | {"checks": [check(False)]}, "error", "disagree"),
        (PROOF | EXAMPLE | {"mutants": {"both": 1}}, "error", "unsound"),
        (WITNESS | searched(1, 2, 3), "error", "yet hold a witness"),
        (PROOF | {"example": {"none_up_to": 6}}, "error", "meets the hypotheses"),
        ({"trajectories": TRIALS | {"met": 0}}, "error", "meets the hypotheses"),
    ],
)
def test_the_verdict_follows_from_the_evidence(evidence, verdict, words):
    decided = decide(evidence)
    assert decided.verdict == verdict
    assert words in decided.scope


@pytest.mark.parametrize("search", [searched(1), searched(1, 2, exhaustive=False), {}])
def test_smallest_needs_every_smaller_size_ruled_out(search):
    assert "It is smallest" not in decide(WITNESS | search).scope


def test_only_a_proof_shows_that_a_hypothesis_is_not_needed():
    needs = [need_of(e)[0] for e in (WITNESS, PROOF | EXAMPLE, searched(1, 2, 3, 4) | EXAMPLE)]
    assert needs == ["needed", "not needed", "undecided"]
