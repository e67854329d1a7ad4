"""What every reader gives: the links of a file, before anything is chosen or checked."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.notation import whole_number
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import shown, tidy


@dataclass
class Edges:
    """Every format is parsed into this, so that all follow the same rules from here on."""

    kind: str
    labels: Sequence[Any]
    is_matrix: bool = False
    unit: str = "line"
    """What `places` count."""
    weight: str | None = None
    """The attribute that holds the weights, if the reader knows."""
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
    """For each link, whether the file calls it undirected. Empty if it calls none so."""
    attributes: dict[str, Any] = field(default_factory=dict)
    """For each attribute, all its values, or a dict of them by the edges that have it."""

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
        zeros = (cell for cell in cells[:100] if cell[:1] == "0" and not cell.strip("0.,eE+"))
        given = entries != next(zeros, "0")
        given[np.argmin(given)] = True  # one zero stays, as it may show the decimal mark
        rows, across = np.divmod(np.flatnonzero(given), len(columns))
        self.sources, self.targets = rows, np.asarray(columns)[across]
        self.places, self.attributes["weight"] = np.asarray(places)[rows], entries[given].tolist()

    def values(self, name: str, absent: str = "") -> Any:
        given = self.attributes[name]
        if isinstance(given, dict):
            return [given.get(k, absent) for k in range(len(self.sources))]
        return given


def numbered_labels(count: int) -> Sequence[Any]:
    return range(1, limits.check_nodes(count) + 1)


def labels_or_ids(source: Source, ids: Sequence[Any], names: Sequence[str | None]) -> list[str]:
    """The nodes' names, unless two are alike: then their ids, so that no nodes are merged."""
    labels = [(name and tidy(name)) or str(id_) for id_, name in zip(ids, names, strict=True)]
    if (twice := repeated(labels)) is None:
        return labels
    source.notes.append(f"Two nodes are labelled {shown(twice)}, so all go by their ids.")
    return list(map(str, ids))


def repeated(names: Iterable[str]) -> str | None:
    """The first name that comes twice."""
    return next((name for name, times in Counter(names).items() if times > 1), None)
