"""What the words for other models mean, in exact arithmetic."""

import json
from fractions import Fraction as F
from itertools import product
from random import Random

import pytest

from ctwm_verify import Network
from ctwm_verify import claims as v
from ctwm_verify.claims import HALF, Opinions, Step, Weights
from ctwm_verify.engines.generators import draw_network, draw_value
from ctwm_verify.engines.smt import ask_z3
from ctwm_verify.kernel.smtlib import numeral
from ctwm_verify.logic.exact import Evaluator, Undecidable, reachable_from, refutes
from ctwm_verify.logic.linear import exception_among_reals
from ctwm_verify.logic.notation import show_statement
from ctwm_verify.logic.statement import Case, statement_of
from ctwm_verify.logic.storage import dump_case, dump_statement, load_case, load_statement
from ctwm_verify.logic.terms import NETWORK, VECTOR, on, plain, variable

W, V = Weights(), Weights(variable(NETWORK, "V"))
x, y = (Opinions(variable(VECTOR, name)) for name in "xy")
SWAP, STAY = (((F(a), F(1 - a)), (F(1 - a), F(a))) for a in (0, 1))


def value(symbol, matrix=SWAP, **values):
    return Evaluator(Case(matrix, values))(symbol.term)


def test_each_notion_reads_the_network_that_it_is_given():
    values = {"V": STAY, "x": (F(0), F(1))}
    for notion in (lambda N: v.equilibrium(N, x), lambda N: ~v.has_no_split(N), lambda N: N == V):
        assert (value(notion(W), **values), value(notion(V), **values)) == (False, True)
    assert on(V.term, plain(v.has_no_split(W).term)) is plain(v.has_no_split(V).term)


def test_an_orbit_is_repeated_steps_of_the_model():
    random = Random(0)
    for _ in range(30):
        matrix, state = draw_network(random.choice, 4), draw_value(random.choice, "Opinions", 4)
        found = value(v.orbit(x, lambda z: v.medians(W, z))(3), matrix, x=state)
        for _ in range(3):
            state = Network(matrix).med(state)
        assert list(found) == list(state)


def test_reachable_states_are_closed_under_updates_and_each_has_its_route():
    random = Random(1)
    for _ in range(20):
        matrix, start = draw_network(random.choice, 3), draw_value(random.choice, "Opinions", 3)
        update = lambda z, i, N=Network(matrix): (*z[:i], N.med(z)[i], *z[i + 1 :])  # noqa: B008
        routes = dict(reachable_from(matrix, start))
        assert all(update(state, i) in routes for state, i in product(routes, range(3)))
        for state, route in routes.items():
            z = start
            for i in route:
                z = update(z, i)
            assert z == state


def test_a_quantifier_over_reachable_states_means_the_same_as_one_over_all():
    ends = lambda z: v.reachable(W, x, z) & v.consensus(z)
    hidden = lambda z: (v.reachable(W, x, z) | v.any_of()) & v.consensus(z)
    for matrix in (SWAP, STAY):
        answers = {value(v.exists_opinions(p), matrix, x=(F(0), F(1))) for p in (ends, hidden)}
        assert answers == {matrix is SWAP}


def test_nested_quantifiers_over_reals_agree_with_a_solver():
    random, seen = Random(2), set()
    for _ in range(60):
        rows = [[random.randint(-2, 2) for _ in range(4)] for _ in range(4)]
        signs = random.choices(["<", "<=", "="], k=4)

        def holds(*point, rows=rows, signs=signs):
            sums = (sum(c * p for c, p in zip(row, (*point, 1), strict=True)) for row in rows)
            p = [
                {"<": s < 0, "<=": s <= 0, "=": s == 0}[k] for k, s in zip(signs, sums, strict=True)
            ]
            return (p[0] and not p[1]) or (p[2] and not p[3])

        exists = lambda a, holds=holds: exception_among_reals(lambda c: not holds(*a, *c), 1)
        found = exception_among_reals(lambda a, exists=exists: exists(a) is not None, 2)
        term = lambda row: " ".join(
            f"(* {numeral(c)} {p})" for c, p in zip(row, "abc1", strict=True)
        )
        p = [f"({sign} (+ {term(row)}) 0.0)" for sign, row in zip(signs, rows, strict=True)]
        body = "(or (and {} (not {})) (and {} (not {})))".format(*p)
        query = (
            f"(declare-const a Real)(declare-const b Real)(assert (forall ((c Real)) (not {body})))"
        )
        assert ask_z3(query) == ("sat" if found else "unsat")
        assert not found or exists(found) is None
        seen.add(bool(found))
    assert seen == {True, False}


def test_a_value_found_in_one_cell_is_not_kept_for_another():
    @v.definition("{} is bounded by its own size")
    def bounded(a: v.Real):
        return v.forall_reals(lambda b: (b < abs(a)) | (b >= a) & (b >= -a))

    assert value(v.forall_reals(bounded))


def test_a_product_of_quantified_numbers_is_not_decided():
    with pytest.raises(Undecidable, match="not linear"):
        value(v.exists_real(lambda c: v.blend(c, c, 0) == 2))


def test_only_the_outermost_for_all_becomes_a_parameter():
    def claim(W: Weights, x: Opinions):
        return v.given(
            some=v.exists_opinions(lambda x: v.equilibrium(W, x)),
            every=v.forall_reals(lambda a: a <= a),
        ).then(v.forall(lambda i: v.forall_reals(lambda b: v.exists_real(lambda c: c > b + x[i]))))

    shown = show_statement(statement_of(claim))
    assert shown["parameters"] == {"x": "Opinions", "x_": "Opinions", "b": "Real"}
    assert shown["hypotheses"] == {"some": "x_ is an equilibrium", "every": "∀a ∈ ℝ: a ≤ a"}
    assert shown["conclusion"] == "∀i: ∃c ∈ ℝ: b + x[i] < c"


def example(W: Weights, V: Weights, x: Opinions, k: Step):
    path = v.orbit(x, lambda z: v.medians(V, z))
    return v.given(
        network=v.is_network(V, [[0, 1], [1, 0]]), start=v.is_vector(x, [0, HALF]), late=k >= 2
    ).then(path(1)[v.node(2)] == HALF)


def test_a_worked_example_fixes_the_size_until_it_is_dropped():
    statement = statement_of(example)
    assert statement.size == statement.without("start").size == 2
    assert statement.without("start").without("network").size is None
    assert show_statement(statement)["hypotheses"]["network"] == "V is (0, 1; 1, 0)"


def test_a_claim_that_names_a_node_is_about_networks_that_have_it():
    def third(x: Opinions):
        return x[v.node(3)] < 0

    assert not refutes(Case(SWAP, {"x": (F(1), F(1))}), statement_of(third))
    assert refutes(Case(((F(1), F(0), F(0)),) * 3, {"x": (F(1),) * 3}), statement_of(third))
    assert not refutes(Case(SWAP, {"x": (F(1), F(1))}), statement_of(third).vacuity())
    assert show_statement(statement_of(third))["where"] == ["the network has at least 3 nodes"]


@pytest.mark.parametrize(
    "larger",
    [
        v.given(start=v.is_vector(x, [0, 1, 2])).then(x[v.node(3)] == 2),
        v.given().then(x[v.node(3)] <= v.largest(x)),
        v.implies(v.is_vector(x, [0, 1, 2]), x[v.node(3)] == 2),
        v.implies(v.size(v.EVERYONE) > 2, x[v.node(3)] <= v.largest(x)),
    ],
)
def test_a_part_about_larger_networks_does_not_excuse_the_rest(larger):
    def both(x: Opinions):
        return v.implies(v.is_vector(x, [0, 1]), x[v.node(2)] == 7) & larger

    assert refutes(Case(SWAP, {"x": (F(0), F(1))}), statement_of(both))


def test_the_wider_words_survive_json():
    statement = statement_of(example)
    case = Case(STAY, {"V": SWAP, "x": (F(0), HALF), "k": F(2)})
    through = lambda stored: json.loads(json.dumps(stored))
    again = load_statement(through(dump_statement(statement)))
    assert again.formula is statement.formula
    stored = through(dump_case(case))
    assert load_case(stored, again) == case and refutes(case, again)
    stored["values"]["k"] = "5/2"
    with pytest.raises(ValueError, match="out of its range"):
        load_case(stored, again)
