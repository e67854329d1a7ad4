"""What a finite statement means: its value on one case, in fractions. Part of the trusted core.

Each operation is computed straight from its definition. Nothing here is shared with the solver
encodings, so a witness that passes this replay does not depend on them.
"""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import combinations, count
from math import floor, lcm
from typing import Any

from ctwm_verify.logic.linear import NonLinear, exception_among_reals, has_unknowns
from ctwm_verify.logic.statement import Case, Statement, conjuncts
from ctwm_verify.logic.terms import (
    MAIN,
    NODE,
    REAL,
    SET,
    VECTOR,
    Sort,
    Term,
    bound,
    make,
    substitute,
)

Stack = tuple[Any, ...]
"""The values of the bound variables, innermost first."""

Meaning = Callable[["Evaluator", Stack], Any]
_MOST_CELLS = 5000
_ratio = lru_cache(maxsize=1 << 12)(Fraction)


class Undecidable(Exception):
    """The term ranges over infinitely many values, so no finite computation gives it."""


def med_by_definition(row: Sequence[Any], x: Sequence[Fraction], own: Fraction) -> Fraction:
    """Definitions 1 and 2, word for word. The row holds the weights, in any unit."""
    weighted, total = [(w, v) for w, v in zip(row, x, strict=True) if w], sum(row)
    medians = [
        m
        for m in x
        if 2 * sum([w for w, v in weighted if v < m]) <= total
        and 2 * sum([w for w, v in weighted if v > m]) <= total
    ]
    return medians[0] if len(medians) == 1 else min(medians, key=lambda m: abs(m - own))


def reachable_from(W: Sequence[Any], x: Sequence[Any]) -> Iterator[tuple[Stack, list[int]]]:
    """Each state that updates xᵢ ← Medᵢ(x) lead to, with the fewest nodes to update, in order.

    No update makes a new opinion, so a state is told by whose first opinion each node holds.
    """
    start = tuple(map(x.index, x))
    routes: dict[tuple[int, ...], list[int]] = {start: []}
    states = [start]
    for state in states:
        yield (opinions := tuple([x[k] for k in state])), routes[state]
        for i in range(len(W)):
            after = (*state[:i], x.index(_med(W, opinions, i)), *state[i + 1 :])
            if after not in routes:
                routes[after] = [*routes[state], i]
                states.append(after)


def updates_between(W: Sequence[Any], x: Sequence[Any], y: Sequence[Any]) -> list[int] | None:
    """The fewest nodes whose updates lead from x to y; or None."""
    return next((route for state, route in reachable_from(W, x) if state == tuple(y)), None)


@lru_cache(maxsize=1 << 10)
def start_of_range(universal: Term) -> tuple[Term, Term] | None:
    """If a formula says something of each y that is reachable from x: the network, and x."""
    for fact in conjuncts(make("not", *universal.args)):
        if fact.op == "reachable" and fact.args[1] is bound(VECTOR, 0):
            return None if fact.args[0].loose & 1 else (fact.network, fact.args[0])
    return None


class Evaluator:
    """Call it on a term to get the term's value. Another on the same network may lend its work."""

    def __init__(self, case: Case, lender: "Evaluator | None" = None) -> None:
        self.case, self.nodes = case, range(len(case.W))
        self.values: Mapping[str, Any] = case.values
        self.closed_terms: dict[Term, Any] = {}
        self.is_concrete = not has_unknowns()
        # Facts are about W alone.
        self.facts: dict[Stack, Any] = lender.facts if lender and lender.case.W is case.W else {}

    def __call__(self, term: Term, stack: Stack = ()) -> Any:
        return meaning(term)(self, stack)

    def range_of(self, sort: Sort) -> Iterable[Any]:
        if sort is NODE:
            return self.nodes
        if sort is SET:
            return _subsets(len(self.nodes))
        raise Undecidable(f"a quantifier over every {sort}")

    def exception(self, universal: Term, stack: Stack = ()) -> Any:
        """A value at which the body of a quantifier fails, or None."""
        sort, holds = universal.data[0], meaning(universal.args[0])
        if origin := start_of_range(universal):
            states = reachable_from(*(self(part, (None, *stack)) for part in origin))
            return next((y for y, _ in states if not holds(self, (y, *stack))), None)
        if sort is not VECTOR and sort is not REAL:
            return next((v for v in self.range_of(sort) if not holds(self, (v, *stack))), None)
        value, runs = (lambda v: v) if sort is VECTOR else (lambda v: v[0]), count()

        def run(unknowns: Stack) -> bool:
            if next(runs) > _MOST_CELLS:
                raise Undecidable("a quantifier over real numbers has too many cases")
            return bool(holds(self, (value(unknowns), *stack)))

        try:
            found = exception_among_reals(run, len(self.nodes) if sort is VECTOR else 1)
        except NonLinear as error:
            raise Undecidable(str(error)) from None
        return found and value(found)

    def over_time(self, term: Term, stack: Stack) -> Any:
        raise Undecidable(f"{term.op} is about trajectories")

    def mass(self, i: int, members: frozenset[int]) -> Fraction:
        row = self.case.counts[i]
        return _ratio(sum(map(row.__getitem__, members)), sum(row))

    def notion(self, definition: Term, *arguments: Any) -> Any:
        body, *parameters = definition.args
        inner = Evaluator(self.case, self)
        inner.values = {p.data[1]: value for p, value in zip(parameters, arguments, strict=True)}
        return inner(body)


@lru_cache(maxsize=1 << 15)
def meaning(term: Term) -> Meaning:
    """The term as a function. What has no bound variable in it is worked out once for each case."""
    if term.temporal and term.op != "bound":
        return lambda e, stack: e.over_time(term, stack)
    compute = operation(term)
    if term.loose or not term.args:
        return compute

    def remembered(e: Evaluator, stack: Stack) -> Any:
        if (value := e.closed_terms.get(term)) is None or not e.is_concrete:
            value = e.closed_terms[term] = compute(e, stack)
        return value

    return remembered


@lru_cache(maxsize=1 << 15)
def operation(term: Term) -> Meaning:
    """The term's own operation, applied to the meanings of its parts."""
    data, parts = term.data, [meaning(part) for part in term.args[term.op == "call" :]]
    rows: Meaning = (lambda e, s: e.case.counts) if term.network is MAIN else parts[-1]
    pattern: Any = (term.op, *parts)
    match pattern:
        case ("bound",):
            index = data[1]
            return lambda e, s: s[index]
        case ("variable",):
            return lambda e, s: e.values[data[1]]
        case ("number",):
            return lambda e, s: data
        case ("node",):
            return lambda e, s: min(data, e.nodes[-1])
        case ("network",):
            return lambda e, s: e.case.W
        case "not", p:
            return lambda e, s: not p(e, s)
        case "and", *_:
            return reduce(_both, parts) if parts else lambda e, s: True
        case "or", *_:
            return reduce(_either, parts) if parts else lambda e, s: False
        case "forall", _ if data[0] in (REAL, VECTOR):
            return lambda e, s: e.exception(term, s) is None
        case "forall", p:
            return _for_all(data[0], p)
        case "choice", p:
            return lambda e, s: max(e.range_of(data[0]), key=lambda v: p(e, (v, *s)))
        case "set", p:
            return lambda e, s: frozenset([j for j in e.nodes if p(e, (j, *s))])
        case "vector", a:
            return lambda e, s: tuple([a(e, (j, *s)) for j in e.nodes])
        case "if", p, a, b:
            return lambda e, s: a(e, s) if p(e, s) else b(e, s)
        case "add", *_:
            return lambda e, s: reduce(operator.add, [a(e, s) for a in parts] or [Fraction(0)])
        case "scale", a:
            return (lambda e, s: -a(e, s)) if data == -1 else (lambda e, s: a(e, s) * data)
        case "blend", share, a, b:
            return lambda e, s: (γ := share(e, s)) * a(e, s) + (1 - γ) * b(e, s)
        case "size", S:
            return lambda e, s: Fraction(len(S(e, s)))
        case "whole", k:
            return lambda e, s: (steps := k(e, s)) >= 0 and steps == floor(steps)
        case "map", f:
            return lambda e, s: lambda x: f(e, (x, *s))
        case "orbit", x, f, k:
            return lambda e, s: _iterated(f(e, s), x(e, s), floor(k(e, s)))
        case "reachable", x, y, *_:
            return lambda e, s: updates_between(rows(e, s), x(e, s), y(e, s)) is not None
        case "med", x, i, *_:
            return lambda e, s: _med(rows(e, s), x(e, s), i(e, s))
        case "largest", x, S:
            return lambda e, s: max(map(x(e, s).__getitem__, S(e, s)), default=Fraction(0))
        case "mass", i, S:
            return _fact(Evaluator.mass, parts)
        case "mass", i, S, V:
            return lambda e, s: sum([V(e, s)[i(e, s)][j] for j in S(e, s)], Fraction(0))
        case "call", *_ if all(arg.sort in (NODE, SET) for arg in term.args[1:]):
            body, *names = term.args[0].args
            inner = meaning(substitute(body, {v: bound(v.sort, k) for k, v in enumerate(names)}))
            return _fact(lambda e, *values: inner(e, values), parts, term.args[0])
        case "call", *_:
            return lambda e, s: e.notion(term.args[0], *[a(e, s) for a in parts])
        case op, a, b if op in _BINARY:
            relate = _BINARY[op]
            return lambda e, s: relate(a(e, s), b(e, s))
    raise Undecidable(f"{term.op} has no exact value")


_BINARY: dict[str, Callable[[Any, Any], Any]] = {
    "at": operator.getitem,
    "in": operator.contains,
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "same": operator.eq,
}


def _both(p: Meaning, q: Meaning) -> Meaning:
    return lambda e, s: p(e, s) and q(e, s)


def _either(p: Meaning, q: Meaning) -> Meaning:
    return lambda e, s: p(e, s) or q(e, s)


def _for_all(sort: Sort, holds: Meaning) -> Meaning:
    def value(e: Evaluator, stack: Stack) -> bool:
        for v in e.range_of(sort):  # noqa: SIM110, as `all` takes twice as long
            if not holds(e, (v,) + stack):  # noqa: RUF005
                return False
        return True

    return value


def _fact(function: Callable[..., Any], parts: list[Meaning], name: Term | None = None) -> Meaning:
    """A function of nodes and sets. Its value depends on the network alone, so it is kept."""

    def value(e: Evaluator, stack: Stack) -> Any:
        key: Stack = (name,)
        for part in parts:
            key += (part(e, stack),)
        if (known := e.facts.get(key)) is None:
            known = e.facts[key] = function(e, *key[1:])
        return known

    return value


def _med(W: Sequence[Any], x: Sequence[Fraction], i: int) -> Fraction:
    if not all(type(v) is Fraction for v in x):
        return med_by_definition(W[i], x, x[i])
    unit = lcm(*[v.denominator for v in x])  # whole numbers are much faster to compare
    whole: list[Any] = [v.numerator * (unit // v.denominator) for v in x]
    return x[whole.index(med_by_definition(W[i], whole, whole[i]))]


def _iterated(step: Callable[[Any], Any], x: Any, times: int) -> Any:
    for _ in range(times):
        x = step(x)
    return x


@cache
def _subsets(n: int) -> list[frozenset[int]]:
    return [frozenset(s) for size in range(n + 1) for s in combinations(range(n), size)]


def refutes(case: Case, statement: Statement) -> bool:
    """Whether the case meets every hypothesis of a finite statement, and breaks its conclusion."""
    return statement.size in (None, len(case)) and not Evaluator(case)(statement.formula)


def surely_refutes(case: Case, statement: Statement) -> bool:
    """The same, for a search: a case that cannot be decided is passed over."""
    try:
        return refutes(case, statement)
    except Undecidable:
        return False
