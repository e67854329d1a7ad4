"""Find many small cohesive sets in a large part, by growing each from a seed and pruning it."""

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.pinning.parts import Arcs, Integers, Part
from ctwm_verify.runtime.compiled import compiled

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]

_FEW = 4


def harvest(
    part: Part, pins: list[int], price: Floats, rng: np.random.Generator, disjoint: bool = False
) -> list[tuple[int, ...]]:
    """Minimal cohesive sets that avoid `pins`, made of cheap nodes where there is a choice.

    After each set its most influential node is pinned, or all of it if they are to be `disjoint`.
    Sets are cohesive by `part.least`, and so by the exact weights too.
    """
    n = len(part)
    left, margin = np.ones(n, dtype=np.bool_), part.least.copy()
    queue, members = np.empty((2, n), dtype=np.int64)
    inside, margin_inside = np.zeros(n, dtype=np.bool_), np.zeros(n, dtype=np.int64)
    heard = np.zeros(n, dtype=np.int64)
    np.add.at(heard, np.repeat(np.arange(n), np.diff(part.heeds.starts)), part.heeds.weights)
    quota = heard - part.least + 1  # what a member must give to the other members
    price = price + rng.random(n) * 0.3

    def remove(nodes: list[int]) -> None:
        for v in nodes:
            if left[v]:
                _remove(part.heard_by, margin, left, v, queue)

    remove([*pins, *np.flatnonzero(margin <= 0).tolist()])
    found: list[tuple[int, ...]] = []
    seeds = np.argsort(np.log(np.diff(part.heeds.starts)) + 3 * price)
    # Large sets are dear and say little, so they are a last resort.
    for most in [*(size for size in (8, 24, 72) if size < n), n]:
        for seed in seeds[left[seeds]].tolist():
            while left[seed] and (most <= 72 or len(found) < _FEW):
                size = _grow(part.heeds, quota, left, price, seed, inside, members[:most])
                if not size:
                    break
                kept = _prune(
                    part.heeds, part.heard_by, quota, members[:size], inside, margin_inside, queue
                )
                found.append(tuple(sorted(kept.tolist())))
                remove(list(found[-1] if disjoint else found[-1][:1]))
    return found


@compiled
def _remove(heard_by: Arcs, margin: Integers, left: Flags, v: int, queue: Integers) -> int:
    """Peel v off `left`. Returns how many nodes went; they are at the head of `queue`."""
    left[v], queue[0], done, queued = False, v, 0, 1
    while done < queued:
        j = queue[done]
        done += 1
        for k in range(heard_by.starts[j], heard_by.starts[j + 1]):
            i = heard_by.nodes[k]
            margin[i] -= heard_by.weights[k]
            if left[i] and margin[i] <= 0:
                left[i], queue[queued] = False, i
                queued += 1
    return queued


@compiled
def _grow(
    heeds: Arcs,
    quota: Integers,
    left: Flags,
    price: Floats,
    seed: int,
    inside: Flags,
    members: Integers,
) -> int:
    """Add nodes of `left` until every member has its quota. Returns their number, or 0.

    It gives up when `members` is full.
    """
    inside[seed], members[0], done, size = True, seed, 0, 1
    while done < size:
        i = members[done]
        done += 1
        missing = quota[i] - _given(heeds, inside, i)
        while missing > 0:
            if size == len(members):
                for j in members:
                    inside[j] = False
                return 0
            best, best_score = -1, -np.inf
            for k in range(heeds.starts[i], heeds.starts[i + 1]):
                j = heeds.nodes[k]
                if left[j] and not inside[j]:
                    wanting = max(0, quota[j] - _given(heeds, inside, j)) / max(1, quota[j])
                    burden = 1 + wanting * (heeds.starts[j + 1] - heeds.starts[j]) / 2
                    score = np.log(min(heeds.weights[k], missing) + 1) - np.log(burden) - price[j]
                    if score > best_score:
                        best, best_score = k, score
            missing -= heeds.weights[best]
            inside[heeds.nodes[best]], members[size] = True, heeds.nodes[best]
            size += 1
    return size


@compiled
def _given(heeds: Arcs, inside: Flags, i: int) -> int:
    total = 0
    for k in range(heeds.starts[i], heeds.starts[i + 1]):
        total += heeds.weights[k] * inside[heeds.nodes[k]]
    return total


@compiled
def _prune(
    heeds: Arcs,
    heard_by: Arcs,
    quota: Integers,
    members: Integers,
    inside: Flags,
    margin: Integers,
    queue: Integers,
) -> Integers:
    """A minimal cohesive subset of `members`. It leaves `inside` clear for the next set."""
    for i in members:
        margin[i] = _given(heeds, inside, i) - quota[i] + 1
    size = len(members)
    for v in members[::-1]:
        if not inside[v]:
            continue
        gone = _remove(heard_by, margin, inside, v, queue)
        if gone < size:
            size -= gone
            continue
        for j in queue[:gone]:  # nothing was left, so v is needed: put everyone back
            inside[j] = True
            for k in range(heard_by.starts[j], heard_by.starts[j + 1]):
                margin[heard_by.nodes[k]] += heard_by.weights[k]
    kept, size = np.empty(size, np.int64), 0
    for v in members:
        if inside[v]:
            inside[v], kept[size] = False, v
            size += 1
    return kept
