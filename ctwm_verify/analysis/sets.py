"""Check a given set or given opinions, and list the cohesive sets of a small network."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ctwm_verify.errors import InputError
from ctwm_verify.model.cohesion import pull
from ctwm_verify.model.median import nearest_median
from ctwm_verify.model.network import Network

MOST_LISTED_NODES = 20


@dataclass(frozen=True)
class SetCheck:
    """Who breaks Definition 3, each with the weight that they give to the set."""

    members: tuple[str, ...]
    leaving: dict[str, Fraction]
    """Members that give it less than half."""
    joining: dict[str, Fraction]
    """Outsiders that give it more than half."""

    @property
    def cohesive(self) -> bool:
        return not self.leaving

    @property
    def maximal(self) -> bool:
        return not self.leaving and not self.joining


@dataclass(frozen=True)
class CohesiveSet:
    members: tuple[str, ...]
    minimal: bool
    """No proper subset is cohesive."""
    maximal: bool
    """In the sense of Definition 3: no outsider gives it more than half."""


def check_set(network: Network, nodes: Iterable[int]) -> SetCheck:
    """Check a non-empty set of positions for being cohesive, and maximal."""
    members = frozenset(nodes)
    if not members:
        raise InputError("the set to check is empty")

    def breaking(group: Iterable[int], sign: int) -> dict[str, Fraction]:
        found = (i for i in group if network.balance(i, members.__contains__) == sign)
        return {network.labels[i]: _mass(network, i, members) for i in found}

    outsiders = (i for i in range(len(network)) if i not in members)
    labels = tuple(network.labels[i] for i in sorted(members))
    return SetCheck(labels, leaving=breaking(sorted(members), -1), joining=breaking(outsiders, 1))


def moving_nodes(network: Network, x: Sequence[Fraction]) -> dict[str, tuple[Fraction, Fraction]]:
    """The opinion and the median of each node where they differ; empty at an equilibrium."""
    moving = {}
    for i, label in enumerate(network.labels):
        if pull(network, x, i):
            neighbours, weights, _ = network.row(i)
            moving[label] = (x[i], nearest_median([x[j] for j in neighbours], weights, x[i]))
    return moving


def cohesive_sets(network: Network) -> list[CohesiveSet]:
    """Every cohesive set, smallest first.

    >>> [found.members for found in cohesive_sets(Network([[1, 0], [1, 0]]))]
    [('1',), ('1', '2')]
    """
    n = len(network)
    if n > MOST_LISTED_NODES:
        raise InputError(
            f"cohesive sets are listed for up to {MOST_LISTED_NODES} nodes, and this network has "
            f"{n:,}; their number grows exponentially"
        )
    masks = np.arange(2**n)
    cohesive = np.ones(2**n, dtype=bool)
    for i in range(n):
        cohesive &= (masks >> i & 1 == 0) | _holds_half(network, i)
    maximal = cohesive & cohesive[::-1]  # the complement is cohesive too, or empty
    cohesive[0] = False

    holds_one, holds_smaller = cohesive.copy(), np.zeros_like(cohesive)
    for i in range(n):
        without = holds_one.reshape(-1, 2, 2**i)[:, 0]
        holds_one.reshape(-1, 2, 2**i)[:, 1] |= without
        holds_smaller.reshape(-1, 2, 2**i)[:, 1] |= without
    return [
        CohesiveSet(
            tuple(label for i, label in enumerate(network.labels) if mask >> i & 1),
            minimal=not holds_smaller[mask],
            maximal=bool(maximal[mask]),
        )
        for mask in sorted(masks[cohesive].tolist(), key=int.bit_count)
    ]


def _holds_half(network: Network, i: int) -> Any:
    """For each set of nodes, as a bit mask, whether node i gives it at least half."""
    neighbours, weights, total = network.row(i)
    given = dict(zip(neighbours, weights, strict=True))
    masses = np.zeros(1, dtype=np.int64 if total < 2**62 else object)
    for j in range(len(network)):
        masses = np.concatenate([masses, masses + given[j] if j in given else masses])
    return masses >= -(-total // 2)


def _mass(network: Network, i: int, members: frozenset[int]) -> Fraction:
    neighbours, weights, total = network.row(i)
    return Fraction(sum(w for j, w in zip(neighbours, weights, strict=True) if j in members), total)
