"""The links of a matrix or graph that is already in memory."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ctwm_verify.errors import InputError


@dataclass(frozen=True)
class Links:
    """Node `sources[k]` listens to `targets[k]` with `weights[k]`, not yet checked or scaled."""

    size: int
    sources: Any
    targets: Any
    weights: Any
    labels: Sequence[object] | None = None


def links_of(W: Any) -> Links:
    """Read nested lists, a NumPy array, a SciPy sparse matrix or a NetworkX graph."""
    if hasattr(W, "is_directed"):
        return _graph_links(W)
    if hasattr(W, "tocoo"):
        matrix = W.tocoo()
        return Links(_side(matrix.shape), matrix.row, matrix.col, matrix.data)
    if isinstance(W, np.ma.MaskedArray):
        W = W.tolist()  # masked entries become missing weights, and are refused
    if hasattr(W, "__array__") and (array := np.asarray(W)).dtype.kind in "biuf":
        size = _side(array.shape)
        sources, targets = np.nonzero(array)
        return Links(size, sources, targets, array[sources, targets])
    return _nested_links(np.asarray(W).tolist() if hasattr(W, "__array__") else W)


def _side(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"the influence matrix must be square, but its shape is {shape}")
    return shape[0]


def _nested_links(W: Any) -> Links:
    if isinstance(W, str | bytes | dict) or not hasattr(W, "__len__"):
        raise InputError(
            f"expected a square matrix or a NetworkX graph, not {type(W).__name__}; "
            "read_network opens files"
        )
    n = len(W)
    sources, targets, weights = [], [], []
    for i, row in enumerate(W):
        if isinstance(row, str | dict) or not hasattr(row, "__len__") or len(row) != n:
            raise InputError(f"row {i + 1} must hold {n} weights, as the matrix has {n} rows")
        for j, weight in enumerate(row):
            if not (isinstance(weight, int | float) and weight == 0):
                sources.append(i)
                targets.append(j)
                weights.append(weight)
    return Links(n, sources, targets, weights)


def _graph_links(graph: Any) -> Links:
    index = {node: i for i, node in enumerate(graph)}
    links = [(index[u], index[v], w) for u, v, w in graph.edges(data="weight", default=1)]
    if not graph.is_directed():
        links += [(j, i, w) for i, j, w in links if i != j]
    sources, targets, weights = zip(*links, strict=True) if links else ((), (), ())
    return Links(len(index), sources, targets, weights, list(index))
