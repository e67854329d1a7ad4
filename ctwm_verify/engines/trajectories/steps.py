"""Orbits in floating point, for a first look: the cycle that one ends in, and the way there."""

import math
from collections.abc import Callable
from contextlib import suppress

from ctwm_verify.engines.trajectories.floats import ROUNDING, Blurred, NoLimit, State, TooLate

FAR = 720_720 * 10**6  # a count after which even a slow orbit has all but ended
_PATIENCE = 160
_MOST_STEPS = 2000
_PERIODS = range(1, 16)


class Steps:
    """Call it with a count. `ending` has the states that it tends to, by the count's remainder."""

    def __init__(self, start: State, step: Callable[[State], State]) -> None:
        self.step, self.start = step, start
        self.ending: list[State] = []
        self.size, self.noise = max(map(abs, start)), 0.0
        self.is_slow = self.runs_away = False
        self.reach = 0  # how many steps show all that happens abruptly
        self._states = [start]
        self._find_ending()

    def __call__(self, k: int) -> State:
        states, ending = self._states, self.ending
        while len(states) <= min(k, _MOST_STEPS if k < FAR else _PATIENCE):
            x = states[-1]
            if not ending:
                if max(map(abs, x)) > 1e100:
                    raise TooLate("an orbit that grows so large")
                states.append(self.step(x))
            elif len(states) > 1 and not any(v.imag for v in x):
                return ending[k % len(ending)]
            elif len(states) > 1 and max(abs(v.imag) for v in x) < 100 * self.noise:
                raise TooLate("steps that rounding hides")
            else:
                lasting = lambda v, w: v.real - w.real if abs(v.real - w.real) > self.noise else 0
                moved = zip(self.step(x), ending[len(states) % len(ending)], strict=True)
                states.append(tuple(complex(w.real, lasting(v, w) + v.imag) for v, w in moved))
        if k < len(states):
            return states[k]
        if k < FAR or not ending:
            raise TooLate("so many steps")
        faded = zip(ending[k % len(ending)], states[_PATIENCE], strict=True)
        return tuple(z + 1e-30j * v.imag / (1 + k - FAR) for z, v in faded)

    def limits(self) -> list[State]:
        if not self.ending:
            raise (NoLimit if self.runs_away else Blurred)("an orbit whose end cannot be found")
        return self.ending

    def _find_ending(self) -> None:
        if self.size >= 1e100:
            raise Blurred("an orbit that is so large")
        states = [_flat(self.start)]
        seen = {states[0]: 0}
        while len(states) < _PATIENCE and self.size < 1e100:
            states.append(x := _flat(self.step(states[-1])))
            self.size = max(self.size, *map(abs, x))
            self.noise, last = ROUNDING * self.size, len(states) - 1
            self.reach = min(last, 40)
            if (first := seen.setdefault(x, last)) < last:
                return self._end_with(x, last, _least_period(states, last - first, self.noise))
            if last % 16 == 0 and _apart(x, states[-2]) < 1e-16 * self.size:
                return self._end_with(x, last, 1)
        returns = {p: _apart(x, states[-1 - p]) for p in _PERIODS if p < len(states)}
        period = next(p for p in returns if returns[p] <= 2 * min(returns.values()) + self.noise)
        self.runs_away = self.size >= 1e100
        if returns[period] < 1e-15 * self.size:
            return self._end_with(x, last, period)
        self.is_slow = True
        with suppress(Blurred):
            self._end_with(self._fixed_point(x, period), last, period)

    def _end_with(self, z: State, count: int, period: int) -> None:
        cycle = [z]
        for _ in range(period - 1):
            cycle.append(_flat(self.step(cycle[-1])))
        self.ending = [cycle[(k - count) % period] for k in range(period)]

    def _fixed_point(self, x: State, period: int) -> State:
        """Newton's method for `period` steps. Directions in which nothing moves are kept."""
        import numpy as np

        def after(y: "np.ndarray") -> "np.ndarray":
            state = tuple(y.tolist())
            for _ in range(period):
                state = self.step(state)
            return np.array(state)

        z, one = np.array(x).real, np.eye(len(x))
        order, is_near = z.argsort().argsort(), True  # how ties are broken
        for count in range(2 * len(x) + 2):
            image = after(z + 1e-150j * order)
            M = np.array([after(z + 1e-150j * (order + e / 64)).imag - image.imag for e in one])
            left, sizes, right = np.linalg.svd(one - (M := M.T * 64e150))
            left, right = left[:, sizes < 1e-10], right[sizes < 1e-10].T
            neutral = right @ np.linalg.pinv(left.T @ right) @ left.T
            move = np.linalg.pinv(one - M + neutral) @ (residual := image.real - z)
            slowness = 1 / min([1, *sizes[sizes >= 1e-10]])
            self.noise = max(self.noise, 1e-14 * slowness * max(self.size, *abs(z)))
            growth = max(abs(np.linalg.eigvals(M - neutral)))
            if self.runs_away or growth >= 1 or abs(neutral @ residual).max() > self.noise:
                self.runs_away |= not count
                break
            if abs(move).max() <= self.noise / 10:
                if is_near or not neutral.any():
                    return _flat(tuple((z + move).tolist()))
                break
            is_near &= not count or abs(move).max() < 1e-4 * self.size
            z = z + move
        raise Blurred


def _least_period(states: list[State], period: int, noise: float) -> int:
    """Rounding can make a fixed point look like a cycle."""
    fits = lambda p: period % p == 0 and _apart(states[-1], states[-1 - p]) <= noise / 100
    return next(filter(fits, range(1, period + 1)))


def _flat(x: State) -> State:
    return tuple([complex(v.real + v.imag) for v in x])


def _apart(x: State, y: State) -> float:
    return max([abs(a - b) for a, b in zip(x, y, strict=True)], default=math.inf)
