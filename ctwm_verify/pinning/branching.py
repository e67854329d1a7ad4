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
from ctwm_verify.runtime.compiled import entry_point, inlined, inner, raw, trailing_zeros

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
    known, room = stack[0, :1], np.empty(2 * n, dtype=np.int64)
    for budget in count():
        while True:
            depth = np.full(1, -1, dtype=np.int64)
            while (
                found := _search(given, part.least, budget, unmet, stack, depth, room)
            ) == _PAUSED:
                yield Progress(lower_bound=budget)
            if found == _NONE:
                break
            pins = [i for i in range(n) if found >> i & 1]
            if _controls(given, part.enough, pins) or not (left := part.resisting(pins)):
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


def _controls(given: Integers, need: Integers, pins: list[int]) -> bool:
    gone, count = np.zeros(len(need), np.bool_), -1
    gone[pins] = True
    while count < (count := int(np.count_nonzero(gone))):
        gone |= gone @ given >= need
    return count == len(need)


def is_compiled() -> bool:
    """Whether this process can run the search without first waiting for the compiler."""
    return bool(getattr(_search, "signatures", True))


@entry_point
def _search(
    given: Integers,
    need: Integers,
    budget: int,
    unmet: Integers,
    stack: Integers,
    place: Integers,
    room: Integers,
) -> int:
    """Look for at most `budget` pins, going on from depth `place[0]`; −1 starts afresh.

    At depth d, `pins[d]` are chosen, further ones come from `allowed[d]`, `untried[d]` are the
    branches still to take, and `unmet[d, :counts[d]]` are the known sets that `pins[d]` miss.
    """
    n, width, levels = len(need), unmet.shape[1], stack.shape[1]
    given, need, unmet = raw(given, 0), raw(need, 0), raw(unmet, 0)
    counts, place, room = raw(stack, 0), raw(place, 0), raw(room, 0)
    pins, allowed, untried = raw(counts, levels), raw(counts, 2 * levels), raw(counts, 3 * levels)
    d, work = place[0], 0
    arriving = d < 0
    if arriving:
        d, pins[0], allowed[0] = 0, 0, -1
    while d >= 0:
        sets, rest = raw(unmet, d * width), raw(unmet, (d + 1) * width)
        if arriving:
            arriving = False
            if counts[d] == 0:
                cohesive = _resisting(n, given, need, pins[d], allowed[d], room)
                if cohesive == 0:
                    return pins[d]
                for level in range(d + 1):
                    if counts[level] < width:
                        unmet[level * width + counts[level]] = cohesive
                        counts[level] += 1
                work += 1000
            untried[d], allowed[d] = _choose(sets, counts[d], allowed[d], budget - d)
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
            if not _can_finish(sets, counts[d], node, last):
                continue
        kept = 0
        for k in range(counts[d]):
            rest[kept] = sets[k]
            kept += sets[k] & node == 0
        counts[d + 1], pins[d + 1], allowed[d + 1] = kept, pins[d] | node, allowed[d]
        d, arriving = d + 1, True
    return _NONE


@inlined
def _can_finish(sets: Integers, count: int, node: int, last: int) -> bool:
    """Whether `node` and at most one of `last` meet all the sets."""
    nowhere = -1 << MOST_NODES  # stands for no further pin
    last |= nowhere
    for k in range(0, count, 4):  # four at a time, since each test is hard to foresee
        for m in range(k, k + 4):
            nodes = sets[m if m < count else k]
            last &= nodes | -(nodes & node != 0)
        if last == 0:
            return False
    return True


@inlined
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


@inlined
def _size(nodes: int) -> int:
    size = 0
    while nodes:
        nodes &= nodes - 1
        size += 1
    return size


@inner
def _remove(n: int, given: Integers, margin: Integers, left: int, leaving: int) -> int:
    """Peel `leaving` off `left`. A node's `margin` is the further loss at which it gives way."""
    while True:
        left &= ~leaving
        while leaving:
            column = raw(given, trailing_zeros(leaving) * n)
            leaving &= leaving - 1
            for i in range(n):
                margin[i] -= column[i]
        for i in range(n):
            leaving |= (margin[i] <= 0) << i
        leaving &= left
        if leaving == 0 or leaving == left:
            return left ^ leaving


@inlined
def _resisting(
    n: int, given: Integers, need: Integers, pins: int, allowed: int, room: Integers
) -> int:
    """A minimal cohesive set without `pins`, or 0. It has few `allowed` nodes to branch on."""
    margin, trial = room, raw(room, n)
    for i in range(n):
        margin[i] = need[i]
    left = _remove(n, given, margin, ~(-1 << n), pins)
    for group in (allowed, ~allowed):
        for j in range(n):
            if (left & group) >> j & 1:
                for i in range(n):
                    trial[i] = margin[i]
                smaller = _remove(n, given, trial, left, 1 << j)
                if smaller != 0:
                    left, margin, trial = smaller, trial, margin
    return left
