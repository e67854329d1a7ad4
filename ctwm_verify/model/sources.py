"""The links of a matrix or graph that is already in memory."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Number
from typing import Any

import numpy as np

from ctwm_verify.errors import InputError
from ctwm_verify.model import frames
from ctwm_verify.model.names import WEIGHT_NAMES, first_named, key


@dataclass(frozen=True)
class Links:
    """Node `sources[k]` listens to `targets[k]` with `weights[k]`, not yet checked or scaled."""

    size: int
    sources: Any
    targets: Any
    weights: Any
    labels: Sequence[object] | None = None
    floats: Any = None
    """If a reader has found the weights to be tame and not negative, a float near each."""
    aliases: Mapping[str, int] = field(default_factory=dict)
    """Other names of the nodes, such as their ids in a graph file."""
    notes: Sequence[str] = ()


def links_of(W: Any) -> Links:
    """Read nested lists, a NumPy array, a SciPy sparse matrix, a graph or a data frame."""
    if frames.is_frame(W):
        return frames.readers().frame_links(W)
    if hasattr(W, "is_directed") and hasattr(W, "edges"):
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
    edges = list(graph.edges(data=True))
    numeric = dict.fromkeys(
        name
        for _, _, data in edges
        for name, value in data.items()
        if isinstance(name, str) and (isinstance(value, Number) or key(name) == "weight")
    )
    name, notes = first_named(numeric, WEIGHT_NAMES), []
    if name not in (None, "weight"):
        notes.append(f"The weights are taken from {name!r}.")
    spellings = [name, *(other for other in numeric if name and key(other) == key(name))]
    weights = [next((data[s] for s in spellings if s in data), ...) for _, _, data in edges]
    if name and (absent := sum(weight is ... for weight in weights)):
        notes.append(f"Links without a weight have weight 1: {absent:,} in all.")
    if unused := [other for other in numeric if other not in spellings]:
        start = "" if name else "Every link has weight 1. "
        notes.append(f"{start}Not used: {', '.join(unused)}.")
    links = [
        (index[u], index[v], 1 if weight is ... else weight)
        for (u, v, _), weight in zip(edges, weights, strict=True)
    ]
    if not graph.is_directed():
        links += [(j, i, w) for i, j, w in links if i != j]
    sources, targets, given = zip(*links, strict=True) if links else ((), (), ())
    return Links(len(index), sources, targets, given, list(index), notes=notes)
