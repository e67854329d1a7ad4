"""Two proofs that a network cannot split, both checked in exact arithmetic: sizes and cases.

A *split* is a partition into two cohesive camps. By Theorem 12(1), every start reaches consensus
exactly when there is none.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ctwm_verify.model.network import Network
from ctwm_verify.model.peeling import peel

Camp = frozenset[int]


@dataclass(frozen=True)
class Cases:
    """A case analysis that rules out every split.

    `tree[0]` is put in the first camp, as the camps can be swapped. The rest is a binary tree in
    preorder: a node joins the first camp in its first subtree and the second camp in the other,
    and None closes a case that is contradictory.
    """

    tree: tuple[int | None, ...]


def least_camp_size(network: Network) -> int:
    """A lower bound on the size of any cohesive set. Above n/2, there is no room for two."""
    needs = []
    for i in range(len(network)):
        span = slice(network.indptr[i], network.indptr[i + 1])
        shares, own = network.shares[span], network.indices[span] == i
        best_first = np.concatenate([[shares[own].sum()], np.sort(shares[~own])[::-1]])
        # Rounding errs towards reaching one half, so the size is never overstated.
        needs.append(1 + bisect_left(best_first.cumsum(), 0.5 - network.share_error(i)))
    return next(size for size, need in enumerate(sorted(needs), start=1) if need <= size)


def split_or_cases(network: Network, most_cases: int) -> Camp | Cases | None:
    """Try the cases, until one is a split or none is left. None if there are too many."""
    n = len(network)
    listeners = np.repeat(np.arange(n), np.diff(network.indptr))
    tree: list[int | None] = [most_stubborn(network)]
    pending: list[tuple[Camp, Camp]] = [(frozenset({most_stubborn(network)}), frozenset())]
    while pending:
        if len(tree) > most_cases:
            return None
        camps = _grown(network, *pending.pop())
        if camps is None:
            tree.append(None)
            continue
        first, second = camps
        if len(first) + len(second) == n:
            return first
        placed = np.zeros(n, dtype=bool)
        placed[list(first | second)] = True
        heard = np.bincount(network.indices, network.shares * (placed[listeners] + 0.1), n)
        node = int(np.where(placed, -1, heard).argmax())
        tree.append(node)
        pending += [(first, second | {node}), (first | {node}, second)]
    return Cases(tuple(tree))


def rules_out_splits(network: Network, tree: Sequence[int | None]) -> bool:
    """Whether `tree`, as in `Cases`, covers every case and each of them is contradictory."""
    if not tree or tree[0] is None:
        return False
    pending: list[tuple[Camp, Camp]] = [(frozenset({tree[0]}), frozenset())]
    for node in tree[1:]:
        if not pending:
            return False
        first, second = pending.pop()
        if node is not None:
            pending += [(first, second | {node}), (first | {node}, second)]
        elif _grown(network, first, second) is not None:
            return False
    return not pending


def most_stubborn(network: Network) -> int:
    """A node that is cohesive alone if there is one, or else the one most listened to."""
    n = len(network)
    looped = network.indices[np.repeat(np.arange(n), np.diff(network.indptr)) == network.indices]
    alone = (i for i in looped.tolist() if network.balance(i, i.__eq__) >= 0)
    return next(alone, int(np.bincount(network.indices, network.shares).argmax()))


def _grown(network: Network, first: Camp, second: Camp) -> tuple[Camp, Camp] | None:
    """Each camp with all who give way to it; None if they then overlap, or one is everyone."""
    first, second = (camp.union(peel(network, camp).order) for camp in (first, second))
    return None if first & second or len(network) in (len(first), len(second)) else (first, second)
