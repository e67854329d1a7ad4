"""The random networks of Figure 2, under each reading of a set-up that the paper leaves open."""

from itertools import combinations, permutations
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

DEGREE = 6
"""The mean out-degree of the small worlds."""

RESOLUTION = 2**30
"""Weights are whole multiples of 1 / RESOLUTION: as good as continuous, and exact."""

WEIGHTINGS = {
    "uniform": "Weights are independent and uniform; both ends of an undirected edge use the same.",
    "asymmetric": "Weights are independent and uniform, also at the two ends of an edge.",
    "exponential": "Weights are independent and exponential, one for each undirected edge.",
    "equal": "All links have the same weight.",
}
"""The first is the study's own. The others show how much a result owes to that choice."""

CHOICES = (
    "Each row of weights is then scaled to sum to 1.",
    "With self-loops, every node has one, weighted like any other link.",
    "A node with no link listens to itself, so it has to be pinned; no graph is redrawn.",
    "A directed small world rewires the far end of each link, so every out-degree stays 6.",
)


class Reading(NamedTuple):
    """One way to read the paper's description of its graphs."""

    directed: bool
    self_loops: bool

    def __str__(self) -> str:
        loops = "self-loops" if self.self_loops else "no self-loops"
        return f"{'directed' if self.directed else 'undirected'}, {loops}"


READINGS = tuple(Reading(directed, loops) for directed in (False, True) for loops in (False, True))


def random_weights(
    model: str, reading: Reading, nodes: int, p: float, random: Random, weighting: str = "uniform"
) -> NDArray[np.int64]:
    """A weight matrix, not yet scaled, on an Erdős–Rényi ("er") or Watts–Strogatz ("ws") graph.

    >>> weights = random_weights("ws", Reading(True, False), 10, 0.5, Random(0))
    >>> set(np.count_nonzero(weights, axis=1).tolist())
    {6}
    """
    links = _links(model, reading.directed, nodes, p, random)
    if weighting == "asymmetric" and not reading.directed:
        links += [(j, i) for i, j in links]
    if reading.self_loops:
        links += [(i, i) for i in range(nodes)]
    weights = np.zeros((nodes, nodes), dtype=np.int64)
    places = sorted([i * nodes + j for i, j in links])
    weights.flat[places] = [_weight(weighting, random) for _ in places]
    return weights if reading.directed else np.where(weights, weights, weights.T)


def clustering(weights: NDArray[np.int64]) -> float:
    """The mean local clustering coefficient, ignoring weights and self-loops.

    A node's coefficient is the share that exist of the triangles, of any orientation, which its
    links allow. On an undirected graph that is the usual coefficient.

    >>> clustering(np.ones((3, 3), dtype=int))
    1.0
    """
    linked = (weights > 0).astype(np.int64)
    np.fill_diagonal(linked, 0)
    both_ways = linked + linked.T
    closed = (both_ways @ both_ways * both_ways).sum(axis=1)
    possible = 2 * (both_ways.sum(axis=1) ** 2 - (both_ways**2).sum(axis=1))
    return float(np.mean(closed / np.maximum(possible, 1)))


def forced_pins(weights: NDArray[np.int64]) -> int:
    """How many nodes are cohesive alone, and so belong to every controlling set.

    >>> forced_pins(np.array([[1, 1, 0], [1, 0, 1], [0, 0, 0]]))
    2
    """
    return int(np.sum(2 * weights.diagonal() >= weights.sum(axis=1)))


def _weight(weighting: str, random: Random) -> int:
    if weighting == "exponential":
        return 1 + int(RESOLUTION * random.expovariate(1))
    if weighting == "equal":
        return 1
    while (draw := random.getrandbits(31)) >= RESOLUTION:  # `randint`, without its overhead
        pass
    return 1 + draw


def _links(
    model: str, directed: bool, nodes: int, p: float, random: Random
) -> list[tuple[int, int]]:
    if model == "er":
        pairs = (permutations if directed else combinations)(range(nodes), 2)
        return [(i, j) for i, j in pairs if random.random() < p]
    if not directed:
        import networkx as nx

        return list(nx.watts_strogatz_graph(nodes, DEGREE, p, seed=random).edges)
    return [(i, j) for i in range(nodes) for j in _rewired_neighbours(i, nodes, p, random)]


def _rewired_neighbours(i: int, nodes: int, p: float, random: Random) -> list[int]:
    neighbours = [(i + step) % nodes for step in range(-DEGREE // 2, DEGREE // 2 + 1) if step]
    for k in range(DEGREE):
        if random.random() < p:
            strangers = sorted(set(range(nodes)).difference(neighbours, [i]))
            neighbours[k] = random.choice(strangers or [neighbours[k]])
    return neighbours
