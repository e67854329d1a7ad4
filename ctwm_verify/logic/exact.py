"""What a finite statement means: its value on one case, in fractions. Part of the trusted core.

Each operation is computed straight from its definition. Nothing here is shared with the solver
encodings, so a witness that passes this replay does not depend on them.
"""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import combinations
from typing import Any

from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.terms import NODE, SET, Sort, Term

Stack = tuple[Any, ...]
"""The values of the bound variables, innermost first."""

Meaning = Callable[["Evaluator", Stack], Any]


class Undecidable(Exception):
    """The term ranges over infinitely many values, so no finite computation gives it."""


def med_by_definition(row: Sequence[int], x: Sequence[Fraction], own: Fraction) -> Fraction:
    """Definitions 1 and 2, word for word. The row holds the weights over a common denominator."""
    weighted, total = [(w, v) for w, v in zip(row, x, strict=True) if w], sum(row)
    medians = [
        m
        for m in x
        if 2 * sum([w for w, v in weighted if v < m]) <= total
        and 2 * sum([w for w, v in weighted if v > m]) <= total
    ]
    return medians[0] if len(medians) == 1 else min(medians, key=lambda m: abs(m - own))


class Evaluator:
    """Call it on a term to get the term's value. Another on the same network may lend its work."""

    def __init__(self, case: Case, lender: "Evaluator | None" = None) -> None:
        self.case, self.nodes = case, range(len(case))
        self.values: Mapping[str, Any] = case.values
        self.closed_terms: dict[Term, Any] = {}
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

    def over_time(self, term: Term, stack: Stack) -> Any:
        raise Undecidable(f"{term.op} is about trajectories")

    def mass(self, i: int, members: frozenset[int]) -> Fraction:
        row = self.case.counts[i]
        return Fraction(sum([row[j] for j in members]), sum(row))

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
        if term not in e.closed_terms:
            e.closed_terms[term] = compute(e, stack)
        return e.closed_terms[term]

    return remembered


@lru_cache(maxsize=1 << 15)
def operation(term: Term) -> Meaning:
    """The term's own operation, applied to the meanings of its parts."""
    data, parts = term.data, [meaning(part) for part in term.args[term.op == "call" :]]
    pattern: Any = (term.op, *parts)
    match pattern:
        case ("bound",):
            return lambda e, s: s[data[1]]
        case ("variable",):
            return lambda e, s: e.values[data[1]]
        case ("number" | "node",):
            return lambda e, s: data
        case "not", p:
            return lambda e, s: not p(e, s)
        case "and", *_:
            return lambda e, s: all(p(e, s) for p in parts)
        case "or", *_:
            return lambda e, s: any(p(e, s) for p in parts)
        case "forall", p:
            return lambda e, s: all(p(e, (v, *s)) for v in e.range_of(data[0]))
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
        case "med", x, i:
            return lambda e, s: _med(e.case, x(e, s), i(e, s))
        case "largest", x, S:
            return lambda e, s: max(map(x(e, s).__getitem__, S(e, s)), default=Fraction(0))
        case "mass", i, S:
            return _fact(Evaluator.mass, parts)
        case "call", *_:
            notion = lambda e, *values: e.notion(term.args[0], *values)
            if all(arg.sort in (NODE, SET) for arg in term.args[1:]):
                return _fact(notion, parts, term.args[0])
            return lambda e, s: notion(e, *[a(e, s) for a in parts])
        case op, a, b:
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


def _fact(function: Callable[..., Any], parts: list[Meaning], name: Term | None = None) -> Meaning:
    """A function of nodes and sets. Its value depends on the network alone, so it is kept."""

    def value(e: Evaluator, stack: Stack) -> Any:
        key = (name, *[part(e, stack) for part in parts])
        if key not in e.facts:
            e.facts[key] = function(e, *key[1:])
        return e.facts[key]

    return value


def _med(case: Case, x: Sequence[Fraction], i: int) -> Fraction:
    return med_by_definition(case.counts[i], x, x[i])


@cache
def _subsets(n: int) -> list[frozenset[int]]:
    return [frozenset(s) for size in range(n + 1) for s in combinations(range(n), size)]


def refutes(case: Case, statement: Statement) -> bool:
    """Whether the case meets every hypothesis of a finite statement, and breaks its conclusion."""
    return statement.size in (None, len(case)) and not Evaluator(case)(statement.formula)
