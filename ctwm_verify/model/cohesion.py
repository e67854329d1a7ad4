"""Cohesive sets (Definition 3) and equilibria. Nodes are positions, 0..n−1."""

from collections.abc import Iterable, Sequence
from typing import Any

from ctwm_verify.model.network import Network


def is_cohesive(network: Network, nodes: Iterable[int]) -> bool:
    """Whether the set is non-empty and each member gives it at least half of its weight."""
    members = frozenset(nodes)
    return bool(members) and all(network.balance(i, members.__contains__) >= 0 for i in members)


def is_maximal_cohesive(network: Network, nodes: Iterable[int]) -> bool:
    """Whether the set is cohesive and no outsider gives it more than half of its weight."""
    members = frozenset(nodes)
    outsiders = (i for i in range(len(network)) if i not in members)
    return is_cohesive(network, members) and all(
        network.balance(i, members.__contains__) <= 0 for i in outsiders
    )


def pull(network: Network, x: Sequence[Any], i: int) -> int:
    """The sign of Medᵢ(x) − xᵢ: a node moves only towards a strict majority."""
    if network.balance(i, lambda j: x[j] > x[i]) > 0:
        return 1
    return -1 if network.balance(i, lambda j: x[j] < x[i]) > 0 else 0


def is_equilibrium(network: Network, x: Sequence[Any]) -> bool:
    """Whether Med(x; W) = x, comparing the opinions exactly as they are."""
    return not any(pull(network, x, i) for i in range(len(network)))
