"""Tables with a header, such as the answers of an experiment."""

import csv
import os
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from ctwm_verify.errors import InputError
from ctwm_verify.model.network import some
from ctwm_verify.model.numbers import exact


class Row(NamedTuple):
    """The trimmed text cells of one line of a file."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """A header, and rows with exactly one text cell for each of its columns."""

    path: str
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()

    def column(self, name: str) -> int:
        """The position of the column with this name, in any letter case."""
        names = [title.casefold() for title in self.header]
        if name.casefold() not in names:
            raise InputError(f"{self.path}: no column {name!r} among {some(self.header, 20)}")
        return names.index(name.casefold())

    def number(self, row: Row, column: int) -> Fraction | None:
        """The cell as a number, or None where it is marked missing (empty, NA and the like)."""
        text = row.cells[column]
        if text.casefold() in ("", "na", "n/a", "nan"):
            return None
        try:
            return exact(text)
        except InputError as error:
            place = f"{self.path}: line {row.line}, column {self.header[column]}"
            raise InputError(f"{place}: {error}") from None


def read_table(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Read a table with a header."""
    lines = csv.reader(Path(path).read_text(encoding or "utf-8-sig").splitlines())
    header, *rows = [Row(lines.line_num, cells) for cells in lines if cells]
    return Table(str(path), tuple(header.cells), tuple(rows))
