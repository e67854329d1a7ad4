"""The cells of a workbook or of delimited text, as one kind of grid."""

import io
from collections.abc import Iterator
from itertools import chain
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.delimited import split_text
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.notation import cell_text, is_word
from ctwm_verify.files.source import Source, apart, choose, damage_reported, require
from ctwm_verify.files.text import shown

Place = tuple[str, int, int]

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
        return all(len(row) == 1 and is_word(row[0]) for row in grid.rows)

    return [name for name, grid in sheets.items() if not is_prose(grid)] or list(sheets)


def read_sheets(source: Source) -> dict[str, Grid]:
    """The sheets that hold something. Formulas are never run: their saved values are read."""
    if source.container == "xlsx":
        cells = _xlsx_cells(source.data)
    else:
        kind = "an OpenDocument workbook" if source.container == "ods" else "an old Excel workbook"
        require("python_calamine", kind)
        cells = list(chain.from_iterable(apart(_other_cells, source.data, kind)))
    sheets: dict[str, dict[int, list[str]]] = {}
    for (sheet, line, column), value in cells:
        if text := cell_text(value):
            row = sheets.setdefault(sheet, {}).setdefault(line, [])
            row += [""] * (column - len(row)) + [text]
    if not sheets:
        raise InputError("the workbook is empty")
    return {name: Grid([*rows.values()], [*rows]).trimmed() for name, rows in sheets.items()}


def _other_cells(data: bytes) -> Iterator[list[tuple[Place, Any]]]:
    from python_calamine import CalamineWorkbook

    with damage_reported("an Excel or OpenDocument workbook without a password"):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            limits.check_count(sheet.total_height * sheet.total_width, limits.MAX_CELLS, "cells")
            rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
            yield [((name, i, j), x) for i, row in rows for j, x in enumerate(row) if x != ""]


def _xlsx_cells(data: bytes) -> list[tuple[Place, Any]]:
    with damage_reported("an xlsx workbook"):
        cells = list(_cells(data, saved_values=False))
        formulas = {place for place, cell in cells if cell.data_type == "f"}
        if formulas:
            cells = list(_cells(data, saved_values=True))
    for sheet, line, column in sorted(formulas.difference(place for place, _ in cells)):
        raise InputError(
            f"sheet {sheet}, row {line}, column {column + 1}: the formula has no saved value; "
            "open the workbook in a spreadsheet program and save it again"
        )
    return [(place, cell.value) for place, cell in cells]


def _cells(data: bytes, saved_values: bool) -> Iterator[tuple[Place, Any]]:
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
