"""Decide "for all real numbers" exactly, for a piecewise linear property. Part of the trusted core.

The property is ordinary Python, and is run on unknowns. Each comparison that the earlier ones leave
open is answered both ways, in separate runs, so the runs cut space into finitely many cells.
Fourier-Motzkin elimination says whether a cell holds a point. This file needs only the standard
library, so that a witness's script can carry a copy.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import zip_longest
from math import gcd, lcm
from operator import mul
from typing import Any, NamedTuple, NoReturn


class NonLinear(Exception):
    """The property is not piecewise linear in its unknowns."""


class Linear:
    """A linear form: its constant, then the coefficients of the first so many unknowns."""

    def __init__(self, coefficients: Iterable[Any]) -> None:
        self.coefficients = _trimmed(coefficients)

    def __add__(self, other: Any) -> "Linear":
        return Linear(map(sum, zip_longest(self.coefficients, _form(other), fillvalue=0)))

    def __mul__(self, other: Any) -> "Linear":
        (factor, *rest), coefficients = sorted((_form(other), self.coefficients), key=len)
        if rest:
            self.__floor__()
        return Linear(factor * c for c in coefficients)

    def __neg__(self) -> "Linear":
        return self * -1

    def __sub__(self, other: Any) -> "Linear":
        return self + -other

    def __rsub__(self, other: Any) -> "Linear":
        return -self + other

    def __abs__(self) -> "Linear":
        return -self if self < 0 else self

    def __lt__(self, other: Any) -> bool:
        return _holds(_inequality((self - other).coefficients, strict=True))

    def __le__(self, other: Any) -> bool:
        return _holds(_inequality((self - other).coefficients, strict=False))

    def __gt__(self, other: Any) -> bool:
        return not self <= other

    def __ge__(self, other: Any) -> bool:
        return not self < other

    def __eq__(self, other: Any) -> bool:
        return self <= other and self >= other

    def __floor__(self) -> NoReturn:
        raise NonLinear("a quantified number is used in a way that is not linear")

    __radd__, __rmul__, __float__ = __add__, __mul__, __floor__


def _form(value: Any) -> tuple[Any, ...]:
    return value.coefficients if isinstance(value, Linear) else (Fraction(value),)


def _trimmed(coefficients: Iterable[Any]) -> tuple[Any, ...]:
    kept = list(coefficients)
    while len(kept) > 1 and not kept[-1]:
        kept.pop()
    return tuple(kept)


Inequality = tuple[tuple[int, ...], bool]
"""Whole coefficients with no common factor. The form is < 0 if the flag is set, and else ≤ 0."""


def _inequality(coefficients: Iterable[Any], *, strict: bool) -> Inequality:
    form = _trimmed(coefficients)
    unit, factor = lcm(*[c.denominator for c in form]), gcd(*[c.numerator for c in form]) or 1
    return tuple([c.numerator // factor * (unit // c.denominator) for c in form]), strict


class _Run(NamedTuple):
    unknowns: int
    cell: list[Inequality]
    answers: dict[Inequality, bool]  # to the comparisons that the cell is known to settle


_runs: list[list[_Run]] = []
"""For each open quantifier, the runs still to finish. The last one is under way."""


def has_unknowns() -> bool:
    """Whether a run is under way, so that a value may hold only for this run."""
    return bool(_runs)


def _holds(yes: Inequality) -> bool:
    """Answer a comparison. If it could go either way, the other way is left for a later run."""
    form, strict = yes
    if len(form) == 1:
        return form[0] < 0 if strict else form[0] <= 0
    unknowns, cell, answers = _runs[-1][-1]
    if yes not in answers:
        no = (tuple([-c for c in form]), not strict)
        answers[yes] = _shadow([*cell, yes], 0) is not None
        if answers[yes] and _shadow([*cell, no], 0) is not None:
            _runs[-1].insert(-1, _Run(unknowns, [*cell, no], answers | {yes: False, no: True}))
            cell.append(yes)
        answers[no] = not answers[yes]
    return answers[yes]


def _shadow(cell: Iterable[Inequality], kept: int) -> list[Inequality] | None:
    """What the cell says of the first `kept` unknowns; None if it is plainly empty."""
    cell = dict.fromkeys(cell)
    while (last := max([len(form) - 1 for form, _ in cell], default=0)) > kept:
        bounds = [(form, strict) for form, strict in cell if len(form) > last]
        cell = {(form, strict): None for form, strict in cell if len(form) <= last}
        for lower, s in (bound for bound in bounds if bound[0][-1] < 0):
            for upper, t in (bound for bound in bounds if bound[0][-1] > 0):
                total = [a * upper[-1] - b * lower[-1] for a, b in zip(lower, upper, strict=True)]
                implied = _inequality(total, strict=s or t)
                if len(implied[0]) > 1:
                    cell[implied] = None
                elif not _holds(implied):
                    return None
    return list(cell)


def exception_among_reals(holds: Callable[[Any], bool], size: int) -> tuple[Any, ...] | None:
    """A tuple of `size` numbers of which `holds` is false, or None if it is true of all.

    Inside another such call, only whether there is one can be said, and its entries mean nothing.

    >>> exception_among_reals(lambda v: abs(v[0] - v[1]) <= abs(v[0]) + abs(v[1]), 2)
    >>> exception_among_reals(lambda v: not 1 < 3 * v[0] < 2, 1)
    (Fraction(1, 2),)
    """
    outer, cell, answers = _runs[-1][-1] if _runs else _Run(0, [], {})
    unknowns = tuple(Linear([0] * (1 + outer + k) + [1]) for k in range(size))
    waiting = [_Run(outer + size, list(cell), dict(answers))]
    while waiting:
        _runs.append(waiting)
        try:
            fails = not holds(unknowns)
        finally:
            _runs.pop()
        cell = waiting.pop().cell
        if fails and not outer:
            return _point_in(cell, size)
        if fails and all(map(_holds, _shadow(cell, outer) or [])):
            return (Fraction(0),) * size
    return None


def _point_in(cell: list[Inequality], size: int) -> tuple[Fraction, ...]:
    point = [Fraction(1)]
    for k in range(1, size + 1):
        bounds = [form for form, _ in _shadow(cell, k) or [] if len(form) > k]
        end = lambda form: -Fraction(sum(map(mul, form, point)), form[-1])
        lows, highs = ([end(form) for form in bounds if form[-1] * sign > 0] for sign in (-1, 1))
        low = max(lows, default=min(highs, default=Fraction(1)) - 2)
        point.append((low + min(highs, default=low + 2)) / 2)
    return tuple(point[1:])
