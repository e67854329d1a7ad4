"""Python's own logic never changes what a claim says in silence."""

import inspect
import operator
from fractions import Fraction as F
from itertools import product

import pytest

from ctwm_verify import InputError
from ctwm_verify import claims as v
from ctwm_verify.audit.loading import load
from ctwm_verify.claims import HALF, Node, Opinions, Weights
from ctwm_verify.logic.exact import Evaluator
from ctwm_verify.logic.notation import show_statement
from ctwm_verify.logic.statement import Case, statement_of
from ctwm_verify.logic.symbols import StatementError, Unasked, fresh
from ctwm_verify.logic.vocabulary import KINDS

SYMBOLS = {name: kind(fresh(kind.sort)) for name, kind in KINDS.items()}
W, x, i = Weights(), SYMBOLS["Opinions"], SYMBOLS["Node"]


def rests(W: Weights, x: Opinions):
    return v.equilibrium(W, x)


OBJECTS = SYMBOLS | {
    "Formula": x >= 0,
    "Given": v.given(positive=x >= 0),
    "Statement": v.given(positive=x >= 0).then(v.consensus(x)),
    "Trajectory": v.trajectory(W, x),
    "Orbit": v.orbit(x, lambda y: y),
    "Lemma": v.lemma(rests),
    "Citation": v.lemma(rests)(W, x),
}
PLAIN_DATA = {"Cause", "Fraction", "Note", "Paper", "Settings"}
BINARY = "lt le eq ne ge gt add sub mul truediv floordiv mod pow matmul and_ or_ xor lshift rshift"
BINARY += " contains getitem"


def test_every_public_class_is_tried():
    classes = {name for name in v.__all__ if isinstance(getattr(v, name), type)}
    assert classes - PLAIN_DATA <= OBJECTS.keys()


@pytest.mark.parametrize("name", OBJECTS)
def test_nothing_has_a_truth_value(name):
    thing = OBJECTS[name]
    for slip in (lambda: thing and 1, lambda: thing or 1, lambda: not thing, lambda: all([thing])):
        with pytest.raises(StatementError, match=r"\(first\) & \(second\)"):
            slip()


@pytest.mark.parametrize("name", OBJECTS)
def test_an_operator_gives_a_term_or_an_error_and_never_a_python_value(name):
    thing = OBJECTS[name]
    unary = (operator.neg, operator.pos, operator.invert, abs, len, int, float, round, list, sum)
    uses = [(use, thing) for use in unary]
    for use, other in product(BINARY.split(), [*OBJECTS.values(), 1, True, None]):
        uses += [(getattr(operator, use), *pair) for pair in ((thing, other), (other, thing))]
    for use, *operands in uses:
        try:
            result = use(*operands)
        except TypeError:
            continue
        is_handle = lambda operand: type(operand).__name__ in ("Lemma", "Citation")
        if use in (operator.eq, operator.ne) and any(map(is_handle, operands)):
            continue  # these say which lemma is meant, and nothing about a network
        assert isinstance(result, Unasked), (use, [type(operand) for operand in operands])


def test_no_word_takes_a_python_truth_value_for_a_condition():
    for name in v.__all__:
        word = getattr(v, name)
        if inspect.isfunction(word) and name not in ("Cause", "claim", "definition", "include"):
            needed = [
                p for p in inspect.signature(word).parameters.values() if p.default is p.empty
            ]
            with pytest.raises((TypeError, AttributeError)):
                word(*[True] * len(needed))


def test_the_error_names_the_line(tmp_path):
    source = [
        "from ctwm_verify.claims import *",
        "@claim('both')",
        "def both(W: Weights, x: Opinions):",
        "    first = given(rests=equilibrium(W, x)).then(consensus(x))",
        "    return first and given(agrees=consensus(x)).then(equilibrium(W, x))",
    ]
    (file := tmp_path / "both.py").write_text("\n".join(source))
    with pytest.raises(InputError, match=r"both\.py:5: .*To state two things"):
        load(file)


def test_two_statements_keep_their_own_hypotheses():
    def both(W: Weights, x: Opinions):
        shared = x >= 0
        first = v.given(low=shared, rests=v.equilibrium(W, x)).then(v.consensus(x))
        return (x == x) & (first & v.given(low=shared).then(x <= 1))

    def without_plain_part(W: Weights, x: Opinions):
        return v.given(low=x >= 0, a=x <= 2).then(x <= 3) & v.given(low=x >= 0).then(x <= 4)

    holds = lambda *x: Evaluator(Case(((F(1), F(0)), (F(0), F(1))), {"x": x}))(
        statement_of(both).formula
    )
    assert [holds(*x) for x in ((1, 1), (0, 1), (2, 2), (-1, 2))] == [True, False, False, True]
    assert list(statement_of(without_plain_part).hypotheses) == ["low"]


def test_a_definition_reads_an_outside_value_as_it_is_now():
    level = HALF

    @v.definition("{} is confident")
    def confident(W: Weights, i: Node):
        return W[i, i] >= level

    @v.definition("everyone is confident")
    def all_confident(W: Weights):
        return v.forall(lambda j: confident(W, j))

    holds = lambda: Evaluator(Case(((F(1, 3), F(2, 3)),) * 2, {}))(all_confident(W).term)
    assert not holds()
    level = F(1, 10)
    assert holds()


def test_unequal_vectors_differ_somewhere_and_the_statement_says_so():
    def differ(x: Opinions, y: Opinions):
        return x != y

    assert show_statement(statement_of(differ))["conclusion"] == "∃j: x[j] ≠ y[j]"


def test_the_statement_gives_the_conventions_that_it_uses():
    def pinned(W: Weights, x: Opinions, g: v.Strengths, S: v.Nodes):
        return v.trajectory(W, x, g, 1)(1) <= v.largest(x, S)

    def printed(W: Weights, x: Opinions, g: v.Strengths):
        return v.trajectory(W, x, g, 1, form="printed")(1) <= v.largest(x)

    equation, empty = show_statement(statement_of(pinned))["where"]
    assert equation.endswith("(1 − γ[i])·Med(x)[i] − x[i]") and "no nodes are 0" in empty
    [equation] = show_statement(statement_of(printed))["where"]
    assert "as printed" in equation and equation.endswith("(1 − γ[i])·(Med(x)[i] − x[i])")


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda: x[i] < F(1 / 3), r"Fraction\(1, 3\)"),
        (lambda: x[i] / 0, "by zero"),
        (lambda: x[0], r"node\(1\)"),
        (lambda: v.node(0), r"node\(1\)"),
        (lambda: v.orbit(x, lambda y: y)(SYMBOLS["Step"] - 1), "whole number"),
        (lambda: v.orbit(x, lambda y: y)(SYMBOLS["Time"]), "whole number"),
        (lambda: v.orbit(x, lambda y: y[i]), "expected opinions"),
        (lambda: v.decayed(1, 1, rate=x[i]), "constant"),
        (lambda: v.is_network(W, [[0, 1], [1, 1]]), "row 2 sums to 2"),
        (lambda: v.is_network(W, [[0, 1], [1]]), "row 2 has 1"),
        (lambda: v.is_network(W, [[2, -1], [0, 1]]), "negative"),
        (lambda: v.is_vector(x, {1, 2}), "as a list"),
        (lambda: statement_of(lambda: v.size(v.EVERYONE) < 10**5000), "digits"),
    ],
)
def test_other_slips_are_named(slip, cause):
    with pytest.raises(StatementError, match=cause):
        slip()
