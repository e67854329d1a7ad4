"""Whether bounds on linear forms can all hold, in fractions; and if not, a Farkas certificate.

This is the simplex method of Dutertre and de Moura, which takes bounds one at a time and gives
them back in reverse order.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

Number = tuple[Fraction, Fraction]
"""a + b·δ, for an infinitely small δ > 0. It turns a strict bound into a weak one."""

UPPER, LOWER = 1, -1


class Bound(NamedTuple):
    value: Number
    reason: int


Clash = list[tuple[int, Fraction]]
"""Reasons, and weights under which their variables sum to 0: positive for an upper bound."""


def _plus(a: Number, factor: Fraction, b: Number) -> Number:
    return a[0] + factor * b[0], a[1] + factor * b[1] if b[1] else a[1]


def _exceeds(a: Number, side: int, b: Number) -> bool:
    return a > b if side == UPPER else a < b


class Simplex:
    def __init__(self) -> None:
        self.values: list[Number] = []
        self.history: list[tuple[tuple[int, int], Bound | None]] = []
        self._bounds: dict[tuple[int, int], Bound | None] = {}  # by variable and side
        self._rows: dict[int, dict[int, Fraction]] = {}  # each basic variable, in the others
        self._doubtful: set[int] = set()  # the basic variables that may be out of bounds

    def unknown(self, start: Fraction) -> int:
        self.values.append((start, Fraction(0)))
        return len(self.values) - 1

    def value_of(self, form: Mapping[int, Fraction], constant: Fraction = Fraction(0)) -> Number:
        total = (constant, Fraction(0))
        for x, factor in form.items():
            total = _plus(total, factor, self.values[x])
        return total

    def slack(self, form: Mapping[int, Fraction]) -> int:
        """A new variable that equals the form."""
        row: dict[int, Fraction] = {}
        for x, factor in form.items():
            _add_into(row, factor, self._rows.get(x, {x: Fraction(1)}))
        self.values.append(self.value_of(form))
        self._rows[len(self.values) - 1] = row
        return len(self.values) - 1

    def restrict(self, x: int, side: int, bound: Bound) -> Clash | None:
        old, opposite = self._bounds.get((x, side)), self._bounds.get((x, -side))
        if old and not _exceeds(old.value, side, bound.value):
            return None
        if opposite and _exceeds(opposite.value, side, bound.value):
            return [(bound.reason, Fraction(side)), (opposite.reason, Fraction(-side))]
        self.history.append(((x, side), old))
        self._bounds[x, side] = bound
        if _exceeds(self.values[x], side, bound.value):
            if x in self._rows:
                self._doubtful.add(x)
            else:
                self._move(x, _plus(bound.value, Fraction(-1), self.values[x]))
        return None

    def undo(self, length: int) -> None:
        while len(self.history) > length:
            key, old = self.history.pop()
            self._bounds[key] = old

    def settle(self) -> Clash | None:
        """Bring every variable within its bounds. Taking the least each time rules out cycles."""
        while self._doubtful:
            x = min(self._doubtful)
            for side in (UPPER, LOWER):
                bound = self._bounds.get((x, side))
                is_out = bound and _exceeds(self.values[x], side, bound.value)
                if bound and is_out and (clash := self._repair(x, side, bound)):
                    return clash
            self._doubtful.discard(x)
        return None

    def _repair(self, x: int, side: int, bound: Bound) -> Clash | None:
        clash = [(bound.reason, Fraction(side))]
        for y, factor in sorted(self._rows[x].items()):
            limit = self._bounds.get((y, -side if factor > 0 else side))
            if limit is None or limit.value != self.values[y]:
                gap = _plus(bound.value, Fraction(-1), self.values[x])
                self._move(y, (gap[0] / factor, gap[1] / factor))
                self._pivot(x, y)
                return None
            clash.append((limit.reason, -side * factor))
        return clash

    def _move(self, y: int, by: Number) -> None:
        self.values[y] = _plus(self.values[y], Fraction(1), by)
        for x, row in self._rows.items():
            if y in row:
                self.values[x] = _plus(self.values[x], row[y], by)
                self._doubtful.add(x)

    def _pivot(self, x: int, y: int) -> None:
        old = self._rows.pop(x)
        factor = old.pop(y)
        new = {z: -coefficient / factor for z, coefficient in old.items()} | {x: 1 / factor}
        for row in self._rows.values():
            if y in row:
                _add_into(row, row.pop(y), new)
        self._rows[y] = new
        self._doubtful.add(y)


def _add_into(row: dict[int, Fraction], factor: Fraction, other: Mapping[int, Fraction]) -> None:
    for x, coefficient in other.items():
        if total := row.get(x, 0) + factor * coefficient:
            row[x] = total
        else:
            row.pop(x, None)
