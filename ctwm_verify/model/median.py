"""Weighted medians (Definition 1) and the tie-break of Med (Definition 2)."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.model.numbers import exact


def median_range(values: Sequence[Any], weights: Sequence[int | Fraction]) -> tuple[Any, Any]:
    """The lowest and the highest weighted median. Weights are exact, on any positive scale."""
    total = sum(weights)
    reached: int | Fraction = 0
    lowest = None
    for k in sorted(range(len(values)), key=values.__getitem__):
        reached += weights[k]
        if lowest is None and 2 * reached >= total:
            lowest = values[k]
        if 2 * reached > total:
            return lowest, values[k]
    raise InputError("the weights are all zero")


def nearest_median(values: Sequence[Any], weights: Sequence[int | Fraction], own: Any) -> Any:
    """Med for one node: its own opinion, clamped between the lowest and the highest median.

    Definition 1 ranges over opinions of weight zero too, the node's own among them, so a node
    between two tied halves stays where it is.

    >>> nearest_median([0, 10], [1, 1], own=3)
    3
    """
    lowest, highest = median_range(values, weights)
    return min(max(own, lowest), highest)


def weighted_medians(values: Iterable[object], weights: Iterable[object]) -> list[Fraction]:
    """Every weighted median of `values`, in increasing order. Weights are scaled to sum to 1.

    >>> [int(m) for m in weighted_medians([10, 20, 30], [0.1, 0.7, 0.8])]
    [20, 30]
    """
    if hasattr(values, "iloc") and hasattr(weights, "iloc"):  # two pandas series pair up by label
        values, weights = _aligned(values, weights)
    x, w = [exact(v) for v in values], [exact(v) for v in weights]
    if len(x) != len(w):
        raise InputError(f"there are {len(x)} values but {len(w)} weights")
    if any(weight < 0 for weight in w):
        raise InputError(f"weight {w.index(min(w)) + 1} is negative")
    lowest, highest = median_range(x, w)
    return sorted({value for value in x if lowest <= value <= highest})


def _aligned(values: Any, weights: Any) -> tuple[Any, Any]:
    if values.index.equals(weights.index):
        return values, weights
    if set(values.index) != set(weights.index) or not weights.index.is_unique:
        raise InputError("the values and the weights have different labels")
    return values, weights.loc[values.index]
