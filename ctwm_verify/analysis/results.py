"""The answers of `analyze`, by label."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ctwm_verify.analysis.consensus import Consensus, checked
from ctwm_verify.analysis.graphs import LinkGraph, link_graph
from ctwm_verify.analysis.rows import RowFacts
from ctwm_verify.analysis.splits import split_around
from ctwm_verify.model.network import Network


@dataclass(frozen=True)
class Analysis:
    """What the theorems say of a network. Nodes are given by label, and None is undecided.

    Attributes
    ----------
    always_consensus : bool or None
        Whether every start reaches consensus (Theorem 12(1)).
    camps : pair of tuples, or None
        If not: two maximal cohesive sets that share out the nodes, the smaller first.
    consensus_certificate : mapping or None
        Its ``"kind"`` is ``"split"``, ``"size"``, ``"cases"``, ``"search"`` or ``"solver"``.
    decisive, essential : LinkGraph
        Each has `links`, `undecided`, `certificates`, `has_reachable_node`, `reachable_node`
        and `closed_groups`.
    ties : mapping
        For each node whose row has a tie, neighbours to which it gives exactly one half.
    undecided_ties : tuple of str
    """

    network: Network
    always_consensus: bool | None
    camps: tuple[tuple[str, ...], tuple[str, ...]] | None
    consensus_certificate: Mapping[str, Any] | None = field(repr=False)
    decisive: LinkGraph = field(repr=False)
    essential: LinkGraph = field(repr=False)
    ties: Mapping[str, tuple[str, ...]] = field(repr=False)
    undecided_ties: tuple[str, ...] = field(repr=False)

    @property
    def split(self) -> tuple[str, ...] | None:
        """The smaller camp: a proper maximal cohesive set."""
        return self.camps[0] if self.camps else None

    @property
    def start(self) -> dict[str, int] | None:
        """Opinions from which the camps never move: 1 in `split`, and 0 elsewhere."""
        if self.split is None:
            return None
        return dict.fromkeys(self.network.labels, 0) | dict.fromkeys(self.split, 1)

    @property
    def forces_disagreement(self) -> bool | None:
        """Whether the essential links force disagreement from almost every start.

        They do when no node is globally reachable by them. Theorem 12(2) says this of the
        decisive links, which is false at ties.
        """
        reachable = self.essential.has_reachable_node
        return None if reachable is None else not reachable

    @property
    def decided(self) -> bool:
        """Whether every question was answered."""
        still_open = self.decisive.undecided or self.essential.undecided or self.undecided_ties
        return self.always_consensus is not None and not still_open

    def plot(self, axes: Any = None) -> Any:
        """Draw the network with its camps, on Matplotlib `axes` if given. Returns the figure."""
        from ctwm_verify.analysis.picture import draw

        return draw(self.network, self.always_consensus, self.split or (), axes)


def assemble(
    network: Network, consensus: Consensus | None, rows: Sequence[RowFacts | None]
) -> Analysis:
    """Name the nodes, and draw the conclusions that need every row. None is an open row."""
    labels = network.labels
    named = lambda nodes: tuple(labels[i] for i in sorted(nodes))
    essential = link_graph(network, [row.essential if row else None for row in rows], loops=False)
    if essential.closed_groups and not (consensus and consensus.split):
        camp = split_around(network, map(network.index, essential.closed_groups[0]))
        if consensus or camp is None:  # closed groups are cohesive
            raise AssertionError("the essential links contradict the answer on consensus")
        consensus = checked(network, camp)
    split = consensus.split if consensus else None
    return Analysis(
        network,
        always_consensus=split is None if consensus else None,
        camps=(named(split), named(set(range(len(network))) - split)) if split else None,
        consensus_certificate=_certificate(consensus, labels) if consensus else None,
        decisive=link_graph(network, [row.decisive if row else None for row in rows]),
        essential=essential,
        ties={labels[i]: named(row.tie) for i, row in enumerate(rows) if row and row.tie},
        undecided_ties=named(i for i, row in enumerate(rows) if not (row and row.tie_decided)),
    )


def _certificate(consensus: Consensus, labels: Sequence[str]) -> dict[str, Any]:
    certificate: dict[str, Any] = {"kind": consensus.proof}
    if consensus.size:
        certificate["size"] = consensus.size
    if consensus.cases:
        certificate["cases"] = [None if i is None else labels[i] for i in consensus.cases]
    return certificate
