import json
import signal
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, permutations
from pathlib import Path

import pytest

from ctwm_verify import InputError, run_audit, search
from ctwm_verify.api.searching import Request
from ctwm_verify.audit import checks
from ctwm_verify.audit.loading import load
from ctwm_verify.engines.bounded.search import BUDGET, Outcome, search_size
from ctwm_verify.logic.temporal import presumes_a_limit

MOVES = """
    @claim("rests")
    def rests(W: Weights, x: Opinions):
        return equilibrium(W, x)
"""
TRUE = """
    @claim("true")
    def true(W: Weights, i: Node, j: Node):
        return given(apart=i != j).then(W[i, i] + W[i, j] <= 1)
"""
FALSE_FROM = """
    @claim("large")
    def large(W: Weights, i: Node):
        return given(many=size(EVERYONE) >= {}).then(exists(lambda j: W[i, j] > Fraction(1, {})))
"""


def matrix(witness):
    return [[Fraction(entry) for entry in row] for row in witness["W"]]


def test_a_witness_is_smallest_explained_and_read_by_the_other_commands(cli, tmp_path, inline):
    found = cli("search", "theorem-9.equilibria", "--reading", "literal", "--out", "w", "--json")
    assert found.status == 1 and found.json["found"] and found.json["witness"]["smallest"]

    told = cli("search", "theorem-12.2", "--out", "ties")
    assert "n = 2: no finite certificate" in told.err and "The conclusion fails." in told.out
    assert "It is smallest" not in told.out  # only certificates of one kind were ruled out
    network, opinions = (
        tmp_path / "ties/witness-1" / name for name in ("network.csv", "opinions.csv")
    )
    assert cli("analyze", network, "--json").json["nodes"] == 3
    limit = cli("simulate", network, "--opinions", opinions, "--json").json["state"]
    assert len(set(limit.values())) == 1


def test_a_true_claim_is_proved_with_the_same_evidence_however_the_race_went(cli, request):
    raced = cli("search", "theorem-8", "--json", "--time-limit", 3600).json
    request.getfixturevalue("inline")
    assert raced["verdict"] == "proved" and raced == cli("search", "theorem-8", "--json").json


def test_a_claim_with_no_proof_is_bounded_and_sampled(cli, claims_file, inline, no_prover):
    bounded = cli("search", claims_file(TRUE), "--max-nodes", 3, "--json")
    assert (bounded.status, bounded.json["found"], bounded.json["witness"]) == (0, False, None)
    assert bounded.json["verdict"] == "bounded" and "up to 3 nodes" in bounded.json["scope"]
    reach = bounded.json["reach"]
    assert (reach["ruled_out"], reach["unknown"], reach["unsettled"]) == ([1, 2, 3], [], 0)
    assert (list(reach["sampled"]), reach["excluded"]) == (["2", "3"], [1])


@pytest.mark.parametrize(("least", "nodes"), [(1, 6), (8, 8)])
def test_what_search_refutes_an_audit_refutes(
    claims_file, inline, no_prover, unrendered, least, nodes
):
    path = claims_file(FALSE_FROM.format(least, nodes))
    [audited] = run_audit(claims=path, out="out").claims
    for witness in (search(path).witness, audited["witness"]):
        assert (witness["nodes"], witness["smallest"]) == (nodes, True)


def test_dropping_a_hypothesis(inline):
    assert search("lemma-2.1", drop="first_cohesive").verdict == "refuted"
    assert search("proposition-10", drop="cohesive").witness["trajectory"]
    with pytest.raises(InputError, match="the claim has: first_cohesive, second_cohesive"):
        search("lemma-2.1", drop="third")


def is_tie_free(W):
    subsets = (part for row in W for k in range(len(W)) for part in combinations(row, k))
    return all(2 * sum(part) != 1 for part in subsets)


def is_strongly_connected(W):
    import networkx as nx

    links = ((i, j) for i, row in enumerate(W) for j, w in enumerate(row) if w)
    return nx.is_strongly_connected(nx.DiGraph(links))


CLASSES = {
    "no-ties": is_tie_free,
    "no-self-loops": lambda W: not any(row[i] for i, row in enumerate(W)),
    "symmetric": lambda W: [list(column) for column in zip(*W, strict=True)] == W,
    "equal-weights": lambda W: all(len(set(row) - {0}) == 1 for row in W),
    "strongly-connected": is_strongly_connected,
}


@pytest.mark.parametrize("name", CLASSES)
def test_witnesses_keep_to_their_class_and_differ_up_to_relabelling(claims_file, name, inline):
    result = search(claims_file(MOVES), only=name, witnesses=5)
    networks = list(map(matrix, result.witnesses))
    assert len(networks) == 5 and all(map(CLASSES[name], networks))
    form = lambda W: min([[W[i][j] for j in o] for i in o] for o in permutations(range(len(W))))
    assert len({str(form(W)) for W in networks}) == 5


def test_a_given_support(claims_file, inline):
    ring = [[0, 1, 1, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 0, 0, 1]]
    W = matrix(search(claims_file(MOVES), support=ring).witness)
    assert [[int(w > 0) for w in row] for row in W] == ring
    alone = search(claims_file(MOVES), support=[[1, 0], [0, 1]])
    assert alone.verdict in ("bounded", "proved") and alone.reach["ruled_out"] == [2]
    assert "every n" not in alone.scope


def test_the_conjecture_fails_without_ties_but_theorem_12_does_not(inline, no_prover):
    assert is_tie_free(matrix(search("consensus-conjecture", only="no-ties").witness))
    assert not search("theorem-12.2.step-influence", only="no-ties", max_nodes=3).found


def test_an_uncertified_failure_is_only_numerical_evidence(cli, claims_file, inline, no_prover):
    moving = claims_file("""
        @claim("spirals")
        def spirals(W: Weights, x: Opinions):
            at = lambda t: trajectory(W, x)(t)[node(1)] - Fraction(1, 3)
            ring = is_network(W, [[0, 1, 0], [0, 0, 1], [1, 0, 0]])
            above = sometime(lambda s: always(lambda t: at(t) >= 0, since=s))
            return given(ring=ring, start=is_vector(x, [1, 0, 0])).then(above)
    """)
    result = cli("search", moving, "--max-nodes", 3, "--json")
    assert (result.status, result.json["found"]) == (3, False)
    assert "Numerical evidence" in result.json["scope"] and result.json["suspect"]["W"]
    assert "The conclusion seems to fail." in [
        line for _, line in result.json["suspect"]["explanation"]
    ]
    assert cli("audit", "--claims", moving).status == 3
    assert "The case that seems to fail" in Path("audit/report.md").read_text("utf-8")


def test_what_is_proved_for_a_class_says_so(claims_file, inline):
    path = claims_file('@claim("c")\ndef c(W: Weights, i: Node): return W[i, i] != HALF')
    assert search(path).verdict == "refuted"
    narrowed = search(path, only="no-self-loops")
    assert narrowed.scope == "Only for no-self-loops: Proved for every n and all such weights."
    with pytest.raises(InputError, match="no network fits"):
        search(path, only="no-self-loops", support=[[1]])


@pytest.mark.parametrize(
    ("most", "status", "verdict"), [(40, 3, "undecided"), (5, 0, "bounded")], ids=["early", "last"]
)
def test_the_time_limit_keeps_what_was_learnt(
    cli, claims_file, inline, no_prover, most, status, verdict
):
    inline.stops = lambda task: task.nodes == 5
    result = cli("search", claims_file(TRUE), "--max-nodes", most, "--json")
    assert (result.status, result.json["verdict"]) == (status, verdict)
    assert (result.json["stopped"], result.json["reach"]["unknown"]) == ("time limit", [5])
    assert "No counterexample among all real weights with up to 4" in result.json["scope"]


def test_a_size_on_which_the_solver_gave_up_is_tried_again(
    claims_file, inline, no_prover, monkeypatch
):
    def feeble(statement, n, budget):
        return Outcome(n, why="budget") if n > 3 and budget <= BUDGET else search_size(statement, n)

    monkeypatch.setattr("ctwm_verify.audit.checks.search_size", feeble)
    assert search(claims_file(TRUE), max_nodes=5).reach["unknown"] == []
    inline.stops = lambda task: task.is_spare
    result = search(claims_file(TRUE), max_nodes=5)
    assert (result.verdict, result.reach["unknown"]) == ("bounded", [4, 5])
    assert "ran out of time on 4 nodes" in result.scope and "gave up on 5 nodes" in result.scope


def test_each_claim_of_a_file_gets_the_default_limit_and_a_given_one_is_shared(
    cli, claims_file, inline, monkeypatch
):
    path = claims_file("".join(MOVES.replace("rests", f"c{k}") for k in range(3)))
    limits, answer = [], Request.answer

    def noting(request, claim, shop, seconds, progress):
        inline.stops = lambda task: len(limits) == 4  # the first turn under the shared limit
        limits.append(seconds)
        return answer(request, claim, shop, seconds, progress)

    monkeypatch.setattr(Request, "answer", noting)
    cli("search", path)
    results = cli("search", path, "--time-limit", 10**6, "--json").json["results"]
    assert limits[:3] == [60] * 3 and limits[3] < limits[6] < 10**6
    assert [(r["id"], r["verdict"]) for r in results] == [(f"c{k}", "refuted") for k in range(3)]


def test_a_check_that_ignores_the_limit_is_stopped(claims_file):
    path = claims_file('@claim("c")\ndef c(): yield __import__("time").sleep(600)')
    assert search(path, time_limit=1).verdict == "undecided"


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_ctrl_c_keeps_what_was_learnt(claims_file):
    program = (
        "import signal, sys; from ctwm_verify.cli.main import main;"
        "from ctwm_verify.audit import checks; import time;"
        "checks.proof = lambda *given, **named: time.sleep(3600);"
        "signal.signal(signal.SIGINT, signal.default_int_handler); sys.exit(main())"
    )
    words = ["search", claims_file(TRUE), "--max-nodes", "40", "--time-limit", "3600", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen([sys.executable, "-c", program, *words], **pipes) as process:
        next(line for line in process.stderr if "n = 3" in line)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert process.returncode == 130 and "Traceback" not in err
    assert json.loads(out)["stopped"] == "interrupted" and "with up to" in json.loads(out)["scope"]


def test_saving_replaces_nothing(cli, claims_file, tmp_path, inline):
    mine = tmp_path / "out/witness-1/network.csv"
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    result = cli("search", claims_file(MOVES), "--out", "out")
    assert result.status == 2 and "network.csv" in result.err and mine.read_text() == "mine"


def test_a_limit_is_not_proved_finite_just_for_having_a_name(claims_file):
    path = claims_file("""
        @claim("runs-away")
        def runs_away(W: Weights, x: Opinions, i: Node):
            return exists_real(lambda b: orbit(x, lambda y: 2 * medians(W, y)).limit[i] <= b)

        @claim("stays")
        def stays(W: Weights, x: Opinions, i: Node):
            return orbit(x, lambda y: medians(W, y)).limit[i] <= largest(x)
    """)
    idle, bounded = (
        checks.proof(c.statement, c.lemma, (), c.key, quick=False).record for c in load(path).claims
    )
    assert "proof" in bounded and "proof" not in idle and "every_step" in idle["open"][0]


def test_nothing_beside_it_excuses_a_number_chosen_to_suit_a_limit(claims_file):
    path = claims_file("""
        @claim("beside-a-bounded-path")
        def beside(W: Weights, x: Opinions, g: Strengths, u: Real, i: Node):
            printed = trajectory(W, x, g, u, form="printed")
            is_finite = exists_real(lambda b: printed.limit[i] <= b)
            return (trajectory(W, x).limit[i] <= largest(x)) & is_finite

        @claim("in-a-hypothesis")
        def supposed(W: Weights, x: Opinions, i: Node, c: Real):
            is_infinite = forall_reals(lambda b: orbit(x, lambda y: y + c).limit[i] > b)
            return given(runs_away=implies(c > 0, is_infinite)).then(c <= 0)

        @claim("under-a-ceiling")
        def under(W: Weights, x: Opinions, i: Node):
            return exists_real(lambda b: ceiling(orbit(x, lambda y: y + 1), 0)[i] <= b)

        @claim("converges")
        def converges(W: Weights, x: Opinions):
            return exists_opinions(lambda z: converges_to(orbit(x, lambda y: medians(W, y)), z))
    """)
    sound = [c.id for c in load(path).claims if not presumes_a_limit(c.statement.formula)]
    assert sound == ["converges"]
