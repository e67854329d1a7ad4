"""Find a table between its title and its footer. A row that could be a link is in neither."""

from collections.abc import Sequence

from ctwm_verify.files.edges import repeated
from ctwm_verify.files.grid import Grid, Row, column, trimmed, usual_width
from ctwm_verify.files.headers import gives_counts, has_known_header, named_ends
from ctwm_verify.files.matrices import frame_of
from ctwm_verify.files.nodes import REMARK
from ctwm_verify.files.notation import TRUTH_VALUES, counts_up, is_number, is_whole, is_word
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import look, shown
from ctwm_verify.model.names import key

MOST_TITLE_ROWS = 30
"""A header is looked for this far down."""


def table_rows(source: Source, grid: Grid, is_ragged: bool) -> list[Row]:
    rows = without_footer(source, grid.rows)
    if {*rows[-1].cells[1:], rows[-1].cells[-1]} <= TRUTH_VALUES.keys():
        rows = [Row(line, [TRUTH_VALUES.get(c, c) for c in cells]) for line, cells in rows]
    if not is_ragged:
        rows = with_corner(source, grid, rows)
        if source.options.header is None and gives_counts(rows) and _differs_in_width(rows):
            source.notes.extend(skipped(rows[:1], "the size of the table"))
            return rows[1:]
    start = _title_length(rows, grid.separator, source.options.header)
    if is_ragged and rows[start].line == rows[0].line + start:
        start = 0  # widths tell nothing, so only a blank line can set a title apart
    source.notes.extend(skipped(rows[:start]))
    return trimmed(rows[start:]) if start or rows is not grid.rows else rows


def without_footer(source: Source, rows: list[Row]) -> list[Row]:
    """Drop the last rows, if a blank line sets them apart and they are unlike those above."""
    gap = lambda k: rows[k].line - rows[k - 1].line - "".join(rows[k - 1].cells).count("\n")
    for k in range(max(len(rows) // 2 + 1, len(rows) - 5, 2), len(rows)):
        if gap(k) > gap(k - 1) and _is_footer(rows[k:], rows[:k]):
            source.notes.extend(skipped(rows[k:], "a footer"))
            return rows[:k]
    return rows


def with_corner(source: Source, grid: Grid, rows: list[Row]) -> list[Row]:
    """Mend a table as R writes it, with no name for its column of row names."""
    header, rest = rows[0].cells, rows[1:]
    if not rest or any(len(cells) != len(header) + 1 for _, cells in rest):
        return rows
    names = column(rest, 0)
    if len(set(names)) < len(names) or not all(map(is_word, header)):
        return rows
    is_numbered = all(map(is_whole, names)) and len(header) > 1
    is_named = named_ends(header) or (len(header) > 2 and counts_up(names))
    is_named = is_named and grid.separator != ","  # else a decimal comma may add the cell
    has_ends = is_named or all(map(is_word, rest[0].cells[1:3]))
    is_from_r = grid.is_quoted and (is_numbered or is_named or is_number(rest[0].cells[1]))
    if is_from_r or (is_numbered and has_ends):
        return [Row(rows[0].line, ["", *header]), *rest]
    return rows


def skipped(rows: Sequence[Row], what: str = "a title") -> list[str]:
    if not rows:
        return []
    first, last = rows[0].line, rows[-1].line
    lines = f"line {first}" if first == last else f"lines {first} to {last}"
    return [f"Skipped as {what}: {lines}, {shown(' '.join(rows[0].cells).strip())}."]


def _differs_in_width(rows: list[Row]) -> bool:
    """Whether all rows have one width, except for the first."""
    widths = {len(cells) for _, cells in rows[1:]}
    return len(widths) == 1 and len(rows[0].cells) not in widths


def _is_footer(last: list[Row], above: list[Row]) -> bool:
    starts = [cell for row in last for cell in row.cells[:2] if is_word(cell)]
    if not all(map(_is_prose, last)) or repeated(starts) or has_known_header(last):
        return False
    if not all(map(set(starts).isdisjoint, (cells for _, cells in above))):
        return False
    looks = [set(map(look, column(above[1:], j))) for j in (0, 1)]
    alike = (look(cell) in looks[j] for row in last for j, cell in enumerate(row.cells[:2]))
    is_title_above = len(above[-1].cells) == 1 and is_word(above[-1].cells[0])
    return bool(REMARK.fullmatch(last[0].cells[0])) or not (any(alike) or is_title_above)


def _title_length(rows: list[Row], separator: str | None, header: bool | None) -> int:
    top = rows[:MOST_TITLE_ROWS]
    for k, row in enumerate(top[:-1]):
        if header is not False and _is_surely_header(rows, k):
            return k
        below = {cell for later in top[k + 1 :] for cell in later.cells[:2]}
        if not _is_prose(row) or any(is_word(cell) and cell in below for cell in row.cells[:2]):
            break
    width = usual_width(rows)
    for k, row in enumerate(top[: len(rows) - 1]):
        if len(row.cells) == width:
            if header is False or not _is_title_of_full_width(rows[k:], separator):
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
        if frame and frame.labels_agree and (k == 0 or n > 1 or key(cells[0]) in ("node", "")):
            return True
    lettered = k > 0 and all(len(cell) == 1 for cell in cells)  # `u v` may be the second link
    same_width = any(len(row.cells) == len(cells) for row in rows[:k])
    return not (lettered and same_width) and has_known_header(rows[k:])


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
