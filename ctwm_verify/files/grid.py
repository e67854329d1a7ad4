"""A table's cells, and what each of its columns holds from top to bottom."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from operator import itemgetter
from typing import NamedTuple

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.notation import (
    NOBODY,
    counts_up,
    is_node_number,
    is_number,
    is_time,
    is_whole,
)


class Row(NamedTuple):
    """The trimmed text cells of one line of a file, or of one row of a sheet."""

    line: int
    cells: list[str]


class Column:
    """Each fact is found once, and from all the cells."""

    def __init__(self, cells: list[str]) -> None:
        self.cells = cells

    @cached_property
    def values(self) -> Counter[str]:
        """How often each cell comes, except for those that mark a gap."""
        values = Counter(self.cells)
        for mark in NOBODY:
            values.pop(mark, None)
        return values

    @cached_property
    def is_whole(self) -> bool:
        return is_whole("".join(self.values))

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most values are numbers. The others may be slips, to be refused by their line."""
        numbers = map(self.values.__getitem__, filter(is_number, self.values))
        return self.is_whole or 2 * sum(numbers) > self.values.total()

    @cached_property
    def has_fractions(self) -> bool:
        """Whether it holds numbers that cannot be nodes' numbers."""
        odd = (value for value in self.values if not is_node_number(value.lstrip("-")))
        return self.is_numeric and not self.is_whole and any(map(is_number, odd))

    @property
    def are_floats(self) -> bool:
        """Whether all are written as pandas writes floats, which tells them from its header."""
        return all("." in cell for cell in self.cells)

    @property
    def holds_times(self) -> bool:
        return bool(self.values) and all(map(is_time, self.values))

    @property
    def counts_rows(self) -> bool:
        return counts_up(self.cells)

    def meets(self, other: "Column") -> bool:
        """Whether some value stands in both."""
        return not self.values.keys().isdisjoint(other.values.keys())


@dataclass
class Grid:
    """The rows that hold something, each without its trailing blank cells, and their lines."""

    rows: list[list[str]]
    lines: Sequence[int]
    separator: str | None = None
    comments: Mapping[int, str] = field(default_factory=dict)
    """By line."""
    is_quoted: bool = False
    """Whether the text starts with a quoted cell."""
    _columns: dict[int, Column] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, part: slice) -> "Grid":
        if len(rows := self.rows[part]) == len(self):
            return self
        return replace(self, rows=rows, lines=self.lines[part])

    @cached_property
    def body(self) -> "Grid":
        """All but the first row."""
        return self[1:]

    @cached_property
    def widths(self) -> Counter[int]:
        return Counter(map(len, reversed(self.rows)))

    @property
    def width(self) -> int:
        """The commonest number of cells. In a tie the lower rows win, as titles come first."""
        return self.widths.most_common(1)[0][0]

    @cached_property
    def nodes(self) -> set[str]:
        """What stands in the first two columns."""
        return self.column(0).values.keys() | self.column(1).values.keys()

    def column(self, k: int) -> Column:
        if k not in self._columns:
            is_full = all(k < width for width in self.widths)
            cell = itemgetter(k) if is_full else lambda row: row[k] if k < len(row) else ""
            self._columns[k] = Column(list(map(cell, self.rows)))
        return self._columns[k]

    def where(self, kept: Sequence[object]) -> "Grid":
        return replace(self, rows=[*compress(self.rows, kept)], lines=[*compress(self.lines, kept)])

    def check_width(self, width: int, advice: str = "", noun: str = "cells") -> None:
        """Refuse the first row that has more cells."""
        if max(self.widths) > width:
            line, row = next(r for r in map(Row, self.lines, self.rows) if len(r.cells) > width)
            fault = f"line {line} has {len(row)} {noun} where {width} are expected"
            raise InputError(f"{fault}; {advice}" if advice else fault)

    def trimmed(self) -> "Grid":
        """Drop blank cells on the right, blank rows, and columns on the left that are all blank."""
        for row in self.rows:
            while row and not row[-1]:
                row.pop()
        if not (grid := self.where(self.rows)):
            raise InputError("there is no data in it, only blank lines or comments")
        limits.check_count(len(grid) * max(grid.widths), limits.MAX_CELLS, "cells")
        margin = 0
        while not any(row[margin] for row in grid.rows):
            margin += 1
        return replace(grid, rows=[row[margin:] for row in grid.rows]) if margin else grid


def grid_of(rows: Iterable[Iterable[str]], first_line: int = 1) -> Grid:
    cells = list(map(list, rows))
    return Grid(cells, range(first_line, first_line + len(cells))).trimmed()
