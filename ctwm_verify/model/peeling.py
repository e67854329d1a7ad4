"""Peeling: find the largest cohesive set that avoids some nodes, exactly and in linear time."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ctwm_verify.model.network import Network


class Peeling(NamedTuple):
    """Nodes are positions. Each node of `order` gives more than half to those gone before it."""

    order: list[int]
    left: frozenset[int]


def peel(network: Network, removed: Iterable[int]) -> Peeling:
    """Take out `removed`, then every node that gives less than half to what remains.

    No member of a cohesive set can be the first of that set to give way. So what is left is the
    union of all cohesive sets that avoid `removed`, and it is empty if there is none.

    >>> chain = Network([[1, 0, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 1]])
    >>> peel(chain, [0])
    Peeling(order=[1, 2], left=frozenset({3}))
    """
    n = len(network)
    queue = list(dict.fromkeys(map(int, removed)))
    taken_out = len(queue)
    starts, listeners, shares = _columns(network)
    queued, gone = [False] * n, [False] * n
    for j in queue:
        queued[j] = True

    # Floats decide until a row's loss comes within rounding of 1/2; from then on it is exact.
    lost = [0.0] * n
    error = network.share_error(int(np.diff(network.indptr).argmax()))  # the longest row's
    close: dict[int, _ExactLoss] = {}
    for j in queue:  # the queue grows as we go
        gone[j] = True
        for k in range(starts[j], starts[j + 1]):
            i = listeners[k]
            if queued[i]:
                continue
            lost[i] += shares[k]
            if i in close:
                close[i].lose(j)
            elif abs(lost[i] - 0.5) <= error:
                close[i] = _ExactLoss(network, i, gone)
            if close[i].past_half if i in close else lost[i] > 0.5:
                queued[i] = True
                queue.append(i)
    return Peeling(queue[taken_out:], frozenset(i for i in range(n) if not queued[i]))


class _ExactLoss:
    """The weight that one row gives to the nodes that are gone, in whole numbers."""

    def __init__(self, network: Network, i: int, gone: list[bool]) -> None:
        neighbours, weights, self.total = network.row(i)
        self.weights = dict(zip(neighbours, weights, strict=True))
        self.lost = sum(weight for j, weight in self.weights.items() if gone[j])

    def lose(self, j: int) -> None:
        self.lost += self.weights[j]

    @property
    def past_half(self) -> bool:
        return 2 * self.lost > self.total


def _columns(network: Network) -> tuple[list[int], list[int], list[float]]:
    """W by columns: where each column starts, who listens to it, and with what share."""
    n = len(network)
    by_column = np.argsort(network.indices, kind="stable")
    listeners = np.repeat(np.arange(n), np.diff(network.indptr))[by_column]
    starts = np.concatenate([[0], np.cumsum(np.bincount(network.indices, minlength=n))])
    return starts.tolist(), listeners.tolist(), network.shares[by_column].tolist()
