"""Two compiled searches for a split, for the dense networks on which CP-SAT is slow.

Weights are rounded down and a node may be outvoted by a hair, so every true split passes here.
Whatever passes is only a candidate, for an exact check.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.model.network import Network
from ctwm_verify.runtime.compiled import compiled

Integers = NDArray[np.int64]

_SCALE = 2**40
_STEPS = 2**24  # about a tenth of a second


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
    columns = (starts, listeners[by_column], weights[by_column] * 1.0)
    rng = np.random.default_rng(0)
    for run in count():
        steps = (1 + run // 4) * max(200 * n, _STEPS * n // len(weights) // 4)
        sides = rng.permutation(n) % 2
        temperature, least = rng.uniform(0.15, 0.35), max(1, int(n * rng.uniform(0.3, 0.5)))
        found = _walk(*columns, bearable * 1.0, sides, temperature, least, steps, rng)
        yield np.flatnonzero(sides).tolist() if found else None


def _rounded(network: Network) -> tuple[Integers, Integers, Integers]:
    """Each link's listener and weight, and the most that each node can give to the other camp."""
    n = len(network)
    errors = np.array([network.share_error(i) for i in range(n)])
    bearable = _SCALE // 2 + 1 + (errors * _SCALE).astype(np.int64)
    listeners = np.repeat(np.arange(n), np.diff(network.indptr))
    return listeners, (network.shares * _SCALE).astype(np.int64), bearable


@compiled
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
        if side > min(depth, 1):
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


@compiled
def _walk(
    starts: Integers,
    listeners: Integers,
    weights: NDArray[np.float64],
    bearable: NDArray[np.float64],
    sides: Integers,
    temperature: float,
    least: int,
    steps: int,
    rng: np.random.Generator,
) -> bool:
    """Move single nodes across, by Metropolis's rule, keeping `least` nodes on each side."""
    n = len(sides)
    heard, spread = np.zeros((2, n)), np.zeros(n)
    for j in range(n):
        for k in range(starts[j], starts[j + 1]):
            heard[sides[j], listeners[k]] += weights[k]
            spread[listeners[k]] += weights[k] ** 2
    unit = 2 / np.sqrt(spread)  # a row's excess is measured against its own fluctuations
    size, outvoted = sides.sum(), 0
    for i in range(n):
        outvoted += heard[1 - sides[i], i] > bearable[i]

    for _ in range(steps):
        if outvoted == 0:
            return True
        j = int(rng.random() * n)
        old, new = sides[j], 1 - sides[j]
        if (size if old else n - size) <= least:
            continue
        before, after = heard[new, j] - bearable[j], heard[old, j] - bearable[j]
        cost, more = 0.0, 0
        for k in range(starts[j], starts[j + 1]):
            i = listeners[k]
            if i == j:
                after -= weights[k]
                continue
            was = heard[1 - sides[i], i] - bearable[i]
            now = was + (weights[k] if sides[i] == old else -weights[k])
            cost += (max(now, 0) - max(was, 0)) * unit[i]
            more += int(now > 0) - int(was > 0)
        cost += (max(after, 0) - max(before, 0)) * unit[j]
        more += int(after > 0) - int(before > 0)
        if cost + more / 4 <= -temperature * np.log(1 - rng.random()):
            sides[j], size, outvoted = new, size + new - old, outvoted + more
            for k in range(starts[j], starts[j + 1]):
                heard[old, listeners[k]] -= weights[k]
                heard[new, listeners[k]] += weights[k]
    return outvoted == 0
