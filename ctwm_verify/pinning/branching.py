"""The exact search for parts of up to 63 nodes, whose node sets are bit masks.

Pins must meet every cohesive set. The search takes a known cohesive set that is not yet met and
tries each of its nodes in turn. When all known sets are met it peels, and what resists becomes a
new known set. It tries 0, 1, 2, ... pins, so the first set that it finds is a smallest one.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from ctwm_verify.pinning.parts import Integers, Part
from ctwm_verify.pinning.progress import Progress
from ctwm_verify.runtime.compiled import compiled

MOST_NODES = 63
_MOST_SETS = 2**15
_WORK = 5_000_000  # sets looked at between two reports, some milliseconds' worth
_NONE, _PAUSED = -1, -2


def branch(part: Part) -> Iterator[Progress]:
    """Raise the lower bound one pin at a time, and end with a smallest pinned set."""
    n = len(part)
    given = np.zeros((n, n), dtype=np.int64)  # given[j, i] is the weight that i gives to j
    given[part.heeds.nodes, np.repeat(np.arange(n), np.diff(part.heeds.starts))] = (
        part.heeds.weights
    )
    unmet = np.empty((n + 2, _MOST_SETS), dtype=np.int64)
    stack = np.zeros((4, n + 2), dtype=np.int64)
    known = stack[0, :1]
    for budget in count():
        while True:
            depth = np.full(1, -1, dtype=np.int64)
            while (found := _search(given, part.least, budget, unmet, stack, depth)) == _PAUSED:
                yield Progress(lower_bound=budget)
            if found == _NONE:
                break
            pins = [i for i in range(n) if found >> i & 1]
            if not _peeled(given, part.enough, found) or not (left := part.resisting(pins)):
                yield Progress(budget, pins)
                return
            # Rounding hid this cohesive set. Learn it, and try the same number of pins again.
            if known[0] == unmet.shape[1]:
                unmet = np.hstack([unmet, np.empty_like(unmet)])
            unmet[0, known[0]] = sum(1 << i for i in left)
            known += 1
            yield Progress(lower_bound=budget)
        yield Progress(lower_bound=budget + 1)
        sets = unmet[0, : known[0]]
        sizes = np.unpackbits(sets.view(np.uint8)).reshape(-1, 64).sum(axis=1)
        sets[:] = sets[np.argsort(sizes, kind="stable")]


def is_compiled() -> bool:
    """Whether this process can run the search without first waiting for the compiler."""
    return bool(getattr(_search, "signatures", True))


@compiled
def _search(
    given: Integers, need: Integers, budget: int, unmet: Integers, stack: Integers, place: Integers
) -> int:
    """Look for at most `budget` pins, going on from depth `place[0]`; −1 starts afresh.

    At depth d, `pins[d]` are chosen, further ones come from `allowed[d]`, `untried[d]` are the
    branches still to take, and `unmet[d, :counts[d]]` are the known sets that `pins[d]` miss.
    """
    counts, pins, allowed, untried = stack[0], stack[1], stack[2], stack[3]
    d, work = place[0], 0
    arriving = d < 0
    if arriving:
        d, pins[0], allowed[0] = 0, 0, -1
    while d >= 0:
        if arriving:
            arriving = False
            if counts[d] == 0:
                left = _peeled(given, need, pins[d])
                if left == 0:
                    return pins[d]
                cohesive = _minimal(given, need, left, allowed[d])
                for level in range(d + 1):
                    if counts[level] < unmet.shape[1]:
                        unmet[level, counts[level]] = cohesive
                        counts[level] += 1
                work += 1000
            untried[d], allowed[d] = _choose(unmet[d], counts[d], allowed[d], budget - d)
        if untried[d] == 0:
            d -= 1
            continue
        if work > _WORK:
            place[0] = d
            return _PAUSED

        node = untried[d] & -untried[d]
        untried[d] ^= node
        allowed[d] ^= node  # later branches need not consider it again
        work += counts[d]
        if budget - d <= 2:  # the last pin, if there is one, lies in every set that is left
            last = allowed[d] if budget - d == 2 else 0
            possible = True
            for k in range(counts[d]):
                if unmet[d, k] & node == 0:
                    last &= unmet[d, k]
                    if last == 0:
                        possible = False
                        break
            if not possible:
                continue
        kept = 0
        for k in range(counts[d]):
            unmet[d + 1, kept] = unmet[d, k]
            kept += unmet[d, k] & node == 0
        counts[d + 1], pins[d + 1], allowed[d + 1] = kept, pins[d] | node, allowed[d]
        d, arriving = d + 1, True
    return _NONE


@compiled
def _choose(sets: Integers, count: int, allowed: int, spare: int) -> tuple[int, int]:
    """The fewest nodes to branch on, and the nodes still worth pinning, with `spare` pins left."""
    best, fewest = 0, 64
    for k in range(count):
        size = _size(sets[k] & allowed)
        if size < fewest:
            best, fewest = sets[k] & allowed, size
    covered, disjoint = best, 1
    for k in range(count):
        if sets[k] & covered == 0:
            covered |= sets[k] & allowed
            disjoint += 1
    if disjoint > spare:  # disjoint sets need a pin each
        return 0, 0
    return best, covered if disjoint == spare else allowed


@compiled
def _size(nodes: int) -> int:
    size = 0
    while nodes:
        nodes &= nodes - 1
        size += 1
    return size


@compiled
def _peeled(given: Integers, need: Integers, pins: int) -> int:
    """The nodes that resist `pins`."""
    everyone = ~(-1 << len(need))
    return _remove(given, need.copy(), everyone, pins)


@compiled
def _remove(given: Integers, margin: Integers, left: int, leaving: int) -> int:
    """Peel `leaving` off `left`. A node's `margin` is the further loss at which it gives way."""
    while True:
        left &= ~leaving
        while leaving:
            j = _size(~leaving & (leaving - 1))  # the lowest bit
            leaving &= leaving - 1
            for i in range(len(margin)):
                margin[i] -= given[j, i]
        for i in range(len(margin)):
            leaving |= (margin[i] <= 0) << i
        leaving &= left
        if leaving == 0 or leaving == left:
            return left ^ leaving


@compiled
def _minimal(given: Integers, need: Integers, left: int, allowed: int) -> int:
    """A minimal cohesive subset of `left`, with few `allowed` nodes, so that it branches little."""
    margin, trial = need.copy(), need.copy()
    everyone = ~(-1 << len(need))
    _remove(given, margin, everyone, everyone ^ left)
    for group in (allowed, ~allowed):
        for j in range(len(need)):
            if (left & group) >> j & 1:
                for i in range(len(need)):
                    trial[i] = margin[i]
                smaller = _remove(given, trial, left, 1 << j)
                if smaller != 0:
                    left, margin, trial = smaller, trial, margin
    return left
