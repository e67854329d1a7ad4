"""Small operations on plain terms that the search needs."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache

from ctwm_verify.kernel.proof import Step
from ctwm_verify.logic.symbols import Node, Number, Real, Symbol
from ctwm_verify.logic.terms import NODE, Term, bound, instantiate, make, number, plain, rewrite
from ctwm_verify.logic.vocabulary import EVERYONE, just

remembered = lru_cache(maxsize=1 << 15)

ZERO, ONE = number(0), number(1)
ALL = plain(EVERYONE.term)
ANY_NODE = bound(NODE, 0)

Linear = dict[Term, Fraction]
"""A linear combination. Its constant is the coefficient of `ONE`."""

body_at = instantiate


def term_of(value: Term | Symbol | Number) -> Term:
    if isinstance(value, Term):
        return value
    return plain((value if isinstance(value, Symbol) else Real.of(value)).term)


def step(rule: str, *arguments: Term | Symbol | Number) -> Step:
    return Step(rule, tuple(map(term_of, arguments)))


def negation(formula: Term) -> Term:
    return make("not", formula)


@remembered
def entry(whole: Term, node: Term) -> Term:
    """An entry of a vector, or whether a set has a node."""
    return make("at" if whole.sort == "vector" else "in", whole, node)


@remembered
def only(node: Term) -> Term:
    return term_of(just(Node(node)))


@remembered
def sole_member(nodes: Term) -> Term | None:
    """j, if the set is written {j}."""
    if nodes.op == "set" and (same := nodes.args[0]).op == "same" and same.args[0] is ANY_NODE:
        return same.args[1]
    return None


def replaced(term: Term, changes: Mapping[Term, Term]) -> Term:
    """The term with some closed parts changed. What has been chosen is left alone."""
    return rewrite(term, lambda part, _: changes.get(part) or (part if _is_name(part) else None))


def over_nodes(op: str, term: Term, node: Term) -> Term:
    """The vector, set or universal formula that says of each node what `term` says of this one."""

    def rule(part: Term, depth: int) -> Term | None:
        return bound(NODE, depth) if part is node else part if _is_name(part) else None

    return make(op, rewrite(term, rule), data=(NODE, ""))


def _is_name(term: Term) -> bool:
    return term.op == "choice" and not term.loose


@remembered
def inside(term: Term) -> tuple[Term, ...]:
    """The term and its parts, outermost first. What has been chosen counts as a name."""
    if not term.args or _is_name(term):
        return (term,)
    return tuple(dict.fromkeys([term, *(part for arg in term.args for part in inside(arg))]))


def found_in(terms: Iterable[Term], wanted: Callable[[Term], object]) -> list[Term]:
    return list(dict.fromkeys(part for term in terms for part in inside(term) if wanted(part)))


def linear(term: Term, resolve: Callable[[Term, Fraction], Term] = lambda t, _: t) -> Linear:
    """The term as a combination. `resolve` may give an equal term for a part, given its factor."""
    total: Linear = {}

    def summands(part: Term, factor: Fraction) -> Iterator[tuple[Term, Fraction]]:
        if part.op in ("add", "scale"):
            for arg in part.args:
                yield from summands(arg, factor * (1 if part.data is None else part.data))
        elif part.op == "number":
            yield ONE, factor * part.data
        elif (equal := resolve(part, factor)) is part:
            yield part, factor
        else:
            yield from summands(equal, factor)

    for part, factor in summands(term, Fraction(1)):
        total[part] = total.get(part, 0) + factor
    return {part: factor for part, factor in total.items() if factor}


def combined(combination: Mapping[Term, Fraction | int]) -> Term:
    summands = [make("scale", part, data=Fraction(c)) for part, c in combination.items()]
    return make("add", *summands) if summands else ZERO


def difference(a: Term, b: Term) -> Term:
    return a if b is ZERO else (Real(a) - Real(b)).term


def denials(literal: Term, value: Callable[[Term], Fraction]) -> list[tuple[Term, bool]]:
    """Ways to deny a true comparison: a term that would be at most 0, and whether strictly so."""
    atom = literal.args[0] if literal.op == "not" else literal
    if atom.op not in ("<", "<=", "="):
        return []
    a, b = atom.args
    if atom.op != "=":
        low, high = (a, b) if atom is literal else (b, a)
        return [(difference(high, low), (atom.op == "<=") == (atom is literal))]
    if atom is literal:
        return [(difference(a, b), True), (difference(b, a), True)]
    return [(difference(a, b) if value(a) > value(b) else difference(b, a), False)]
