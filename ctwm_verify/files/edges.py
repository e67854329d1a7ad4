"""The links of a file while they are still text, and the choice of their relation and weight."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.notation import (
    TRUTH_VALUES,
    Notation,
    is_missing,
    is_number,
    shows_point,
    whole_number,
)
from ctwm_verify.files.source import Source, choose
from ctwm_verify.files.text import shown, tidy
from ctwm_verify.model.names import WEIGHT_NAMES, first_named, key
from ctwm_verify.model.network import some
from ctwm_verify.model.numbers import exact, rounded
from ctwm_verify.model.sources import Links

NO_WEIGHT_TO_CHOOSE = "--weight does not apply to a matrix, whose entries are the weights"
_RELATION_NAMES = ("relation", "layer", "kind")
_ZERO = re.compile(r"0([.,]0+)?([eE]\+?0+)?")
_BOOKKEEPING = {"id", "key", "networkxkey", "edgeid", ""}


@dataclass(frozen=True)
class Reading:
    """What a reader found, before `--reverse` and `--undirected` apply."""

    kind: str
    links: Links
    mutual: Sequence[bool] = ()
    """For each link, whether the file calls it undirected. Empty if it calls none so."""
    is_matrix: bool = False


@dataclass
class Edges:
    """Every text format is parsed into this, so that all follow the same rules from here on."""

    kind: str
    labels: list[str]
    is_matrix: bool = False
    unit: str = "line"
    """What `places` count."""
    default_weight: str | None = None
    """What the format itself says that a link without a weight has."""
    separator: str | None = None
    """Of a grid, whose numbers may be typed in any notation."""
    relations: list[str] = field(default_factory=list)
    """The relations that the file declares, even if they have no links."""
    aliases: dict[str, int] = field(default_factory=dict)
    sources: Any = field(default_factory=list)
    targets: Any = field(default_factory=list)
    places: Any = field(default_factory=list)
    mutual: list[bool] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    """For each attribute, a list of its texts, or a dict of them by the edges that have it."""

    def add(
        self, place: int, i: int, j: int, attributes: Mapping[str, str], mutual: bool = False
    ) -> None:
        for name, text in attributes.items():
            self.attributes.setdefault(name, {})[len(self.places)] = text
        self.places.append(place)
        self.sources.append(i)
        self.targets.append(j)
        self.mutual.append(mutual)

    def node(self, text: str, line: int) -> int:
        """The position of the node with this number, counted from 1."""
        number = whole_number(text, f"line {line}: a node")
        if not 1 <= number <= len(self.labels):
            raise InputError(f"line {line}: node {number} is not among 1 to {len(self.labels)}")
        return number - 1

    def fill(self, cells: list[str], places: Sequence[int], columns: Sequence[int]) -> None:
        """Take all the links from a square matrix, given row after row."""
        entries = np.array(cells, dtype=object)
        zero = next(filter(_ZERO.fullmatch, cells[:100]), "0")
        given = entries != zero
        given[np.argmin(given)] = True  # one zero stays, as it may show the decimal mark
        rows, across = np.divmod(np.flatnonzero(given), len(columns))
        self.sources, self.targets = rows, np.asarray(columns)[across]
        self.places, self.attributes["weight"] = np.asarray(places)[rows], entries[given].tolist()

    def texts(self, name: str, absent: str = "") -> list[str]:
        given = self.attributes[name]
        if isinstance(given, list):
            return given
        return [given.get(k, absent) for k in range(len(self.places))]

    def keep(self, kept: list[int]) -> None:
        """Drop all other edges."""
        for name in ("sources", "targets", "places", "mutual"):
            values = getattr(self, name)
            setattr(self, name, [values[k] for k in kept] if len(values) else [])
        new = {old: k for k, old in enumerate(kept)}
        for name, given in self.attributes.items():
            pairs = enumerate(given) if isinstance(given, list) else given.items()
            self.attributes[name] = {new[old]: text for old, text in pairs if old in new}


def numbered_labels(count: int) -> list[str]:
    return list(map(str, range(1, limits.check_nodes(count) + 1)))


def labels_or_ids(source: Source, ids: Sequence[str], names: Sequence[str | None]) -> list[str]:
    """The nodes' names, unless two are alike: then their ids, so that no nodes are merged."""
    labels = [(name and tidy(name)) or id_ for id_, name in zip(ids, names, strict=True)]
    if (twice := repeated(labels)) is None:
        return labels
    source.notes.append(f"Two nodes are labelled {shown(twice)}, so all go by their ids.")
    return list(ids)


def repeated(names: Iterable[str]) -> str | None:
    """The first name that comes twice."""
    return next((name for name, times in Counter(names).items() if times > 1), None)


def weighed(source: Source, edges: Edges, weight: str | None = None) -> Reading:
    """Keep one relation and read its weights, from the attribute `weight` if the reader knows."""
    limits.check_nodes(len(edges.labels))
    relation = _one_relation(source, edges)
    name = _weight_name(source, edges, weight)
    count = len(edges.places)
    weights, floats = (
        ([1] * count, np.ones(count)) if name is None else _weights(source, edges, name)
    )
    if not edges.is_matrix:
        _describe_weights(source, edges, name, relation)
        if zeros := count - np.count_nonzero(weights if floats is None else floats):
            source.notes.append(f"A weight of 0 makes no link: {zeros:,} in all.")
    n = len(edges.labels)
    links = Links(n, edges.sources, edges.targets, weights, edges.labels, floats, edges.aliases)
    return Reading(edges.kind, links, edges.mutual if any(edges.mutual) else (), edges.is_matrix)


def _one_relation(source: Source, edges: Edges) -> str | None:
    """Keep the edges of the relation that is wanted, and name the attribute that tells it."""
    wanted = source.options.relation
    name = first_named(edges.attributes, _RELATION_NAMES + ("type",) * (wanted is not None))
    if name is None and not edges.relations:
        if wanted is not None:
            choose([], wanted, "relation", "--relation")
        return None
    of_edge = [text or "unnamed" for text in edges.texts(name)] if name else []
    relations = list(dict.fromkeys([*edges.relations, *of_edge]))
    if wanted == "all" and wanted not in relations:
        source.notes.append(f"All relations are taken together: {some(relations)}.")
        return name
    chosen = relations[choose(relations, wanted, "relation", "--relation NAME (or all)")]
    if len(relations) > 1:
        source.notes.append(f"Of {len(relations)} relations, only {shown(chosen)} is read.")
        edges.keep([k for k, relation in enumerate(of_edge) if relation == chosen])
    return name


def _weight_name(source: Source, edges: Edges, known: str | None) -> str | None:
    wanted = source.options.weight
    if wanted is None:
        return known or first_named(edges.attributes, WEIGHT_NAMES)
    if edges.is_matrix:
        raise InputError(NO_WEIGHT_TO_CHOOSE)
    if wanted.casefold() == "none" and wanted not in edges.attributes:
        return None
    names = list(edges.attributes)
    if wanted.isdecimal() and wanted not in names:
        wanted = f"column {wanted}"
    return names[choose(names, wanted, "weight attribute", "--weight")]


def _weights(source: Source, edges: Edges, name: str) -> tuple[list[Any], Any]:
    """Plain decimals stay text, and come with their floats. Anything else becomes fractions."""
    default = edges.default_weight if key(name) in ("weight", "builtin") else None
    texts = edges.texts(name, default or "")
    if default and (absent := len(texts) - len(edges.attributes[name])):
        source.notes.append(f"Links without a weight have weight {default}: {absent:,} in all.")
    if texts and texts[0] in TRUTH_VALUES:
        texts = [TRUTH_VALUES.get(text, text) for text in texts]
    if (floats := rounded(texts)) is not None and (edges.separator is None or shows_point(texts)):
        return texts, floats
    number = exact if edges.separator is None else _typed_number(source, edges, texts)
    values: dict[str, Fraction] = {}
    for k, text in enumerate(texts):
        if text in values:
            continue
        try:
            values[text] = _stand_in(source, text) if is_missing(text) else number(text)
            if values[text].numerator < 0:
                raise InputError(f"the weight {text} is negative")
        except InputError as error:
            row, column = edges.labels[edges.sources[k]], edges.labels[edges.targets[k]]
            place = f"{edges.unit} {edges.places[k]}, " if edges.unit else ""
            no_weights = not edges.is_matrix and not any(map(is_number, texts))
            hint = f"; if {shown(name)} holds no weights, pass --weight none" if no_weights else ""
            raise InputError(f"{place}row {row}, column {column}: {error}{hint}") from None
    if source.options.missing is not None and (filled := sum(map(is_missing, texts))):
        source.notes.append(
            f"Missing weights count as {source.options.missing}: {filled:,} in all."
        )
    return [values[text] for text in texts], None


def _typed_number(source: Source, edges: Edges, texts: list[str]) -> Callable[[str], Fraction]:
    notation = Notation.of(texts, source.options.decimal, edges.separator)
    source.notes.extend(notation.doubts(texts))
    return notation.number


def _stand_in(source: Source, text: str) -> Fraction:
    if source.options.missing is None:
        mark = f" ({shown(text)})" if text else ""
        raise InputError(f"the weight is missing{mark}; --missing 0 reads such gaps as no link")
    return exact(source.options.missing)


def _describe_weights(source: Source, edges: Edges, name: str | None, relation: str | None) -> None:
    unused = [
        other
        for other in edges.attributes
        if other not in (name, relation) and key(other) not in _BOOKKEEPING
    ]
    if name is not None and (unused or name != "weight"):
        source.notes.append(f"The weights are taken from {shown(name)}.")
    if unused:
        start = "Every link has weight 1. " if name is None else ""
        source.notes.append(f"{start}Not used: {some(unused)}; --weight NAME chooses the weights.")
