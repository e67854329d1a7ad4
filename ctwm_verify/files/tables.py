"""Tables with a header, such as the answers of an experiment."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ctwm_verify.errors import InputError
from ctwm_verify.files.grid import Grid, Row
from ctwm_verify.files.layouts.margins import MOST_TITLE_ROWS, skipped
from ctwm_verify.files.notation import Notation, is_missing, is_number
from ctwm_verify.files.sheets import read_grid
from ctwm_verify.files.source import FilePath, Options, opened
from ctwm_verify.files.text import shown, tidy, two_spellings
from ctwm_verify.model.names import key
from ctwm_verify.model.network import some


@dataclass(frozen=True)
class Table:
    """A header, and rows with exactly one text cell for each of its columns."""

    path: str
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    notes: tuple[str, ...]
    notations: tuple[Notation, ...] = field(repr=False)

    def column(self, name: str) -> int:
        """The position of the column with this name, whatever its case and punctuation."""
        for fold in (tidy, str.casefold, key):
            found = [k for k, title in enumerate(self.header) if fold(title) == fold(name) != ""]
            if len(found) > 1:
                raise InputError(f"{self.path}: {len(found)} columns are named {name!r}")
            if found:
                return found[0]
        columns = some(self.header, 20)
        raise InputError(f"{self.path}: there is no column {name!r}; the columns are {columns}")

    def spelling_notes(self, columns: Iterable[int | None]) -> Iterator[str]:
        """A warning for each of these columns in which one label seems to be spelt in two ways."""
        for k in columns:
            if k is not None and (alike := two_spellings(row.cells[k] for row in self.rows)):
                one, other = map(shown, alike)
                yield f"In the column {self.header[k]}, {one} and {other} are taken as different."

    def number(self, row: Row, column: int) -> Fraction | None:
        """The cell as a number, or None where it is marked missing (empty, NA and the like)."""
        text = row.cells[column]
        try:
            return None if is_missing(text) else self.notations[column].number(text)
        except InputError as error:
            place = f"{self.path}: line {row.line}, column {self.header[column]}"
            raise InputError(f"{place}: {error}") from None


def read_table(
    path: FilePath,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Read delimited text or a workbook's sheet that has a header, perhaps below a title.

    Parameters
    ----------
    encoding, decimal
        As for `read_network`.
    sheet : str, optional
        The sheet to read, where a workbook has several.
    """
    with opened(path, Options(sheet=sheet, encoding=encoding, decimal=decimal)) as source:
        grid = read_grid(source)
        start, header = _header(grid)
        if not (body := grid[start + 1 :]):
            raise InputError("there are no rows below the header")
        body.check_width(len(header), "a cell that holds the separator needs quotes")
    columns = [body.column(k).cells for k in range(len(header))]
    rows = tuple(map(Row, body.lines, map(list, zip(*columns, strict=True))))
    notations = _pooled([Notation.of(cells, decimal, grid.separator) for cells in columns])
    doubts = notations[0].doubts(cell for row in rows for cell in row.cells)
    notes = (*source.notes, *skipped(grid[:start]), *doubts)
    return Table(str(path), tuple(header), rows, notes, notations)


def _header(grid: Grid) -> tuple[int, list[str]]:
    """The first row that spans the table, or the fuller row of names below one of groups."""
    width, top = grid.width, grid.rows[: MOST_TITLE_ROWS + 1]
    filled = [sum(map(bool, row)) for row in top]
    named = [not any(map(is_number, row)) for row in top]
    spanning = (k for k, row in enumerate(top) if len(row) >= width < 2 * filled[k] + 1)
    k = next(spanning, 0)
    if k and not named[k] and named[k - 1] and filled[k - 1] == width - 1 > 1:
        row_names = [""] if grid.separator in (" ", "\t") else []  # R gives their column no name
        return k - 1, row_names + top[k - 1]
    while k + 1 < len(top) and named[k + 1] and filled[k + 1] > filled[k]:
        k += 1
    if all(map(is_number, top[k])):
        raise InputError(f"line {grid.lines[k]} holds only numbers; the table needs a header")
    return k, top[k]


def _pooled(notations: list[Notation]) -> tuple[Notation, ...]:
    """A column that does not show its decimal mark takes the others', if they agree."""
    examples = {mark: text for each in notations for mark, text in each.examples.items()}
    shared = examples if len(examples) == 1 else {}
    return tuple(each if each.examples else replace(each, examples=shared) for each in notations)
