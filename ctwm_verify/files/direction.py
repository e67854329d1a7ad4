"""Settle who listens to whom, and say so."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Reading
from ctwm_verify.files.source import Source
from ctwm_verify.model.numbers import exact
from ctwm_verify.model.sources import Links


def directed_links(reading: Reading, source: Source) -> Links:
    """Every link from listener to speaker, with notes of which the first gives the direction."""
    links, reverse, undirected = reading.links, source.options.reverse, source.options.undirected
    mutual = [True] * len(links.weights) if undirected else reading.mutual
    notes = [f"Read as {reading.kind}: {_direction(reading, reverse, undirected)}."]
    if reverse:
        links = replace(links, sources=links.targets, targets=links.sources)
    if undirected and not reading.mutual and _is_given_both_ways(links):
        notes.append("Each link is already given both ways, so none is added.")
    elif mutual:
        links = _mirrored(links, mutual)
    return replace(links, notes=[*notes, *source.notes])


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
    sizes = links.weights if links.floats is None else links.floats
    given = {pair for pair, size in zip(pairs, sizes, strict=True) if size}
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
    sources, targets = np.asarray(links.sources), np.asarray(links.targets)
    back = np.flatnonzero(np.asarray(mutual) & (sources != targets))
    return replace(
        links,
        sources=np.append(sources, targets[back]),
        targets=np.append(targets, sources[back]),
        weights=[*links.weights, *(links.weights[k] for k in back.tolist())],
        floats=None if links.floats is None else np.append(links.floats, links.floats[back]),
    )
