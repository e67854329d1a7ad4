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
        return 2 * abs(value.numerator) + (value < 0) + 20 * (value.denominator - 1)
    return len(value) if isinstance(value, frozenset) else 0


def _neighbours(case: Case) -> Iterator[Case]:
    for node in range(len(case)):
        yield from _without(case, node)
    for i, row in enumerate(case.W):
        for plainer in _plainer_rows(row):
            yield Case((*case.W[:i], plainer, *case.W[i + 1 :]), case.values)
    yield from _rescaled(case)
    for name, value in case.values.items():
        for other in _plainer_values(value):
            yield Case(case.W, {**case.values, name: other})


def _without(case: Case, node: int) -> Iterator[Case]:
    """Delete a node, and hand the weight that it received to one of the others."""
    kept = [j for j in range(len(case)) if j != node]

    def moved(value: Any, heir: int) -> Any:
        if isinstance(value, tuple):
            return tuple(value[j] for j in kept)
        if isinstance(value, frozenset):
            return frozenset(kept.index(j) for j in value - {node})
        return kept.index(heir if value == node else value) if isinstance(value, int) else value

    for heir in kept:
        rows = (case.W[i] for i in kept)
        W = tuple(tuple(row[j] + row[node] * (j == heir) for j in kept) for row in rows)
        yield Case(W, {name: moved(value, heir) for name, value in case.values.items()})


def _plainer_rows(row: Row) -> Iterator[Row]:
    nodes = range(len(row))
    for heavy in sorted(nodes, key=lambda j: -row[j]):
        yield tuple(Fraction(j == heavy) for j in nodes)
    for denominator in range(2, 13):
        counts = [round(weight * denominator) for weight in row]
        if any(counts):
            yield tuple(Fraction(count, sum(counts)) for count in counts)


def _plainer_values(value: Any) -> Iterator[Any]:
    if isinstance(value, frozenset):
        yield from (value - {j} for j in sorted(value))
    elif isinstance(value, Fraction):
        yield from (*_PLAIN, Fraction(round(value)), value - 1, value + 1)
    elif isinstance(value, tuple):
        for level in sorted(set(value)):
            for other in _plainer_values(level):
                yield tuple(other if v == level else v for v in value)
        for j, level in enumerate(value):
            yield from ((*value[:j], other, *value[j + 1 :]) for other in _plainer_values(level))


def _rescaled(case: Case) -> Iterator[Case]:
    """Move all the numbers at once: to their ranks, to whole numbers, or to start from 0."""
    numeric = {k: v for k, v in case.values.items() if isinstance(v, tuple | Fraction)}
    levels = sorted({x for v in numeric.values() for x in (v if isinstance(v, tuple) else (v,))})
    if not levels:
        return
    scale = math.lcm(*(level.denominator for level in levels))
    moves: list[Callable[[Fraction], Fraction]] = [
        lambda x: Fraction(levels.index(x)),
        lambda x: x * scale,
        lambda x: x - levels[0],
    ]
    for move in moves:
        moved = {
            k: tuple(map(move, v)) if isinstance(v, tuple) else move(v) for k, v in numeric.items()
        }
        yield Case(case.W, {**case.values, **moved})
        vectors = {k: v for k, v in moved.items() if isinstance(v, tuple)}
        yield Case(case.W, {**case.values, **vectors})
