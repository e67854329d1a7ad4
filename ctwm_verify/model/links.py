"""Decisive links (Definition 4), essential links and ties, one row at a time.

A link (i, j) is *decisive* if some θ without j has mass(θ) < 1/2 < mass(θ ∪ {j}). It is
*essential*, which means that Medᵢ depends on xⱼ, if j ≠ i and some θ without i and j has
mass(θ) ≤ 1/2 < mass(θ ∪ {j}).

Either property passes to every heavier link k of the row: keep θ, or if k is in θ put j in its
place. So one θ, for the lightest such link, certifies the whole row.
"""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cache

from ctwm_verify.model.network import Network
from ctwm_verify.model.subset_sum import FULL_EFFORT, TooHard, find_subset


@dataclass(frozen=True)
class RowLinks:
    """The neighbours of one node whose links have a property. Nodes are positions.

    The links in neither `proved` nor `undecided` are proved not to have it.
    """

    proved: tuple[int, ...]
    undecided: tuple[int, ...] = ()
    lightest: int | None = None
    """The lightest of `proved`, which tips `theta` past one half."""
    theta: tuple[int, ...] = ()


def decisive_links(network: Network, i: int, effort: int = FULL_EFFORT) -> RowLinks:
    """The decisive links of node i.

    >>> torn = Network([[0, 1, 1], [0, 1, 0], [0, 0, 1]])
    >>> decisive_links(torn, 0).proved, essential_links(torn, 0).proved
    ((), (1, 2))
    """
    neighbours, weights, total = network.row(i)
    return _tipping(dict(zip(neighbours, weights, strict=True)), total, (total - 1) // 2, effort)


def essential_links(network: Network, i: int, effort: int = FULL_EFFORT) -> RowLinks:
    """The essential links of node i: the other nodes on whose opinions Medᵢ depends."""
    neighbours, weights, total = network.row(i)
    others = {j: weight for j, weight in zip(neighbours, weights, strict=True) if j != i}
    return _tipping(others, total, total // 2, effort)


def tie(network: Network, i: int, effort: int = FULL_EFFORT) -> tuple[int, ...] | None:
    """Neighbours to which node i gives exactly one half, or None. It may raise `TooHard`.

    >>> tie(Network([[0.1, 0.2, 0.3]] * 3), 0)
    (0, 1)
    """
    neighbours, weights, total = network.row(i)
    half = None if total % 2 else find_subset(weights, total // 2, total // 2, effort)
    if half is None:
        return None
    if 2 * sum(weights[k] for k in set(half)) != total:
        raise AssertionError(f"a wrong tie was found in row {network.labels[i]}")
    return tuple(neighbours[k] for k in half)


def _tipping(weights: dict[int, int], total: int, most: int, effort: int) -> RowLinks:
    """The links that lift some θ of weight at most `most` to more than half of `total`."""
    ranked = sorted(weights, key=weights.__getitem__)
    thetas: dict[int, tuple[int, ...]] = {}

    @cache
    def tips(j: int) -> bool | None:
        rest = [k for k in weights if k != j]
        least = total // 2 + 1 - weights[j]
        try:
            subset = find_subset([weights[k] for k in rest], least, most, effort)
        except TooHard:
            return None
        if subset is None:
            return False
        thetas[j] = tuple(rest[k] for k in subset)
        if not least <= sum(weights[k] for k in set(thetas[j])) <= most:
            raise AssertionError("a wrong certificate was found for a link")
        return True

    # Bisection stops between two links that it has tested, so what it skips follows from them.
    if ranked and tips(ranked[0]):
        first_open = first_proved = 0
    else:
        first_proved = bisect_left(ranked, True, key=lambda j: tips(j) is True)
        first_open = bisect_left(ranked, True, hi=first_proved, key=lambda j: tips(j) is not False)
    undecided = tuple(sorted(ranked[first_open:first_proved]))
    if first_proved == len(ranked):
        return RowLinks((), undecided)
    lightest = ranked[first_proved]
    return RowLinks(tuple(sorted(ranked[first_proved:])), undecided, lightest, thetas[lightest])
