"""Settle who listens to whom, and say so."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Reading
from ctwm_verify.model.numbers import exact
from ctwm_verify.model.sources import Links


def directed_links(reading: Reading, reverse: bool, undirected: bool) -> tuple[Links, list[str]]:
    """Every link from listener to speaker, and notes of which the first gives the direction."""
    links = reading.links
    mutual = [True] * len(links.weights) if undirected else reading.mutual
    notes = [f"Read as {reading.kind}: {_direction(reading, reverse, undirected)}."]
    if reverse:
        links = replace(links, sources=links.targets, targets=links.sources)
    if not any(mutual):
        return links, notes
    if not any(reading.mutual) and _is_given_both_ways(links):
        return links, [*notes, "Each link is already given both ways, so none is added."]
    return _mirrored(links, mutual), notes


def _direction(reading: Reading, reverse: bool, undirected: bool) -> str:
    declared = sum(reading.mutual)
    if undirected or 0 < declared == len(reading.mutual):
        reason = "--undirected" if undirected else "the file is undirected"
        return f"each link goes both ways, so its two nodes listen to each other ({reason})"
    link = "the entry in row i, column j" if reading.is_matrix else "a link from i to j"
    meaning = "j listens to i (--reverse)" if reverse else "i listens to j (--reverse turns this)"
    both = f"; {declared:,} undirected links go both ways" if declared else ""
    return f"{link} says that {meaning}{both}"


def _is_given_both_ways(links: Links) -> bool:
    """If so, mirroring would double every link against the self-loops."""
    pairs = list(zip(links.sources, links.targets, strict=True))
    given = {pair for pair, weight in zip(pairs, links.weights, strict=True) if weight}
    if any((j, i) not in given for i, j in given):
        return False
    totals: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
    try:
        for pair, weight in zip(pairs, links.weights, strict=True):
            totals[pair] += exact(weight)
    except InputError:
        return False  # the network refuses this weight, by row and column
    return all(totals[i, j] == totals[j, i] for i, j in given)


def _mirrored(links: Links, mutual: Sequence[bool]) -> Links:
    sources, targets, weights = list(links.sources), list(links.targets), list(links.weights)
    back = [k for k, both in enumerate(mutual) if both and sources[k] != targets[k]]
    return replace(
        links,
        sources=sources + [targets[k] for k in back],
        targets=targets + [sources[k] for k in back],
        weights=weights + [weights[k] for k in back],
    )
