"""Good pinned sets for large parts, by simulated annealing among sets that control the part.

A move lifts one pin. If a cohesive set then resists, the pin goes to a random node of it nearby.
Peeling is kept up to date move by move, so a move costs only the nodes that it disturbs.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from ctwm_verify.pinning.parts import Arcs, Integers, Part
from ctwm_verify.pinning.progress import Progress
from ctwm_verify.runtime.compiled import compiled

_HOT, _COLD = 0.1, 0.002  # the chance to accept a move that needs one pin more
_WORK = 50_000  # nodes disturbed between two reports, some milliseconds' worth
_HOLDING, _PINNED = 0, 1


class _Cascade(NamedTuple):
    """Who has given way to the pins, and in what order."""

    heard_by: Arcs
    need: Integers
    turn: Integers
    """_HOLDING, _PINNED, or a larger number that is later for those who gave way later."""
    lost: Integers
    """The weight that each node gives to all who are not holding."""
    lost_before: Integers
    """The part of `lost` that goes to nodes with an earlier turn."""
    queue: Integers
    shaken: Integers
    counters: Integers


_CLOCK, _RESISTING, _DISTURBED = range(3)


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
    turn, lost, lost_before, queue, shaken = np.zeros((5, n), dtype=np.int64)
    counters = np.array([_PINNED, n, 0], dtype=np.int64)
    cascade = _Cascade(part.heard_by, part.enough, turn, lost, lost_before, queue, shaken, counters)
    fewest = n + 1
    for chance in chances:
        pins = _moves(part.heeds, cascade, order, chance, rng)
        yield Progress(pins=pins.tolist() if len(pins) < fewest else None)
        fewest = min(fewest, len(pins))


@compiled
def _moves(
    heeds: Arcs, cascade: _Cascade, order: Integers, chance: float, rng: np.random.Generator
) -> Integers:
    """Make moves for a while. Returns the smallest pinned set on the way."""
    turn, counters = cascade.turn, cascade.counters
    pins, size = np.empty(len(turn), np.int64), 0
    for v in order:
        if turn[v] == _HOLDING:
            _pin(cascade, v)
        if turn[v] == _PINNED:
            pins[size] = v
            size += 1
    best = pins[:size].copy()
    counters[_DISTURBED] = 0
    while size > 0 and counters[_DISTURBED] < _WORK:
        slot = int(rng.random() * size)
        old = pins[slot]
        _lift(cascade, old)
        if counters[_RESISTING] == 0:
            size -= 1
            pins[slot] = pins[size]
            if size < len(best):
                best = pins[:size].copy()
            continue
        new = _holding_neighbour(heeds, turn, old, rng.random())
        while rng.random() < 0.4:
            new = _holding_neighbour(heeds, turn, new, rng.random())
        _pin(cascade, new)
        if counters[_RESISTING] == 0:
            pins[slot] = new
            continue
        if rng.random() < chance:
            pins[size] = new
            size += 1
        else:
            _lift(cascade, new)
        _pin(cascade, old)  # it is still holding, or else everyone would have given way
    return best


@compiled
def _holding_neighbour(heeds: Arcs, turn: Integers, v: int, draw: float) -> int:
    """A node that v listens to and that is holding, chosen by `draw` in [0, 1); or else v."""
    holding = 0
    for k in range(heeds.starts[v], heeds.starts[v + 1]):
        holding += turn[heeds.nodes[k]] == _HOLDING
    skip = int(draw * holding)
    for k in range(heeds.starts[v], heeds.starts[v + 1]):
        skip -= turn[heeds.nodes[k]] == _HOLDING
        if skip < 0:
            return heeds.nodes[k]
    return v


@compiled
def _pin(cascade: _Cascade, v: int) -> None:
    cascade.turn[v], cascade.queue[0] = _PINNED, v
    _spread(cascade, np.int64(1))


@compiled
def _lift(cascade: _Cascade, v: int) -> None:
    """Unpin v. All who relied on it hold again, and then give way anew if they must."""
    (starts, listeners, weights), need, turn, lost, lost_before, queue, shaken, counters = cascade
    shaken[0], done, size = v, 0, 1
    while done < size:
        j = shaken[done]
        own_turn, turn[j] = turn[j], _HOLDING
        done += 1
        for k in range(starts[j], starts[j + 1]):
            i = listeners[k]
            lost[i] -= weights[k]
            if turn[i] > own_turn:
                lost_before[i] -= weights[k]
                if lost_before[i] < need[i] <= lost_before[i] + weights[k]:
                    shaken[size] = i
                    size += 1
    counters[_RESISTING] += size
    counters[_DISTURBED] += size
    queued = 0
    for k in range(size):
        i = shaken[k]
        if lost[i] >= need[i]:
            counters[_CLOCK] += 1
            turn[i], lost_before[i], queue[queued] = counters[_CLOCK], lost[i], i
            queued += 1
    _spread(cascade, queued)


@compiled
def _spread(cascade: _Cascade, queued: int) -> None:
    """Peel onwards from the first `queued` nodes of the queue, which have just given way."""
    (starts, listeners, weights), need, turn, lost, lost_before, queue, _, counters = cascade
    done = 0
    while done < queued:
        j = queue[done]
        done += 1
        for k in range(starts[j], starts[j + 1]):
            i = listeners[k]
            lost[i] += weights[k]
            if turn[i] > turn[j]:
                lost_before[i] += weights[k]
            elif turn[i] == _HOLDING and lost[i] >= need[i]:
                counters[_CLOCK] += 1
                turn[i], lost_before[i], queue[queued] = counters[_CLOCK], lost[i], i
                queued += 1
    counters[_RESISTING] -= queued
    counters[_DISTURBED] += queued
