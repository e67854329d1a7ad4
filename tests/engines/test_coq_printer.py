"""The printer is trusted, so what it prints must mean in Coq what the exact evaluator computes."""

import re
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

from ctwm_verify import claims as v
from ctwm_verify.claims import Node, Nodes, Opinions, Real, Strengths, Time, Weights
from ctwm_verify.coq.errors import CannotCertify
from ctwm_verify.coq.printer import RESERVED, Printer, identifier
from ctwm_verify.coq.project import Part, Project
from ctwm_verify.coq.refutations import refutation
from ctwm_verify.engines.generators import draw_on
from ctwm_verify.logic.exact import Evaluator, Undecidable
from ctwm_verify.logic.orbits import whole
from ctwm_verify.logic.statement import Statement, statement_of
from ctwm_verify.logic.storage import dump_case
from ctwm_verify.logic.terms import REAL, SIGNATURES, TEMPORAL, make, number, parts, variable

ATTACK = 'x : R), True. Axiom bad : False. (* " *)'


def add_denial(project, statement, case):
    name = project.state("case", statement)
    witness = {"certificate": "exact", **dump_case(case)}
    text = "From CTWM Require Statements.\n" + refutation(f"Statements.{name}", statement, witness)
    return project.prove(name, Part(name, text, theorem="refuted"), refutes=True)


def case_for(statement, seed):
    return draw_on(Random(seed).choice, statement, 2 + seed % 2)


def every_word(b):
    """Terms whose value changes if a bracket, a sign or the order of two arguments is lost."""
    p, q, r = (b.comparison(b.number(0), b.number(0)) for _ in range(3))
    c, d, e = (b.number(0) for _ in range(3))
    (x, y), (S,), (W, V), i = b.vectors, b.sets, b.networks, b.node()
    numbers = [
        *(c - (d - e), -(c + d), c + -d / 3, -c / 2 - Fraction(-2, 3), v.blend(-c, d + e, -1)),
        *(v.if_else(p, c, -d), v.largest(x - y, S), v.size(~S), V[i, v.node(2)], b.number(2)),
        v.orbit(x, lambda z: v.medians(V, z) / 2 + y)(2)[i],
    ]
    formulas = [
        *(v.implies(v.implies(p, q), r), v.implies(p, v.implies(q, r)), whole(b.k / 2)),
        v.all_of(v.implies(p, q), ~v.any_of(q, r), v.all_of()),
        v.any_of(v.forall(lambda k: S.has(k)), p, v.any_of()),
        v.exists(lambda k: v.any_of(p, W[i, k] > 0), among=S),
        v.forall(lambda k: v.exists(lambda m: W[k, m] > V[m, k]) | (k == i)),
        v.exists_set(lambda C: v.cohesive(V, C) & ~C.has(i)),
        v.reachable(V, x, v.medians(W, x)),
    ]
    return v.all_of(*(each <= 0 for each in numbers), *formulas)


def with_exact_values(statement, case):
    """That the parts do not all have the values which the evaluator gives them."""
    value, conclusion = Evaluator(case), statement.conclusion

    def exactly(part):
        if part.op == "<=":
            return make("and", *(make("=", side, number(value(side))) for side in part.args))
        return part if value(part) else make("not", part)

    listed = conclusion.args if conclusion.op == "and" else [conclusion]
    return replace(statement, conclusion=make("not", make("and", *map(exactly, listed))))


def test_coq_agrees_with_exact_evaluation_on_closed_cases(in_coq, wider_statement):
    project, words = Project(), {}
    for seed in range(30):
        statement = wider_statement(seed, every_word if seed < 10 else lambda b: b.formula(2))
        case = case_for(statement, seed)
        with suppress(Undecidable):
            theorem = add_denial(project, with_exact_values(statement, case), case)
            words[theorem.name] = {part.op for part in parts(statement.conclusion)}
    faults = in_coq(project)
    assert {name: why for name, why in faults.items() if not isinstance(why, CannotCertify)} == {}
    assert len(faults) < len(words) / 4
    confirmed = set().union(*(ops for name, ops in words.items() if name not in faults))
    assert SIGNATURES.keys() - TEMPORAL - confirmed <= {"network"}


def test_a_statement_keeps_its_own_names():
    def settles(W: Weights, x: Opinions, C: Nodes, γ: Strengths, i: Node, t: Time):
        path = v.trajectory(W, x)
        return v.given(
            tight=v.cohesive(W, C), linked=v.exists(lambda j: W[i, j] > 0, among=C)
        ).then(
            v.converges_to(path, path.limit), v.trajectory(W, x, γ, 1, form="printed")(t)[i] <= 1
        )

    printer = Printer()
    assert " ".join(printer.statement(statement_of(settles)).split()) == (
        "forall (Node : population) (W : network Node) (x : Node -> R) (C : Node -> Prop) "
        "(γ : Node -> R) (i : Node) (t : R), "
        "(forall j : Node, 0 <= γ j) -> (forall j : Node, γ j <= 1) -> 0 <= t -> "
        "forall (tight : cohesive W C), forall (linked : exists j : Node, C j /\\ 0 < W i j), "
        "converges W x (fun _ : Node => 0) (fun _ : Node => 0) (limit (free W x)) /\\ "
        "flow W printed median x γ (fun _ : Node => 1) t i <= 1"
    )
    defined = [text.split()[1] for text in printer.definitions]
    assert sorted(defined) == ["cohesive", "converges", "maximum", "non_empty"]


@pytest.mark.parametrize("text", [ATTACK, "", "_", "9", "fun", "W", "med", "λ", "名", "a\nb"])
def test_any_text_becomes_a_harmless_name(text):
    name = identifier(text)
    assert re.fullmatch(r"[^\W\d_]\w*'*", name) and name not in RESERVED


def test_names_that_look_alike_stay_apart_in_coq(in_coq):
    names = ["a b", "a_b", "a_b_", ATTACK, "fun", "Node", "mass", "j", "absolute", "λ", "名", "Ω"]
    symbols = [Real(variable(REAL, name)) for name in names]
    x = Opinions(variable(Opinions.sort, "sum"))

    @v.definition(ATTACK + " {}")
    def mass(j: Real) -> Real:
        return j + 1

    apart = v.all_of(*(abs(symbol) == k for k, symbol in enumerate(symbols)), mass(symbols[0]) == 1)
    shadowed = v.forall(lambda j: (lambda k: v.exists(lambda j: x[j] != x[k]))(j))
    kinds = dict.fromkeys(names, "Real") | {"sum": "Opinions"}
    statement = Statement({ATTACK: apart.term, "a b": shadowed.term}, v.any_of().term, kinds)
    values = {name: Fraction(k) for k, name in enumerate(names)}
    case = replace(case_for(statement, 0), values=values | {"sum": (Fraction(0), Fraction(1))})
    project = Project()
    add_denial(project, statement, case)
    assert "Axiom bad" not in project.statements()
    assert in_coq(project) == {}


def test_a_notion_about_sets_may_use_one_that_counts_all_nodes(in_coq):
    @v.definition("{} is a majority")
    def majority(k: Real):
        return 2 * k > v.size(v.EVERYONE)

    @v.definition("{} is large")
    def large(S: Nodes):
        return majority(v.size(S))

    def all_are_large(W: Weights, S: Nodes):
        return large(S)

    statement, project = statement_of(all_are_large), Project()
    add_denial(project, statement, replace(case_for(statement, 0), values={"S": frozenset()}))
    assert in_coq(project) == {}


def test_a_stored_form_cannot_become_code():
    x = variable(Opinions.sort, "x")
    state = make("flow", x, x, x, Real.of(0).term, data=(ATTACK, "median"))
    with pytest.raises(ValueError, match="unknown form"):
        Printer().statement(Statement({}, (Opinions(state) <= 0).term, {"x": "Opinions"}))
