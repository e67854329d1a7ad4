"""Lay out an acyclic graph in columns, by Sugiyama's method. It needs no Graphviz."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from itertools import combinations, pairwise
from random import Random
from statistics import fmean
from typing import Any

import networkx as nx

_GAP, _STARTS, _SWEEPS = 12, 24, 6
Columns = list[list[Hashable]]


@dataclass(frozen=True)
class Layout:
    places: dict[Any, tuple[int, float]]  # each node's column, and the height of its middle
    routes: list[list[tuple[int, float]]]  # each arrow's place in every column that it meets
    height: float


def lay_out(graph: "nx.DiGraph[Any]", heights: Mapping[Any, float]) -> Layout:
    from scipy.optimize import isotonic_regression

    column = _columns_of(graph)
    routes = []
    for tail, head in graph.edges:
        bends = {object(): k for k in range(column[tail] + 1, column[head])}
        column |= bends
        routes.append([tail, *bends, head])
    steps: nx.DiGraph[Any] = nx.DiGraph(step for route in routes for step in pairwise(route))
    columns = _untangled(steps, column)

    size = lambda node: heights.get(node, 0.0)
    y = dict.fromkeys(column, 0.0)
    for nodes in [*columns, *reversed(columns)] * 30:
        # Each node wants to be level with its neighbours, but keeps its order and its distance.
        least = [0.0]
        for upper, lower in pairwise(nodes):
            least.append(least[-1] + (size(upper) + size(lower)) / 2 + _GAP)
        wishes = [fmean(y[other] for other in nx.all_neighbors(steps, node)) for node in nodes]
        shifts = isotonic_regression([a - b for a, b in zip(wishes, least, strict=True)]).x
        y |= {node: float(a + b) for node, a, b in zip(nodes, least, shifts, strict=True)}
    top = min((y[node] - size(node) / 2 for node in y), default=0.0)
    bottom = max((y[node] + size(node) / 2 for node in y), default=0.0)
    place = lambda node: (column[node], y[node] - top)
    return Layout({n: place(n) for n in graph}, [[*map(place, r)] for r in routes], bottom - top)


def _columns_of(graph: "nx.DiGraph[Any]") -> dict[Any, int]:
    """As far left as can be; then further right where that makes the arrows no longer."""
    column = {
        node: k for k, nodes in enumerate(nx.topological_generations(graph)) for node in nodes
    }
    for node in reversed(list(column)):
        if graph.out_degree(node) > graph.in_degree(node):
            column[node] = min(column[later] for later in graph.successors(node)) - 1
    return column


def _untangled(steps: "nx.DiGraph[Any]", column: Mapping[Any, int]) -> Columns:
    """The order within each column with the fewest crossings that the barycentre rule finds."""
    columns = [[n for n in column if column[n] == k] for k in sorted(set(column.values()))]
    random, tried = Random(0), []
    for _ in range(_STARTS):
        row = {node: float(k) for nodes in columns for k, node in enumerate(nodes)}
        for sweep in range(_SWEEPS):
            neighbours = steps.succ if sweep % 2 else steps.pred
            for nodes in reversed(columns) if sweep % 2 else columns:
                wish = {n: fmean([row[m] for m in neighbours[n]] or [row[n]]) for n in nodes}
                nodes.sort(key=wish.__getitem__)
                row |= {node: k for k, node in enumerate(nodes)}
        crossings = sum(
            (row[a] - row[c]) * (row[b] - row[d]) < 0
            for nodes in columns
            for (a, b), (c, d) in combinations(steps.out_edges(nodes), 2)
        )
        tried.append((crossings, columns))
        columns = [random.sample(nodes, len(nodes)) for nodes in columns]
    return min(tried, key=lambda attempt: attempt[0])[1]
