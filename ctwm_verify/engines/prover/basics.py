"""The small lemmas from which the search works, proved from the kernel's rules.

Most say that two parts of a row meet. The nodes at or above a median, and those at or below it,
are *blocs*: they weigh more than 1/2, or exactly 1/2 with the row's own node among them. Any two
blocs have a node in common. That Med is monotone, odd and non-expansive all follow at once.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import ceil, floor
from typing import Any, Literal

from ctwm_verify.engines.prover.hints import by, leader, regions
from ctwm_verify.engines.prover.lemmas import Hint, Lemma, Outline
from ctwm_verify.logic.definitions import above, below, linked
from ctwm_verify.logic.examples import node
from ctwm_verify.logic.paths import decayed
from ctwm_verify.logic.statement import given, statement_of
from ctwm_verify.logic.symbols import Formula, Node, Nodes, Opinions, Real, Weights
from ctwm_verify.logic.terms import make
from ctwm_verify.logic.vocabulary import (
    EVERYONE,
    all_of,
    any_of,
    exists,
    forall,
    if_else,
    implies,
    just,
    mass,
    med,
    size,
)
from ctwm_verify.model.numbers import HALF

Side = Literal["high", "low", "inside", "outside"]
"""At or above a vector's median, at or below it; in a set, or not in it."""

OF_MEDIANS = ("high", "low")


def _basic(
    name: str, rank: int, says: Callable[..., Any], outline: Callable[..., Outline]
) -> Lemma:
    made = Lemma(f"basic.{name}", statement_of(says), rank=rank)
    made.proof(outline)
    return made


def _part(side: Side, S: Nodes) -> Nodes:
    return S if side == "inside" else ~S


def _weight(W: Weights, i: Node, side: Side, S: Nodes) -> Real:
    return mass(W, i, S) if side == "inside" else 1 - mass(W, i, S)


@cache
def weight_range() -> Lemma:
    def says(W: Weights, i: Node, S: Nodes) -> Formula:
        return (mass(W, i, S) >= 0) & (mass(W, i, S) <= 1)

    def outline(i: Node, S: Nodes) -> Outline:
        yield regions(i, S)

    return _basic("weight-range", 0, says, outline)


@cache
def overlap(first: Side, second: Side | None, heard: bool) -> Lemma:
    """Parts that weigh more than 1 together meet; and one part alone, if it has any weight."""

    def says(W: Weights, i: Node, S: Nodes, T: Nodes) -> Formula:
        other = _weight(W, i, second, T) if second else 1
        member = lambda j: all_of(common(S, T).has(j), *[linked(W, i, j)] * heard)
        return implies(_weight(W, i, first, S) + other > 1, exists(member))

    def common(S: Nodes, T: Nodes) -> Nodes:
        return _part(first, S) & _part(second, T) if second else _part(first, S)

    def outline(i: Node, S: Nodes, T: Nodes) -> Outline:
        yield regions(i, S, *[T] * bool(second), common(S, T))
        yield by("support", i, common(S, T))

    return _basic(f"{first}-meets-{second or 'all'}" + "-heard" * heard, 0, says, outline)


def is_balanced(W: Weights, x: Opinions, i: Node, m: Real) -> Formula:
    """Neither side of m holds a strict majority, and the side where xᵢ lies holds under half."""
    under, over = mass(W, i, below(x, m)), mass(W, i, above(x, m))
    return all_of(
        under <= HALF,
        over <= HALF,
        implies(x[i] < m, under < HALF),
        implies(x[i] > m, over < HALF),
    )


@cache
def balance() -> Lemma:
    def says(W: Weights, x: Opinions, i: Node) -> Formula:
        return is_balanced(W, x, i, med(W, x, i))

    def outline(W: Weights, x: Opinions, i: Node) -> Outline:
        """If xᵢ's side weighed exactly 1/2, the next opinion there would be a nearer median."""
        m = med(W, x, i)
        yield by("med-definition", x, i)
        yield from (leader(x, below(x, m)), leader(-x, above(x, m)))

    return _basic("med-is-balanced", 1, says, outline)


@cache
def meeting(first: Side, second: Side, heard: bool) -> Lemma:
    """A median's bloc meets any other. If `heard`, they meet at i or at a node that it hears."""

    def sided(W: Weights, side: Side, x: Opinions, i: Node, j: Node) -> Formula:
        return x[j] >= med(W, x, i) if side == "high" else x[j] <= med(W, x, i)

    def rest(W: Weights, side: Side, x: Opinions, i: Node) -> Nodes:
        return (below if side == "high" else above)(x, med(W, x, i))

    def meets(W: Weights, x: Opinions, i: Node, other: Callable[[Node], Formula]) -> Formula:
        hears = lambda j: [(j == i) | linked(W, i, j)] * heard
        return exists(lambda j: all_of(sided(W, first, x, i, j), other(j), *hears(j)))

    def of_medians(W: Weights, i: Node, x: Opinions, y: Opinions) -> Formula:
        return meets(W, x, i, lambda j: sided(W, second, y, i, j))

    def of_set(W: Weights, i: Node, x: Opinions, S: Nodes) -> Formula:
        weight, part = _weight(W, i, second, S), _part(second, S)
        return implies((weight > HALF) | ((weight == HALF) & part.has(i)), meets(W, x, i, part.has))

    def for_medians(W: Weights, i: Node, x: Opinions, y: Opinions) -> Outline:
        yield from (balance()(W, x, i), balance()(W, y, i))
        yield overlap("outside", "outside", heard)(i, rest(W, first, x, i), rest(W, second, y, i))

    def for_set(W: Weights, i: Node, x: Opinions, S: Nodes) -> Outline:
        yield from (
            balance()(W, x, i),
            overlap("outside", second, heard)(i, rest(W, first, x, i), S),
        )

    name = f"{first}-meets-{second}" + "-heard" * heard
    if second in OF_MEDIANS:
        return _basic(name, 0, of_medians, for_medians)
    return _basic(name, 0, of_set, for_set)


def common_lemmas() -> Iterator[Lemma]:
    """All but those that depend on a number in the claim."""
    sides: list[Side] = ["high", "low", "inside", "outside"]
    yield from (weight_range(), balance())
    for heard in (False, True):
        yield from (
            overlap(first, second, heard) for first in sides[2:] for second in (*sides[2:], None)
        )
        yield from (meeting(first, second, heard) for first in sides[:2] for second in sides)


@cache
def census(n: int) -> Lemma:
    """If there are n nodes, they are the numbered ones."""
    nodes = [node(k + 1) for k in range(n)]

    def says() -> Any:
        listed = forall(lambda j: any_of(*(j == k for k in nodes)))
        different = (a != b for a, b in combinations(nodes, 2))
        return given(sized=size(EVERYONE) == n).then(listed, *different)

    def outline(j: Node) -> Outline:
        yield from (by("numbering", *pair) for pair in combinations(range(1, n + 1), 2))
        yield by("counting", EVERYONE, j)
        yield by("summation", _sum(size(just(k)) for k in (j, *nodes)) - size(EVERYONE))

    return _basic(f"census-of-{n}", 0, says, outline)


@cache
def itemised(n: int) -> Lemma:
    """If there are n nodes, a mass is a sum of n weights."""
    nodes = [node(k + 1) for k in range(n)]

    def says(W: Weights, i: Node, S: Nodes) -> Any:
        total = _sum(if_else(S.has(k), W[i, k], 0) for k in nodes)
        return given(sized=size(EVERYONE) == n).then(mass(W, i, S) == total)

    def outline(W: Weights, i: Node, S: Nodes) -> Outline:
        pieces = [S & just(k) for k in nodes]
        gaps = [mass(W, i, S) - _sum(mass(W, i, piece) for piece in pieces)]
        yield census(n)()
        yield from (by("summation", sign * gap) for gap in gaps for sign in (1, -1))
        yield from (regions(i, piece, just(k)) for piece, k in zip(pieces, nodes, strict=True))

    return _basic(f"weights-of-{n}", 0, says, outline)


def _sum(summands: Iterator[Real]) -> Real:
    return Real(make("add", *(summand.term for summand in summands)))


@cache
def exponential_bounds(s: Fraction) -> tuple[Fraction, Fraction, Lemma]:
    """Fractions around e^(−s), within 1%: bound it for a small h, then square again and again."""
    halvings = ceil(300 * max(s * s, s)).bit_length()
    h, hints = s / 2**halvings, list[Hint]()
    low, high = _rounded(1 - h, floor), _rounded(1 / (1 + h), ceil)
    while h < s:
        value = decayed(1, h)
        hints += [
            by("exponential", h, h),
            *(by("blend-share", value, c, value, 0) for c in (low, high)),
        ]
        h, low, high = 2 * h, _rounded(low * low, floor), _rounded(high * high, ceil)
    low, high = _rounded(low, floor, 10), _rounded(high, ceil, 10)
    says = lambda: (decayed(1, s) >= low) & (decayed(1, s) <= high)
    return low, high, _basic(f"decay-by-{s.numerator}-{s.denominator}", 0, says, lambda: hints)


def _rounded(value: Fraction, direction: Callable[[Fraction], int], bits: int = 32) -> Fraction:
    unit = 2 ** (bits + floor(1 / value).bit_length())
    return Fraction(direction(value * unit), unit)
