"""The cells of an xlsx workbook or of delimited text, as one kind of grid."""

import io
import re
from collections.abc import Iterator
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.grid import Grid, Row, split_text, trimmed
from ctwm_verify.files.notation import is_word
from ctwm_verify.files.source import Source, choose, damage_reported
from ctwm_verify.files.text import shown, tidy

_LAST_ROW = 2**20  # of any sheet that Excel can hold


def read_grid(source: Source) -> Grid:
    """The file's cells. Of several sheets with data the user chooses one."""
    wanted = source.options.sheet
    if source.container is None:
        return split_text(source.text, source.notes)
    sheets = read_sheets(source)
    names = with_data(sheets) if wanted is None else list(sheets)
    name = names[choose(names, wanted, "sheet", "--sheet")]
    if len(sheets) > 1:
        source.notes.append(f"Of {len(sheets)} sheets, only {shown(name)} is read.")
    return sheets[name]


def with_data(sheets: dict[str, Grid]) -> list[str]:
    """The sheets that are more than one column of prose."""

    def is_prose(grid: Grid) -> bool:
        return all(len(row.cells) == 1 and is_word(row.cells[0]) for row in grid.rows)

    return [name for name, grid in sheets.items() if not is_prose(grid)] or list(sheets)


def read_sheets(source: Source) -> dict[str, Grid]:
    """The sheets that hold something. Formulas are never run: their saved values are read."""
    with damage_reported("an xlsx workbook"):
        cells = list(_cells(source.data, saved_values=False))
        formulas = {place for place, cell in cells if cell.data_type == "f"}
        if formulas:
            cells = list(_cells(source.data, saved_values=True))
    for sheet, line, column in sorted(formulas.difference(place for place, _ in cells)):
        raise InputError(
            f"sheet {sheet}, row {line}, column {column + 1}: the formula has no saved value; "
            "open the workbook in a spreadsheet program and save it again"
        )
    sheets: dict[str, dict[int, list[str]]] = {}
    for (sheet, line, column), cell in cells:
        if text := _text(cell.value):
            row = sheets.setdefault(sheet, {}).setdefault(line, [])
            row += [""] * (column - len(row)) + [text]
    if not sheets:
        raise InputError("the workbook is empty")
    return {name: Grid(trimmed(map(Row._make, rows.items()))) for name, rows in sheets.items()}


def _cells(data: bytes, saved_values: bool) -> Iterator[tuple[tuple[str, int, int], Any]]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=saved_values, keep_links=False)
    count = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the declared size is often wrong, and would cut rows off
        for line, row in enumerate(sheet.iter_rows(), 1):
            count = limits.check_count(count + len(row), limits.MAX_CELLS, "cells")
            limits.check_count(line, _LAST_ROW, "rows")
            for column, cell in enumerate(row):
                if cell.value is not None or cell.data_type == "str":  # a formula that gave ""
                    yield (sheet.title, line, column), cell


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # A fourth decimal keeps 1.234, which a workbook holds as a number, from reading as 1234.
        return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text
    return "" if value is None else tidy(value)
