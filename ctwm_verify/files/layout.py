"""Decide whether a grid of cells is a matrix or an edge list, and where its title ends."""

import re

from ctwm_verify.errors import InputError
from ctwm_verify.files.edge_headers import Conventions, conventions, has_known_header
from ctwm_verify.files.edge_lists import read_edge_list
from ctwm_verify.files.edges import WEIGHT_NAMES, Reading
from ctwm_verify.files.grid import MOST_TITLE_ROWS, Grid, Row, title_notes, trimmed, usual_width
from ctwm_verify.files.matrices import TOTALS, Frame, counts_up, frame_of, read_matrix
from ctwm_verify.files.notation import is_float_of_whole, is_number, is_whole, is_word
from ctwm_verify.files.sheets import read_grid
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import key

_EDGE_LIST_NAME = re.compile(r"\.(edges|edgelist|el|ncol)$")
_LIKE_OPINIONS = (
    "each row has a label and a number, like a file of opinions; "
    "if these are links, pass --format edges"
)


def read_cells(source: Source) -> Reading:
    """Read delimited text or a workbook as the one layout that it fits."""
    grid = read_grid(source)
    start = _title_length(grid, source.options.header)
    source.notes.extend(title_notes(grid.rows[:start]))
    rows = trimmed(grid.rows[start:])
    if source.options.format == "edges":
        return read_edge_list(source, grid, rows)
    frame = frame_of(rows, source.options.header)
    if source.options.format == "matrix":
        if frame is None:
            raise InputError(_not_square(rows))
    elif not _is_matrix(source, grid, rows, frame) or frame is None:
        return read_edge_list(source, grid, rows)
    _check_numbered_border(source, frame)
    return read_matrix(source, frame, grid.separator or "")


def _is_matrix(source: Source, grid: Grid, rows: list[Row], frame: Frame | None) -> bool:
    if frame and frame.labels_agree():
        return True
    if (declared := conventions(grid)) != Conventions():
        widest_list = 4 if "KONECT" in declared.kind else max(3, len(declared.header or ()))
        return bool(frame and (len(frame.body) > widest_list or _has_fractional_ends(frame.body)))
    if has_known_header(rows):
        return bool(frame and not frame.left and _has_fractional_ends(frame.body))
    if len(rows[0].cells) == 2 and key(rows[0].cells[1]) in ("value", "opinion"):
        raise InputError(_LIKE_OPINIONS)
    if frame is None:
        _check_could_be_edges(rows)
        return False
    if len(frame.body) > 3 or len(rows[-1].cells) == 1:
        return True
    if frame.above and _names_a_weight(rows[0]):
        return False
    if frame.left:  # under a header such as `who,whom,times`, two links also make a square
        corner = rows[0].cells[: -len(frame.body)]
        return frame.above is None or not any(corner) or _no_plain_ends(rows)
    if not all(is_whole(row.cell(k)) for row in frame.body for k in (0, 1)):
        return True
    return not _EDGE_LIST_NAME.search(source.name) and _settle_small_square(source, frame)


def _names_a_weight(header: Row) -> bool:
    return any(key(name) in WEIGHT_NAMES for name in header.cells[2:])


def _no_plain_ends(rows: list[Row]) -> bool:
    return not all(is_whole(row.cell(k)) for row in rows[1:] for k in (0, 1))


def _has_fractional_ends(rows: list[Row]) -> bool:
    """Whether the first two columns hold numbers that cannot be nodes' numbers."""
    cells = (cell for row in rows[:1000] for cell in row.cells[:2])
    numbers = (cell for cell in cells if is_number(cell) and not is_whole(cell.lstrip("-")))
    return not all(map(is_float_of_whole, numbers))


def _settle_small_square(source: Source, frame: Frame) -> bool:
    """Two or three rows that start with two whole numbers: a matrix, or as many links?"""
    n, entries = len(frame.body), {cell for row in frame.body for cell in row.cells}
    if frame.above and counts_up(frame.above):
        # `0 1 2` is far more often a first link than a row of labels, if the rest are like links
        pairs = {tuple(frame.above[:2]), *(tuple(row.cells[:2]) for row in frame.body)}
        odd_links = any(row.cell(2) == "0" for row in frame.body) or len(pairs) <= n
        if not (odd_links and "0" in entries):
            return False
    elif entries <= {"0", "1"} and (n == 2 or frame.above):
        source.notes.append("It holds only 0 and 1; --format edges would read it as links.")
        return True
    raise InputError(
        f"these rows fit both a {n} by {n} matrix and a list of links; "
        "say which with --format matrix or --format edges"
    )


def _check_could_be_edges(rows: list[Row]) -> None:
    """Refuse a matrix that is not square, and a list of opinions, before they pass for links."""
    width = usual_width(rows)
    has_header = len(rows) > 1 and all(map(is_word, filter(None, rows[0].cells)))
    body = rows[has_header:][:1000]
    firsts, seconds = ([is_number(row.cell(k)) for row in body] for k in (0, 1))
    if width == 1:
        raise InputError("there is only one column; a network needs a matrix or pairs of nodes")
    if width == 2 and not any(firsts) and all(seconds):
        raise InputError(_LIKE_OPINIONS)
    if width > 2 and not firsts[0] and body[1:] and all(firsts[1:]) and all(seconds):
        firsts = [False]  # a corner cell, and then numbers for labels
    numeric = all(seconds) or (all(firsts) and not any(seconds) and width == 2)
    indexed = has_header and not rows[0].cells[0]
    labelled = not any(firsts) or indexed
    suspect = width > 3 or labelled or not all(seconds) or _has_fractional_ends(body)
    if numeric and suspect and not _names_a_weight(rows[0]):
        raise InputError(f"{_not_square(rows)}; if this is an edge list, pass --format edges")


def _not_square(rows: list[Row]) -> str:
    width = usual_width(rows)
    odd = next((row for row in rows[1:] if len(row.cells) != width), None)
    detail = f" (line {odd.line} has {len(odd.cells)})" if odd else ""
    text = f"{len(rows):,} by {width:,} cells{detail} do not make a square matrix"
    if any(key(cell) in TOTALS for cell in (rows[0].cells[-1], rows[-1].cells[0])):
        return f"{text}; remove the totals"
    return text


def _check_numbered_border(source: Source, frame: Frame) -> None:
    """A first row and column that both run 1, 2, 3, ... may be labels around a corner of 0."""
    if frame.above or frame.left or len(frame.body) < 4 or source.options.header is not None:
        return
    above, left = frame.body[0].cells[1:], [row.cells[0] for row in frame.body[1:]]
    if above == left and counts_up(above):
        doubt = "first row and column count upwards, so they may be labels"
        if source.options.format is None:
            raise InputError(f"the {doubt} or weights; say which with --header or --no-header")
        source.notes.append(f"The {doubt}; --header would read them so.")


def _title_length(grid: Grid, header: bool | None) -> int:
    """How many rows at the top are prose. A row that could be a link is never among them."""
    rows, top = grid.rows, grid.rows[:MOST_TITLE_ROWS]
    for k, row in enumerate(top[:-1]):
        if header is not False and _is_surely_header(rows, k):
            return k
        below = {cell for later in top[k + 1 :] for cell in later.cells[:2]}
        if not _is_prose(row) or any(is_word(cell) and cell in below for cell in row.cells[:2]):
            break
    width = usual_width(rows)
    for k, row in enumerate(rows[:-1][:MOST_TITLE_ROWS]):
        if len(row.cells) == width:
            if header is False or not _is_title_of_full_width(rows[k:], grid.separator):
                return k
        elif not _is_prose(row) or _fits_below(rows, k):
            return k
    return min(len(rows) - 1, MOST_TITLE_ROWS)


def _is_prose(row: Row) -> bool:
    return any(map(is_word, row.cells)) and not (is_number(row.cell(0)) and is_number(row.cell(1)))


def _is_title_of_full_width(rows: list[Row], separator: str | None) -> bool:
    """Words above the header of a table of numbers, or set apart from it by a blank line."""
    if len(rows) < 3 or not all(map(is_word, rows[0].cells)):
        return False
    title, following, *rest = rows
    if not all(is_number(cell) for row in rest[:MOST_TITLE_ROWS] for cell in row.cells[:2]):
        return False
    apart = following.line > title.line + 1 and rest[0].line == following.line + 1
    if all(map(is_word, following.cells)):
        return len(following.cells) == len(title.cells) and title.cells[-1] not in following.cells
    return apart and separator == " "


def _is_surely_header(rows: list[Row], k: int) -> bool:
    cells, n = rows[k].cells, len(rows) - k - 1
    if len(cells) in (n, n + 1) and len(rows[-1].cells) <= n + 1:
        frame = frame_of(rows[k:], None)
        if frame and frame.labels_agree() and (k == 0 or n > 1 or key(cells[0]) in ("node", "")):
            return True
    lettered = k > 0 and all(len(cell) == 1 for cell in cells)  # `u v` may be the second link
    same_width = any(len(row.cells) == len(cells) for row in rows[:k])
    return not (lettered and same_width) and has_known_header(rows[k : k + 1000])


def _fits_below(rows: list[Row], k: int) -> bool:
    """Whether a row of unusual width belongs to the table all the same."""
    row, rest = rows[k], rows[k + 1 :]
    names = {cell for later in rest for cell in later.cells[:2] if is_word(cell)}
    offset_header = not row.cells[0] and sum(map(bool, row.cells)) > 1
    if offset_header or names.intersection(row.cells[:2]):
        return True
    width = usual_width(rest)
    start = next(i for i, later in enumerate(rest) if len(later.cells) == width)
    if rest[start].line - row.line > start + 1:  # a blank line sets it apart from the table
        return False
    numbered = 1 < len(row.cells) == width - 1 and counts_up([later.cells[0] for later in rest])
    if numbered and len(rest) == width - 1:  # R's header has no corner cell
        return True
    has_header = width > 2 and all(map(is_word, rest[start].cells))
    could_be_link = len(row.cells) > 1 and is_word(rest[-1].cell(0)) and is_word(rest[-1].cell(1))
    return could_be_link and not has_header
