"""Random cases that often hit ties, zero weights, self-loops and repeated opinions.

Every choice goes through `pick`, so Hypothesis and a seeded `random.Random` share these.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from ctwm_verify.logic.statement import Case, Matrix, Statement

Pick = Callable[[Sequence[Any]], Any]

FAMILIES: dict[str, Callable[[Pick, int, int, int], bool]] = {
    # name: whether node i listens to node j, among n nodes
    "complete": lambda pick, n, i, j: True,
    "dense": lambda pick, n, i, j: pick((True, True, False)),
    "sparse": lambda pick, n, i, j: pick(range(n)) < 2,
    "ring": lambda pick, n, i, j: (j - i) % n in (1, n - 1) or pick(range(2 * n)) == 1,
    "star": lambda pick, n, i, j: 0 in (i, j) or (i == j and pick((True, False))),
    "two camps": lambda pick, n, i, j: i % 2 == j % 2 or pick(range(4)) == 1,
}
_LEVELS = [Fraction(k) for k in (0, 1, 2, -1, 3, -2, 5, -4)] + [Fraction(1, 2), Fraction(7, 3)]
_SPREAD = [Fraction(k, 4) for k in range(-20, 21)]
_STRENGTHS = [Fraction(k, 4) for k in (0, 0, 0, 4, 2, 1, 3)]
_TIMES = [Fraction(k, 4) for k in (0, 4, 1, 2, 8, 16)]
_share = cache(Fraction)


def draw_network(pick: Pick, n: int) -> Matrix:
    return tuple(map(_draw_rows(pick, n), range(n)))


def _draw_rows(pick: Pick, n: int) -> Callable[[int], tuple[Fraction, ...]]:
    """A family of graphs and a kind of weights, as a function that draws row i."""
    listens = FAMILIES[pick(list(FAMILIES))]
    weighting = pick(("equal", "small", "tied", "tie-free"))

    def row(i: int) -> tuple[Fraction, ...]:
        neighbours = [j for j in range(n) if listens(pick, n, i, j)] or [i]
        most = {"equal": 1, "small": 3, "tied": 4, "tie-free": 20}[weighting]
        counts = {j: pick(range(1, most + 1)) for j in neighbours}
        if weighting == "tie-free" and sum(counts.values()) % 2 == 0:
            counts[neighbours[0]] += 1  # no subset is half of an odd total
        if weighting == "tied" and len(counts) > 1:
            half = neighbours[: pick(range(1, len(neighbours)))]
            excess = 2 * sum(counts[j] for j in half) - sum(counts.values())
            counts[neighbours[-1 if excess > 0 else 0]] += abs(excess)
        total = sum(counts.values())
        return tuple([_share(counts.get(j, 0), total) for j in range(n)])

    return row


def draw_value(pick: Pick, kind: str, n: int) -> Any:
    nodes = range(n)
    if kind == "Opinions":
        levels = pick((_LEVELS[:2], _LEVELS[:3], _LEVELS[:5], _LEVELS, _SPREAD))
        return tuple(pick(levels) for _ in nodes)
    if kind == "Strengths":
        return tuple(pick(_STRENGTHS) for _ in nodes)
    if kind == "Nodes":
        return frozenset(j for j in nodes if pick((True, True, False)))
    return pick({"Node": nodes, "Real": _LEVELS, "Time": _TIMES}[kind])


def draw_case(pick: Pick, statement: Statement, most: int) -> Case:
    n = statement.size or max(pick(range(1, most + 1)), pick(range(1, most + 1)))
    values = {name: draw_value(pick, kind, n) for name, kind in statement.parameters.items()}
    return Case(draw_network(pick, n), values)


def vary(pick: Pick, statement: Statement, case: Case) -> Case:
    """The case with some of its values, and perhaps one row, drawn again."""
    n, W = len(case), case.W
    if pick((True, False, False, False)) or not statement.parameters:
        i = pick(range(n))
        W = (*W[:i], _draw_rows(pick, n)(i), *W[i + 1 :])
    kinds = list(statement.parameters.items())
    again = dict(pick(kinds) for _ in range(pick((1, 1, 2, 3)))) if kinds else {}
    return Case(W, {**case.values, **{k: draw_value(pick, kind, n) for k, kind in again.items()}})
