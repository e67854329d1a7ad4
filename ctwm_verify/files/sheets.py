"""The cells of an xlsx workbook or of delimited text, as one kind of grid."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.grid import Grid, Row, split_text, trimmed
from ctwm_verify.files.source import Source, choose, damage_reported
from ctwm_verify.files.text import tidy

_LAST_ROW = 2**20  # of any sheet that Excel can hold


def read_grid(source: Source, flag: str = "--sheet") -> Grid:
    """The file's cells. Of several sheets the user chooses one, with `flag`."""
    wanted = source.options.relation
    if source.container is None:
        return split_text(source.text, source.notes)
    sheets = read_sheets(source)
    name = list(sheets)[choose(list(sheets), wanted, "sheet", flag)]
    return sheets[name]


def read_sheets(source: Source) -> dict[str, Grid]:
    """The sheets that hold something. Formulas are never run: their saved values are read."""
    with damage_reported("an xlsx workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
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
            count += len(row)
            if count > limits.MAX_CELLS or line > _LAST_ROW:
                raise InputError(f"the workbook is past the limit of {limits.MAX_CELLS:,} cells")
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
