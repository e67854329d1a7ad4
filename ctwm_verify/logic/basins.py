"""Finite certificates about the set of starts that end in consensus. Part of the trusted core.

"Almost every start ends in disagreement" ranges over all of ℝⁿ, so no single run settles it. One
certificate below shows that it is false, and the other that it is true. Both are finite formulas,
so the solver can search for them and fractions can replay them.
"""

from dataclasses import replace

from ctwm_verify.logic.definitions import cohesive, holds_cohesive_set
from ctwm_verify.logic.notation import unused
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.symbols import Formula, Node, Nodes, Opinions, Weights
from ctwm_verify.logic.terms import VECTOR, Term, make, parts, unfold, variable
from ctwm_verify.logic.vocabulary import (
    all_of,
    any_of,
    definition,
    exists,
    forall,
    forall_sets,
    implies,
    just,
    mass,
    med,
)
from ctwm_verify.model.numbers import HALF

COLLAPSE = (
    "The opinions are all different and every node has the same median m. Then "
    "x(t) = m + (x(0) − m)·e^(−t) keeps their order, so it solves the equation and ends in "
    "consensus. The same goes for every start in that order, and those form an open set."
)
ABANDONMENT = (
    "Let r be the node that the others stay away from. It never moves, so a consensus could only "
    "be at its opinion, say 0. Almost every start splits the other nodes into a side above 0 and "
    "a side below, and each split is checked. If one side holds a cohesive set, Proposition 10 "
    "keeps that set away from 0. Otherwise one side, say the lower, is cohesive together with r, "
    "so it stays below −a·e^(−t) for some a > 0. Each upper node gives it more than 1/2, so stays "
    "below (b − a·t)·e^(−t) and crosses 0. Then all nodes but r, a cohesive set, lie below 0 for "
    "good."
)


@definition("the opinions {} are all different")
def all_different(x: Opinions) -> Formula:
    return forall(lambda i, j: (i == j) | (x[i] != x[j]))


@definition("from {}, and every start in the same order, all opinions go straight to one value")
def collapses(W: Weights, x: Opinions) -> Formula:
    """A certificate that consensus has positive measure; `COLLAPSE` says why."""
    return all_different(x) & exists(lambda k: forall(lambda i: med(W, x, i) == x[k]))


@definition("{0} drags {1} past node {2}")
def drags(W: Weights, side: Nodes, others: Nodes, r: Node) -> Formula:
    follows = lambda i: mass(W, i, side) > HALF
    return cohesive(W, side | just(r)) & forall(follows, among=others)


@definition("from almost every start, the other nodes stay away from node {}")
def abandoned(W: Weights, r: Node) -> Formula:
    """A certificate that consensus has measure zero; `ABANDONMENT` says why."""
    rest = ~just(r)

    def escapes(low: Nodes) -> Formula:
        high = rest - low
        return any_of(
            holds_cohesive_set(W, low),
            holds_cohesive_set(W, high),
            drags(W, low, high, r),
            drags(W, high, low, r),
        )

    every_split = forall_sets(lambda low: implies(~low.has(r), escapes(low)))
    return all_of(cohesive(W, just(r)), cohesive(W, rest), every_split)


def finite_form(statement: Statement) -> Statement | None:
    """A finite statement whose counterexamples refute this one, or None if there is none.

    Where the claim needs "almost every start disagrees" to be true it now only needs one start not
    to collapse, and where it needs that to be false it only needs no node to be abandoned.
    """
    if statement.is_finite:
        return statement
    name = unused("x", statement.parameters, "_")
    start, W = Opinions(variable(VECTOR, name)), Weights()
    needs_start = False

    def weaken(term: Term, truth: bool) -> Term:
        nonlocal needs_start
        if not term.temporal:
            return term
        if term.op == "consensus_is_null" and not term.args:
            needs_start |= truth
            return (~collapses(W, start) if truth else exists(lambda r: abandoned(W, r))).term
        if term.op in ("and", "or", "not"):
            return make(term.op, *(weaken(p, truth != (term.op == "not")) for p in term.args))
        return weaken(unfold(term), truth) if term.op == "call" else term

    hypotheses = {key: weaken(term, False) for key, term in statement.hypotheses.items()}
    finite = replace(
        statement, hypotheses=hypotheses, conclusion=weaken(statement.conclusion, True)
    )
    if needs_start:
        finite = replace(finite, parameters={**statement.parameters, name: "Opinions"})
    return finite if finite.is_finite else None


def reasons_for(finite: Statement) -> list[str]:
    """Why a counterexample to a `finite_form` is one to the claim about trajectories."""
    used = {part.data[0] for part in parts(finite.formula) if part.op == "definition"}
    reasons = {"collapses": COLLAPSE, "abandoned": ABANDONMENT}
    return [reason for name, reason in reasons.items() if name in used]
