"""The links and ties of every row, with the easy questions answered first."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

from ctwm_verify.model.links import RowLinks, decisive_links, essential_links, tie
from ctwm_verify.model.network import Network
from ctwm_verify.model.subset_sum import FULL_EFFORT, TooHard

_EFFORTS = (2**8, 2**12, 2**16, FULL_EFFORT)


@dataclass(frozen=True)
class RowFacts:
    """What is known of one row so far."""

    decisive: RowLinks
    essential: RowLinks
    tie: tuple[int, ...] | None = None
    tie_decided: bool = False

    @property
    def decided(self) -> bool:
        return self.tie_decided and not (self.decisive.undecided or self.essential.undecided)


def _unexamined(network: Network, i: int) -> RowFacts:
    """A row of which nothing is known."""
    neighbours = tuple(network.indices[network.indptr[i] : network.indptr[i + 1]].tolist())
    return RowFacts(RowLinks((), neighbours), RowLinks((), tuple(j for j in neighbours if j != i)))


def examine_rows(network: Network) -> Iterator[dict[int, RowFacts]]:
    """Yield batches of rows. A row that stays open comes again, after more effort."""
    rows: dict[int, RowFacts | None] = dict.fromkeys(range(len(network)))
    for effort in _EFFORTS:
        batch, sent = {}, time.monotonic()
        for i in rows:
            batch[i] = rows[i] = _examined(network, i, rows[i] or _unexamined(network, i), effort)
            if effort > _EFFORTS[0] or time.monotonic() > sent + 0.05:
                yield batch
                batch, sent = {}, time.monotonic()
        yield batch
        rows = {i: facts for i, facts in rows.items() if not (facts and facts.decided)}


def _examined(network: Network, i: int, known: RowFacts, effort: int) -> RowFacts:
    decisive, essential = known.decisive, known.essential
    if decisive.undecided:
        decisive = decisive_links(network, i, effort)
    if essential.undecided:
        essential = essential_links(network, i, effort)
    try:
        half = known.tie if known.tie_decided else tie(network, i, effort)
    except TooHard:
        return RowFacts(decisive, essential)
    return RowFacts(decisive, essential, half, tie_decided=True)
