"""Guess an equilibrium near a computed state, and verify it exactly.

A poor guess only makes a bound larger. `_violations` alone decides what counts as an equilibrium.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ctwm_verify.dynamics.integration import Integration
from ctwm_verify.dynamics.medians import leaders_at
from ctwm_verify.dynamics.system import Floats, Integers, System
from ctwm_verify.model.numbers import exact, simplest_between

MOST_BITS = 12_000  # in the denominator of an opinion; a long chain of pins would pass any limit


@dataclass(frozen=True)
class Equilibrium:
    """Node i holds `levels[ranks[i]]`, and the levels increase.

    An exact equilibrium lies within `error` of that. It is 0 except in large averaging systems.
    """

    levels: Sequence[Fraction]
    ranks: Integers
    error: float = 0.0

    @classmethod
    def of(cls, opinions: Sequence[Fraction], error: float = 0.0) -> "Equilibrium":
        levels = sorted(set(opinions))
        rank = {level: k for k, level in enumerate(levels)}
        return cls(levels, np.array([rank[opinion] for opinion in opinions]), error)

    @classmethod
    def consensus(cls, level: Fraction, n: int) -> "Equilibrium":
        return cls([level], np.zeros(n, np.int64))

    def opinions(self) -> list[Fraction]:
        return [self.levels[rank] for rank in self.ranks.tolist()]

    def floats(self) -> Floats:
        return np.array([float(level) for level in self.levels])[self.ranks]

    def distance(self, x: Floats) -> float:
        """An upper bound on the distance from `x` to the exact equilibrium, rounding included."""
        z = self.floats()
        rounding = np.abs(z).max() * 2.0**-52 + 1e-300
        return float(np.abs(x - z).max() + rounding + self.error) * (1 + 2.0**-50)


def median_equilibria(integration: Integration, s: int, noise: float) -> Iterator[Equilibrium]:
    """Verified equilibria near start s's present state, whose errors are about `noise`.

    Opinions that the noise cannot tell apart are merged first; then finer and coarser merges.
    """
    system, x = integration.system, integration.paths.x[s]
    gaps = [2 * noise, noise / 16, noise / 2**12]
    while gaps[-1] < np.ptp(x):
        gaps.append(max(gaps) * 16)
    for gap in gaps:
        guess = snapped(integration, s, gap)
        if not system.strengths:
            if not _violations(integration, guess)[0]:
                yield guess
        elif found := _follow_leaders(integration, s, guess.opinions()):
            yield found
        if integration.out_of_time and (system.strengths or gap > 2 * noise):
            break
    if system.form == "repaired" and system.common_target is not None:
        consensus = Equilibrium.consensus(system.common_target, len(x))
    else:
        consensus = snapped(integration, s, math.inf)
    if not _violations(integration, consensus)[0]:
        yield consensus


def snapped(integration: Integration, s: int, gap: float) -> Equilibrium:
    """Start s's state with opinions closer than `gap` merged. It is only a guess."""
    x = integration.paths.x[s]
    order = x.argsort()
    ascending = x[order]
    is_first = np.concatenate([[True], ascending[1:] - ascending[:-1] > gap])
    if gap < math.inf:  # nodes that never moved have no error to excuse a difference
        resting = (ascending == integration.starts.x[s, order]).nonzero()[0]
        merged = np.diff(is_first.cumsum()[resting]) == 0
        for k in (merged & (np.diff(ascending[resting]) > 0)).nonzero()[0]:
            between = ascending[resting[k] : resting[k + 1] + 1]
            is_first[resting[k] + 1 + np.diff(between).argmax()] = True
    ranks = np.empty(len(x), np.int64)
    ranks[order] = is_first.cumsum() - 1
    clusters = np.split(order, is_first.nonzero()[0][1:])
    levels = [common_level(integration, s, cluster, gap / 2) for cluster in clusters]
    if all(map(Fraction.__lt__, levels, levels[1:])):
        return Equilibrium(levels, ranks)
    return Equilibrium.of([levels[rank] for rank in ranks.tolist()])


def common_level(integration: Integration, s: int, nodes: Integers, slack: float) -> Fraction:
    """One exact opinion for nodes that nearly agree: a telling one, if there is one in `slack`."""
    system, x = integration.system, integration.paths.x[s, nodes]
    if len(resting := nodes[x == integration.starts.x[s, nodes]]):
        return exact(integration.starts.given[s][resting[0]])
    middle = Fraction(x.min() / 2 + x.max() / 2)
    radius = Fraction(max(min(slack, integration.settings.tol / 16), 1e-300))
    if system.common_target is not None and abs(middle - system.common_target) <= radius:
        return system.common_target
    simplest = simplest_between(middle - radius, middle + radius)
    if simplest.denominator**2 * radius < 1e-3:  # too simple to be chance
        return simplest
    return round(middle, 3 - math.floor(math.log10(radius)))


def _violations(integration: Integration, z: Equilibrium) -> tuple[list[int], Integers]:
    """The nodes that would move at z, and whose opinion each node's median is.

    Med only compares opinions, so the kernel's exact answer for the ranks is the answer for z.
    """
    leaders = leaders_at(integration.system.network, z.ranks.astype(np.float64))
    moving = z.ranks[leaders] != z.ranks
    for i in integration.system.strengths:
        a, b, c = integration.system.coefficients(i)
        moving[i] = c + a * z.levels[z.ranks[leaders[i]]] != b * z.levels[z.ranks[i]]
    return moving.nonzero()[0].tolist(), leaders


def _follow_leaders(integration: Integration, s: int, guess: list[Fraction]) -> Equilibrium | None:
    """Solve with each median held at one node, and change those choices until they are right."""
    leaders, n = integration.paths.leaders[s].copy(), len(guess)
    for _ in range(20 + min(n, 100_000 // n)):
        opinions = _solve(integration.system, leaders.tolist(), guess)
        if opinions is None:
            return None
        moving, better = _violations(integration, z := Equilibrium.of(opinions))
        if not moving:
            return z
        if (leaders[moving] == better[moving]).all():
            return None
        leaders[moving] = better[moving]
    return None


def _solve(system: System, leaders: list[int], guess: list[Fraction]) -> list[Fraction] | None:
    """Solve bᵢzᵢ = cᵢ + aᵢz(leader of i). Leaders lead to a cycle, which sets the value."""
    z: dict[int, Fraction] = {}
    for node in range(len(leaders)):
        path: dict[int, None] = {}
        while node not in z and node not in path:
            path[node] = None
            if node in system.strengths and not system.coefficients(node)[1]:
                z[node] = guess[node]  # it listens to nothing, not even to its own opinion
            else:
                node = leaders[node]
        if node not in z:
            cycle = list(path)[list(path).index(node) :]
            pins = [i for i in cycle if i in system.strengths and system.form == "repaired"]
            if (level := _held_level(system, pins) if pins else guess[node]) is None:
                return None
            z[node] = level
        for i in (i for i in reversed(path) if i not in z):
            z[i] = z[leaders[i]]
            if i in system.strengths:
                a, b, c = system.coefficients(i)
                z[i] = (c + a * z[i]) / b
                if z[i].denominator.bit_length() > MOST_BITS:
                    return None
    return [z[i] for i in range(len(leaders))]


def _held_level(system: System, pins: list[int]) -> Fraction | None:
    """The opinion at the head of a cycle with these `pins`: a weighted mean of their targets."""
    if len({system.targets[i] for i in pins}) == 1:
        return system.targets[pins[0]]
    total, left = Fraction(0), Fraction(1)
    for i in pins:
        total += left * system.strengths[i] * system.targets[i]
        left *= 1 - system.strengths[i]
        if total.denominator.bit_length() > MOST_BITS:
            return None
    return total / (1 - left)
