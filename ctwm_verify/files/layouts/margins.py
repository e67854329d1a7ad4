"""Find a table between its title and its footer. A row that could be a link is in neither."""

from dataclasses import replace
from itertools import chain

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import repeated
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.layouts.headers import gives_counts, has_known_header, named_ends
from ctwm_verify.files.layouts.matrices import frame_of
from ctwm_verify.files.layouts.readings import survivors
from ctwm_verify.files.notation import TRUTH_VALUES, is_number, is_word
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import REMARK, look, series, shown

MOST_TITLE_ROWS, MOST_FOOTER_ROWS = 30, 5


def without_title(source: Source, grid: Grid, is_ragged: bool = False) -> Grid:
    """The table may start at any row above which there is only prose about other things."""
    header, last = source.options.header, min(len(grid) - 1, MOST_TITLE_ROWS)
    k = 2 if list(map(len, grid.rows[:2])) == [1, 1] else 1  # the counts may have a line each
    is_odd = len(grid.rows[0]) != grid.width and len(grid[k:].widths) == 1 and not is_ragged
    if is_odd and header is None and gives_counts([*chain(*grid.rows[:k])], grid[k:]):
        source.notes.extend(skipped(grid[:k], "the size of the table"))
        return grid[k:]
    last = next((k for k in range(last) if not _is_stranger(grid, k)), last)
    start, *_ = survivors(
        range(last + 1),
        lambda k: header is not False and _is_header(grid, k),
        lambda k: k == last or _could_be_data(grid, k),
    )
    if is_ragged and not _is_set_apart(grid, 0, start):  # widths tell nothing about such rows
        start = 0
    source.notes.extend(skipped(grid[:start]))
    table = grid[start:].trimmed() if start else grid
    return table if is_ragged else with_corner(table)


def without_footer(source: Source, grid: Grid, asks: bool) -> Grid:
    """Drop the last rows, if a blank line sets them apart and they are unlike those above."""
    for k in range(max(len(grid) // 2 + 1, len(grid) - MOST_FOOTER_ROWS, 2), len(grid)):
        is_apart = _blank_lines(grid, k - 1) > _blank_lines(grid, k - 2)
        if is_apart and _is_footer(grid[k:], grid[:k], asks):
            source.notes.extend(skipped(grid[k:], "a footer"))
            return grid[:k]
    return grid


def with_corner(table: Grid) -> Grid:
    """Mend a table as R writes it, with no name for its column of row names."""
    header, body = table.rows[0], table.body
    if list(body.widths) != [len(header) + 1] or not all(map(is_word, header)):
        return table
    names, first = body.column(0), body.rows[0]
    is_numbered = names.is_whole and len(header) > 1
    is_named = named_ends(header) or (len(header) > 2 and names.counts_rows)
    is_named = is_named and table.separator != ","  # else a decimal comma may add the cell
    if table.is_quoted:
        is_from_r = is_numbered or is_named or is_number(first[1])
    else:
        is_from_r = is_numbered and (is_named or all(map(is_word, first[1:3])))
    is_from_r = is_from_r and len(names.values) == len(body)
    return replace(table, rows=[["", *header], *body.rows]) if is_from_r else table


def skipped(part: Grid, what: str = "a title") -> list[str]:
    if not part:
        return []
    first, last = part.lines[0], part.lines[-1]
    lines = f"line {first}" if first == last else f"lines {first} to {last}"
    return [f"Skipped as {what}: {lines}, {shown(' '.join(part.rows[0]).strip())}."]


def _is_prose(row: list[str]) -> bool:
    return any(map(is_word, row)) and not (row[1:] and all(map(is_number, row[:2])))


def _is_stranger(grid: Grid, k: int) -> bool:
    """Whether the row is prose, and no other row has its first words in the place of nodes."""
    row = grid.rows[k]
    uses = lambda word: grid.column(0).cells.count(word) + grid.column(1).cells.count(word)
    return _is_prose(row) and all(
        uses(cell) == row[:2].count(cell) for cell in row[:2] if is_word(cell)
    )


def _is_header(grid: Grid, k: int) -> bool:
    """Whether the rows below it confirm that row k names their columns."""
    row, table = grid.rows[k], grid[k:]
    if len(table) > 2 and (frame := frame_of(table, None)) and frame.labels_agree:
        return True
    is_full = len(table) > 1 and len(row) == table.width and all(map(is_word, row))
    if is_full and not _stands_apart(grid, k):
        has_numbers = any(is_number(cell) or cell in TRUTH_VALUES for cell in table.rows[1])
        if has_numbers or (_is_set_apart(grid, 0, k) and not _looks_like(table[:1], table)):
            return True
    may_be_link = all(len(cell) == 1 for cell in row) and len(row) in grid[:k].widths  # `u v`
    return not may_be_link and (has_known_header(table) or with_corner(table) is not table)


def _could_be_data(grid: Grid, k: int) -> bool:
    """Whether row k has the table's width, or may be a row of it that is damaged or short."""
    row, widths = grid.rows[k], map(len, grid.rows[k:])
    start = next((j for j, width in enumerate(widths, k) if width == grid.width), k)
    has_names = not any(grid.body.column(j).is_numeric for j in (0, 1))
    if start == k:
        return has_names or grid.separator != " " or not _stands_apart(grid, k)
    if not row[0]:  # a header that starts further right
        return sum(map(bool, row)) > 1
    has_header = grid.width > 2 and all(map(is_word, grid.rows[start]))
    is_short = len(row) in grid[start:].widths and _looks_like(grid[k : k + 1], grid[start:])
    is_damaged = len(row) > 1 and has_names and not has_header
    return (is_short or is_damaged) and not _is_set_apart(grid, k, start)


def _is_footer(last: Grid, above: Grid, asks: bool) -> bool:
    starts = [cell for row in last.rows for cell in row[:2] if is_word(cell)]
    if not all(map(_is_prose, last.rows)) or repeated(starts) or has_known_header(last):
        return False
    if not all(map(set(starts).isdisjoint, above.rows)):
        return False
    if REMARK.fullmatch(last.rows[0][0]):
        return True
    if len(above.rows[-1]) == 1 and is_word(above.rows[-1][0]):  # a title, and this is the table
        return False
    is_alike = _looks_like(last, above)
    if is_alike and asks and not all(map(series, starts)):
        raise InputError(
            f"line {last.lines[0]}, {shown(' '.join(last.rows[0]))}, stands apart and names no "
            "earlier node, as a footer would; remove it, or pass --format edges if it is a link"
        )
    return not is_alike


def _looks_like(part: Grid, table: Grid) -> bool:
    """Whether a cell in the place of a node is in the style of one in the table's column."""
    looks = lambda grid: ((j, look(cell)) for j in (0, 1) for cell in grid.column(j).values)
    return not set(looks(part)).isdisjoint(looks(table.body))


def _stands_apart(grid: Grid, k: int) -> bool:
    return _blank_lines(grid, k) > _blank_lines(grid, k + 1)


def _blank_lines(grid: Grid, k: int) -> int:
    """How many lines without a row follow row k, which may itself span several."""
    if k + 1 >= len(grid):
        return 0
    return grid.lines[k + 1] - grid.lines[k] - 1 - "".join(grid.rows[k]).count("\n")


def _is_set_apart(grid: Grid, k: int, start: int) -> bool:
    return any(_blank_lines(grid, j) for j in range(k, start))
