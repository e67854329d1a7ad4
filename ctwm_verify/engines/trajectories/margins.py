"""Terms as functions of a `Glance` and the values of their bound variables, in floating point."""

import math
from collections.abc import Callable
from functools import lru_cache, reduce
from operator import itemgetter
from typing import Any

from ctwm_verify.engines.trajectories.floats import ROUNDING, Blurred, State, decay, gap, plus, rank
from ctwm_verify.engines.trajectories.pieces import leader
from ctwm_verify.engines.trajectories.steps import Steps
from ctwm_verify.logic.exact import Stack, meaning, updates_between
from ctwm_verify.logic.statement import Case
from ctwm_verify.logic.symbols import Real
from ctwm_verify.logic.temporal import counts_steps, is_finite, scope_of
from ctwm_verify.logic.terms import (
    MAIN,
    NODE,
    REAL,
    SET,
    STEP,
    TRUTH,
    VECTOR,
    Term,
    number,
    unfold,
)
from ctwm_verify.logic.vocabulary import maximum, minimum

Function = Callable[[Any, Stack], Any]
TIE = 2.0  # the margin of a comparison between equals, which is no near miss
_ABSOLUTE, _MAXIMUM, _MINIMUM = (
    use.term.args[0] for use in (abs(Real(number(0))), maximum(0, 0), minimum(0, 0))
)


def to_float(value: Any) -> Any:
    """A number or a vector. A huge constant is only very large."""
    if isinstance(value, tuple):
        return tuple([complex(v.numerator / v.denominator) for v in value])
    return complex(value if abs(value) < 10**100 else 1e100 if value > 0 else -1e100)


@lru_cache(maxsize=1 << 14)
def margin_of(term: Term, side: int | None = None) -> Function:
    """`side` is ±1 where the statement needs a formula true or false, and 0 or None elsewhere.

    With None, the value does not jump when a comparison in it changes, or not often.
    """
    if term.op == "bound":
        index = term.data[1]
        return lambda g, s: s[index]
    if is_finite(term):
        return _exactly(term)
    if term.sort is TRUTH:
        return _formula(term, side)
    function = _value(term)
    return (
        _kept(term, function)
        if term.op in ("flow", "orbit", "limsup", "largest", "vector")
        else function
    )


def _exactly(term: Term) -> Function:
    exact = meaning(term)
    if term.sort is TRUTH:
        return lambda g, s: math.inf if exact(g.exact, s) else -math.inf
    if term.op == "number":
        value = to_float(term.data)
        return lambda g, s: value
    if term.op == "at" and not term.args[0].loose:
        return _value(term)
    if term.sort.base in (REAL, VECTOR):
        return _kept(term, lambda g, s: to_float(exact(g.exact, s)))
    return lambda g, s: exact(g.exact, s)


def _kept(term: Term, function: Function) -> Function:
    loose = [k for k in range(term.loose.bit_length()) if term.loose >> k & 1]
    values = itemgetter(*loose) if loose else None

    def kept(g: Any, s: Stack) -> Any:
        key = (term, values(s)) if values else term
        if (value := g.kept.get(key)) is None:
            value = g.kept[key] = function(g, s)
        return value

    return kept


def _formula(term: Term, side: int | None) -> Function:
    op, values = term.op, [margin_of(arg) for arg in term.args if arg.sort is not TRUTH]
    decided = lambda holds: lambda g, s: math.inf if holds(g, s) else -math.inf
    match op:
        case "call":
            return margin_of(unfold(term), side)
        case "not":
            p = margin_of(term.args[0], side and -side)
            return lambda g, s: -p(g, s)
        case "and" | "or":
            return _joined([margin_of(arg, side) for arg in term.args], 1 if op == "and" else -1)
        case "<" | "<=" | "=":
            return _comparison(term, side)
        case "forall":
            return _universal(term, side)
        case "in":
            return decided(lambda g, s: values[1](g, s) in values[0](g, s))
        case "whole":
            return decided(lambda g, s: (k := rank(values[0](g, s))[0]) >= 0 and k == round(k))
        case "reachable":
            return decided(
                lambda g, s: _reaches(g, _counts(g, term), *(v(g, s) for v in values[:2]))
            )
        case "well_posed":
            return decided(lambda g, s: g.is_well_posed(_counts(g, term), values[0](g, s)))
    return decided(lambda g, s: g.disagrees(_counts(g, term)))


def _joined(parts: list[Function], sign: int) -> Function:
    def joined(g: Any, s: Stack) -> float:
        least = math.inf
        for part in parts:
            if (margin := sign * part(g, s)) < least and (least := margin) < 0:
                break
        return sign * least

    return joined


def _comparison(term: Term, side: int | None) -> Function:
    op, (left, right) = term.op, map(margin_of, term.args)
    is_noisy = any(map(_is_opinion, term.args))
    are_lengths = any(arg.op in ("scale", "call") for arg in term.args)  # and not positions
    measure = lambda g, s: gap(left(g, s), right(g, s), g.noise * is_noisy)
    tie, is_equation = -TIE if op == "<" else TIE, op == "="

    def compare(g: Any, s: Stack) -> float:
        a, b = left(g, s), right(g, s)
        d = gap(a, b, g.noise if is_noisy else 0.0)
        if not d:
            if not abs(a) + abs(b) < math.inf:
                raise Blurred("numbers that are too large for floating point")
            if g.is_delicate and is_noisy and side is not None:
                raise Blurred("constants that are too large or too small for floating point")
            return side * TIE if g.lenient and side else tie
        if g.log is not None and side is not None:
            g.log[measure, s[: len(s) - g.level]] = d
        if not is_noisy:
            return TIE if d > 0 and not is_equation else -TIE
        moving = abs(a.imag) + abs(b.imag)
        size = abs(a) + abs(b) if are_lengths else abs(d) + g.noise / ROUNDING
        margin = d / (moving + abs(b.real - a.real) if moving else size)
        return -abs(margin) if is_equation else margin

    return compare


def _is_opinion(term: Term) -> bool:
    """Whether a number carries the rounding of opinions. Times, weights and counts do not."""
    if term.op == "call":
        return _is_opinion(unfold(term))
    if term.op in ("add", "scale", "if", "blend", "decayed"):
        return any(_is_opinion(arg) for arg in term.args if arg.sort is not TRUTH)
    return term.sort is REAL and term.op not in ("number", "mass", "size")


def _universal(term: Term, side: int | None) -> Function:
    sort, since, body = scope_of(term)
    claim, start = margin_of(body, side), margin_of(since)

    def over_all(g: Any, s: Stack) -> float:
        least = math.inf
        for value in g.exact.range_of(sort):
            if (margin := claim(g, (value, *s))) < least and (least := margin) < 0:
                break
        return least

    def over_some(g: Any, s: Stack) -> float:
        first = rank(start(g, (None, *s)))[0]
        first = float(max(0, math.ceil(first - 1e-9))) if sort is STEP else first
        return float(g.least(sort, first, lambda value: claim(g, (value, *s)), s, side or 0)[0])

    return over_all if sort in (NODE, SET) else over_some


def _value(term: Term) -> Function:
    if term.op == "call" and term.args[0] not in (_ABSOLUTE, _MAXIMUM, _MINIMUM):
        return margin_of(unfold(term))
    arguments = term.args[1:] if term.op == "call" else term.operands
    inner = [margin_of(arg, 0) if term.op == "set" else margin_of(arg) for arg in arguments]
    pattern: Any = (term.op, *inner)
    noisy = term.op == "call" and _is_opinion(term)
    match pattern:
        case "call", a:
            return lambda g, s: -v if (v := a(g, s)).real + v.imag < 0 else v
        case "call", a, b if term.args[0] is _MAXIMUM:
            return lambda g, s: w if gap(v := a(g, s), w := b(g, s), g.noise * noisy) > 0 else v
        case "call", a, b:
            return lambda g, s: v if gap(v := a(g, s), w := b(g, s), g.noise * noisy) > 0 else w
        case "at", x, j:
            return lambda g, s: x(g, s)[j(g, s)]
        case "vector", a:
            return lambda g, s: tuple([a(g, (j, *s)) for j in g.nodes])
        case "set", p:
            return lambda g, s: frozenset([j for j in g.nodes if p(g, (j, *s)) > 0])
        case "if", p, a, b:
            return lambda g, s: a(g, s) if p(g, s) > 0 else b(g, s)
        case "add", a, b:
            return lambda g, s: plus(a(g, s), b(g, s))
        case "add", *_:
            return lambda g, s: reduce(plus, [a(g, s) for a in inner], 0j)
        case "scale", a:
            factor = to_float(term.data).real
            return lambda g, s: factor * a(g, s)
        case "blend", share, a, b:
            return lambda g, s: _blend(share(g, s), a(g, s), b(g, s))
        case "decayed", a, t:
            rate = to_float(term.data).real
            return lambda g, s: 1j * rank(a(g, s))[0] * decay(rate * rank(t(g, s))[0])
        case "size", S:
            return lambda g, s: complex(len(S(g, s)))
        case "mass", i, S:
            return lambda g, s: _mass(_counts(g, term)[i(g, s)], S(g, s))
        case "largest", x, S:
            return lambda g, s: max(map(x(g, s).__getitem__, S(g, s)), key=rank, default=0j)
        case "med", x, i:
            return lambda g, s: _med(_counts(g, term), x(g, s), i(g, s))
        case "limsup", a:
            steps = counts_steps(term)
            return lambda g, s: g.limit_superior(lambda t: a(g, (t, *s)), steps)
        case "flow", x, γ, u, t:
            path = lambda g, s: g.path(_counts(g, term), x(g, s), γ(g, s), u(g, s), *term.data)
            return lambda g, s: g.state(path(g, s), t(g, s))
        case "map", f:
            return lambda g, s: lambda x: f(g, (x, *s))
    x, f, k = inner
    loose = [i for i in range(term.args[1].loose.bit_length()) if term.args[1].loose >> i & 1]

    def after(g: Any, s: Stack) -> State:
        if (key := (x(g, s), term.args[1], *(s[i] for i in loose))) not in g.orbits:
            g.orbits[key] = Steps(x(g, s), f(g, s))
        return g.after(g.orbits[key], k(g, s))  # type: ignore[no-any-return]

    return after


def _counts(g: Any, term: Term) -> Any:
    if term.network is MAIN:
        return g.case.counts
    if (key := ("counts", term.network)) not in g.kept:
        g.kept[key] = Case(g.exact(term.network), {}).counts
    return g.kept[key]


def _blend(share: complex, a: complex, b: complex) -> complex:
    apart = plus(a, -b)
    mixed = share.real * apart + 1j * share.imag * (apart.real + apart.imag)
    return a if share == 1 else plus(b, mixed)


def _mass(row: Any, members: frozenset[int]) -> complex:
    return complex(sum([row[j] for j in members]) / sum(row))


def _med(W: Any, x: State, i: int) -> complex:
    return x[leader(W[i], _order(x), i)]


@lru_cache(maxsize=64)
def _order(x: State) -> list[int]:
    return sorted(range(len(x)), key=[*map(rank, x)].__getitem__)


def _reaches(g: Any, W: Any, x: State, y: State) -> bool:
    """Only the order of the opinions matters, so each stands for how many are clearly lower."""
    level = lambda v: sum(gap(w, v, g.noise) > 0 for w in (*x, *y))
    return updates_between(W, [*map(level, x)], [*map(level, y)]) is not None
