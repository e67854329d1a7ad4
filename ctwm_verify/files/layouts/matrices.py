"""Matrices in a grid of cells, with labels above, on the left, on both sides or nowhere."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise
from string import ascii_lowercase
from typing import Any, NamedTuple

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges, numbered_labels, repeated
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.layouts.headers import named_ends, names_a_weight
from ctwm_verify.files.layouts.readings import Reading
from ctwm_verify.files.notation import (
    TRUTH_VALUES,
    Notation,
    by_size,
    counts_up,
    is_number,
    is_whole,
    is_word,
)
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import shown
from ctwm_verify.model.names import key

_TOTALS = {"total", "totals", "sum", "all", "grandtotal"}
_NAMES_OF_COLUMNS = {"v", "x", "var", "col", "column", "c", "field"}


class Frame(NamedTuple):
    """A square block of entries, and the labels around it."""

    body: Grid
    above: list[str] | None = None
    left: list[str] | None = None
    corner: str = ""

    @property
    def labels_agree(self) -> bool:
        if self.above is None or self.left is None:
            return False
        return sorted(map(_folded, self.above)) == sorted(map(_folded, self.left))

    @property
    def is_hollow(self) -> bool:
        return all(row[i : i + 1] in (["0"], ["0.0"]) for i, row in enumerate(self.body.rows))

    @property
    def could_be_links(self) -> bool:
        """Whether its rows start with numbers that are written as nodes' numbers are."""
        starts = (row[: 1 if self.corner else 2] for row in self.body.rows)
        return is_whole("".join(chain(self.left or (), *starts)))

    @property
    def is_unmistakable(self) -> bool:
        """Whether no list of links looks like this. Among letters, `u`, `v` and `w` name nodes."""
        letters = "".join(sorted(self.above or "?")).lower()
        is_lettered = len(letters) == len(self.body) > 3 and letters in ascii_lowercase
        return self.labels_agree or is_lettered or self.body.column(0).cells[0] in TRUTH_VALUES


def matrix_readings(source: Source, table: Grid, frame: Frame) -> Iterator[Reading]:
    def reading(frame: Frame, *verdict: bool) -> Reading:
        n = len(frame.body)
        choices = {"--format matrix": f"a {n} by {n} matrix"}
        if frame.above:
            choices["--header"] = "a matrix whose first row and column count upwards as labels"
        else:
            choices["--no-header"] = "a matrix without labels"
        return Reading(choices, partial(_read, source, frame), "", *verdict)

    border, is_asked_for = table.rows[0][1:], source.options.format == "matrix"
    is_bordered = len(border) > 2 and counts_up(border) and border == table.column(0).cells[1:]
    if is_bordered and not frame.above and source.options.header is None:
        yield reading(_with_left_labels(table.body, border))
        yield reading(frame, is_asked_for)
    elif frame.is_unmistakable or is_asked_for:
        yield reading(frame)
    elif not _names_columns(frame) or table.body.column(0).has_fractions:
        yield reading(frame, _is_confirmed(frame), _is_unusual(frame, table))


def frame_of(table: Grid, header: bool | None) -> Frame | None:
    """The way in which the rows make a square matrix, if there is one."""
    first, n = table.rows[0], len(table) - 1
    if n and header is not False and len(first) in (n, n + 1):
        if len(first) > n or max(table.body.widths) == n + 1:  # R writes no corner
            frame = _with_left_labels(table.body, first[-n:], "".join(first[:-n]))
            is_named = frame.labels_agree or all(map(is_word, first)) or not (frame.corner or n < 2)
            is_sure = frame.labels_agree and not frame.corner and first[-n] != "0"  # not pandas'
            if header or (is_named and not is_number(frame.corner)):
                return frame if is_sure or _are_entries(frame.body) else None
        elif (header or _are_labels(first)) and _are_entries(table.body):
            return Frame(table.body, first)
    widths = () if header else (table.width, max(table.widths))
    if n + 2 in widths and _are_labels(table.column(0).cells):
        frame = _with_left_labels(table, None)
        return frame if not any(map(is_word, first[1:])) and _are_entries(frame.body) else None
    return Frame(table) if n + 1 in widths and _are_entries(table) else None


def matched(
    above: list[str] | None, left: list[str] | None, n: int, notes: list[str]
) -> tuple[Sequence[Any], Sequence[int]]:
    """The nodes in the order of the rows, and the node of each column."""
    for labels, side in ((above, "column"), (left, "row")):
        if labels and "" in labels:
            raise InputError(f"{side} {labels.index('') + 1} of the matrix has no label")
        if labels and (twice := repeated(labels)):
            raise InputError(f"two {side}s of the matrix have the label {shown(twice)}")
    if above is None or left is None:
        if above or left:
            side = "row" if above else "column"
            notes.append(f"The first {side} holds the labels of rows and columns alike.")
        return above or left or numbered_labels(n), range(n)
    for fold in (str, str.casefold, _folded):
        position = {fold(label): i for i, label in enumerate(left)}
        if len(position) == n and set(map(fold, above)) == set(position):
            return left, [position[fold(label)] for label in above]
    twins = (re.sub(r"\.\d+$", "", label) for label in above)  # R's a.b and a.b.1
    if list(map(_folded, left)) == list(map(_folded, twins)):
        return left, range(n)
    for numbers, names in ((left, above), (above, left)):
        if counts_up(numbers) and all(map(is_word, names)):
            notes.append("One side is only numbered, so it takes the other side's labels.")
            return names, range(n)
    stray = next(label for label in above if label not in set(left))
    raise InputError(
        f"the matrix has a column {shown(stray)} but no such row; rows and columns need the same "
        "labels (for an edge list, pass --format edges)"
    )


def not_square(table: Grid) -> str:
    width, body = table.width, table.body
    odd = (
        f" (line {k} has {len(row)})"
        for k, row in zip(body.lines, body.rows, strict=True)
        if len(row) != width
    )
    text = f"{len(table):,} by {width:,} cells{next(odd, '')} do not make a square matrix"
    has_totals = any(key(cell) in _TOTALS for cell in (table.rows[0][-1], table.rows[-1][0]))
    return text + "; remove the totals" * has_totals


def _names_columns(frame: Frame) -> bool:
    """Whether the header is that of a list of links."""
    header = [frame.corner, *(frame.above or ())]
    names_ends = any(named_ends(header).values()) and not (frame.is_hollow and len(frame.body) > 2)
    return names_ends or (names_a_weight(header) and "w" not in header)


def _is_confirmed(frame: Frame) -> bool:
    """Whether the square would be a strange list of links, or its labels are those of nodes."""
    above, n = frame.above or [], len(frame.body)
    names_ends = named_ends([frame.corner, *above])
    if n < 2 or not frame.could_be_links:
        return not names_ends
    is_binary = n < 4 and {*chain(*frame.body.rows)} <= {"0", "1"} and not names_ends
    if not any(map(is_word, above)):
        return is_binary and n == 2 and not above and not frame.left
    stem = key(above[0])[:-1].rstrip("0")  # of a series such as Node 1, Node 2, Node 3
    tails = [key(label).removeprefix(stem) for label in above]
    is_series = counts_up(tails) or (stem != "" and tails == list(ascii_lowercase[:n]))
    is_series &= stem not in _NAMES_OF_COLUMNS
    if n == 2:  # a series, or a diagonal of zeros, alone may be chance
        return (is_binary and not frame.left) or (is_series and bool(frame.is_hollow or names_ends))
    return is_binary or is_series or frame.is_hollow


def _is_unusual(frame: Frame, table: Grid) -> bool:
    """Whether the square is what a short list of links, or a matrix cut short, makes by chance."""
    n, above = len(frame.body), frame.above or [""]
    if frame.corner:  # under `who,whom,times`, two links make a square too
        return n < 3 and frame.could_be_links
    if (frame.above and frame.left) or not _rise(frame.left or above):
        return False
    if not (counts_up(above) or (frame.is_hollow and len(table.rows[0]) > 2)):
        return True
    # `0 1 2` is far more often a first link than a row of labels, if the links are sound.
    is_sound = "0" not in table.column(2).values and not repeated(str(r[:2]) for r in table.rows)
    is_link = table.rows[0][:2] == ["0", "1"] or not frame.is_hollow
    return n < 4 and frame.could_be_links and is_sound and is_link


def _read(source: Source, frame: Frame) -> Edges:
    body, n = frame.body, len(frame.body)
    labels, columns = matched(frame.above, frame.left, n, source.notes)
    body.check_width(n, "the matrix must be square", "entries")
    cells = list(chain.from_iterable(row + [""] * (n - len(row)) for row in body.rows))
    if n > 2 and key(str(labels[-1])) in _TOTALS and _ends_in_totals(source, cells, columns):
        raise InputError(f"the row and column {labels[-1]!r} hold totals; remove them")
    edges = Edges("a matrix", labels, is_matrix=True, separator=body.separator or "")
    edges.fill(cells, body.lines, columns)
    return edges


def _ends_in_totals(source: Source, cells: list[str], columns: Sequence[int]) -> bool:
    n, number = len(columns), Notation.of(cells, source.options.decimal).number
    with suppress(InputError):  # a bad number is refused later, by its row and column
        margin = sum(map(number, filter(is_number, cells[columns.index(n - 1) :: n])))
        inner = sum(map(number, filter(is_number, cells))) - margin
        return margin > 0 and 99 * margin <= 100 * inner <= 101 * margin
    return False


def _with_left_labels(table: Grid, above: list[str] | None, corner: str = "") -> Frame:
    entries = replace(table, rows=[row[1:] for row in table.rows])
    return Frame(entries, above, table.column(0).cells, corner)


def _are_labels(cells: list[str]) -> bool:
    return all(map(is_word, cells)) or (len(cells) > 1 and _rise(cells))


def _rise(labels: list[str]) -> bool:
    """Whether these are whole numbers that rise, as ids do."""
    return all(map(is_whole, labels)) and all(a < b for a, b in pairwise(map(by_size, labels)))


def _are_entries(body: Grid) -> bool:
    """Whether the cells are numbers, slips aside. The names in an edge list are not."""
    if 2 * sum(map(is_word, body.column(0).cells)) > len(body):
        return False
    is_plain = lambda row: not "".join(row).encode().translate(None, b"0123456789.,eE+-/")
    cells = [cell for row in body.rows if not is_plain(row) for cell in row]
    return 2 * sum(map(is_word, cells)) < sum(map(len, body.rows))


def _folded(label: str) -> str:
    """The label without the changes that R and spreadsheets make to a header.

    >>> _folded("2 b") == _folded("X2.b")
    True
    """
    return key(label if label[:1].isalpha() else "X" + label) or label
