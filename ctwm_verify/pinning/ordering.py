"""Good pinned sets for dense parts, by simulated annealing among orders of the nodes.

Any order gives a pinned set: the nodes that lose too little to those before them. In a dense
network one pin more or less sets off an avalanche, but moving a node in the order disturbs its
neighbours only. A node that falls short by x costs x / (x + c). While c is large that spreads the
shortfall thinly; as c shrinks, it gathers at a few nodes, and the cost becomes their number.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from ctwm_verify.pinning.annealing import improved
from ctwm_verify.pinning.parts import Floats, Integers, Part
from ctwm_verify.pinning.progress import Progress
from ctwm_verify.runtime.compiled import entry_point, inlined, raw, reader, table_of

_DENSE = 14  # links a node
_HOT, _COLD, _LAST_C = 0.05, 0.025, 0.4
_WORK = 500_000  # links visited between two reports, some milliseconds' worth
_NOISE = 2**16


class _Contacts(NamedTuple):
    """For each node, all whom it heeds or who heed it. The kernel keeps each `rank` in order.

    Weights count in the mean link of the node that gives them.
    """

    starts: Integers
    rank: Integers
    nodes: Integers
    given: Floats
    received: Floats


_contacts_at = reader(_Contacts)


def is_dense(part: Part) -> bool:
    return len(part.heeds.nodes) >= _DENSE * len(part)


def reorder(part: Part) -> Iterator[Progress]:
    """Cool again and again, each time twice as slowly, and polish the pins of each last order."""
    n, rng = len(part), np.random.default_rng(0)
    contacts, need = _contacts(part)
    owners = np.repeat(np.arange(n), np.diff(contacts.starts))
    sweeps, room = -(-_WORK // len(owners)), np.empty(n)
    for cooling in count():
        rounds, places = max(32 // sweeps, 8) << cooling, np.arange(n, dtype=np.float64)
        noise = -rng.gumbel(size=_NOISE + n)
        first_c = len(part.heeds.nodes) / n / 2
        for heat, c in np.geomspace([_HOT, first_c], [_COLD, _LAST_C], rounds):
            places = places.argsort().argsort().astype(np.float64)  # spread them out again
            lost = contacts.given * (places[contacts.nodes] < places[owners])
            short, draws = need - np.bincount(owners, lost, n), rng.random((sweeps, n))
            _sweep(table_of(contacts), need, short, places, heat, c, noise, draws, room)
            yield Progress()
        yield from improved(part, places.argsort(), np.geomspace(0.02, 0.002, rounds // 2), rng)


def _contacts(part: Part) -> tuple[_Contacts, Floats]:
    """The contacts, and the loss at which each node gives way."""
    n, (starts, targets, weights) = len(part), part.heeds
    sources = np.repeat(np.arange(n), np.diff(starts))
    grain = np.gcd.reduceat(weights, starts[:-1]).clip(1)
    unit = (np.add.reduceat(weights, starts[:-1]) / np.diff(starts)).clip(1)
    keys = np.concatenate([sources * n + targets, targets * n + sources])
    keys, link = np.unique(keys, return_inverse=True)
    given, received = np.zeros((2, len(keys)))
    given[link[: len(sources)]] = received[link[len(sources) :]] = weights / unit[sources]
    starts = keys.searchsorted(np.arange(n + 1) * n)
    contacts = _Contacts(starts, np.arange(len(keys)), keys % n, given, received)
    return contacts, -(-part.enough // grain) * grain / unit


@entry_point
def _sweep(
    table: Integers,
    need: Floats,
    short: Floats,
    places: Floats,
    heat: float,
    c: float,
    noise: Floats,
    draws: Floats,
    room: Floats,
) -> None:
    """Move each node in turn, once for each of its `draws`, to a gap between two of its contacts.

    The cheapest gap after adding Gumbel `noise` is a draw from Boltzmann's distribution.
    """
    n, moves = len(need), draws.size
    contacts, need, short, places = _contacts_at(table), raw(need, 0), raw(short, 0), raw(places, 0)
    noise, draws, near = raw(noise, 0), raw(draws, 0), raw(room, 0)
    for move in range(moves):
        v = move % n
        rank, size = (
            raw(contacts.rank, contacts.starts[v]),
            contacts.starts[v + 1] - contacts.starts[v],
        )
        for k in range(size):  # an insertion sort, since little has changed
            link, place, to = rank[k], places[contacts.nodes[rank[k]]], k
            while to > 0 and near[to - 1] > place:
                rank[to], near[to] = rank[to - 1], near[to - 1]
                to -= 1
            rank[to], near[to] = link, place

        luck = raw(noise, int(draws[move] * _NOISE))
        own, others, old, new = need[v], 0.0, 0, 0
        least, short[v] = _cost(own, c) + heat * luck[0], own
        for k in range(size):
            link, is_before = rank[k], near[k] < places[v]
            with_v = short[contacts.nodes[link]] - contacts.received[link] * is_before
            others += _cost(with_v + contacts.received[link], c) - _cost(with_v, c)
            own, old = own - contacts.given[link], old + is_before
            total = others + _cost(own, c) + heat * luck[k + 1]
            if total < least:
                least, new, short[v] = total, k + 1, own
        for k in range(old, new):
            short[contacts.nodes[rank[k]]] += contacts.received[rank[k]]
        for k in range(new, old):
            short[contacts.nodes[rank[k]]] -= contacts.received[rank[k]]
        low = near[new - 1] if new > 0 else near[0] - n / 10
        high = near[new] if new < size else near[size - 1] + n / 10
        places[v] = low + (high - low) * (0.05 + 0.9 * (draws[move] * _NOISE % 1))


@inlined
def _cost(short: float, c: float) -> float:
    short = short if short > 0 else 0.0
    return short / (short + c)
