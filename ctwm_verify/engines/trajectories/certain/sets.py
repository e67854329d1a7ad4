"""Sets of nodes whose members depend on numbers that are not exactly known, and their uses."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from ctwm_verify.engines.trajectories.certain.sums import Unsettled, between, bounds, monotone


class Doubtful:
    """Some set between these two."""

    def __init__(self, sure: frozenset[int], possible: frozenset[int]) -> None:
        self.sure, self.possible = sure, possible

    def __contains__(self, j: object) -> bool:
        if j in self.possible - self.sure:
            raise Unsettled("a node may or may not be in a set")
        return j in self.sure


def nodes_where(nodes: Iterable[int], test: Callable[[int], bool]) -> Any:
    sure, doubtful = set(), set()
    for j in nodes:
        try:
            sure |= {j} if test(j) else set()
        except Unsettled:
            doubtful.add(j)
    return Doubtful(frozenset(sure), frozenset(sure | doubtful)) if doubtful else frozenset(sure)


def weight_of(row: Any, nodes: Any) -> Any:
    if isinstance(nodes, Doubtful):
        return between(weight_of(row, nodes.sure), weight_of(row, nodes.possible))
    return sum((row[j] for j in nodes), Fraction(0))


def highest(x: Any, nodes: Any) -> Any:
    if not isinstance(nodes, Doubtful):
        return monotone(max, [x[j] for j in nodes] or [Fraction(0)])
    if not nodes.sure:
        raise Unsettled("a set may or may not be empty")
    return between(bounds(highest(x, nodes.sure))[0], bounds(highest(x, nodes.possible))[1])
