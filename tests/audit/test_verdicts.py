import pytest

from ctwm_verify.audit.evidence import Evidence
from ctwm_verify.audit.verdicts import need_of
from ctwm_verify.audit.wording import judged

EXAMPLE = {"example": {"nodes": 3, "fewest": 1}}
PARTIAL = {"example": {"nodes": 3, "fewest": 1, "partial": True}}
PROOF = {"proof": {"cites": ["lemma-a", "lemma-b"], "uses": ["lemma-a"]}}
WITNESS = {"witness": {"nodes": 3, "certificate": "exact"}}
SHIPPED = {"shipped": {"refutes": False}, "seed": 0}
COQ = {"coq": {"checked": "proof"}}


def searched(*ruled_out, unknown=(), why="budget", exhaustive=True, fixed=False):
    search = {"exhaustive": exhaustive, "fixed_size": fixed, "ruled_out": [*ruled_out]}
    return {"search": search | {"unknown": {str(n): why for n in unknown}}}


def followed(*settled, unsettled=0, **more):
    """Trials on up to four nodes, with these counts from one node on."""
    counts = {str(n): count for n, count in enumerate(settled, 1) if count}
    trials = {"seed": 0, "cases": 999, "sizes": [1, 2, 3, 4], "excluded": [], "settled": counts}
    return {
        "trajectories": trials | {"met": sum(settled) + unsettled, "unsettled": unsettled} | more
    }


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
        (PROOF | EXAMPLE, "proved", "The proof uses lemma-a."),
        (PROOF | EXAMPLE | {"size": 3}, "proved", "it is about 3 nodes"),
        (PROOF | followed(0, 9, excluded=[1, 3, 4]), "proved", "allow 2 nodes only"),
        (PROOF | PARTIAL, "undecided", "no case that meets"),
        (PROOF | PARTIAL | followed(1), "proved", "every n"),
        (searched(1, 2, 3) | EXAMPLE, "bounded", "up to 3 nodes"),
        (
            searched(1, 2, 3, 5, unknown=[4]) | EXAMPLE,
            "bounded",
            "1 to 3 or 5 nodes. The solver gave up on 4",
        ),
        (searched(1, 2, 3, unknown=[4], why="time") | EXAMPLE, "bounded", "out of time on 4 nodes"),
        (searched(1, 2, 4, unknown=[3]) | EXAMPLE, "undecided", "gave up on 3 nodes"),
        (searched(unknown=[1, 2], why="unsupported") | EXAMPLE, "undecided", "cannot take"),
        (searched(1, 2) | {"example": {"nodes": 3, "fewest": 3}}, "undecided", "too few"),
        (searched(5, fixed=True) | {"example": {"fewest": 5}}, "bounded", "with 5 nodes"),
        (searched(unknown=[5], fixed=True) | {"example": {"fewest": 5}}, "undecided", "gave up"),
        (searched(1, 2, 3) | EXAMPLE | {"unfinished": True}, "undecided", "up to 3 nodes"),
        (searched(1, 2, exhaustive=False) | EXAMPLE, "undecided", "No case"),
        (followed(5, 15, 15, 15), "tested", "50 random cases on 1 to 4 nodes"),
        (followed(5, 45), "tested", "No case on 3 or 4 nodes was reached"),
        (followed(99, unsettled=1), "tested", "1 of the 100 cases"),
        (followed(98, unsettled=2), "undecided", "2 of the 100 cases"),
        (followed(9, exhaustive={"networks": [1, 2]}), "tested", "Every network on 1 and 2"),
        (followed(skipped="this") | PARTIAL, "undecided", "cannot be followed for this"),
        (followed(50) | {"suspect": {"nodes": 2}}, "undecided", "Numerical evidence"),
        (SHIPPED | {"checks": [check(True)]}, "tested", "A proof ships"),
        (SHIPPED | COQ | {"checks": [check(True)]}, "proved", "Proved in Coq"),
        (SHIPPED | COQ | {"checks": [check(False)]}, "undecided", "check failed"),
        (COQ | {"seed": 0, "checks": [check(True)]}, "tested", "Passed"),
        (PROOF | EXAMPLE | COQ, "proved", "Coq has checked the proof"),
        (PROOF | EXAMPLE | {"coq": {"rejected": True, "why": "no"}}, "undecided", "not accept"),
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
        (followed() | PARTIAL, "error", "meets the hypotheses"),
    ],
)
def test_the_verdict_follows_from_the_evidence(evidence, verdict, words):
    entry = judged(evidence)
    assert entry["verdict"] == verdict
    assert words in entry["scope"]


def test_a_size_that_the_hypotheses_exclude_is_not_a_gap():
    assert "untested" not in judged(followed(0, 9, 9, 9, excluded=[1]))["scope"]


def test_the_reach_counts_only_sizes_ruled_out_for_the_claim_itself():
    reach = lambda evidence: [judged(evidence)["reach"][k] for k in ("ruled_out", "unknown")]
    assert reach(searched(1, 2, unknown=[3])) == [[1, 2], [3]]
    assert reach(searched(1, 2, unknown=[3], exhaustive=False)) == [[], []]


def test_of_two_witnesses_the_smaller_is_kept_with_its_own_files():
    found = lambda n, *names: Evidence(
        {"witness": {"nodes": n, "files": names}}, dict.fromkeys(names, str(n))
    )
    evidence = found(5, "a", "b")
    evidence |= found(4, "a")
    evidence |= found(6, "a", "c")
    assert (evidence.record["witness"]["nodes"], evidence.files) == (4, {"a": "4"})


@pytest.mark.parametrize("search", [searched(1), searched(1, 2, exhaustive=False), {}])
def test_smallest_needs_every_smaller_size_ruled_out(search):
    assert "It is smallest" not in judged(WITNESS | search)["scope"]


def test_only_a_proof_shows_that_a_hypothesis_is_not_needed():
    needs = [need_of(e) for e in (WITNESS, PROOF | EXAMPLE, searched(1, 2, 3, 4) | EXAMPLE)]
    assert needs == ["needed", "not needed", "undecided"]
