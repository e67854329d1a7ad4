"""From a file's edges to a network's links: one relation, its weights, and who listens to whom."""

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import compress
from typing import Any

import numpy as np

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.edges import Edges
from ctwm_verify.files.notation import TRUTH_VALUES, Notation, is_missing, is_number, shows_point
from ctwm_verify.files.source import Source, choose
from ctwm_verify.files.text import shown
from ctwm_verify.model.names import WEIGHT_NAMES, first_named, key
from ctwm_verify.model.network import some
from ctwm_verify.model.numbers import TAME, exact, rounded
from ctwm_verify.model.sources import Links

_RELATION_NAMES = ("relation", "layer", "kind")
_BOOKKEEPING = {"id", "key", "networkxkey", "edgeid", ""}


def links_in(source: Source, edges: Edges) -> Links:
    """Every link from listener to speaker, with notes of which the first gives the direction."""
    n, options = limits.check_nodes(len(edges.labels)), source.options
    relation = _keep_one_relation(source, edges)
    name, count = _weight_name(source, edges), len(edges.sources)
    weights, floats = _weights(source, edges, name) if name else (np.ones(count, int), None)
    if not edges.is_matrix:
        _describe_weights(source, edges, name, relation)
        if zeros := count - np.count_nonzero(weights if floats is None else floats):
            source.notes.append(f"A weight of 0 makes no link: {zeros:,} in all.")
    notes = [f"Read as {edges.kind}: {_direction(source, edges)}.", *source.notes]
    ends = (edges.targets, edges.sources) if options.reverse else (edges.sources, edges.targets)
    links = Links(n, *ends, weights, edges.labels, floats, edges.aliases, notes)
    if options.undirected and not any(edges.mutual) and _is_given_both_ways(links):
        notes.insert(1, "Each link is already given both ways, so none is added.")
    elif options.undirected or any(edges.mutual):
        return _mirrored(links, options.undirected or np.array(edges.mutual))
    return links


def _keep_one_relation(source: Source, edges: Edges) -> str | None:
    """Keep the edges of the relation that is wanted, and name the attribute that tells it."""
    wanted = source.options.relation
    name = first_named(edges.attributes, _RELATION_NAMES + ("type",) * (wanted is not None))
    if name is None and not edges.relations and wanted is None:
        return None
    of_edge = [text or "unnamed" for text in edges.values(name)] if name else []
    relations = list(dict.fromkeys([*edges.relations, *of_edge]))
    if wanted == "all" and relations and wanted not in relations:
        source.notes.append(f"All relations are taken together: {some(relations)}.")
        return name
    chosen = relations[choose(relations, wanted, "relation", "--relation NAME (or all)")]
    if len(relations) > 1:
        source.notes.append(f"Of {len(relations)} relations, only {shown(chosen)} is read.")
        is_kept = [relation == chosen for relation in of_edge]
        new = {old: k for k, old in enumerate(compress(range(len(is_kept)), is_kept))}
        for title, given in edges.attributes.items():
            pairs = given.items() if isinstance(given, dict) else enumerate(given)
            edges.attributes[title] = {new[old]: text for old, text in pairs if old in new}
        for field in ("sources", "targets", "places", "mutual"):
            setattr(edges, field, list(compress(getattr(edges, field), is_kept)))
    return name


def _weight_name(source: Source, edges: Edges) -> str | None:
    wanted = source.options.weight
    if wanted is None:
        return edges.weight or first_named(edges.attributes, WEIGHT_NAMES)
    if edges.is_matrix:
        raise InputError("--weight does not apply to a matrix, whose entries are the weights")
    if wanted.casefold() == "none" and wanted not in edges.attributes:
        return None
    names = list(edges.attributes)
    if wanted.isdecimal() and wanted not in names:
        wanted = f"column {wanted}"
    return names[choose(names, wanted, "weight attribute", "--weight")]


def _weights(source: Source, edges: Edges, name: str) -> tuple[Any, Any]:
    """The weights, and their floats if they are tame. Plain decimals stay text."""
    default = edges.default_weight if key(name) in ("weight", "builtin") else None
    texts, stand_in = edges.values(name, default or ""), source.options.missing
    if default and (absent := len(texts) - len(edges.attributes[name])):
        source.notes.append(f"Links without a weight have weight {default}: {absent:,} in all.")
    is_array = isinstance(texts, np.ndarray)  # of numbers, which the network checks itself
    if stand_in and any(gaps := texts != texts if is_array else list(map(is_missing, texts))):
        source.notes.append(f"Missing weights count as {stand_in}: {sum(gaps):,} in all.")
        texts = [stand_in if is_gap else text for text, is_gap in zip(texts, gaps, strict=True)]
    if is_array:
        return texts, None
    if texts and texts[0] in TRUTH_VALUES:
        texts = [TRUTH_VALUES.get(text, text) for text in texts]
    if (floats := rounded(texts)) is not None and (edges.separator is None or shows_point(texts)):
        return texts, floats
    values: dict[str, Any] = dict.fromkeys(texts)
    number: Any = exact
    if edges.separator is not None:
        notation = Notation.of(values, source.options.decimal, edges.separator)
        source.notes.extend(notation.doubts(values))
        number = notation.number
    for text in values:
        try:
            if is_missing(text):
                mark = f" ({shown(text)})" if text else ""
                raise InputError(
                    f"the weight is missing{mark}; --missing 0 reads such gaps as no link"
                )
            values[text] = weight = number(text)
            if weight.numerator < 0:
                raise InputError(f"the weight {text} is negative")
        except InputError as error:
            k = texts.index(text)
            row, column = edges.labels[edges.sources[k]], edges.labels[edges.targets[k]]
            place = f"{edges.unit} {edges.places[k]}, " if edges.unit else ""
            no_weights = not edges.is_matrix and not any(map(is_number, values))
            hint = f"; if {shown(name)} holds no weights, pass --weight none" if no_weights else ""
            raise InputError(f"{place}row {row}, column {column}: {error}{hint}") from None
    is_tame = all(not weight or 1 / TAME < weight < TAME for weight in values.values())
    close = {text: float(weight) for text, weight in values.items() if is_tame}
    floats = np.fromiter(map(close.__getitem__, texts), float) if is_tame else None
    return list(map(values.__getitem__, texts)), floats


def _describe_weights(source: Source, edges: Edges, name: str | None, relation: str | None) -> None:
    others = (other for other in edges.attributes if other not in (name, relation))
    unused = [other for other in others if key(other) not in _BOOKKEEPING]
    if name is not None and (unused or name != "weight"):
        source.notes.append(f"The weights are taken from {shown(name)}.")
    if unused:
        start = "Every link has weight 1. " if name is None else ""
        source.notes.append(f"{start}Not used: {some(unused)}; --weight NAME chooses the weights.")


def _direction(source: Source, edges: Edges) -> str:
    declared, reverse = sum(edges.mutual), source.options.reverse
    if source.options.undirected or 0 < declared == len(edges.mutual):
        reason = "--undirected" if source.options.undirected else "the file is undirected"
        return f"each link goes both ways, so its two nodes listen to each other ({reason})"
    link = "the entry in row i, column j" if edges.is_matrix else "a link from i to j"
    meaning = "j listens to i (--reverse)" if reverse else "i listens to j (--reverse turns this)"
    both = f"; {declared:,} undirected links go both ways" if declared else ""
    return f"{link} says that {meaning}{both}"


def _is_given_both_ways(links: Links) -> bool:
    """If so, mirroring would double every link against the self-loops."""
    pairs = list(zip(links.sources, links.targets, strict=True))
    given = set(compress(pairs, links.weights if links.floats is None else links.floats))
    if any((j, i) not in given for i, j in given):
        return False
    totals: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
    try:
        for pair, weight in zip(pairs, links.weights, strict=True):
            totals[pair] += exact(weight)
    except InputError:
        return False  # the network refuses this weight, by row and column
    return all(totals[i, j] == totals[j, i] for i, j in given)


def _mirrored(links: Links, mutual: Any) -> Links:
    sources, targets = np.asarray(links.sources), np.asarray(links.targets)
    back = np.flatnonzero(mutual & (sources != targets))
    weights = np.asarray(links.weights, getattr(links.weights, "dtype", object))
    return replace(
        links,
        sources=np.append(sources, targets[back]),
        targets=np.append(targets, sources[back]),
        weights=np.append(weights, weights[back]),
        floats=None if links.floats is None else np.append(links.floats, links.floats[back]),
    )
