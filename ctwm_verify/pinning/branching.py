"""The exact search for parts of up to 63 nodes, whose node sets are bit masks.

Pins must meet every cohesive set. The search takes a known cohesive set that is not yet met and
tries each of its nodes in turn. When all known sets are met it peels, and what resists becomes a
new known set. It tries 0, 1, 2, ... pins, so the first set that it finds is a smallest one.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from ctwm_verify.pinning.parts import Floats, Integers, Part
from ctwm_verify.pinning.progress import Progress
from ctwm_verify.runtime.compiled import entry_point, inlined, raw, trailing_zeros
from ctwm_verify.runtime.lanes import WIDTH, Lanes, aligned, as_lanes, bits

MOST_NODES = 63
_MOST_SETS = 2**15
_WORK = 5_000_000  # sets looked at between two reports, some milliseconds' worth
_NONE, _PAUSED = -1, -2


def branch(part: Part) -> Iterator[Progress]:
    """Raise the lower bound one pin at a time, and end with a smallest pinned set."""
    n = len(part)
    links = aligned(n + 3, -(-n // WIDTH) * WIDTH)  # whole weights, which floats hold exactly
    links[part.heeds.nodes, np.arange(n).repeat(np.diff(part.heeds.starts))] = part.heeds.weights
    links[n, :n] = part.least
    unmet = np.empty((n + 2, _MOST_SETS), dtype=np.int64)
    stack = np.zeros((4, n + 2), dtype=np.int64)
    known, is_exact = stack[0, :1], np.array_equal(part.least, part.enough)
    for budget in count():
        while True:
            depth = np.full(1, -1, dtype=np.int64)
            while (found := _search(n, links, budget, unmet, stack, depth)) == _PAUSED:
                yield Progress(lower_bound=budget)
            if found == _NONE:
                break
            pins = [i for i in range(n) if found >> i & 1]
            if is_exact or not (left := part.resisting(pins)):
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
        sets[:] = sorted(sets.tolist(), key=int.bit_count)


def is_compiled() -> bool:
    """Whether this process can run the search without first waiting for the compiler."""
    return bool(getattr(_search, "signatures", True))


@entry_point
def _search(
    n: int,
    weights: Floats,
    budget: int,
    unmet: Integers,
    stack: Integers,
    place: Integers,
) -> int:
    """Look for at most `budget` pins, going on from depth `place[0]`; −1 starts afresh.

    At depth d, `pins[d]` are chosen, further ones come from `allowed[d]`, `untried[d]` are the
    branches still to take, and `unmet[d, :counts[d]]` are the known sets that `pins[d]` miss.
    Row j of `weights` has what each node gives to j. Then come `Part.least`, and two to work in.
    """
    width, levels, links = unmet.shape[1], n + 2, as_lanes(raw(weights, 0))
    unmet, counts, place = raw(unmet, 0), raw(stack, 0), raw(place, 0)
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
                cohesive = _resisting(n, links, pins[d], allowed[d])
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
    if spare <= 2 and count > 16:  # so near the end, trying is cheaper than choosing well
        count = 16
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


@inlined
def _resisting(n: int, links: Lanes, pins: int, allowed: int) -> int:
    """A minimal cohesive set without `pins`, or 0. It has few `allowed` nodes to branch on.

    It peels the pins off, and then each other node if something is left after that. A node's
    `margin` is the further loss at which it gives way.
    """
    blocks, left, leaving, needed = (n + WIDTH - 1) // WIDTH, ~(-1 << n), pins, 0
    margin, trial, spare = (
        raw(links, n * blocks),
        raw(links, (n + 1) * blocks),
        raw(links, (n + 2) * blocks),
    )
    is_first = True
    while True:
        source, rest, tried = margin, left, leaving
        while True:
            rest, beaten = rest & ~leaving, 0
            for block in range(blocks):
                margins, nodes = source[block], leaving
                while nodes:
                    margins = margins - links[trailing_zeros(nodes) * blocks + block]
                    nodes &= nodes - 1
                trial[block] = margins
                beaten |= bits(margins <= 0.0) << (block * WIDTH)
            source, leaving = trial, beaten & rest
            if leaving == 0 or leaving == rest or leaving & needed:
                break
        if rest != 0 and leaving == 0:
            left, margin, trial, spare = rest, trial, spare, trial
        elif is_first:
            return 0
        else:
            needed |= tried
        is_first, choice = False, left & ~needed
        if choice == 0:
            return left
        choice = choice & allowed or choice
        leaving = choice & -choice
