"""Find many small cohesive sets in a large part, by growing each from a seed and pruning it."""

import math
from typing import NamedTuple

import numpy as np

from ctwm_verify.pinning.parts import Floats, Integers, Part
from ctwm_verify.runtime.compiled import entry_point, inner, reader, table_of

_FEW = 4


class _Ground(NamedTuple):
    """The part's two `Arcs`, the nodes that are `left`, and the set that grows `inside` them."""

    rows: Integers
    heeded: Integers
    given: Integers
    columns: Integers
    listeners: Integers
    received: Integers
    quota: Integers
    """What a member must give to the other members."""
    price: Floats
    left: Integers
    margin: Integers
    inside: Integers
    margin_inside: Integers
    members: Integers
    queue: Integers


_ground_at = reader(_Ground)


def harvest(
    part: Part, pins: list[int], price: Floats, rng: np.random.Generator, disjoint: bool = False
) -> list[tuple[int, ...]]:
    """Minimal cohesive sets that avoid `pins`, made of cheap nodes where there is a choice.

    After each set its most influential node is pinned, or all of it if they are to be `disjoint`.
    Sets are cohesive by `part.least`, and so by the exact weights too.
    """
    n = len(part)
    heard = np.zeros(n, dtype=np.int64)
    np.add.at(heard, np.repeat(np.arange(n), np.diff(part.heeds.starts)), part.heeds.weights)
    price, left = price + rng.random(n) * 0.3, np.ones(n, np.int64)
    arrays = heard - part.least + 1, price, left, part.least.copy(), *np.zeros((4, n), np.int64)
    ground = _Ground(*part.heeds, *part.heard_by, *arrays)
    table = table_of(ground)

    for v in [*pins, *np.flatnonzero(part.least <= 0).tolist()]:
        _take_out(table, v)
    found: list[tuple[int, ...]] = []
    seeds = np.argsort(np.log(np.diff(part.heeds.starts)) + 3 * price)
    # Large sets are dear and say little, so they are a last resort.
    for most in [*(size for size in (8, 24, 72) if size < n), n]:
        for seed in seeds[left[seeds] > 0].tolist():
            while left[seed] and (most <= 72 or len(found) < _FEW):
                if not (size := _cohesive_set(table, seed, most)):
                    break
                found.append(tuple(sorted(ground.members[:size].tolist())))
                for v in found[-1] if disjoint else found[-1][:1]:
                    _take_out(table, v)
    return found


@entry_point
def _take_out(table: Integers, v: int) -> None:
    ground = _ground_at(table)
    _remove(ground, ground.margin, ground.left, v)


@inner
def _remove(ground: _Ground, margin: Integers, left: Integers, v: int) -> int:
    """Peel v off `left`. Returns how many nodes went; they are at the head of the `queue`."""
    queue = ground.queue
    done, queued = 0, left[v]
    left[v], queue[0] = 0, v
    while done < queued:
        j = queue[done]
        done += 1
        for k in range(ground.columns[j], ground.columns[j + 1]):
            i = ground.listeners[k]
            margin[i] -= ground.received[k]
            if left[i] and margin[i] <= 0:
                left[i], queue[queued] = 0, i
                queued += 1
    return queued


@inner
def _missing(ground: _Ground, i: int) -> int:
    """How much of its quota node i does not find inside."""
    missing = ground.quota[i]
    for k in range(ground.rows[i], ground.rows[i + 1]):
        missing -= ground.given[k] * ground.inside[ground.heeded[k]]
    return missing


@entry_point
def _cohesive_set(table: Integers, seed: int, most: int) -> int:
    """Put a minimal cohesive set at the head of `members`, and return its size.

    It adds nodes until every member has its quota, or gives up and returns 0 at `most` of them.
    """
    ground = _ground_at(table)
    rows, inside, members, margin = ground.rows, ground.inside, ground.members, ground.margin_inside
    inside[seed], members[0], done, size = 1, seed, 0, 1
    while done < size:
        i = members[done]
        missing = _missing(ground, i)
        while missing > 0 and size < most:
            best, best_score = -1, -np.inf
            for k in range(rows[i], rows[i + 1]):
                j = ground.heeded[k]
                if ground.left[j] > inside[j]:
                    lack, useful = _missing(ground, j), ground.given[k]
                    wanting = lack / ground.quota[j] if lack > 0 else 0.0
                    burden = 1 + wanting * (rows[j + 1] - rows[j]) / 2
                    useful = useful if useful < missing else missing
                    score = math.log((useful + 1) / burden) - ground.price[j]
                    if score > best_score:
                        best, best_score = k, score
            missing -= ground.given[best]
            inside[ground.heeded[best]], members[size] = 1, ground.heeded[best]
            size += 1
        if missing > 0:
            for k in range(size):
                inside[members[k]] = 0
            return 0
        done += 1

    for k in range(size):
        margin[members[k]] = 1 - _missing(ground, members[k])
    kept = size
    for k in range(size):
        gone = _remove(ground, margin, inside, members[size - 1 - k])
        if gone < kept:
            kept -= gone
            continue
        for m in range(gone):  # nothing was left, so that node is needed: put everyone back
            j = ground.queue[m]
            inside[j] = 1
            for link in range(ground.columns[j], ground.columns[j + 1]):
                margin[ground.listeners[link]] += ground.received[link]
    kept = 0
    for k in range(size):
        v = members[kept] = members[k]
        kept, inside[v] = kept + inside[v], 0
    return kept
