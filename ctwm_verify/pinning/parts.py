"""Reduce a network to forced pins and independent parts, with weights that fit in 64 bits.

A node that gives itself half is cohesive alone, so it must be pinned. A minimal cohesive set is
strongly connected, so what resists those pins falls into components that are solved apart.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.model.network import Network
from ctwm_verify.model.peeling import peel

SCALE = 2**48
"""The total of a rounded row, and the largest total of a row that is kept exact."""

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]


class Arcs(NamedTuple):
    """Lists of weighted links, one per node, in CSR form."""

    starts: Integers
    nodes: Integers
    weights: Integers


@dataclass(frozen=True)
class Part:
    """One component, numbered 0..n−1, most influential first. Everything else has given way.

    A node cannot give way before it has lost `least`, and is sure to once it has lost `enough`.
    The two differ only where a row was rounded. Lower bounds use the first and pinned sets the
    second, so rounding can cost time but never an answer. Both count the loss to nodes outside
    the part as suffered already, so they may be zero or less.
    """

    network: Network
    nodes: Integers
    heeds: Arcs
    heard_by: Arcs
    least: Integers
    enough: Integers

    def __len__(self) -> int:
        return len(self.nodes)

    def greedy_pins(self) -> list[int]:
        """A first answer, in linear time: keep pinning the most influential node that holds."""
        starts, listeners, weights = (array.tolist() for array in self.heard_by)
        margin, pins = self.enough.tolist(), []

        def spread(gone: list[int]) -> None:
            for j in gone:  # the list grows as we go
                for k in range(starts[j], starts[j + 1]):
                    margin[listeners[k]] -= weights[k]
                    if -weights[k] < margin[listeners[k]] <= 0:
                        gone.append(listeners[k])

        spread([v for v in range(len(self)) if margin[v] <= 0])
        for v in range(len(self)):
            if margin[v] > 0:
                pins.append(v)
                margin[v] = 0
                spread([v])
        return pins

    def resisting(self, pins: Iterable[int]) -> list[int]:
        """The largest cohesive set that avoids `pins`, from the exact weights."""
        removed = np.ones(len(self.network), dtype=bool)
        removed[np.delete(self.nodes, list(pins))] = False
        left = peel(self.network, np.flatnonzero(removed).tolist()).left
        return [k for k, node in enumerate(self.nodes.tolist()) if node in left]


def decompose(network: Network) -> tuple[list[int], list[Part]]:
    """The nodes that must be pinned, and the parts that they leave, smallest first."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    n = len(network)
    sources, targets = np.repeat(np.arange(n), np.diff(network.indptr)), network.indices
    own = np.bincount(sources, network.shares * (sources == targets), n)
    is_forced = own > 0.5
    for i in np.flatnonzero(np.abs(own - 0.5) < 1e-6).tolist():
        is_forced[i] = network.balance(i, i.__eq__) >= 0
    forced = np.flatnonzero(is_forced).tolist()
    left = ~is_forced
    if 0 < len(forced) < n:
        left[peel(network, forced).order] = False

    live = left[sources] & left[targets]
    starts = sources[live].searchsorted(np.arange(n + 1))
    graph = csr_array((np.ones(starts[-1]), targets[live], starts), shape=(n, n))
    _, component = connected_components(graph, connection="strong")
    sizes = np.bincount(component)
    weights, least, enough = _whole_weights(network, np.flatnonzero(sizes[component] > 1))
    inner = component[sources] == component[targets]
    outside = np.add.reduceat(np.where(inner, 0, weights), network.indptr[:-1])
    least, enough = least - outside, enough - outside

    influence = np.bincount(targets, network.shares * (inner & (sources != targets)), n)
    ranked = np.lexsort((-influence, component))
    first = np.concatenate([[0], np.cumsum(sizes)])
    number = np.argsort(ranked) - first[component]
    links = np.flatnonzero(inner & (sources != targets))
    links = links[np.argsort(component[sources[links]], kind="stable")]
    first_link = np.searchsorted(component[sources[links]], np.arange(len(sizes) + 1))

    parts = []
    for c in np.flatnonzero(sizes > 1):
        nodes, mine = ranked[first[c] : first[c + 1]], links[first_link[c] : first_link[c + 1]]
        i, j, w = number[sources[mine]], number[targets[mine]], weights[mine]
        heeds, heard_by = _arcs(len(nodes), i, j, w), _arcs(len(nodes), j, i, w)
        parts.append(Part(network, nodes, heeds, heard_by, least[nodes], enough[nodes]))
    return forced, sorted(parts, key=len)


def _arcs(n: int, owners: Integers, others: Integers, weights: Integers) -> Arcs:
    order = np.argsort(owners, kind="stable")
    return Arcs(np.searchsorted(owners[order], np.arange(n + 1)), others[order], weights[order])


def _whole_weights(network: Network, rows: Integers) -> tuple[Integers, Integers, Integers]:
    """Whole weights for every link, and for the nodes of `rows` the losses `least`, `enough`."""
    weights = (network.shares * SCALE).astype(np.int64)
    # Each weight was cut by less than 1, on top of the error of the shares.
    lengths = np.diff(network.indptr)
    error = network.share_error(int(lengths.argmax()))
    slack = lengths + int(error * SCALE) + 2
    least, enough = SCALE // 2 - slack, SCALE // 2 + slack
    if (given := network._given).dtype == np.float64:  # whole weights are exact as they are
        totals = np.add.reduceat(given, network.indptr[:-1])
        is_whole = np.logical_and.reduceat(given % 1 == 0, network.indptr[:-1]) & (totals <= SCALE)
        weights = np.where(is_whole.repeat(lengths), given, weights).astype(np.int64)
        least[is_whole] = enough[is_whole] = totals[is_whole] // 2 + 1
        rows = rows[~is_whole[rows]]
    for i in rows[_are_simple(network.shares[network.indptr[rows]], error)].tolist():
        if (row := network.row(i)).total <= SCALE:  # it may well have a tie
            weights[network.indptr[i] : network.indptr[i + 1]] = row.weights
            least[i] = enough[i] = row.total // 2 + 1
    return weights, least, enough


def _are_simple(shares: NDArray[np.float64], error: float) -> NDArray[np.bool_]:
    """Guess which shares are simple fractions. Exact rows of random floats are dear."""
    rest, before, denominators = shares, np.zeros(len(shares)), np.ones(len(shares))
    are_simple = np.zeros(len(shares), np.bool_)
    while (is_open := (denominators < 1e6) & ~are_simple).any():  # continued fractions
        whole = shares * denominators
        are_simple |= is_open & (np.abs(whole - whole.round()) <= error * denominators)
        rest = 1 / np.maximum(rest % 1, 1e-7)
        before, denominators = denominators, np.minimum(before + rest // 1 * denominators, 1e6)
    return are_simple
