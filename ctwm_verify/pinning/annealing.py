"""Good pinned sets for large parts, by simulated annealing among sets that control the part.

A move lifts one pin. If a cohesive set then resists, the pin goes to a random node of it nearby.
Peeling is kept up to date move by move, so a move costs only the nodes that it disturbs.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from ctwm_verify.pinning.parts import Floats, Integers, Part
from ctwm_verify.pinning.progress import Progress
from ctwm_verify.runtime.compiled import entry_point, inner, raw, reader, table_of

_HOT, _COLD = 0.1, 0.002  # the chance to accept a move that needs one pin more
_WORK = 2_000_000  # links visited between two reports, some milliseconds' worth
_HOLDING, _PINNED = 0, 1
_ONE = np.int64(1)  # not a literal, for which Numba would compile anew


class _Cascade(NamedTuple):
    """Who has given way to the pins, and in what order. It begins with the part's `Arcs`."""

    rows: Integers
    heeded: Integers
    columns: Integers
    listeners: Integers
    weights: Integers
    need: Integers
    turn: Integers
    """_HOLDING, _PINNED, or a larger number that is later for those who gave way later."""
    lost: Integers
    """The weight that each node gives to all who are not holding."""
    lost_before: Integers
    """The part of `lost` that goes to nodes with an earlier turn."""
    queue: Integers
    shaken: Integers
    pins: Integers
    best: Integers
    counters: Integers


_CLOCK, _RESISTING, _VISITED = range(3)
_cascade_at = reader(_Cascade)


def anneal(part: Part) -> Iterator[Progress]:
    """Cool again and again, each time twice as slowly, and report the pinned sets on the way."""
    rng, everyone = np.random.default_rng(0), np.arange(len(part))
    chances = (np.geomspace(_HOT, _COLD, 8 << cooling) for cooling in count())
    return improved(part, everyone, chain.from_iterable(chances), rng)


def improved(
    part: Part, order: Integers, chances: Iterable[float], rng: np.random.Generator
) -> Iterator[Progress]:
    """Pin those who hold in this `order`, and then make a round of moves for each of `chances`."""
    n = len(part)
    counters = np.array([_PINNED, n, 0], dtype=np.int64)
    arrays = *part.heeds[:2], *part.heard_by, part.enough, *np.zeros((7, n), np.int64), counters
    cascade, fewest = _Cascade(*arrays), n + 1
    table = table_of(cascade)
    for chance in chances:
        size = _moves(table, order, chance, rng.random(min(100 * n, _WORK // 20)))
        yield Progress(pins=cascade.best[:size].tolist() if size < fewest else None)
        fewest = min(fewest, size)


@entry_point
def _moves(table: Integers, order: Integers, chance: float, draws: Floats) -> int:
    """Make moves for a while. Returns the size of the `best` pinned set on the way."""
    cascade, luck, size, used = _cascade_at(table), raw(draws, 0), 0, 0
    turn, pins, counters, fewest = cascade.turn, cascade.pins, cascade.counters, len(order) + 1
    for k in range(len(order)):
        v = raw(order, 0)[k]
        if turn[v] == _HOLDING:
            _pin(cascade, v)
        if turn[v] == _PINNED:
            pins[size] = v
            size += 1
    counters[_VISITED] = 0
    while True:
        if size < fewest:
            fewest = size
            for k in range(size):
                cascade.best[k] = pins[k]
        if size == 0 or counters[_VISITED] > _WORK or used + 20 > len(draws):
            return fewest
        slot, is_lucky, walk = int(luck[used] * size), luck[used + 1] < chance, luck[used + 2]
        new = old = pins[slot]
        used += 3
        _lift(cascade, old)
        if counters[_RESISTING] == 0:
            size -= 1
            pins[slot] = pins[size]
            continue
        walk = 1e-6 + 0.999 * walk
        while walk < 1:  # each further step has a chance of 0.4, and there are at most 16
            new = _holding_neighbour(cascade, new, luck[used])
            used, walk = used + 1, walk * 2.5
        _pin(cascade, new)
        if counters[_RESISTING] == 0:
            pins[slot] = new
            continue
        if is_lucky:
            pins[size] = new
            size += 1
        else:
            _lift(cascade, new)
        _pin(cascade, old)  # it is still holding, or else everyone would have given way


@inner
def _holding_neighbour(cascade: _Cascade, v: int, draw: float) -> int:
    """A node that v listens to and that is holding, chosen by `draw` in [0, 1); or else v."""
    cascade.queue[0], holding = v, 0
    for k in range(cascade.rows[v], cascade.rows[v + 1]):
        if cascade.turn[cascade.heeded[k]] == _HOLDING:
            cascade.queue[holding] = cascade.heeded[k]
            holding += 1
    return cascade.queue[int(draw * holding)]


@inner
def _pin(cascade: _Cascade, v: int) -> None:
    cascade.turn[v], cascade.queue[0] = _PINNED, v
    _spread(cascade, _ONE)


@inner
def _lift(cascade: _Cascade, v: int) -> None:
    """Unpin v. All who relied on it hold again, and then give way anew if they must."""
    (
        _,
        _,
        starts,
        listeners,
        weights,
        need,
        turn,
        lost,
        lost_before,
        queue,
        shaken,
        _,
        _,
        counters,
    ) = cascade
    shaken[0], done, size = v, 0, 1
    while done < size:
        j = shaken[done]
        own_turn, turn[j] = turn[j], _HOLDING
        done += 1
        counters[_VISITED] += 2 * (starts[j + 1] - starts[j])  # most give way again
        for k in range(starts[j], starts[j + 1]):
            i, weight = listeners[k], weights[k]
            lost[i] -= weight
            before = lost_before[i]
            lost_before[i] = after = before - weight * (turn[i] > own_turn)
            if (after < need[i]) & (need[i] <= before):
                shaken[size] = i
                size += 1
    counters[_RESISTING] += size
    queued = 0
    for k in range(size):
        i = shaken[k]
        if lost[i] >= need[i]:
            counters[_CLOCK] += 1
            turn[i], lost_before[i], queue[queued] = counters[_CLOCK], lost[i], i
            queued += 1
    _spread(cascade, queued)


@inner
def _spread(cascade: _Cascade, queued: int) -> None:
    """Peel onwards from the first `queued` nodes of the queue, which have just given way."""
    _, _, starts, listeners, weights, need, turn, lost, lost_before, queue, _, _, _, counters = (
        cascade
    )
    done = 0
    while done < queued:
        j = queue[done]
        own_turn, done = turn[j], done + 1
        for k in range(starts[j], starts[j + 1]):
            i, weight = listeners[k], weights[k]
            lost[i] += weight
            lost_before[i] += weight * (turn[i] > own_turn)
            if (turn[i] == _HOLDING) & (lost[i] >= need[i]):
                counters[_CLOCK] += 1
                turn[i], lost_before[i], queue[queued] = counters[_CLOCK], lost[i], i
                queued += 1
    counters[_RESISTING] -= queued
