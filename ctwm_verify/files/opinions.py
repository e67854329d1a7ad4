"""Read one opinion for each node of a network."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.files.arrays import lists_of_names, variables
from ctwm_verify.files.columns import INDEX_NAME
from ctwm_verify.files.grid import Grid, Row, column, split_text, usual_width
from ctwm_verify.files.json_tables import json_table, json_text, looks_like_json, parse_json
from ctwm_verify.files.margins import MOST_TITLE_ROWS, skipped, with_corner, without_footer
from ctwm_verify.files.notation import (
    Notation,
    counts_up,
    is_missing,
    is_number,
    is_numeric,
    is_word,
)
from ctwm_verify.files.sheets import read_sheets, with_data
from ctwm_verify.files.source import FilePath, Options, Source, choose, opened
from ctwm_verify.files.text import shown, tidy
from ctwm_verify.model.names import first_named, key
from ctwm_verify.model.network import Network, some

_LABEL_NAMES = ("label", "node", "name", "id", "agent", "person", "labels", "nodes", "names", "ids")
_VALUE_NAMES = ("opinion", "opinions", "value", "x0", "x", "state")
_RIVAL_NAMES = {"y", "attitude", "belief", "score", "view", "stance", "estimate", "rating"}
"""Beside one of these, `x` or `state` may well be something else than the opinion."""


def read_opinions(
    path: FilePath,
    network: Network,
    *,
    column: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    tell: Callable[[str], object] = lambda note: None,
) -> list[Fraction]:
    """The opinions in node order: by label wherever labels stand beside them, else by position.

    Parameters
    ----------
    column : str, optional
        The column, JSON key or variable that holds them, by name or number.
    encoding, decimal
        As for `read_network`.
    tell : callable, optional
        Is given each note on how the file was read.
    """
    with opened(path, Options(column=column, encoding=encoding, decimal=decimal)) as source:
        if source.container in ("npy", "mat"):
            opinions = _from_arrays(source, network)
        elif source.container:
            opinions = opinions_in(source, _sheet(source), network)
        elif looks_like_json(source):
            opinions = _from_json(source, network, parse_json(source.text))
        else:
            opinions = opinions_in(source, _split(source, _Nodes(network)), network)
    for note in source.notes:
        tell(f"{path}: {note}")
    return opinions


def opinions_in(source: Source, grid: Grid, network: Network) -> list[Fraction]:
    """The opinions in a table."""
    nodes = _Nodes(network)
    rows = with_corner(source, grid, without_footer(source, grid.rows))
    cells = _cells_in_node_order(source, nodes, rows)
    texts = column(cells, 0)
    notation = Notation.of(texts, source.options.decimal, grid.separator)
    source.notes.extend(notation.doubts(texts))
    opinions = []
    for label, (line, (text,)) in zip(nodes.labels, cells, strict=True):
        try:
            opinions.append(notation.number(text))
        except InputError as error:
            place = f"line {line}, " if line else ""
            raise InputError(f"{place}the opinion of node {label}: {error}") from None
    return opinions


class _Nodes:
    """Finds a node by its label, or else by the label in other letter case or as `3.0`."""

    def __init__(self, network: Network) -> None:
        self.labels = network.labels
        self._exact = {tidy(label): i for label, i in network.positions.items()}
        self._folded: dict[str, int | None] = {}
        for label, i in self._exact.items():
            fold = self._fold(label)
            self._folded[fold] = i if self._folded.get(fold, i) == i else None

    @staticmethod
    def _fold(label: str) -> str:
        return re.sub(r"^(\d+)\.0+$", r"\1", label.casefold())

    def find(self, label: str) -> int | None:
        return self._exact[label] if label in self._exact else self._folded.get(self._fold(label))

    def are(self, labels: Sequence[str]) -> bool:
        """Whether these are all the nodes, each once."""
        n = len(self.labels)
        return len(labels) == n and set(map(self.find, labels)) == set(range(n))


def _from_arrays(source: Source, network: Network) -> list[Fraction]:
    n, arrays = len(network), variables(source)
    vectors = {
        name: array.ravel()
        for name, array in arrays.items()
        if array.shape in ((n,), (n, 1), (1, n))
        and array.dtype.kind in "iuf"
        and hasattr(array, "ravel")
    }
    labels = lists_of_names(arrays, n)
    if len(vectors) > 1 and (numbers := first_named(vectors, _LABEL_NAMES)):
        labels = {numbers: list(map(str, vectors.pop(numbers)))}
    if not vectors:
        raise InputError(f"there is no vector of {n} numbers")
    values = [*vectors.values()][choose([*vectors], source.options.column, "vector", "--column")]
    return _from_values(source, network, values, next(iter(labels.values()), None))


def _from_json(source: Source, network: Network, document: Any) -> list[Fraction]:
    """A list, an object by label, or a table; perhaps among other things, under a key like `x`."""
    is_object = isinstance(document, dict)
    if not (is_object and "W" in document) and (table := json_table(document)):
        return opinions_in(source, table, network)
    inner = {k: v for k, v in document.items() if isinstance(v, list | dict)} if is_object else {}
    wanted = [key(source.options.column)] if source.options.column else _VALUE_NAMES
    labels: Any = inner.get(first_named(inner, _LABEL_NAMES))
    if name := first_named(inner, ("witness", *wanted)):
        if not isinstance(labels, list) or json_table(inner[name]) or isinstance(inner[name], dict):
            return _from_json(source, network, inner[name])
        document = inner[name]
        if len(labels) != len(document):
            raise InputError(f"there are {len(labels)} labels for {len(document)} opinions")
    elif is_object:
        labels, document = document.keys(), document.values()
    elif not isinstance(document, list):
        raise InputError("expected a list of opinions, or an object with one for each label")
    elif document and all(isinstance(pair, list) and len(pair) == 2 for pair in document):
        labels, document = zip(*document, strict=True)
    names = None if labels is None else list(map(json_text, labels))
    return _from_values(source, network, list(map(json_text, document)), names)


def _from_values(
    source: Source, network: Network, values: Any, labels: list[str] | None
) -> list[Fraction]:
    if labels is None:
        source.notes.append(f"Matched by position to the nodes {some(network.labels)}.")
        return network.exact_opinions(values)
    order = _by_label(_Nodes(network), labels, [0] * len(labels))
    return network.exact_opinions([values[k] for k in order])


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
    rows = _upright(nodes, rows)
    if usual_width(rows) == 1:
        return _by_position(source, nodes, _below_title(source, len(nodes.labels), rows))
    header, body = _header_and_body(source, nodes, rows)
    label, value = _label_and_value(source, nodes, header, body)
    values = [Row(row.line, [row.cell(value)]) for row in body]
    if label is None:
        return _by_position(source, nodes, values)
    return [values[k] for k in _by_label(nodes, column(body, label), [row.line for row in body])]


def _upright(nodes: _Nodes, rows: list[Row]) -> list[Row]:
    """Turn one row of values, perhaps below a row of labels, into a column."""
    n, (line, values) = len(nodes.labels), rows[-1]
    if len(rows) == 1:
        is_row = len(values) == n and (n != 2 or nodes.find(values[0]) is None)
        return [Row(line, [value]) for value in values] if is_row else rows
    labels, is_pairs = rows[-2].cells[-n:], nodes.are(column(rows[-n:], 0)) and len(values) == 2
    if is_pairs or len(values) not in (n, n + 1) or not nodes.are(labels):
        return rows
    if any(map(is_word, values[-n:])) or any(is_number(row.cells[-1]) for row in rows[:-2]):
        return rows
    return [Row(line, list(pair)) for pair in zip(labels, values[-n:], strict=True)]


def _below_title(source: Source, n: int, rows: list[Row]) -> list[Row]:
    start = next((k for k, row in enumerate(rows) if not is_word(row.cells[0])), len(rows))
    if len(rows) == n and start == 1 and key(rows[0].cells[0]) not in _VALUE_NAMES:
        start = 0  # no header, then, but a first opinion that is not a number
    if len(rows) == n + 1 and rows[0].cells == ["0"]:  # what pandas calls a series without a name
        if source.options.column != "0" and not all("." in row.cells[0] for row in rows[1:]):
            raise InputError(
                f"there are {n + 1} opinions for {n} nodes; if the first 0 is the header that "
                "pandas writes, pass --column 0"
            )
        start = 1
    if source.options.column not in (None, "1"):
        choose(column(rows[:start][-1:], 0), source.options.column, "column", "--column")
    if odd := next((row for row in rows[start:] if len(row.cells) > 1), None):
        raise InputError(
            f"line {odd.line} has {len(odd.cells)} cells in a file of one column "
            "(for decimal commas, pass --decimal comma)"
        )
    source.notes.extend(skipped(rows[:start]))
    return rows[start:]


def _by_position(source: Source, nodes: _Nodes, rows: list[Row]) -> list[Row]:
    if len(rows) != len(nodes.labels):
        raise InputError(f"there are {len(rows)} opinions for {len(nodes.labels)} nodes")
    source.notes.append(f"Matched by position to the nodes {some(nodes.labels)}.")
    return rows


def _header_and_body(
    source: Source, nodes: _Nodes, rows: list[Row]
) -> tuple[list[str] | None, list[Row]]:
    """The body starts below a row of well-known names, or else at the first row like its last."""
    n, width = len(nodes.labels), usual_width(rows)

    def is_header(k: int) -> bool:
        cells = rows[k].cells
        if len(rows) - k == n + 1 and len(cells) > 1:  # pandas numbers columns without names
            is_extra = nodes.find(cells[0]) is None or cells[0] in column(rows[k + 1 :], 0)
            is_numbered = counts_up(cells) or (cells[1] == "0" and is_word(cells[0]))
            if is_extra and (is_numbered or key(cells[0]) in ("", *_LABEL_NAMES)):
                return True
        is_named = first_named(cells, _VALUE_NAMES) and len(cells) >= max(width, 2)
        return bool(is_named) and not any(map(is_number, cells)) and len(rows) - k != n

    def is_data(cells: list[str]) -> bool:
        values = cells[1:] if is_numeric(column(rows, 1)) else cells
        has_value = any(is_number(cell) or is_missing(cell) for cell in values)
        is_whole_row = bool(cells[0]) and len(cells) >= width and has_value
        return is_whole_row or nodes.find(cells[0]) is not None

    top = range(min(len(rows) - 1, MOST_TITLE_ROWS))
    start = next((k + 1 for k in top if is_header(k)), None)
    if start is None:
        start = next((k for k in top if is_data(rows[k].cells)), len(top))
    header = rows[start - 1].cells if start and len(rows[start - 1].cells) >= width else None
    source.notes.extend(skipped(rows[: start - bool(header)]))
    width = len(header) if header else width
    if odd := next((row for row in rows[start:] if len(row.cells) > width), None):
        raise InputError(f"line {odd.line} has {len(odd.cells)} cells where {width} are expected")
    return header, rows[start:]


def _label_and_value(
    source: Source, nodes: _Nodes, header: list[str] | None, body: list[Row]
) -> tuple[int | None, int]:
    """The column of labels, which the nodes themselves point out, and that of the opinions."""
    names = header or [str(k + 1) for k in range(usual_width(body))]
    cells = [column(body, k) for k in range(min(len(names), 1000))]
    wanted = source.options.column
    value = None if wanted is None else choose(names, wanted, "column", "--column")
    index = [k for k, name in enumerate(names[:2]) if INDEX_NAME.fullmatch(name)]
    numeric = [k for k, texts in enumerate(cells) if is_numeric(texts) and k not in index]
    label = _label_column(nodes, names, cells, value, index, numeric)
    if value is None:
        if not (rest := [k for k in range(len(cells)) if k != label]):
            raise InputError("expected a column of labels and a column of opinions")
        numbers = [k for k in numeric if k != label]
        unnamed = (k for k in numbers if key(names[k]) not in _LABEL_NAMES)
        measures = [k for k in unnamed if k or not counts_up(cells[k])]
        value = _value_column(names, measures or numbers or rest, bool(header))
    if label is not None and len(names) > 2:
        source.notes.append(
            f"The labels are in column {shown(names[label] or str(label + 1))}, and the opinions "
            f"in {shown(names[value])}; --column NAME chooses others."
        )
    only_counts = label in index and counts_up(cells[label or 0])
    names_none = all(nodes.find(cell) is None for cell in cells[label or 0])
    return None if only_counts and names_none else label, value


def _label_column(
    nodes: _Nodes,
    names: list[str],
    cells: list[list[str]],
    value: int | None,
    index: list[int],
    numeric: list[int],
) -> int | None:
    """Holding the nodes counts most; but a row count, or the opinions, may do so by chance."""
    others = [k for k in range(len(cells)) if k != value and key(names[k]) not in _VALUE_NAMES]
    fitting = [k for k in others if 2 * len({*map(nodes.find, cells[k])} - {None}) > len(cells[k])]
    exactly, last = [k for k in fitting if nodes.are(cells[k])], len(names) - 1
    is_last_free = last in exactly and numeric[1:] and {*fitting} <= {*index, last}

    def claim(k: int) -> tuple[bool, ...]:
        is_named, fits = key(names[k]) in _LABEL_NAMES, k in fitting
        is_opinion = k == last and value is None and k in numeric and not is_last_free
        could_be = fits and not is_opinion
        counts = counts_up(cells[k]) and len(names) > 2 and (k in index or len(exactly) > 1)
        is_worded = not is_numeric(cells[k])
        return fits and is_named, could_be and not counts, is_named, could_be, is_worded

    return max(others, key=claim, default=None)


def _value_column(names: list[str], columns: list[int], has_header: bool) -> int:
    titles = [names[k] for k in columns]
    rivalled = not _RIVAL_NAMES.isdisjoint(map(key, titles))
    name = first_named(titles, _VALUE_NAMES[: 4 if rivalled else None])
    if name is None and len(columns) > 1:
        header = "" if has_header else ", or give the names `label` and `value` in a header"
        raise InputError(
            f"the opinions may be in any of the columns {some(titles, 20)}; "
            f"choose with --column NAME{header}"
        )
    return columns[titles.index(name) if name else 0]


def _by_label(nodes: _Nodes, labels: list[str], lines: list[int]) -> list[int]:
    """For each node, the position of its label."""
    found: dict[int, int] = {}
    for k, (line, label) in enumerate(zip(lines, labels, strict=True)):
        place, i = f"line {line}: " if line else "", nodes.find(label)
        if i is None:
            raise InputError(
                f"{place}there is no node {shown(label)}; the nodes are {some(nodes.labels)}"
            )
        if i in found:
            raise InputError(f"{place}node {shown(label)} is given a second opinion")
        found[i] = k
    if absent := [label for i, label in enumerate(nodes.labels) if i not in found]:
        raise InputError(f"no opinion is given for {some(absent)}")
    return [found[i] for i in range(len(found))]
