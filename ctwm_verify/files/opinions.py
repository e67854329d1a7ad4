"""Read one opinion for each node of a network."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.files.arrays import variables
from ctwm_verify.files.grid import MOST_TITLE_ROWS, Grid, Row, split_text, title_notes, usual_width
from ctwm_verify.files.json_networks import json_text, looks_like_json, parse_json
from ctwm_verify.files.notation import Notation, is_missing, is_number, is_word
from ctwm_verify.files.sheets import read_sheets, with_data
from ctwm_verify.files.source import FilePath, Options, Source, opened
from ctwm_verify.files.text import key, shown, tidy
from ctwm_verify.model.network import Network, some

_LABEL_NAMES = ("label", "node", "name", "id", "agent", "person")
_VALUE_NAMES = ("value", "opinion", "opinions", "x", "x0", "state")


def read_opinions(
    path: FilePath,
    network: Network,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    tell: Callable[[str], object] = lambda note: None,
) -> list[Fraction]:
    """The opinions in node order: by label from `label,value` rows, or by position from a column.

    Parameters
    ----------
    encoding, decimal
        As for `read_network`.
    tell : callable, optional
        Is given each note on how the file was read.
    """
    with opened(path, Options(encoding=encoding, decimal=decimal)) as source:
        if source.container in ("npy", "mat"):
            opinions = _from_values(source, network, _vector(source, len(network)))
        elif source.container is None and looks_like_json(source):
            opinions = _from_values(source, network, _json_opinions(parse_json(source.text)))
        else:
            opinions = _from_grid(source, network)
    for note in source.notes:
        tell(f"{path}: {note}")
    return opinions


class _Nodes:
    """Finds a node by its label, or else by the label in other letter case or as `3.0`."""

    def __init__(self, network: Network) -> None:
        self.labels = network.labels
        self._exact = {tidy(label): i for i, label in enumerate(network.labels)}
        self._folded: dict[str, int | None] = {}
        for label, i in self._exact.items():
            self._folded[self._fold(label)] = None if self._fold(label) in self._folded else i

    @staticmethod
    def _fold(label: str) -> str:
        return re.sub(r"^(\d+)\.0+$", r"\1", label.casefold())

    def find(self, label: str) -> int | None:
        return self._exact[label] if label in self._exact else self._folded.get(self._fold(label))

    def are(self, labels: Sequence[str]) -> bool:
        """Whether these are all the nodes, each once."""
        n = len(self.labels)
        return len(labels) == n and set(map(self.find, labels)) == set(range(n))


def _vector(source: Source, n: int) -> Any:
    arrays = variables(source).values()
    vectors = [
        array.ravel()
        for array in arrays
        if array.shape in ((n,), (n, 1), (1, n))
        and array.dtype.kind in "iuf"
        and hasattr(array, "ravel")
    ]
    if len(vectors) != 1:
        raise InputError(f"expected one vector of {n} numbers, but there are {len(vectors)}")
    return vectors[0]


def _json_opinions(document: Any) -> Any:
    """A list, or an object by label, which may lie under a key such as `x` or `state`."""
    for names in (("witness",), _VALUE_NAMES):
        if isinstance(document, dict):
            inner = (document.get(name) for name in names)
            document = next((each for each in inner if isinstance(each, list | dict)), document)
    if isinstance(document, dict):
        return {label: json_text(value) for label, value in document.items()}
    if not isinstance(document, list):
        raise InputError("expected a list of opinions, or an object with one for each label")
    return [json_text(value) for value in document]


def _from_values(source: Source, network: Network, values: Any) -> list[Fraction]:
    if isinstance(values, dict):
        nodes = _Nodes(network)
        pairs = [Row(0, [tidy(label), text]) for label, text in values.items()]
        return network.exact_opinions([row.cells[0] for row in _by_label(nodes, pairs)])
    source.notes.append(_position_note(network.labels))
    return network.exact_opinions(values)


def _from_grid(source: Source, network: Network) -> list[Fraction]:
    nodes = _Nodes(network)
    grid = _sheet(source) if source.container else _split(source, nodes)
    cells = _cells_in_node_order(source, nodes, grid.rows)
    texts = [row.cells[0] for row in cells]
    notation = Notation.of(texts, source.options.decimal, grid.separator)
    source.notes.extend(notation.doubts(texts))
    opinions = []
    for label, (line, (text,)) in zip(nodes.labels, cells, strict=True):
        try:
            opinions.append(notation.number(text))
        except InputError as error:
            raise InputError(f"line {line}, the opinion of node {label}: {error}") from None
    return opinions


def _sheet(source: Source) -> Grid:
    sheets = read_sheets(source)
    names = with_data(sheets)
    fitting = [name for name in names if len(names) == 1 or key(name) in _VALUE_NAMES]
    if len(fitting) != 1:
        raise InputError(f"there are several sheets ({some(names)}); name one `opinions`")
    return sheets[fitting[0]]


def _split(source: Source, nodes: _Nodes) -> Grid:
    """Split the text with the labels' help: `1,5` is node 1's opinion, or one and a half."""
    lines = [line.strip() for line in source.text.split("\n")]
    data = [line for line in lines if line and line[0] not in "#%"]
    n = len(nodes.labels)
    above, last = data[:-n], data[-n:]
    starts = [line.rpartition(",")[0].strip() for line in last]
    paired = bool(above) and ("," in above[-1] or not is_word(above[-1]))
    if len(last) == n and all(map(is_number, last)) and any(starts) and not paired:
        unlike_labels = len(set(starts)) < n and all(nodes.find(s) is None for s in starts)
        headed = bool(above) and key(above[-1]) in _VALUE_NAMES
        if source.options.decimal == "comma" or unlike_labels or headed or "" in starts:
            return split_text(source.text, source.notes, ";")
        if not nodes.are(starts):
            raise InputError(
                f"the labels before the commas ({some(starts)}) are not the nodes "
                f"({some(nodes.labels)}); if the commas are decimal, pass --decimal comma"
            )
        source.notes.append("Read as label,value rows; --decimal comma would make one column.")
    return split_text(source.text, source.notes, "," if nodes.are(starts) else None)


def _cells_in_node_order(source: Source, nodes: _Nodes, rows: list[Row]) -> list[Row]:
    """One row for each node, with its opinion as the only cell."""
    n, width, last = len(nodes.labels), usual_width(rows), rows[-1]
    if width == 1:
        return _by_position(source, nodes, rows)
    labelled = nodes.are([row.cells[0] for row in rows[-n:]]) and width == 2
    if not labelled and len(last.cells) == n:  # one row, perhaps below the labels
        if len(rows) > 1 and nodes.are(rows[-2].cells) and not any(map(is_word, last.cells)):
            if not any(is_number(row.cells[-1]) for row in rows[:-2]):
                pairs = zip(rows[-2].cells, last.cells, strict=True)
                return _by_label(nodes, [Row(last.line, list(pair)) for pair in pairs])
        elif len(rows) == 1 and (n != 2 or nodes.find(last.cells[0]) is None):
            return _by_position(source, nodes, [Row(last.line, [cell]) for cell in last.cells])
    return _by_label(nodes, _pairs(source, nodes, rows))


def _by_position(source: Source, nodes: _Nodes, rows: list[Row]) -> list[Row]:
    start = 0
    while start < len(rows) and is_word(rows[start].cells[0]):
        start += 1
    if len(rows) == len(nodes.labels) and start == 1 and key(rows[0].cells[0]) not in _VALUE_NAMES:
        start = 0  # no header, then, but a first opinion that is not a number
    if odd := next((row for row in rows[start:] if len(row.cells) > 1), None):
        raise InputError(
            f"line {odd.line} has {len(odd.cells)} cells in a file of one column "
            "(for decimal commas, pass --decimal comma)"
        )
    if len(rows) - start != len(nodes.labels):
        raise InputError(f"there are {len(rows) - start} opinions for {len(nodes.labels)} nodes")
    source.notes.extend([*title_notes(rows[:start]), _position_note(nodes.labels)])
    return rows[start:]


def _position_note(labels: Sequence[str]) -> str:
    return f"Matched by position to the nodes {some(labels)}."


def _pairs(source: Source, nodes: _Nodes, rows: list[Row]) -> list[Row]:
    """The label and the value of each row below the header."""
    for k, row in enumerate(rows[:MOST_TITLE_ROWS]):
        keys = [key(cell) for cell in row.cells]
        value = next((keys.index(name) for name in _VALUE_NAMES if name in keys), None)
        label = next((keys.index(name) for name in _LABEL_NAMES if name in keys), None)
        if value is not None and len(keys) == 2 and nodes.find(row.cells[0]) is None:
            label = 1 - value
        if value is not None and label is not None:
            source.notes.extend(title_notes(rows[:k]))
            return _columns(rows[k + 1 :], label, value, len(keys))
    start = 0
    while start < len(rows) - 1 and _is_heading(nodes, rows[start]):
        start += 1
    source.notes.extend(title_notes(rows[: max(start - 1, 0)]))
    return _columns(rows[start:], 0, 1, 2)


def _is_heading(nodes: _Nodes, row: Row) -> bool:
    if nodes.find(row.cells[0]) is not None:
        return False
    return (
        not row.cells[0]
        or len(row.cells) != 2
        or not (is_number(row.cells[1]) or is_missing(row.cells[1]))
    )


def _columns(rows: list[Row], label: int, value: int, width: int) -> list[Row]:
    if odd := next((row for row in rows if len(row.cells) > width), None):
        raise InputError(
            f"line {odd.line} has {len(odd.cells)} cells where {width} are expected; "
            "a header with the names `label` and `value` picks two columns out of more"
        )
    return [Row(row.line, [row.cell(label), row.cell(value)]) for row in rows]


def _by_label(nodes: _Nodes, pairs: list[Row]) -> list[Row]:
    found: dict[int, Row] = {}
    for line, (label, text) in pairs:
        place, i = f"line {line}: " if line else "", nodes.find(label)
        if i is None:
            raise InputError(
                f"{place}there is no node {shown(label)}; the nodes are {some(nodes.labels)}"
            )
        if i in found:
            raise InputError(f"{place}node {shown(label)} is given a second opinion")
        found[i] = Row(line, [text])
    if absent := [label for i, label in enumerate(nodes.labels) if i not in found]:
        raise InputError(f"no opinion is given for {some(absent)}")
    return [found[i] for i in range(len(found))]
