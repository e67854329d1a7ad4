"""Two compiled searches for a split, for the dense networks on which CP-SAT is slow.

Weights are rounded down and a node may be outvoted by a hair, so every true split passes here.
Whatever passes is only a candidate, for an exact check.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.model.network import Network
from ctwm_verify.runtime.compiled import entry_point, raw
from ctwm_verify.runtime.lanes import larger

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

_SCALE = 2**40
_STEPS = 2**24  # about a tenth of a second
_DRAWS = 2**17


def candidates_by_branching(network: Network) -> Iterator[list[int] | None]:
    """One camp of every split, and None now and then. It ends when all cases are tried."""
    n = len(network)
    listeners, weights, bearable = _rounded(network)
    ranked = np.argsort(-np.bincount(network.indices, network.shares, n), kind="stable")
    rank = np.argsort(ranked)
    given = np.zeros((n, n), dtype=np.int64)  # given[j, i] is the weight that i gives to j
    given[rank[network.indices], rank[listeners]] = weights
    room, sides = np.zeros((n + 1, 2, n), dtype=np.int64), np.full(n, -1, dtype=np.int64)
    room[0], depth = bearable[ranked], 0
    while (depth := _branch(given, room, sides, depth)) >= 0:
        yield ranked[sides == 1].tolist() if depth == n else None
        depth = min(depth, n - 1)


def candidates_by_walking(network: Network) -> Iterator[list[int] | None]:
    """Likely camps, and None now and then, without end."""
    n = len(network)
    listeners, weights, bearable = _rounded(network)
    by_column = np.argsort(network.indices, kind="stable")
    starts = np.searchsorted(network.indices[by_column], np.arange(n + 1))
    unit = 2 / np.sqrt(np.bincount(listeners, (weights * 1.0) ** 2, n))  # of a row's fluctuations
    problem = (starts, listeners[by_column], weights[by_column] * 1.0, unit)
    rng = np.random.default_rng(0)
    for run in count():
        steps = (1 + run // 4) * max(200 * n, _STEPS * n // len(weights) // 4)
        sides = rng.permutation(n) % 2
        temperature, least = rng.uniform(0.15, 0.35), max(1, int(n * rng.uniform(0.3, 0.5)))
        heard = [np.bincount(listeners, weights * (sides[network.indices] == s), n) for s in (0, 1)]
        excess, found = np.array(heard) - bearable, False
        while steps > 0 and not found:
            draws = rng.random(2 * min(steps, _DRAWS))
            found, steps = _walk(*problem, excess, sides, temperature, least, draws), steps - _DRAWS
        yield np.flatnonzero(sides).tolist() if found else None


def _rounded(network: Network) -> tuple[Integers, Integers, Integers]:
    """Each link's listener and weight, and the most that each node can give to the other camp."""
    n = len(network)
    errors = np.array([network.share_error(i) for i in range(n)])
    bearable = _SCALE // 2 + 1 + (errors * _SCALE).astype(np.int64)
    listeners = np.repeat(np.arange(n), np.diff(network.indptr))
    return listeners, (network.shares * _SCALE).astype(np.int64), bearable


@entry_point
def _branch(given: Integers, room: Integers, sides: Integers, depth: int) -> int:
    """Give node `depth` its next side, and go on. Returns the depth reached; −1 when done.

    `room[d, s, i]` is how much more node i can give to side s without having to join it, once
    the first d nodes have their sides. Node 0 stays on side 0.
    """
    n = len(sides)
    for _ in range(_STEPS // 8):
        if depth < 0 or depth == n:
            break
        sides[depth] += 1
        side = sides[depth]
        if side > (depth > 0):
            sides[depth] = -1
            depth -= 1
        elif room[depth, 1 - side, depth] >= 0:
            outvoted = False
            for i in range(n):
                room[depth + 1, side, i] = room[depth, side, i] - given[depth, i]
                room[depth + 1, 1 - side, i] = room[depth, 1 - side, i]
                outvoted |= (room[depth + 1, side, i] < 0) & (sides[i] == 1 - side)
            depth += not outvoted
    return depth


@entry_point
def _walk(
    starts: Integers,
    listeners: Integers,
    weights: Floats,
    unit: Floats,
    excess: Floats,
    sides: Integers,
    temperature: float,
    least: int,
    draws: Floats,
) -> bool:
    """Move single nodes across, by Metropolis's rule, keeping `least` nodes on each side.

    `excess[s, i]` is what node i gives to side s, less what it can bear to give to the other camp.
    """
    n, steps, size, outvoted = len(sides), len(draws) // 2, 0, 0
    starts, listeners, weights, unit = (
        raw(starts, 0),
        raw(listeners, 0),
        raw(weights, 0),
        raw(unit, 0),
    )
    excess, sides, draws = raw(excess, 0), raw(sides, 0), raw(draws, 0)
    for i in range(n):
        size, outvoted = size + sides[i], outvoted + (excess[(1 - sides[i]) * n + i] > 0)

    for step in range(steps):
        if outvoted == 0:
            return True
        j = int(draws[2 * step] * n)
        old, new = sides[j], 1 - sides[j]
        if (size if old else n - size) <= least:
            continue
        before, after = excess[new * n + j], excess[old * n + j]
        cost, more = 0.0, 0
        for k in range(starts[j], starts[j + 1]):
            i = listeners[k]
            if i == j:
                after -= weights[k]
                continue
            was = excess[(1 - sides[i]) * n + i]
            now = was + (weights[k] if sides[i] == old else -weights[k])
            cost += (larger(now, 0.0) - larger(was, 0.0)) * unit[i]
            more += (now > 0) - (was > 0)
        cost += (larger(after, 0.0) - larger(before, 0.0)) * unit[j]
        more += (after > 0) - (before > 0)
        if cost + more / 4 <= -temperature * math.log(1 - draws[2 * step + 1]):
            sides[j], size, outvoted = new, size + new - old, outvoted + more
            for k in range(starts[j], starts[j + 1]):
                excess[old * n + listeners[k]] -= weights[k]
                excess[new * n + listeners[k]] += weights[k]
    return outvoted == 0
