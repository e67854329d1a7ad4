"""Trajectories in floating point, as a closed form for each stretch in which nobody switches.

This is for a first look, and certifies nothing.
"""

import bisect
import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from operator import mul
from typing import Any

from ctwm_verify.engines.trajectories.floats import (
    ROUNDING,
    RUNAWAY,
    Blurred,
    State,
    TooLate,
    crossing,
    decay,
    gap,
)
from ctwm_verify.logic.statement import Counts

Shape = tuple[complex, int]
Form = dict[Shape, complex]
"""(r, p): c, for the term c·tᵖ·exp(−r·t)."""

_EARLY = (1 / 32, 0.15, 0.35, 0.6, 0.9, 1.3, 1.8, 2.4, 3.1, 4)
_LOOKS = (*_EARLY, 5, 6.3, 8, 10, 13, 17, 22, 30, 60, 250)
_MOST_PIECES = 200
_CONSTANT = (0, 0)


def leader(row: Sequence[int], order: Sequence[int], i: int) -> int:
    """The node whose opinion is node i's median, given the nodes from lowest to highest."""
    left, passed = sum(row), False
    for j in order:
        passed = passed or j == i
        left -= 2 * row[j]
        if left < 0 or (left == 0 and passed):
            break
    return j


class Piece:
    """One closed form for each node, in the time since the piece began."""

    def __init__(self, forms: list[Form]) -> None:
        self.forms = forms
        self.shapes = tuple({shape: None for form in forms for shape in form if shape != _CONSTANT})
        self.slowest = min([rate.real for rate, _ in self.shapes], default=1.0)
        self.rows = [
            (form[_CONSTANT].real, [form.get(shape, 0.0) for shape in self.shapes])
            for form in forms
        ]

    def __call__(self, t: float) -> State:
        fading, drifting = _basis(self.shapes, t)
        state = [level + 1j * sum(map(mul, row, fading)).real for level, row in self.rows]
        for i, (_, row) in enumerate(self.rows) if drifting else ():
            state[i] += sum(map(mul, row, drifting)).real
        return tuple(state)

    def between(self, j: int, k: int) -> Callable[[float], float]:
        """xₖ − xⱼ, as a function of time."""
        apart = _mixed([(1, self.forms[k]), (-1, self.forms[j])])
        level, parts = apart.pop(_CONSTANT).real, [(c, *shape) for shape, c in apart.items() if c]
        return lambda t: sum([c * cmath.exp(-r * t) * t**p for c, r, p in parts], level).real

    def end(self) -> State:
        """It is infinite for a node that runs away."""
        ends = []
        for form in self.forms:
            power, c = max((p, c.real) for (r, p), c in form.items() if not r)
            ends.append(complex(math.copysign(RUNAWAY, c) if power else c))
        return tuple(ends)


@lru_cache(maxsize=1 << 14)
def _basis(shapes: tuple[Shape, ...], t: float) -> tuple[list[complex], list[float]]:
    """The value of each shape: as a part that fades and, if any does not, as one that lasts."""
    fading: list[complex] = []
    for r, p in shapes:
        s = min(t, 1e5 / r.real) if r else 0
        size = s**p * decay(r.real * s)
        fading.append(cmath.rect(size, -r.imag * s) if r.imag else size)
    drifting = [0.0 if r else t**p for r, p in shapes]
    return fading, drifting if any(drifting) else []


@lru_cache(maxsize=1 << 10)
def _looks(shapes: tuple[Shape, ...], density: int) -> list[float]:
    """Times that are close enough for little to happen in between, until nothing more does."""
    if shapes in ((), ((1, 0),)):
        return [_LOOKS[0], 1, 4, _LOOKS[-1]] if shapes else []
    slowest = min(rate.real for rate, _ in shapes)
    times, end = list(_LOOKS), 250 / slowest if slowest else 1e13
    while times[-1] < end:
        times.append(times[-1] * (2 if times[-1] < 1e7 else 30))
    if slowest < 0.5:
        times = sorted([*times, 40, 85, 120, 170])
    spans = zip([0, *times], times, strict=False)
    return [a + (b - a) * (k + 1) / density for a, b in spans for k in range(density)]


class Path:
    """The solution of ẋᵢ = γᵢuᵢ + aᵢFᵢ(x) − bᵢxᵢ, worked out as far as it is asked for."""

    def __init__(
        self, W: Counts, x: State, γ: State, u: State, form: str, rule: str, density: int
    ) -> None:
        self.W, self.start, self.density, self.nodes = W, x, density, range(len(x))
        self.γ, self.u = ([v.real + v.imag for v in vector] for vector in (γ, u))
        if not all(0 <= g <= 1 for g in self.γ):
            raise Blurred("a strength outside [0, 1]")
        self.is_printed, self.averages = form == "printed", rule == "average"
        aims = [abs(u) for g, u in zip(self.γ, self.u, strict=True) if g]
        self.noise = ROUNDING * max([*map(abs, x), *aims])
        self.starts: list[float] = []
        self.pieces: list[Piece] = []
        self.horizon = math.inf  # after it, the nodes go on switching by less than rounding
        self._known, self._progress = 0.0, self._follow()

    def __call__(self, t: float) -> State:
        if t <= 0:
            if t < 0:
                raise Blurred("a negative time")
            return self.start
        self.reach(t)
        if t > self.horizon:
            raise TooLate("times at which rounding hides the switches")
        k = bisect.bisect_left(self.starts, t) - 1
        return self.pieces[k](t - self.starts[k])

    def reach(self, t: float) -> None:
        while self._known < t:
            self._known = next(self._progress, math.inf)
        if len(self.pieces) > _MOST_PIECES:
            raise Blurred("so many switches")

    def limit(self) -> State:
        self.reach(math.inf)
        return self.pieces[-1].end()

    def first_switches(self) -> list[float]:
        self.reach(1)
        return [t for t in self.starts[:4] if t < 1]

    def slowest(self) -> float:
        """The least rate of decay on the way, which is 0 for a drift."""
        self.reach(math.inf if any(self.γ) or self.averages else 0)
        return min((piece.slowest for piece in self.pieces), default=1.0)

    def _follow(self) -> Iterator[float]:
        now, x = 0.0, self.start
        σ = self._leaders(x)
        while len(self.pieces) <= _MOST_PIECES:
            σ, piece = self._first_piece(σ, x)
            self.starts.append(now)
            self.pieces.append(piece)
            before, order = 0.0, None
            for t in [] if self.averages else _looks(piece.shapes, self.density):
                state = piece(t)
                if order != (order := self._order(state)):
                    rivals = self._rivals(σ, order)
                if rivals and any(gap(state[j], state[σ[i]], self.noise) for i, j in rivals):
                    break
                yield now + (before := t)
            else:
                return
            t, after = self._end_of(σ, piece, before, t)
            now, x = now + t, piece(t)
            is_still = piece.slowest > 0 and max(abs(v.imag) for v in x) < self.noise / 3
            if is_still and not self._switch(σ, piece.end()):
                self.horizon = now
                return
            σ = self._leaders(after)
            yield now

    def _order(self, x: State) -> list[int]:
        return sorted(self.nodes, key=[(v.real + v.imag, v.imag) for v in x].__getitem__)

    def _leaders(self, x: State) -> list[int]:
        order = self._order(x)
        return [leader(self.W[i], order, i) if self.γ[i] < 1 else i for i in self.nodes]

    def _rivals(self, σ: list[int], order: list[int]) -> list[tuple[int, int]]:
        """Each node that would follow another in this order, with that other. They may be level."""
        rows = enumerate(self.W)
        return [(i, j) for i, row in rows if (j := leader(row, order, i)) != σ[i] and self.γ[i] < 1]

    def _switch(self, σ: list[int], x: State) -> list[tuple[int, int]]:
        """Each node that follows the wrong one at x, with the right one."""
        rivals = self._rivals(σ, self._order(x))
        return [(i, j) for i, j in rivals if gap(x[j], x[σ[i]], self.noise)]

    def _first_piece(self, σ: list[int], x: State) -> tuple[list[int], Piece]:
        """Of nodes that start level, the one to follow is found by looking a little way ahead."""
        for _ in range(len(x) + 1):
            piece = Piece(self._forms(σ, x))
            wrong = [] if self.averages else self._switch(σ, piece(_LOOKS[0] / self.density))
            if not (level := {i: j for i, j in wrong if not gap(x[j], x[σ[i]], self.noise)}):
                return σ, piece
            σ = [level.get(i, j) for i, j in enumerate(σ)]
        return σ, Piece(self._forms(σ, x))

    def _end_of(
        self, σ: list[int], piece: Piece, right: float, wrong: float
    ) -> tuple[float, State]:
        """The time of the first switch, and a state just after it.

        The field is continuous, so to miss a switch by δ costs only δ².
        """
        i, j = self._switch(σ, after := piece(wrong))[0]
        for count in range(80):
            apart, root = piece.between(j, σ[i]), (right + wrong) / 2
            ends, δ = (apart(right), apart(wrong)), 1e-6 * (1 + right)
            if is_root := count % 2 == 0 and ends[0] * math.copysign(1, ends[1]) < 0:
                root = crossing(apart, right, wrong, *ends)
            for t in (root - δ, root + δ) if is_root else (root,):
                if right < t < wrong and (found := self._switch(σ, state := piece(t))):
                    wrong, after, (i, j) = t, state, found[0]
                elif right < t < wrong:
                    right = t
            if is_root and root - δ <= right <= root <= wrong <= root + δ:
                return root, after
            if wrong - right < δ / 10:
                break
        return wrong, after

    def _forms(self, σ: list[int], x: State) -> list[Form]:
        forms: dict[int, Form] = {}
        if self.averages:
            shares = [[w / sum(row) for w in row] for row in self.W]
            forms |= self._block(list(self.nodes), shares, x)
        for i in self.nodes:
            chain = []
            while i not in forms and i not in chain:
                chain.append(i)
                i = σ[i]
            if i not in forms:
                chain, cycle = chain[: chain.index(i)], chain[chain.index(i) :]
                if len(cycle) > 1:
                    forms |= self._block(cycle, [[σ[k] == j for j in cycle] for k in cycle], x)
                else:
                    rate = 0 if self.is_printed else self.γ[i]
                    forms[i] = _solved(rate, {_CONSTANT: self.γ[i] * self.u[i]}, x[i], self.noise)
            for k in reversed(chain):
                g = self.γ[k]
                pull = (
                    {shape: (1 - g) * c for shape, c in forms[σ[k]].items()} if g else forms[σ[k]]
                )
                if g:
                    pull[_CONSTANT] = pull.get(_CONSTANT, 0) + g * self.u[k]
                forms[k] = _solved(1 - g if self.is_printed else 1, pull, x[k], self.noise)
        levels: list[float] = []
        for form in forms.values():  # what agrees but for rounding is made equal, for sorting
            level = form.get(_CONSTANT, 0).real
            if level not in levels:
                level = next((v for v in levels if abs(v - level) <= self.noise / 10), level)
                levels.append(level)
            form[_CONSTANT] = level
        return [forms[i] for i in self.nodes]

    def _block(self, nodes: list[int], shares: list[Any], x: State) -> dict[int, Form]:
        """Nodes that listen only to each other, in coordinates where their system is triangular."""
        γ, z = [self.γ[i] for i in nodes], [x[i].real for i in nodes]
        Q, T, inverse = _triangular(tuple(map(tuple, shares)), tuple(γ), self.is_printed)
        speeds = [
            g * (self.u[i] - (0 if self.is_printed else own))
            + (1 - g) * sum([w * (v - own) for w, v in zip(row, z, strict=True)])
            for i, g, own, row in zip(nodes, γ, z, shares, strict=True)
        ]
        slowest = min([abs(T[k][k]) for k in range(len(T)) if T[k][k]], default=1)
        self.noise = max(
            self.noise, 1e-14 / slowest * max(map(abs, [*z, *(self.u[i] for i in nodes)]))
        )
        speeds = [v if abs(v) > 1e-3 * self.noise * min(slowest, 1) else 0 for v in speeds]
        dot = lambda row, vector: sum(map(mul, row, vector))
        modes: dict[int, Form] = {}
        fading = [x[i].imag for i in nodes]
        for k in reversed(range(len(nodes))):
            pull = _mixed([(T[k][j], form) for j, form in modes.items()])
            pull[_CONSTANT] = pull.get(_CONSTANT, 0) + dot(inverse[k], speeds)
            modes[k] = _response(-T[k][k], pull)
            free = (-T[k][k], 0)
            first = sum([c for (_, p), c in modes[k].items() if not p])
            modes[k][free] = modes[k].get(free, 0) + dot(inverse[k], fading) - first
        forms = [_mixed([(row[k], form) for k, form in modes.items()]) for row in Q]
        least = 1e-12 * max([abs(c) for form in forms for c in form.values()], default=0)
        kept = [{s: c for s, c in form.items() if abs(c) > least} for form in forms]
        for form, own in zip(kept, z, strict=True):
            form[_CONSTANT] = form.get(_CONSTANT, 0).real + own
        return dict(zip(nodes, kept, strict=True))


def _mixed(shares: list[tuple[complex, dict[Any, complex]]]) -> dict[Any, complex]:
    total: dict[Any, complex] = {}
    for share, form in shares:
        for shape, c in form.items() if share else ():
            total[shape] = total.get(shape, 0) + share * c
    return total


def _response(rate: complex, pull: Form) -> Form:
    """Some solution of ẏ = pull − rate·y. A rate that is nearly the same is expanded about it."""
    form: Form = {}
    for (r, p), c in pull.items():
        d = rate - r
        if abs(d) <= 0.01 * abs(rate):
            for k in range(9 if abs(d) > 1e-13 * abs(rate) else 1):
                form[rate, p + k + 1] = form.get((rate, p + k + 1), 0) + c / (p + k + 1)
                c *= d / (k + 1)
        else:
            for k in range(p, -1, -1):
                form[r, k] = form.get((r, k), 0) + (c := c / d)
                c *= -k
    return form


def _solved(rate: float, pull: Form, start: complex, noise: float) -> Form:
    """The solution of ẏ = pull − rate·y from a start."""
    form = _response(rate, pull if pull.get(_CONSTANT, 1) else {s: c for s, c in pull.items() if c})
    lasting = start.real - form.get(_CONSTANT, 0).real
    parts = [lasting if abs(lasting) > noise / 10 or not rate else 0, start.imag]
    parts += [-c.real for (r, p), c in form.items() if r and not p]
    if abs(own := sum(parts)) > 1e-10 * max(map(abs, parts)):
        form[rate, 0] = form.get((rate, 0), 0) + own
    return form


@lru_cache(maxsize=1 << 12)
def _triangular(shares: Any, γ: tuple[float, ...], is_printed: bool) -> tuple[Any, Any, Any]:
    """Q, T and Q⁻¹, where the system's matrix is QTQ⁻¹ and T is upper triangular."""
    import numpy as np

    a = 1 - np.array(γ)
    A = a[:, None] * np.array(shares, float) - np.diag(a if is_printed else np.ones(len(a)))
    rates, Q = np.linalg.eig(A)
    if np.linalg.cond(Q) < 1e3:
        T = np.diag(rates)
    else:
        from scipy.linalg import schur

        T, Q = schur(A, output="complex")
    T = np.where(abs(T.imag) < 1e-14, T.real, T)
    T = np.where(abs(T - T.real.round()) < 1e-14, T.real.round(), T)
    return Q.tolist(), T.tolist(), np.linalg.inv(Q).tolist()
