"""The bounded search and the stream of cases, in all the finite words."""

from collections import Counter
from fractions import Fraction as F
from itertools import permutations, product
from pathlib import Path
from random import Random

import pytest

from ctwm_verify import claims as v
from ctwm_verify.audit.loading import load
from ctwm_verify.claims import HALF, Node, Nodes, Opinions, Strengths, Weights
from ctwm_verify.engines.bounded.encoding import Encoding, Style
from ctwm_verify.engines.bounded.search import grow, search_size
from ctwm_verify.engines.cases import Cases
from ctwm_verify.engines.generators import draw_case, draw_network
from ctwm_verify.engines.majorities import every_network, reads_only_majorities
from ctwm_verify.engines.smt import ask_cvc5
from ctwm_verify.logic.exact import Evaluator, refutes, surely_refutes
from ctwm_verify.logic.statement import statement_of

FALSE = load(Path(__file__).parents[2] / "benchmarks/claims/false_finite.py").claims


@pytest.mark.parametrize("claim", FALSE, ids=lambda claim: claim.id)
def test_a_false_claim_has_a_smallest_witness(claim):
    *smaller, last = grow(claim.statement, 6)
    assert refutes(last.witness, claim.statement)
    assert all(outcome.ruled_out for outcome in smaller)


def test_no_size_is_ruled_out_that_holds_a_counterexample(wider_statement):
    say = lambda b: v.given(first=b.formula(1)).then(b.formula(2))
    seen = Counter()
    for seed in range(60):
        statement, random = wider_statement(seed, say), Random(seed)
        outcomes = [search_size(statement, n) for n in (1, 2)]  # each witness is replayed
        seen.update("witness" if o.witness else o.why or "ruled out" for o in outcomes)
        cases = (draw_case(random.choice, statement, 2) for _ in range(30))
        clear = (case for case in cases if outcomes[len(case) - 1].ruled_out)
        assert not any(surely_refutes(case, statement) for case in clear), seed
    assert min(seen["witness"], seen["ruled out"]) >= 30


def test_products_that_linear_facts_cannot_settle_leave_the_size_unknown():
    def square(x: Opinions, g: Strengths, i: Node):
        return 4 * v.blend(g[i], 0, g[i]) <= 1  # γ(1 − γ) ≤ 1/4

    def irrational(g: Strengths, i: Node):
        return v.blend(g[i], g[i], 0) != HALF

    assert not search_size(statement_of(square), 1).witness
    assert search_size(statement_of(irrational), 1).why == "products"


def test_a_statement_that_has_no_query_says_so():
    def later(W: Weights, x: Opinions):
        return v.reachable(W, x, x)

    assert search_size(statement_of(later), 2).ruled_out
    assert search_size(statement_of(later), 5).why == "unsupported"


def test_the_second_solver_reads_quantifiers_and_whole_numbers():
    def between(x: Opinions, k: v.Step):
        above = v.exists_real(lambda c: (x < c) & (c < v.largest(x) + F(1, 7)))
        return above & (2 * k != 1)

    assert ask_cvc5(Encoding(statement_of(between), 2, Style.REDUCED).text) == "unsat"


def test_rare_hypotheses_are_met_at_every_size_that_allows_them():
    def rare(W: Weights, x: Opinions, g: Strengths):
        light = v.forall(lambda i, j: (W[i, j] < HALF) & (W[i, j] == W[j, i]))
        return v.given(
            light=light, loopless=v.no_self_loops(W), weak=(g > 0) & (g < F(1, 999))
        ).then(x == x)

    statement = statement_of(rare)
    cases = Cases(statement, 0, 6)
    found = [evaluate.case for evaluate, _ in zip(cases, range(30), strict=False)]
    assert all(Evaluator(case)(statement.premise) for case in found)
    assert Counter(map(len, found)) == {4: 10, 5: 10, 6: 10} and cases.excluded == {1, 2, 3}
    assert len({case.W for case in found}) >= 6


def winning_sets(W):
    sets = [
        [j for j, inside in enumerate(bits) if inside] for bits in product((0, 1), repeat=len(W))
    ]
    weight = lambda row, S: sum(row[j] for j in S)
    wins = lambda i, row, S: weight(row, S) > HALF or (weight(row, S) == HALF and i in S)
    return tuple(tuple(wins(i, row, S) for S in sets) for i, row in enumerate(W))


def test_every_small_network_has_a_twin_in_the_list():
    listed, random = {winning_sets(W) for W in every_network()}, Random(0)
    assert len(listed) == 1025
    for _ in range(60):
        W = draw_network(random.choice, n := random.randint(2, 4))
        relabelled = ([[W[i][j] for j in order] for i in order] for order in permutations(range(n)))
        assert any(winning_sets(twin) in listed for twin in relabelled)


@pytest.mark.parametrize(
    ("says", "expected"),
    [
        (lambda W, x, S, i: v.has_no_split(W) & v.equilibrium(W, v.trajectory(W, x)(1)), True),
        (lambda W, x, S, i: v.has_reachable_node(W, v.essential), True),
        (lambda W, x, S, i: v.has_reachable_node(W, v.decisive), False),
        (lambda W, x, S, i: v.mass(W, i, S) > HALF, False),
        (lambda W, x, S, i: v.cohesive(W, v.where(lambda j: W[i, j] > 0)), False),
        (lambda W, x, S, i: v.consensus(v.trajectory(W, x, rule="average").limit), False),
    ],
)
def test_what_reads_only_majorities(says, expected):
    def claim(W: Weights, x: Opinions, S: Nodes, i: Node):
        return says(W, x, S, i)

    assert reads_only_majorities(statement_of(claim)) == expected
