"""The graph of decisive or of essential links, and whether it has a globally reachable node."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.model.links import RowLinks
from ctwm_verify.model.network import Network


@dataclass(frozen=True)
class LinkGraph:
    """The links that have one property. Nodes are given by label.

    Attributes
    ----------
    links, undecided : tuple of pairs
        Any link in neither is proved not to have the property.
    certificates : mapping
        For each node with such links, the lightest of them and a set θ that it tips past 1/2.
    reachable_node : str or None
        A node that every node reaches by `links`.
    closed_groups : pair of tuples, or None
        Two disjoint groups that no link leaves, undecided ones included. No node is then
        globally reachable.
    """

    links: tuple[tuple[str, str], ...]
    undecided: tuple[tuple[str, str], ...]
    certificates: Mapping[str, tuple[str, tuple[str, ...]]] = field(repr=False)
    reachable_node: str | None
    closed_groups: tuple[tuple[str, ...], ...] | None

    @property
    def has_reachable_node(self) -> bool | None:
        """Whether some node is globally reachable; None if that hangs on undecided links."""
        if self.reachable_node is not None:
            return True
        return False if self.closed_groups else None


def link_graph(network: Network, rows: Sequence[RowLinks | None], loops: bool = True) -> LinkGraph:
    """Put the rows together. In one that is None all links are undecided; `loops` too, if asked."""
    n, labels = len(network), np.array(network.labels, object)
    named = lambda nodes: tuple(labels[list(nodes)])
    known = {i: row for i, row in enumerate(rows) if row is not None}
    pairs = lambda links: np.array(list(links), dtype=np.int64).reshape(-1, 2)
    proved = pairs((i, j) for i, row in known.items() for j in row.proved)
    undecided = pairs((i, j) for i, row in known.items() for j in row.undecided)
    if len(known) < n:
        links = np.stack([np.repeat(np.arange(n), np.diff(network.indptr)), network.indices], 1)
        is_open = ~np.isin(links[:, 0], list(known)) & (loops | (links[:, 0] != links[:, 1]))
        undecided = np.concatenate([undecided, links[is_open]])
        undecided = undecided[undecided[:, 0].argsort(kind="stable")]
    # More links can only help a node to be reached, so each answer takes the side against it.
    groups = _closed_groups(n, proved)
    reachable = labels[groups[0][0]] if len(groups) == 1 else None
    if len(undecided):
        groups = _closed_groups(n, np.concatenate([proved, undecided]))
    return LinkGraph(
        links=tuple(zip(*labels[proved.T].tolist(), strict=True)),
        undecided=tuple(zip(*labels[undecided.T].tolist(), strict=True)),
        certificates={
            labels[i]: (labels[row.lightest], named(row.theta))
            for i, row in known.items()
            if row.lightest is not None
        },
        reachable_node=reachable,
        closed_groups=tuple(map(named, groups)) if len(groups) == 2 else None,
    )


def _closed_groups(n: int, links: NDArray[np.int64]) -> list[list[int]]:
    """The largest two strong components that no link leaves, or the only one."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    sources, targets = links.T
    graph = csr_array((np.ones(len(links)), (sources, targets)), shape=(n, n))
    count, component = connected_components(graph, connection="strong")
    left = component[sources[component[sources] != component[targets]]]
    closed = np.flatnonzero(np.bincount(left, minlength=count) == 0)
    largest = closed[np.argsort(-np.bincount(component)[closed], kind="stable")[:2]]
    return sorted(np.flatnonzero(component == c).tolist() for c in largest)
