"""Decide "for all real numbers" exactly, for a piecewise linear property. Part of the trusted core.

The property is ordinary Python, and is run on unknowns. Each comparison that the earlier ones leave
open is answered both ways, in separate runs, so the runs cut space into finitely many cells.
Fourier-Motzkin elimination says whether a cell holds a point. This file needs only the standard
library, so that a witness's script can carry a copy.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import count
from typing import Any, NoReturn


class NonLinear(Exception):
    """The property is not piecewise linear in its unknowns."""


class Linear:
    """A linear form: a coefficient for each unknown 1, 2, ..., and the constant under 0."""

    def __init__(self, coefficients: dict[int, Fraction]) -> None:
        self.coefficients = {k: c for k, c in coefficients.items() if c}

    def __add__(self, other: Any) -> "Linear":
        a, b = self.coefficients, _form(other).coefficients
        return Linear({k: a.get(k, 0) + b.get(k, Fraction(0)) for k in a | b})

    def __mul__(self, other: Any) -> "Linear":
        constant, rest = sorted((self, _form(other)), key=Linear.last)
        if constant.last():
            self.__floor__()
        return Linear({k: constant[0] * c for k, c in rest.coefficients.items()})

    def __neg__(self) -> "Linear":
        return self * -1

    def __sub__(self, other: Any) -> "Linear":
        return self + -other

    def __rsub__(self, other: Any) -> "Linear":
        return -self + other

    def __abs__(self) -> "Linear":
        return -self if self < 0 else self

    def __lt__(self, other: Any) -> bool:
        return _holds(self - other, strict=True)

    def __le__(self, other: Any) -> bool:
        return _holds(self - other, strict=False)

    def __gt__(self, other: Any) -> bool:
        return not self <= other

    def __ge__(self, other: Any) -> bool:
        return not self < other

    def __eq__(self, other: Any) -> bool:
        return self <= other and self >= other

    def __floor__(self) -> NoReturn:
        raise NonLinear("a quantified number is used in a way that is not linear")

    def __getitem__(self, unknown: int) -> Fraction:
        return self.coefficients.get(unknown, Fraction(0))

    def last(self) -> int:
        return max(self.coefficients, default=0)

    __radd__, __rmul__, __float__ = __add__, __mul__, __floor__


def _form(value: Any) -> Linear:
    return value if isinstance(value, Linear) else Linear({0: Fraction(value)})


Cell = list[tuple[Linear, bool]]
"""Inequalities: form < 0 if the flag is set, else form ≤ 0."""

Run = tuple[Cell, dict[Any, bool]]
"""A cell, and the answers to the comparisons that it is known to settle."""

_runs: list[list[Run]] = []
"""For each open quantifier, the runs still to finish. The last one is under way."""

_unknowns = count(1)


def has_unknowns() -> bool:
    """Whether a run is under way, so that a value may hold only for this run."""
    return bool(_runs)


def _holds(form: Linear, *, strict: bool) -> bool:
    """Answer a comparison. If it could go either way, the other way is left for a later run."""
    if not form.last():
        return form[0] < 0 if strict else form[0] <= 0
    cell, answers = _runs[-1][-1]
    if (key := (frozenset(form.coefficients.items()), strict)) not in answers:
        yes, no = (form, strict), (-form, not strict)
        answers[key] = _shadow([*cell, yes], 0) is not None
        if answers[key] and _shadow([*cell, no], 0) is not None:
            _runs[-1].insert(-1, ([*cell, no], answers | {key: False}))
            cell.append(yes)
    return answers[key]


def _shadow(cell: Cell, kept: int) -> Cell | None:
    """What the cell says of the unknowns up to `kept`; None if it is plainly empty."""
    while True:
        tightest: dict[Any, tuple[Linear, bool]] = {}
        for form, strict in cell:
            if not form.last():
                if not _holds(form, strict=strict):
                    return None
                continue
            form = form * (1 / abs(form[form.last()]))
            slope = frozenset((form - form[0]).coefficients.items())
            rival = tightest.setdefault(slope, (form, strict))
            tightest[slope] = max(rival, (form, strict), key=lambda pair: (pair[0][0], pair[1]))
        cell = list(tightest.values())
        if (k := max((form.last() for form, _ in cell), default=0)) <= kept:
            return cell
        lower, upper = ([(f, s) for f, s in cell if f[k] == sign] for sign in (-1, 1))
        cell = [(f, s) for f, s in cell if not f[k]]
        cell += [(f + g, s or t) for f, s in lower for g, t in upper]


def _failing_cells(holds: Callable[[Any], bool], unknowns: list[int]) -> Iterator[Cell]:
    cell, answers = _runs[-1][-1] if _runs else ([], {})
    waiting = [(list(cell), dict(answers))]
    while waiting:
        _runs.append(waiting)
        try:
            fails = not holds(tuple(Linear({k: Fraction(1)}) for k in unknowns))
        finally:
            _runs.pop()
        cell, _ = waiting.pop()
        if fails:
            yield cell


def exception_among_reals(holds: Callable[[Any], bool], size: int) -> tuple[Any, ...] | None:
    """A tuple of `size` numbers of which `holds` is false, or None if it is true of all.

    Inside another such call, only whether there is one can be said, and its entries mean nothing.

    >>> exception_among_reals(lambda v: abs(v[0] - v[1]) <= abs(v[0]) + abs(v[1]), 2)
    >>> exception_among_reals(lambda v: not 1 < 3 * v[0] < 2, 1)
    (Fraction(1, 2),)
    """
    unknowns = [next(_unknowns) for _ in range(size)]
    for cell in _failing_cells(holds, unknowns):
        if not _runs:
            return _point_in(cell, unknowns)
        if all(_holds(f, strict=s) for f, s in _shadow(cell, unknowns[0] - 1) or []):
            return (Fraction(0),) * size
    return None


def _point_in(cell: Cell, unknowns: list[int]) -> tuple[Fraction, ...]:
    point = {0: Fraction(1)}
    for k in unknowns:
        bounds = [form for form, _ in _shadow(cell, k) or [] if form[k]]
        ends = [(f[k], -f[k] * sum(f[j] * v for j, v in point.items())) for f in bounds]
        lows, highs = ([Fraction(end) for s, end in ends if s == sign] for sign in (-1, 1))
        low = max(lows, default=min(highs, default=Fraction(1)) - 2)
        point[k] = (low + min(highs, default=low + 2)) / 2
    return tuple(point[k] for k in unknowns)
