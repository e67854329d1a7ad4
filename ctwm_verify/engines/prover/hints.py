"""Words for proof outlines: choose an object, or apply an axiom or a fact of analysis."""

from collections.abc import Callable
from typing import Any

from ctwm_verify.engines.prover.forms import step
from ctwm_verify.engines.prover.lemmas import Citation
from ctwm_verify.kernel.axioms import exception_to
from ctwm_verify.kernel.kinds import CLOCK
from ctwm_verify.kernel.proof import formula_of
from ctwm_verify.logic.paths import Curve
from ctwm_verify.logic.symbols import (
    Formula,
    Node,
    Nodes,
    Number,
    Opinions,
    StatementError,
    Symbol,
    Time,
)
from ctwm_verify.logic.terms import Term, instantiate, make, plain
from ctwm_verify.logic.vocabulary import (
    EVERYONE,
    KINDS,
    entry,
    exists,
    exists_set,
    forall_sets,
    implies,
    largest,
    opinions,
)


def some(existential: Formula) -> Any:
    """What an `exists`, `exists_set` or `sometime` (or a negated `forall`) says there is."""
    formula = plain(Formula.of(existential).term)
    if formula.op != "not" or formula.args[0].op != "forall":
        raise StatementError("`some` takes a formula that begins with exists or sometime")
    choice = exception_to(formula.args[0])
    return next(kind for kind in KINDS.values() if kind.sort is choice.sort)(choice)


def instance(universal: Formula, value: Node | Nodes | Number) -> Citation:
    """Apply a `forall`, `forall_sets` or `always` to one value."""
    if plain(Formula.of(universal).term).op != "forall":
        raise StatementError("`instance` takes a formula that begins with forall or always")
    return by("instance", universal, value)


def leader(x: Opinions, among: Nodes = EVERYONE) -> Node:
    """A member of a set that has its largest opinion."""
    return Node.of(some(exists(lambda j: x[j] == largest(x, among), among=among)))


def minimal(has: Callable[[Nodes], Formula]) -> tuple[Nodes, Citation]:
    """A minimal set with a property, and the axiom that provides it."""
    least = lambda S: has(S) & forall_sets(lambda T: implies(has(T) & (T <= S), S <= T))
    return some(exists_set(least)), by("minimal-set", forall_sets(has))


def regions(i: Node, *sets: Nodes) -> Citation:
    """Look at the whole Venn diagram of these sets in row i."""
    return by("regions", i, *sets)


def picard_lindelof(start: Opinions) -> Citation:
    return by("picard-lindelof", start)


def maximum_principle(
    g: Curve, C: Nodes, b: Number, since: Number, until: Number
) -> tuple[Time, Node, Citation]:
    """The moment and the node at which the highest curve rises, and the step that gives them."""
    cited = by("maximum-principle", g(Time(CLOCK)), C, b, since, until)
    rises = _conclusion(cited)
    moment = some(Formula(rises))
    *_, somewhere = _at(rises, moment).args
    return moment, some(Formula(somewhere)), cited


def short_time(curve: Opinions) -> tuple[Time, Citation]:
    """A time up to which the entries of a curve in `CLOCK` that start to sink are negative."""
    cited = by("short-time", curve, 0)
    return some(Formula(formula_of(cited.step, {}))), cited


def integrating_factor(g: Curve, i: Node, b: Number, until: Number) -> Citation:
    return by("integrating-factor", g(Time(CLOCK)), i, b, until)


def fluctuation(
    g: Curve, floor: Number, roof: Number, since: Number, ε: Number, i: Node
) -> tuple[Time, Citation]:
    """A late time when curve i is near its limit superior, and the step that gives it."""
    cited = by("fluctuation", g(Time(CLOCK)), floor, roof, since, ε, i)
    return some(Formula(_conclusion(cited))), cited


def tail_bounds(
    g: Curve,
    low: Opinions | Number,
    high: Opinions | Number,
    since: Number = 0,
    floor: Opinions | Number = 0,
) -> Citation:
    return by("tail-bounds", g(Time(CLOCK)), _vector(low), _vector(high), since, _vector(floor))


def limit_point(x: Opinions, roof: Number, delay: Number, ε: Number, since: Number) -> Citation:
    return by("limit-point", x, roof, delay, ε, since)


def fubini(A: Nodes) -> Citation:
    return by("fubini", A)


def _conclusion(citation: Citation) -> Term:
    return formula_of(citation.step, {}).args[-1]


def _at(sometime: Term, moment: Time) -> Term:
    """What a `sometime` formula says of its moment."""
    return make("not", instantiate(sometime.args[0], moment.term).args[-1])


def _vector(value: Opinions | Number) -> Opinions:
    return opinions(lambda j: entry(value, j))


def by(rule: str, *arguments: Symbol | Number) -> Citation:
    """Apply any of the kernel's rules."""
    return Citation(step(rule, *arguments))
