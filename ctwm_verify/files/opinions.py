"""Read one opinion for each node of a network."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.files.delimited import split_text
from ctwm_verify.files.formats.arrays import lists_of_names, variables
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.json_tables import json_table, looks_like_json, parse_json
from ctwm_verify.files.layouts.headers import ID_NAME, INDEX_NAME, TIME_NAME
from ctwm_verify.files.layouts.margins import without_footer, without_title
from ctwm_verify.files.layouts.readings import survivors
from ctwm_verify.files.notation import Notation, cell_text, counts_up, is_number, is_word
from ctwm_verify.files.sheets import read_sheets, with_data
from ctwm_verify.files.source import FilePath, Options, Source, choose, opened
from ctwm_verify.files.text import shown, tidy
from ctwm_verify.model.names import first_named, key
from ctwm_verify.model.network import Network, some
from ctwm_verify.model.numbers import exact

_LABEL_NAMES = ("label", "node", "name", "id", "agent", "person", "labels", "nodes", "names", "ids")
_OPINION_NAMES = ("opinion", "opinions", "value", "x0")
_VALUE_NAMES = (*_OPINION_NAMES, "x", "state")  # the last two may be a coordinate or a region
_MOST_COLUMNS = 1000
_TRAIT = re.compile(rf"age|group|team|class|wave|\w*degree|{ID_NAME.pattern}|{TIME_NAME.pattern}")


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
        nodes = Nodes(source, network)
        if source.container in ("npy", "mat"):
            opinions = _from_arrays(source, nodes)
        elif source.container:
            opinions = opinions_in(source, nodes, _sheet(source))
        elif looks_like_json(source):
            opinions = _from_json(source, nodes, parse_json(source.text))
        else:
            opinions = opinions_in(source, nodes, _split(source, nodes))
    for note in source.notes:
        tell(f"{path}: {note}")
    return opinions


class Nodes:
    """Finds a node by its label, or else by the label in other letter case or as `3.0`."""

    def __init__(self, source: Source, network: Network) -> None:
        self.notes, self.labels, self.n = source.notes, network.labels, len(network)
        self._network = network

    @cached_property
    def _positions(self) -> tuple[dict[str, int], dict[str, int | None]]:
        exactly = {tidy(label): i for label, i in self._network.positions.items()}
        folded: dict[str, int | None] = {}
        for label, i in exactly.items():
            fold = _folded(label)
            folded[fold] = i if folded.get(fold, i) == i else None
        return exactly, folded

    def find(self, label: str) -> int | None:
        exactly, folded = self._positions
        return exactly[label] if label in exactly else folded.get(_folded(label))

    def are(self, labels: Sequence[str]) -> bool:
        """Whether these are all the nodes, each once."""
        is_each_once = len(labels) == len(set(labels)) == self.n
        return is_each_once and set(map(self.find, labels)) == set(range(self.n))

    def matched(
        self,
        values: Sequence[Any],
        labels: Sequence[str] | None,
        lines: Sequence[int] = (),
        number: Callable[[Any], Fraction] = exact,
    ) -> list[Fraction]:
        """The values as numbers in node order: by their labels if they have any."""
        if labels is None:
            if len(values) != self.n:
                raise InputError(f"there are {len(values)} opinions for {self.n} nodes")
            self.notes.append(f"Matched by position to the nodes {some(self.labels)}.")
        found: dict[int, Fraction] = {}
        for k, value in enumerate(values):
            place = f"line {lines[k]}" if lines else ""
            i, label = (k, "") if labels is None else (self.find(labels[k]), shown(labels[k]))
            if i is None or i in found:
                stray = f"there is no node {label}; the nodes are {some(self.labels)}"
                fault = stray if i is None else f"node {label} is given a second opinion"
                raise InputError(f"{place}: {fault}".removeprefix(": "))
            try:
                found[i] = number(value)
            except InputError as error:
                fault = f"the opinion of node {self.labels[i]}: {error}"
                raise InputError(f"{place}, {fault}".removeprefix(", ")) from None
        if absent := [label for i, label in enumerate(self.labels) if i not in found]:
            raise InputError(f"no opinion is given for {some(absent)}")
        return [found[i] for i in range(self.n)]


def _folded(label: str) -> str:
    return number[1] if (number := re.fullmatch(r"(\d+)\.0+", label)) else label.casefold()


def opinions_in(source: Source, nodes: Nodes, grid: Grid) -> list[Fraction]:
    """The opinions in a table."""
    table = without_title(source, _upright(nodes, without_footer(source, grid, asks=False)))
    body = table.body if _has_header(source, nodes, table) else table
    names = table.rows[0] if body is not table else [str(k + 1) for k in range(body.width)]
    body.check_width(len(names), "for decimal commas, pass --decimal comma" * (len(names) == 1))
    names, wanted = names[:_MOST_COLUMNS], source.options.column
    value = None if wanted is None else choose(names, wanted, "column", "--column")
    label = _label_column(nodes, names, body, value)
    value = _value_column(names, body, label) if value is None else value
    if len(names) > 2:
        place = "no column" if label is None else f"column {shown(names[label] or str(label + 1))}"
        source.notes.append(
            f"The labels are in {place}, and the opinions in {shown(names[value])}; "
            "--column NAME chooses others."
        )
    texts = body.column(value).cells
    notation = Notation.of(texts, source.options.decimal, grid.separator)
    source.notes.extend(notation.doubts(texts))
    labels = None if label is None else body.column(label).cells
    return nodes.matched(texts, labels, body.lines, cache(notation.number))


def _from_arrays(source: Source, nodes: Nodes) -> list[Fraction]:
    n, arrays = nodes.n, variables(source)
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
    return nodes.matched(values, next(iter(labels.values()), None))


def _from_json(source: Source, nodes: Nodes, document: Any) -> list[Fraction]:
    """A list, an object by label, or a table; perhaps among other things, under a key like `x`."""
    is_object = isinstance(document, dict)
    if not (is_object and "W" in document) and (table := json_table(document)):
        return opinions_in(source, nodes, table)
    inner = {k: v for k, v in document.items() if isinstance(v, list | dict)} if is_object else {}
    wanted = [key(source.options.column)] if source.options.column else _VALUE_NAMES
    labels: Any = inner.get(first_named(inner, _LABEL_NAMES))
    if name := first_named(inner, ("witness", *wanted)):
        if not isinstance(labels, list) or json_table(inner[name]) or isinstance(inner[name], dict):
            return _from_json(source, nodes, inner[name])
        document = inner[name]
        if len(labels) != len(document):
            raise InputError(f"there are {len(labels)} labels for {len(document)} opinions")
    elif is_object:
        labels, document = document.keys(), document.values()
    elif not isinstance(document, list):
        raise InputError("expected a list of opinions, or an object with one for each label")
    elif document and all(isinstance(pair, list) and len(pair) == 2 for pair in document):
        labels, document = zip(*document, strict=True)
    names = None if labels is None else list(map(cell_text, labels))
    return nodes.matched(list(map(cell_text, document)), names)


def _sheet(source: Source) -> Grid:
    sheets = read_sheets(source)
    name, *others = survivors(with_data(sheets), lambda name: key(name) in _VALUE_NAMES)
    if others:
        raise InputError(f"there are several sheets ({some([name, *others])}); name one `opinions`")
    return sheets[name]


def _split(source: Source, nodes: Nodes) -> Grid:
    """Split the text with the labels' help: `1,5` is node 1's opinion, or one and a half."""
    data = [line for line in map(str.strip, source.text.split("\n")) if line[:1] not in "#%"]
    above, last = data[: -nodes.n], data[-nodes.n :]
    starts = [line.rpartition(",")[0].strip() for line in last]
    paired = bool(above) and ("," in above[-1] or not is_word(above[-1]))
    if len(last) == nodes.n and all(map(is_number, last)) and any(starts) and not paired:
        unlike_labels = len(set(starts)) < nodes.n and all(nodes.find(s) is None for s in starts)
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


def _upright(nodes: Nodes, grid: Grid) -> Grid:
    """Turn one row of values, perhaps below a row of labels, into a column."""
    n, (*above, values) = nodes.n, grid.rows
    if len(values) == 2 and nodes.are(grid.column(0).cells[-n:]):
        return grid
    rows = [values[-n:]]
    if above and len(values) in (n, n + 1) and nodes.are(above[-1][-n:]):
        rows.insert(0, above.pop()[-n:])
    elif len(values) != n or n < 2 or (n == 2 and nodes.find(values[0]) is not None):
        return grid
    if (len(grid) > 1 and any(map(is_word, rows[-1]))) or any(is_number(row[-1]) for row in above):
        return grid
    return replace(grid, rows=list(map(list, zip(*rows, strict=True))), lines=[grid.lines[-1]] * n)


def _has_header(source: Source, nodes: Nodes, table: Grid) -> bool:
    """Whether the first row holds names. Numbers pass for names if a row is left for each node."""
    row, is_spare = table.rows[0], len(table) == nodes.n + 1
    if len(table) == 1 or (nodes.find(row[0]) is not None and not is_spare):
        return False
    if row == ["0"] and is_spare:
        if source.options.column != "0" and not table.body.column(0).are_floats:
            raise InputError(
                f"there are {nodes.n + 1} opinions for {nodes.n} nodes; if the first 0 is the "
                "header that pandas writes, pass --column 0"
            )
        return True
    if not row[1:]:  # a word that leaves too few rows is a bad opinion
        return is_word(row[0]) and (len(table) != nodes.n or key(row[0]) in _VALUE_NAMES)
    is_named = all(map(is_word, row)) or key(row[0]) in ("", *_LABEL_NAMES)
    return is_named or (is_spare and (counts_up(row) or (row[1] == "0" and is_word(row[0]))))


def _label_column(nodes: Nodes, names: list[str], body: Grid, value: int | None) -> int | None:
    """The one that holds the nodes. A count of the rows, or the opinions, may do so by chance."""
    keys, last = list(map(key, names)), len(names) - 1
    others = [k for k in range(len(names)) if k != value and keys[k] not in _VALUE_NAMES]
    found = {k: {*map(nodes.find, body.column(k).cells)} - {None} for k in others}
    index = [k for k, name in enumerate(names[:2]) if INDEX_NAME.fullmatch(name)]
    numeric = [k for k in range(len(names)) if body.column(k).is_numeric and k not in index]
    fitting = [k for k in others if 2 * len(found[k]) > len(body)]
    exactly = [k for k in fitting if len(found[k]) == len(body) == nodes.n]
    is_last_free = last in exactly and numeric[1:] and {*fitting} <= {*index, last}
    is_opinion = lambda k: k == last and value is None and k in numeric and not is_last_free
    counts = lambda k: body.column(k).counts_rows and last > 1 and (k in index or exactly[1:])
    for k in survivors(
        others if last else (),
        lambda k: k in fitting and keys[k] in _LABEL_NAMES,
        lambda k: k in fitting and not is_opinion(k) and not counts(k),
        lambda k: keys[k] in _LABEL_NAMES,
        lambda k: k in fitting and not is_opinion(k),
        lambda k: not body.column(k).is_numeric,
    ):
        return None if k in index and body.column(k).counts_rows and not found[k] else k
    return None


def _value_column(names: list[str], body: Grid, label: int | None) -> int:
    """The one column of numbers, or the one that is named so. Several are a question."""
    keys = list(map(key, names))
    leading = range(1 + bool(INDEX_NAME.fullmatch(names[0])))
    is_count = lambda k: k in leading and body.column(k).counts_rows
    left = survivors(
        (k for k in range(len(names)) if k != label),
        lambda k: not INDEX_NAME.fullmatch(names[k]),
        lambda k: body.column(k).is_numeric,
        lambda k: names[k] in _VALUE_NAMES or not (keys[k] in _LABEL_NAMES or is_count(k)),
    )
    others = {keys[k] for k in left if not _TRAIT.fullmatch(keys[k])}
    known = _VALUE_NAMES if len(others) == 1 else _OPINION_NAMES
    if name := first_named((names[k] for k in left), known):
        return names.index(name)
    if left[1:]:
        header = ", or give the names `label` and `value` in a header" * counts_up(names)
        raise InputError(
            f"the opinions may be in any of the columns {some([names[k] for k in left], 20)}; "
            f"choose with --column NAME{header}"
        )
    return left[0]
