"""The links of a file while they are still text, and the choice of their relation and weight."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.notation import Notation, is_missing, is_number, whole_number
from ctwm_verify.files.source import Source, choose
from ctwm_verify.files.text import key, shown, tidy
from ctwm_verify.model.network import some
from ctwm_verify.model.numbers import exact
from ctwm_verify.model.sources import Links

WEIGHT_NAMES = ("weight", "weights", "edgeweight", "w", "value", "strength", "influence", "count")
"""In order of preference."""

_RELATION_NAMES = ("relation", "layer", "kind")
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
    sources: list[int] = field(default_factory=list)
    targets: list[int] = field(default_factory=list)
    places: list[int] = field(default_factory=list)
    mutual: list[bool] = field(default_factory=list)
    attributes: dict[str, dict[int, str]] = field(default_factory=dict)
    """For each attribute, its text on each edge that has it."""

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

    def named(self, names: Iterable[str]) -> str | None:
        """The first attribute that goes by one of the names."""
        by_key = {key(name): name for name in reversed(self.attributes)}
        return next((by_key[name] for name in names if name in by_key), None)


def numbered_labels(count: int) -> list[str]:
    return [str(k) for k in range(1, limits.check_nodes(count) + 1)]


def labels_or_ids(source: Source, ids: Sequence[str], names: Sequence[str | None]) -> list[str]:
    """The nodes' names, unless two are alike: then their ids, so that no nodes are merged."""
    labels = [tidy(name or "") or tidy(id_) for id_, name in zip(ids, names, strict=True)]
    if (twice := repeated(labels)) is None:
        return labels
    source.notes.append(f"Two nodes are labelled {shown(twice)}, so all go by their ids.")
    return [tidy(id_) for id_ in ids]


def repeated(names: Iterable[str]) -> str | None:
    """The first name that comes twice."""
    seen = set()
    for name in names:
        if name in seen:
            return name
        seen.add(name)
    return None


def weighed(source: Source, edges: Edges, fallback: str | None = None) -> Reading:
    """Keep one relation and read its weights, from `fallback` if no attribute is named as one."""
    limits.check_nodes(len(edges.labels))
    relation, kept = _one_relation(source, edges)
    name = _weight_name(source, edges, fallback)
    weights = [Fraction(1)] * len(kept) if name is None else _weights(source, edges, name, kept)
    if not edges.is_matrix:
        _describe_weights(source, edges, name, relation)
        if zeros := len(weights) - sum(map(bool, weights)):
            source.notes.append(f"A weight of 0 makes no link: {zeros:,} in all.")
    sources, targets = [edges.sources[k] for k in kept], [edges.targets[k] for k in kept]
    links = Links(len(edges.labels), sources, targets, weights, edges.labels)
    mutual = [edges.mutual[k] for k in kept] if any(edges.mutual) else ()
    return Reading(edges.kind, links, mutual, edges.is_matrix)


def is_numeric(texts: Iterable[str]) -> bool:
    """Whether most of an attribute's values are numbers."""
    given = [text for text in texts if not is_missing(text)]
    return 2 * sum(map(is_number, given)) > len(given)


def _one_relation(source: Source, edges: Edges) -> tuple[str | None, Sequence[int]]:
    wanted, everything = source.options.relation, range(len(edges.places))
    name = edges.named(_RELATION_NAMES if wanted is None else (*_RELATION_NAMES, "type"))
    if name is None and not edges.relations:
        if wanted is not None:
            choose([], wanted, "relation", "--relation")
        return None, everything
    texts = edges.attributes.get(name or "", {})
    of_edge = [texts.get(k) or "unnamed" for k in everything]
    relations = list(dict.fromkeys([*edges.relations, *of_edge]))
    if wanted == "all" and wanted not in relations:
        source.notes.append(f"All relations are taken together: {some(relations)}.")
        return name, everything
    chosen = relations[choose(relations, wanted, "relation", "--relation NAME (or all)")]
    if len(relations) > 1:
        source.notes.append(f"Of {len(relations)} relations, only {shown(chosen)} is read.")
    return name, [k for k in everything if of_edge[k] == chosen]


def _weight_name(source: Source, edges: Edges, fallback: str | None) -> str | None:
    wanted = source.options.weight
    if wanted is None:
        return edges.named(WEIGHT_NAMES) or fallback
    if edges.is_matrix:
        raise InputError("--weight does not apply to a matrix, whose entries are the weights")
    if wanted.casefold() == "none" and wanted not in edges.attributes:
        return None
    names = list(edges.attributes)
    if wanted.isdecimal() and wanted not in names:
        wanted = f"column {wanted}"
    return names[choose(names, wanted, "weight attribute", "--weight")]


def _weights(source: Source, edges: Edges, name: str, kept: Sequence[int]) -> list[Fraction]:
    given = edges.attributes[name]
    default = edges.default_weight if key(name) == "weight" else None
    texts = [given.get(k, default or "") for k in kept]
    if default and (absent := sum(k not in given for k in kept)):
        source.notes.append(f"Links without a weight have weight {default}: {absent:,} in all.")
    number = exact if edges.separator is None else _typed_number(source, edges, texts)
    values: dict[str, Fraction] = {}
    for k, text in zip(kept, texts, strict=True):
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
    return [values[text] for text in texts]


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
