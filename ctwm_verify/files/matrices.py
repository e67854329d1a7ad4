"""Matrices in a grid of cells, with labels above, on the left, on both sides or nowhere."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges, Reading, is_numeric, numbered_labels, repeated, weighed
from ctwm_verify.files.grid import Row, usual_width
from ctwm_verify.files.notation import is_number, is_word
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import key, shown

TOTALS = {"total", "totals", "sum", "all", "grandtotal"}

_ZERO = re.compile(r"0([.,]0+)?([eE]\+?0+)?")


class Frame(NamedTuple):
    """A square block of entries, and the labels around it."""

    body: list[Row]
    above: list[str] | None = None
    left: list[str] | None = None

    def labels_agree(self) -> bool:
        if self.above is None or self.left is None:
            return False
        return sorted(map(_folded, self.above)) == sorted(map(_folded, self.left))


def frame_of(rows: list[Row], header: bool | None) -> Frame | None:
    """The way in which the rows make a square matrix, if there is one."""
    first, rest = rows[0].cells, rows[1:]
    if rest and header is not False and (frame := _with_header(first, rest, bool(header))):
        return frame
    if header:
        return None
    n = len(rows)
    widths = (usual_width(rows), max(len(row.cells) for row in rows))
    if n + 1 in widths and all(is_word(row.cells[0]) for row in rows):
        fits = _has_entries(rows[:1], 1) and _has_entries(rows, 1)
        return _with_left_labels(rows, None) if fits else None
    return Frame(rows) if n in widths and _has_entries(rows, 0) else None


def counts_up(labels: Sequence[str]) -> bool:
    """Whether the labels are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(text == str(k) for k, text in enumerate(labels, start)) for start in (0, 1))


def read_matrix(source: Source, frame: Frame, separator: str) -> Reading:
    labels, columns = _labels(source, frame)
    edges = Edges("a matrix", labels, is_matrix=True, separator=separator)
    zeros = {"0"}
    for i, row in enumerate(frame.body):
        if len(row.cells) > len(labels):
            raise InputError(
                f"line {row.line} has {len(row.cells)} entries, but the matrix has "
                f"{len(labels)} rows"
            )
        blanks = 1 if source.options.missing is None else len(labels)  # one is enough to refuse
        for j, text in zip(columns, row.cells + [""] * blanks, strict=False):
            if text not in zeros:
                edges.add(row.line, i, j, {"weight": text})
                if _ZERO.fullmatch(text):  # its first use stays, as it shows the decimal mark
                    zeros.add(text)
    reading = weighed(source, edges)
    _refuse_totals(reading)
    return reading


def _with_header(first: list[str], rest: list[Row], certain: bool) -> Frame | None:
    n = len(rest)
    widest = max(len(row.cells) for row in rest)
    if len(first) == n + 1 or (len(first) == n and widest == n + 1):  # R writes no corner cell
        frame = _with_left_labels(rest, first[-n:])
        corner = first[0] if len(first) > n else ""
        named = frame.labels_agree() or not corner or all(map(is_word, first))
        if _has_entries(rest, 1) and (certain or (named and not is_number(corner))):
            return frame
    elif len(first) == n and _has_entries(rest, 0):
        named = all(map(is_word, first)) or (counts_up(first) and n > 1)
        return Frame(rest, first) if certain or named else None
    return None


def _with_left_labels(rows: list[Row], above: list[str] | None) -> Frame:
    body = [Row(line, cells[1:]) for line, cells in rows]
    return Frame(body, above, [row.cells[0] for row in rows])


def _has_entries(rows: list[Row], start: int) -> bool:
    """Whether the columns from `start` hold numbers, slips aside. An edge list's names do not."""
    sample = rows[:50]
    if 2 * sum(is_word(row.cell(start)) for row in sample) > len(sample):
        return False
    cells = [cell for row in sample for cell in row.cells[start:]]
    return is_numeric(cells) or not any(map(is_word, cells))


def _folded(label: str) -> str:
    """The label without the changes that R and spreadsheets make to a header."""
    return key(label) or label


def _labels(source: Source, frame: Frame) -> tuple[list[str], Sequence[int]]:
    """The nodes in the order of the rows, and the node of each column."""
    above, left, n = frame.above, frame.left, len(frame.body)
    for labels, side in ((above, "column"), (left, "row")):
        if labels and "" in labels:
            raise InputError(f"{side} {labels.index('') + 1} of the matrix has no label")
        if labels and (twice := repeated(labels)):
            raise InputError(f"two {side}s of the matrix have the label {shown(twice)}")
    if above is None or left is None:
        if above or left:
            side = "row" if above else "column"
            source.notes.append(f"The first {side} holds the labels of rows and columns alike.")
        return above or left or numbered_labels(n), range(n)
    for fold in (str, str.casefold, _folded):
        position = {fold(label): i for i, label in enumerate(left)}
        if len(position) == n and set(map(fold, above)) == set(position):
            return left, [position[fold(label)] for label in above]
    if ["X" + label for label in left] == above:  # R's names for columns that start with a digit
        return left, range(n)
    for numbers, names in ((left, above), (above, left)):
        if counts_up(numbers) and all(map(is_word, names)):
            source.notes.append("One side is only numbered, so it takes the other side's labels.")
            return names, range(n)
    stray = next(label for label in above if label not in set(left))
    raise InputError(
        f"the matrix has a column {shown(stray)} but no such row; rows and columns need the same "
        "labels (for an edge list, pass --format edges)"
    )


def _refuse_totals(reading: Reading) -> None:
    links, last = reading.links, reading.links.size - 1
    if last < 2 or not links.labels or key(str(links.labels[last])) not in TOTALS:
        return
    pairs = list(zip(links.targets, links.weights, strict=True))
    margin = sum(weight for j, weight in pairs if j == last)
    inner = sum(weight for j, weight in pairs if j != last)
    if margin and abs(margin - inner) * 100 <= margin:
        raise InputError(f"the row and column {links.labels[last]!r} hold totals; remove them")
