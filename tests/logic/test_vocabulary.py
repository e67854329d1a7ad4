"""What the words mean, and the mistakes that they refuse."""

import json
from fractions import Fraction as F
from random import Random

import pytest

from ctwm_verify import Network
from ctwm_verify import claims as v
from ctwm_verify.claims import Node, Nodes, Opinions, Real, Weights
from ctwm_verify.engines.generators import draw_network, draw_value
from ctwm_verify.logic.exact import Evaluator, refutes
from ctwm_verify.logic.notation import show_statement
from ctwm_verify.logic.statement import Case, statement_of
from ctwm_verify.logic.storage import dump_case, dump_statement, load_case, load_statement
from ctwm_verify.logic.symbols import StatementError
from ctwm_verify.logic.terms import NODE, SET, VECTOR, variable

W = Weights()
x, S = Opinions(variable(VECTOR, "x")), Nodes(variable(SET, "S"))
i, j = Node(variable(NODE, "i")), Node(variable(NODE, "j"))
TIED = ((F(1), F(0), F(0)), (F(1, 2), F(0), F(1, 2)), (F(0), F(0), F(1)))


def value(symbol, matrix=TIED, **values):
    return Evaluator(Case(matrix, values))(symbol.term)


@pytest.mark.parametrize(("own", "expected"), [(-5, 0), (0, 0), (1, 1), (2, 2), (9, 2)])
def test_a_tie_goes_to_the_median_nearest_ones_own_opinion(own, expected):
    assert value(v.med(W, x, i), x=(F(0), F(own), F(2)), i=1) == expected


def test_a_tie_makes_a_link_essential_but_not_decisive():
    assert value(v.essential(W, i, j), i=1, j=0)
    assert not value(v.decisive(W, i, j), i=1, j=0)


def test_half_is_enough_to_be_cohesive_and_too_little_to_be_drawn_in():
    assert value(v.cohesive(W, S), S=frozenset({0, 1}))
    assert value(v.maximal_cohesive(W, S), S=frozenset({0}))
    assert not value(v.cohesive(W, S), S=frozenset())


def test_the_evaluator_and_the_model_agree_on_med():
    random = Random(0)
    for _ in range(300):
        n = random.randint(1, 6)
        matrix, opinions = draw_network(random.choice, n), draw_value(random.choice, "Opinions", n)
        assert list(value(v.medians(W, x), matrix, x=opinions)) == list(
            Network(matrix).med(opinions)
        )


def test_reachability_is_that_of_networkx():
    import networkx as nx

    random, seen = Random(1), set()
    for _ in range(150):
        n = random.randint(1, 5)
        matrix = draw_network(random.choice, n)
        graph = nx.DiGraph((a, b) for a in range(n) for b in range(n) if matrix[a][b])
        expected = (nx.number_attracting_components(graph) == 1, nx.is_strongly_connected(graph))
        notions = (v.has_reachable_node(W, v.linked), v.strongly_connected(W))
        assert tuple(value(notion, matrix) for notion in notions) == expected
        seen.add(expected)
    assert len(seen) == 3


def test_a_definition_cannot_capture_a_parameter_of_the_claim():
    def captures(W: Weights, S: Nodes):
        outer = S

        @v.definition("{} lies inside")
        def inside(S: Nodes):
            return outer >= S

        return v.forall_sets(inside)

    with pytest.raises(StatementError, match="only its own parameters"):
        statement_of(captures)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: v.med(x, x, i),
        lambda: v.mass(None, i, S),
        lambda: v.cohesive([[1]], S),
        lambda: v.trajectory(x, x),
    ],
)
def test_nothing_else_stands_for_the_weights(misuse):
    with pytest.raises(StatementError, match="expected the claim's weights"):
        misuse()


def test_a_statement_cannot_borrow_a_variable():
    def borrows(y: Opinions):
        return y <= x

    with pytest.raises(StatementError, match="from outside"):
        statement_of(borrows)


def example(W: Weights, x: Opinions, C: Nodes, i: Node, b: Real):
    return v.given(member=C.has(i), low=v.at_most(x, b, C)).then(v.med(W, x, i) <= b + F(1, 3))


def test_a_statement_reads_as_mathematics():
    shown = show_statement(statement_of(example))
    assert shown["hypotheses"] == {"member": "i ∈ C", "low": "∀j ∈ C: x[j] ≤ b"}
    assert shown["conclusion"] == "Med(x)[i] ≤ b + 1/3"


def test_statements_and_cases_survive_json():
    statement = statement_of(example)
    values = {"x": (F(1), F(-1, 3), F(1)), "C": frozenset({1}), "i": 1, "b": F(0)}
    through = lambda stored: json.loads(json.dumps(stored))
    again = load_statement(through(dump_statement(statement)))
    case = load_case(through(dump_case(Case(TIED, values))), again)
    assert again.formula is statement.formula
    assert case == Case(TIED, values)
    assert refutes(case, again)
