"""Make a counterexample smaller and plainer, one change at a time, while it stays one."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from ctwm_verify.logic.statement import Case

Row = tuple[Fraction, ...]
_PLAIN = [Fraction(k) for k in (0, 1, 2, -1, 3, 4)] + [Fraction(1, 2)]


def shrink(case: Case, keeps: Callable[[Case], bool]) -> Case:
    """The simplest case that `keeps` accepts and that single changes lead to."""
    while True:
        cost = _cost(case)
        simpler = (c for c in _neighbours(case) if _cost(c) < cost and keeps(c))
        if (found := next(simpler, None)) is None:
            return case
        case = found


def _cost(case: Case) -> tuple[int, int, int]:
    return len(case), _size(case.W), _size(tuple(case.values.values()))


def _size(value: Any) -> int:
    if isinstance(value, tuple):
        return sum(map(_size, value))
    if isinstance(value, Fraction):
        size = 2 * abs(value.numerator) + (value < 0) + 20 * (value.denominator - 1)
        return min(size, 200) + size.bit_length()  # so a huge number is not counted down by ones
    return len(value) if isinstance(value, frozenset) else 0


def _neighbours(case: Case) -> Iterator[Case]:
    for node in range(len(case)):
        yield from _without(case, node)
    yield from (Case(W, case.values) for W in _plainer_values(case.W))
    yield from _rescaled(case)
    for name, value in case.values.items():
        for other in _plainer_values(value):
            yield case.having({name: other})


def _without(case: Case, node: int) -> Iterator[Case]:
    """Delete a node, and hand the weight that it received to one of the others."""
    kept = [j for j in range(len(case)) if j != node]

    def moved(value: Any, heir: int) -> Any:
        if _is_network(value):
            rows = (value[i] for i in kept)
            return tuple(tuple(row[j] + row[node] * (j == heir) for j in kept) for row in rows)
        if isinstance(value, tuple):
            return tuple(value[j] for j in kept)
        if isinstance(value, frozenset):
            return frozenset(kept.index(j) for j in value - {node})
        return kept.index(heir if value == node else value) if isinstance(value, int) else value

    for heir in kept:
        yield Case(moved(case.W, heir), {k: moved(value, heir) for k, value in case.values.items()})


def _is_network(value: Any) -> bool:
    return isinstance(value, tuple) and isinstance(value[0], tuple)


def _plainer_rows(row: Row) -> Iterator[Row]:
    nodes = range(len(row))
    for heavy in sorted(nodes, key=lambda j: -row[j]):
        yield tuple(Fraction(j == heavy) for j in nodes)
    for denominator in range(2, 13):
        counts = [round(weight * denominator) for weight in row]
        if any(counts):
            yield tuple(Fraction(count, sum(counts)) for count in counts)


def _plainer_values(value: Any) -> Iterator[Any]:
    if _is_network(value):
        for i, row in enumerate(value):
            yield from ((*value[:i], plainer, *value[i + 1 :]) for plainer in _plainer_rows(row))
    elif isinstance(value, frozenset):
        yield from (value - {j} for j in sorted(value))
    elif isinstance(value, Fraction):
        yield from (
            *_PLAIN,
            Fraction(math.floor(value)),
            Fraction(math.ceil(value)),
            value - 1,
            value + 1,
        )
        yield from (value.limit_denominator(10**k) for k in (1, 2, 4, 8))
    elif isinstance(value, tuple):
        for level in sorted(set(value)):
            for other in _plainer_values(level):
                yield tuple(other if v == level else v for v in value)
        for j, level in enumerate(value):
            yield from ((*value[:j], other, *value[j + 1 :]) for other in _plainer_values(level))


def _rescaled(case: Case) -> Iterator[Case]:
    """Move the numbers together: all of them, the vectors, or all but what may be strengths."""
    numeric = {k: v for k, v in case.values.items() if isinstance(v, tuple | Fraction)}
    numeric = {k: v for k, v in numeric.items() if not _is_network(v)}
    vectors = {k: v for k, v in numeric.items() if isinstance(v, tuple)}
    shares = [k for k, v in vectors.items() if min(v) >= 0 and max(v) <= 1]
    others = ({k: v for k, v in numeric.items() if k != left_out} for left_out in shares)
    groups: list[dict[str, Any]] = [numeric, vectors, *others]
    for chosen in groups:
        yield from (case.having(moved) for moved in _moved(chosen))


def _moved(values: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """To their ranks, to whole numbers, or to start from 0."""
    levels = sorted({x for v in values.values() for x in (v if isinstance(v, tuple) else (v,))})
    if not any(levels):
        return
    scale = Fraction(
        math.lcm(*(level.denominator for level in levels)),
        math.gcd(*(level.numerator for level in levels)),
    )
    moves: list[Callable[[Fraction], Fraction]] = [
        lambda x: Fraction(levels.index(x)),
        lambda x: x * scale,
        lambda x: x - levels[0],
    ]
    for move in moves:
        yield {
            k: tuple(map(move, v)) if isinstance(v, tuple) else move(v) for k, v in values.items()
        }
