"""Matrices in a grid of cells, with labels above, on the left, on both sides or nowhere."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from string import ascii_lowercase
from typing import NamedTuple

from ctwm_verify.errors import InputError
from ctwm_verify.files.candidates import Candidate
from ctwm_verify.files.edges import Edges, Reading, numbered_labels, repeated, weighed
from ctwm_verify.files.grid import Grid, Row, column, usual_width, widest
from ctwm_verify.files.notation import by_size, counts_up, is_number, is_numeric, is_whole, is_word
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import shown
from ctwm_verify.model.names import key
from ctwm_verify.model.numbers import exact

_TOTALS = {"total", "totals", "sum", "all", "grandtotal"}
_NAMES_OF_COLUMNS = {"v", "x", "var", "col", "column", "c", "field"}


class Frame(NamedTuple):
    """A square block of entries, and the labels around it."""

    body: list[Row]
    above: list[str] | None = None
    left: list[str] | None = None
    corner: str = ""

    @property
    def labels_agree(self) -> bool:
        if self.above is None or self.left is None:
            return False
        return sorted(map(_folded, self.above)) == sorted(map(_folded, self.left))


def matrix_candidates(source: Source, grid: Grid, rows: list[Row]) -> Iterator[Candidate]:
    def candidate(frame: Frame, support: int) -> Candidate:
        n = len(frame.body)
        header = (
            {"--header": "a matrix whose first row and column, which count upwards, are labels"}
            if frame.above
            else {"--no-header": "a matrix without labels"}
        )
        choices = {"--format matrix": f"a {n} by {n} matrix", **header}
        return Candidate(choices, partial(_read, source, frame, grid.separator or ""), support)

    if frame := frame_of(rows, source.options.header):
        numbered = frame_of(rows, True) if source.options.header is None else None
        is_bordered = numbered and numbered.labels_agree and counts_up(numbered.above or ())
        if numbered and is_bordered and not frame.above and len(rows) > 3:
            yield candidate(numbered, 0)
            yield candidate(frame, int(source.options.format == "matrix"))
        else:
            yield candidate(frame, _support(frame))


def frame_of(rows: list[Row], header: bool | None) -> Frame | None:
    """The way in which the rows make a square matrix, if there is one."""
    first, rest, n = rows[0].cells, rows[1:], len(rows) - 1
    if rest and header is not False and len(first) in (n, n + 1):
        if len(first) > n or widest(rest) == n + 1:  # R writes no corner
            frame = _with_left_labels(rest, first[-n:], "".join(first[:-n]))
            named = frame.labels_agree or not frame.corner or all(map(is_word, first))
            has_entries = _has_entries(rest, 1) or (frame.labels_agree and not frame.corner)
            if has_entries and (header or (named and not is_number(frame.corner))):
                return frame
        elif _has_entries(rest, 0) and (
            header
            or all(map(is_word, first))
            or (counts_up(first) and n > 1)
            or (n > 2 and _are_ids(first) and _is_hollow(rest))
        ):
            return Frame(rest, first)
    if header or widest(rows) <= n:
        return None
    widths = (usual_width(rows), widest(rows))
    if n + 2 in widths:
        frame, left = _with_left_labels(rows, None), column(rows, 0)
        if all(map(is_word, left)) or (rest and _are_ids(left) and _is_hollow(frame.body)):
            return frame if not any(map(is_word, first[1:])) and _has_entries(rows, 1) else None
    return Frame(rows) if n + 1 in widths and _has_entries(rows, 0) else None


def matched(
    above: list[str] | None, left: list[str] | None, n: int, notes: list[str]
) -> tuple[list[str], Sequence[int]]:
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


def not_square(rows: list[Row]) -> str:
    width = usual_width(rows)
    odd = next((row for row in rows[1:] if len(row.cells) != width), None)
    detail = f" (line {odd.line} has {len(odd.cells)})" if odd else ""
    text = f"{len(rows):,} by {width:,} cells{detail} do not make a square matrix"
    if any(key(cell) in _TOTALS for cell in (rows[0].cells[-1], rows[-1].cells[0])):
        return f"{text}; remove the totals"
    return text


def _support(frame: Frame) -> int:
    """How much more the square looks like a matrix than like a few links."""
    body, n, left = frame.body, len(frame.body), frame.left or []
    if frame.labels_agree:
        return 9
    if not all(map(is_whole, left)):
        return 1
    ends, thirds = column(body, 0) + column(body, 1)[: n * (n > 1)], column(body, 2)
    are_numbers = all(map(is_whole, ends))
    if frame.corner and (repeated(left) or (n < 3 and are_numbers)):
        return -2  # under `who,whom,times`, two links make a square too
    if n < 2 or not are_numbers:
        return 1
    if frame.above is None:
        return int(n == 2 and {*ends} <= {"0", "1"})
    pairs = {tuple(row.cells[:2]) for row in body}
    are_poor_links = "0" in thirds or len(pairs) < n
    if left:
        return int(are_poor_links or n != 3)
    is_hollow = _is_hollow(body)
    if _are_ids(frame.above):  # `0 1 2` is far more often a first link than a row of labels
        are_poor_links |= tuple(frame.above[:2]) in pairs or (is_hollow and frame.above[0] != "0")
        return 0 if n > 3 or (are_poor_links and "0" in ends + thirds) else -2
    if n > 3 and (is_hollow or "".join(sorted(frame.above)).lower() in ascii_lowercase):
        return 3  # here `u`, `v` and `w` are just letters
    stem = key(frame.above[0])[:-1].rstrip("0")  # of a series such as Node 1, Node 2, Node 3
    tails = [key(label).removeprefix(stem) for label in frame.above]
    is_series = counts_up(tails) or (stem and tails == list(ascii_lowercase[:n]))
    signs = (n > 2, is_hollow, bool(is_series) and stem not in _NAMES_OF_COLUMNS)
    if sum(signs) > 1:
        return 2
    return int({*ends, *thirds} <= {"0", "1", ""})


def _read(source: Source, frame: Frame, separator: str) -> Reading:
    n, cells = len(frame.body), []
    labels, columns = matched(frame.above, frame.left, n, source.notes)
    for line, entries in frame.body:
        if len(entries) > n:
            raise InputError(f"line {line} has {len(entries)} entries, but the matrix has {n} rows")
        cells += entries
        cells += [""] * (n - len(entries))
    edges = Edges("a matrix", labels, is_matrix=True, separator=separator)
    edges.fill(cells, [row.line for row in frame.body], columns)
    reading = weighed(source, edges)
    if n > 2 and key(labels[-1]) in _TOTALS:
        pairs = list(zip(reading.links.targets, map(exact, reading.links.weights), strict=True))
        margin, inner = (sum(w for j, w in pairs if (j == n - 1) == last) for last in (True, False))
        if margin and abs(margin - inner) * 100 <= margin:
            raise InputError(f"the row and column {labels[-1]!r} hold totals; remove them")
    return reading


def _with_left_labels(rows: list[Row], above: list[str] | None, corner: str = "") -> Frame:
    return Frame([Row(line, cells[1:]) for line, cells in rows], above, column(rows, 0), corner)


def _are_ids(labels: list[str]) -> bool:
    """Whether these are whole numbers that rise."""
    return all(map(is_whole, labels)) and all(a < b for a, b in pairwise(map(by_size, labels)))


def _is_hollow(body: list[Row]) -> bool:
    return all(row.cell(i) in ("0", "0.0") for i, row in enumerate(body))


def _has_entries(rows: list[Row], start: int) -> bool:
    """Whether the columns from `start` hold numbers, slips aside. An edge list's names do not."""
    sample = rows[:30]
    if 2 * sum(map(is_word, column(sample, start))) > len(sample):
        return False
    cells = [cell for row in sample for cell in row.cells[start : start + 30]]
    return is_numeric(cells) or not any(map(is_word, cells))


def _folded(label: str) -> str:
    """The label without the changes that R and spreadsheets make to a header.

    >>> _folded("2 b") == _folded("X2.b")
    True
    """
    return key(label if label[:1].isalpha() else "X" + label) or label
