"""The graph of decisive or of essential links, and whether it has a globally reachable node."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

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


def link_graph(network: Network, rows: Sequence[RowLinks]) -> LinkGraph:
    """Put the rows together."""
    labels = network.labels
    named = lambda nodes: tuple(labels[i] for i in nodes)
    proved = [(i, j) for i, row in enumerate(rows) for j in row.proved]
    undecided = [(i, j) for i, row in enumerate(rows) for j in row.undecided]
    # More links can only help a node to be reached, so each answer takes the side against it.
    groups = _closed_groups(len(network), proved)
    reachable = labels[groups[0][0]] if len(groups) == 1 else None
    if undecided:
        groups = _closed_groups(len(network), proved + undecided)
    return LinkGraph(
        links=tuple((labels[i], labels[j]) for i, j in proved),
        undecided=tuple((labels[i], labels[j]) for i, j in undecided),
        certificates={
            labels[i]: (labels[row.lightest], named(row.theta))
            for i, row in enumerate(rows)
            if row.lightest is not None
        },
        reachable_node=reachable,
        closed_groups=tuple(map(named, groups)) if len(groups) == 2 else None,
    )


def _closed_groups(n: int, links: list[tuple[int, int]]) -> list[list[int]]:
    """The largest two strong components that no link leaves, or the only one."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    sources, targets = np.array(links, dtype=np.int64).reshape(-1, 2).T
    graph = csr_array((np.ones(len(links)), (sources, targets)), shape=(n, n))
    count, component = connected_components(graph, connection="strong")
    left = component[sources[component[sources] != component[targets]]]
    closed = np.setdiff1d(np.arange(count), left)
    largest = closed[np.argsort(-np.bincount(component)[closed], kind="stable")[:2]]
    return sorted(np.flatnonzero(component == c).tolist() for c in largest)
