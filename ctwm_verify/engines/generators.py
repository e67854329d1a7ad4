"""Random cases that often hit ties, zero weights, self-loops and repeated opinions.

Every choice goes through `pick`. Strengths, gaps and times are now and then drawn on a log scale.
"""

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from ctwm_verify.logic.exact import med_by_definition
from ctwm_verify.logic.statement import Case, Counts, Matrix, Statement
from ctwm_verify.logic.terms import Term, parts

Pick = Callable[[Sequence[Any]], Any]

FAMILIES: dict[str, Callable[[Pick, int, int, int], bool]] = {
    # name: whether node i listens to node j, among n nodes
    "complete": lambda pick, n, i, j: True,
    "dense": lambda pick, n, i, j: pick((True, True, False)),
    "sparse": lambda pick, n, i, j: pick(range(n)) < 2,
    "ring": lambda pick, n, i, j: (j - i) % n in (1, n - 1) or pick(range(2 * n)) == 1,
    "cycle": lambda pick, n, i, j: j == (i + 1) % n,
    "chain": lambda pick, n, i, j: j == i - 1 or pick(range(4 * n)) == 1,
    "star": lambda pick, n, i, j: 0 in (i, j) or (i == j and pick((True, False))),
    "two camps": lambda pick, n, i, j: i % 2 == j % 2 or pick(range(4)) == 1,
}
_COUNTS: dict[str, Sequence[int]] = {
    "equal": [1],
    "small": range(1, 4),
    "tied": range(1, 5),
    "tie-free": range(1, 21),
    "skewed": [1, 1, 10, 100, 999, 1000, 10_000],
}
_LEVELS = [Fraction(k) for k in (0, 1, 2, -1, 3, -2, 5, -4)] + [Fraction(1, 2), Fraction(7, 3)]
_SPREAD = [Fraction(k, 4) for k in range(-20, 21)]
_SCALES = [Fraction(10) ** k * d for k in range(-4, 4) for d in (1, 3)]
_GAPS = [Fraction(0), *_SCALES, *(-scale for scale in _SCALES[::2])]
_WEAK = [Fraction(1, d) for d in (10, 20, 50, 100, 1000, 10**4, 10**6)]
_STRENGTHS = (
    [Fraction(k, 4) for k in (0, 0, 0, 4, 2, 1, 3)],
    [Fraction(k, 20) for k in (0, 0, *range(21))],
    [Fraction(0), Fraction(0), *_WEAK, 1 - _WEAK[0], 1 - _WEAK[3]],
)
_TIMES = [Fraction(k, 4) for k in (0, 4, 1, 2, 8, 16)] * 2 + _SCALES[3:12]
_STEPS = [Fraction(k) for k in (0, 1, 1, 2, 2, 3, 4, 5, 7, 12)]
_share = cache(Fraction)


def draw_network(pick: Pick, n: int) -> Matrix:
    return tuple(map(_draw_rows(pick, n), range(n)))


def _draw_rows(pick: Pick, n: int) -> Callable[[int], tuple[Fraction, ...]]:
    """A family of graphs and a kind of weights, as a function that draws row i."""
    listens = FAMILIES[pick([*FAMILIES, "dense", "sparse", "two camps"])]
    weighting = pick(("equal", "small", "tied", "tie-free") * 2 + ("skewed",))

    def row(i: int) -> tuple[Fraction, ...]:
        neighbours = [j for j in range(n) if listens(pick, n, i, j)] or [i]
        counts = {j: pick(_COUNTS[weighting]) for j in neighbours}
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
    if kind == "Weights":
        return draw_network(pick, n)
    if kind == "Opinions":
        levels = pick((_LEVELS[:2], _LEVELS[:3], _LEVELS[:5], _LEVELS, _SPREAD, _SPREAD, _GAPS))
        return tuple(pick(levels) for _ in nodes)
    if kind == "Strengths":
        levels = pick((_STRENGTHS[0], *_STRENGTHS))
        return (pick(levels),) * n if pick(range(5)) == 4 else tuple(pick(levels) for _ in nodes)
    if kind == "Nodes":
        return frozenset(j for j in nodes if pick((True, True, False)))
    return pick({"Node": nodes, "Real": _LEVELS * 4 + _GAPS, "Time": _TIMES, "Step": _STEPS}[kind])


def draw_values(pick: Pick, statement: Statement, case: Case, kept: Collection[str] = ()) -> Case:
    """The case with new values. Now and then one is a near relative of an earlier one."""
    values: dict[str, Any] = {}
    latest: dict[str, Any] = {"Weights": case.W}
    for name, kind in statement.parameters.items():
        if name in kept:
            value = case.values[name]
        else:
            value = draw_value(pick, kind, len(case))
            if kind in ("Opinions", "Weights") and pick(range(3)) == 2:
                value = _relative(pick, case.counts, latest.get(kind, value), value)
        values[name] = latest[kind] = value
    if not kept and pick(range(8)) == 7:
        unit, kinds = pick(_units(statement.formula)), statement.parameters
        values |= {k: v * unit for k, v in values.items() if kinds[k] == "Real"}
        values |= {
            k: tuple(a * unit for a in v) for k, v in values.items() if kinds[k] == "Opinions"
        }
    return case.having(values)


@lru_cache(maxsize=256)
def _units(formula: Term) -> list[Fraction]:
    """What to multiply all opinions by. The model has no scale, but a claim may give one."""
    constants = {abs(t.data) for t in parts(formula) if t.op == "number"} - {0, 1, Fraction(1, 2)}
    far = [Fraction(10) ** k for k in (-9, 9, 60)] if constants else [Fraction(1)]
    return [*sorted(constants), *far]


def _relative(pick: Pick, W: Counts, old: Any, new: Any) -> Any:
    """`old` with a row or entry of `new`, or raised by `new`, or after some nodes have updated."""
    nodes = range(len(W))
    how = "replace" if isinstance(old[0], tuple) else pick(("replace", "raise", "update", "update"))
    if how == "replace":
        i = pick(nodes)
        return (*old[:i], new[i], *old[i + 1 :])
    if how == "raise":
        return tuple(a + abs(b) for a, b in zip(old, new, strict=True))
    levels = sorted(set(old))
    ranks: list[Any] = [levels.index(a) for a in old]  # much faster to compare than fractions
    for _ in range(pick((1, 2, len(W), 3 * len(W)))):
        i = pick(nodes)
        ranks[i] = med_by_definition(W[i], ranks, ranks[i])
    return tuple(levels[rank] for rank in ranks)


def draw_case(pick: Pick, statement: Statement, most: int) -> Case:
    n = statement.size or max(pick(range(1, most + 1)), pick(range(1, most + 1)))
    return draw_on(pick, statement, n)


def draw_on(pick: Pick, statement: Statement, n: int) -> Case:
    """A case on exactly n nodes."""
    return draw_values(pick, statement, Case(draw_network(pick, n), {}))


def vary(pick: Pick, statement: Statement, case: Case) -> Case:
    """The case with some of its values, and perhaps one row, drawn again."""
    W, names = case.W, list(statement.parameters)
    if pick((True, False, False, False)) or not names:
        i = pick(range(len(W)))
        case = Case((*W[:i], _draw_rows(pick, len(W))(i), *W[i + 1 :]), case.values)
    again = [pick(names) for _ in range(pick((1, 1, 2, 3)))] if names else []
    return draw_values(pick, statement, case, case.values.keys() - again)


def nudge(pick: Pick, statement: Statement, case: Case) -> Case:
    """The case with one opinion or number moved a little, for hypotheses that leave little room."""
    names = [name for name, kind in statement.parameters.items() if kind in ("Opinions", "Real")]
    if not names:
        return case
    value, step = case.values[name := pick(names)], Fraction(pick(range(-9, 10)), pick((10, 1000)))
    if isinstance(value, tuple):
        i = pick(range(len(case)))
        return case.having({name: (*value[:i], value[i] + step, *value[i + 1 :])})
    return case.having({name: value + step})
