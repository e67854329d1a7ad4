"""Split delimited text into rows of cells, whichever separator it uses."""

import csv
import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.notation import SPREADSHEET_ERRORS, is_number
from ctwm_verify.files.safe_csv import unguarded
from ctwm_verify.files.text import shown

_SAMPLE_LINES, _SAMPLE_CHARACTERS = 200, 50_000
_COMMENT = ("#", "%", "//", "```")
_QUOTED = re.compile(r'(?<![^\s,;|])"(?:[^"]|"")*+"')
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')
_TRAILING_COMMENT = re.compile(r"\s#\s")
_BRACES = re.compile(r"\{(?:['\"][^\n{]*)?\}$", re.MULTILINE)
_CELLS = itemgetter(1)  # of a row; quicker than its name
_RULE = re.compile(r"[-:|\s]*")


class Row(NamedTuple):
    """The trimmed text cells of one line of a file, or of one row of a sheet."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that hold something, each without its trailing blank cells."""

    rows: list[Row]
    separator: str | None = None
    comments: Sequence[Row] = ()
    """Each with its whole line as the one cell."""
    is_quoted: bool = False
    """Whether the text starts with a quoted cell."""


def split_text(text: str, notes: list[str], separator: str | None = None) -> Grid:
    r"""Split at tabs, semicolons, bars, commas or spaces. A first line `sep=;` names the one.

    >>> split_text("# two links\na b 0,5\nb a 1", []).rows
    [Row(line=2, cells=['a', 'b', '0,5']), Row(line=3, cells=['b', 'a', '1'])]
    """
    lines = text.split("\n")
    if named := re.fullmatch(r'"?sep=([^"\w])"?\s*', lines[0], re.IGNORECASE):
        lines[0], separator = "", named[1]
    separator = separator or _separator(lines)
    rows, comments = _split(lines, separator)
    lookalikes = _like_data(comments, rows, separator)
    if lookalikes and _has_tags(rows, lookalikes):
        tagged = {row.line for row in lookalikes if _is_tag(row.cells[0])}
        rows, comments = _split(lines, separator, tagged)
        lookalikes = [row for row in lookalikes if row.line not in tagged]
    if lookalikes:
        line, first = lookalikes[0].line, lookalikes[0].cells[0]
        notes.append(
            f"Skipped as comments, though shaped like data: {len(lookalikes):,} of the lines, "
            f"first line {line}, {shown(first)}. Quote a label that starts with {first[0]}."
        )
    return Grid(trimmed(rows), separator, comments, text.startswith('"'))


def trimmed(rows: Iterable[Row]) -> list[Row]:
    """Drop blank cells on the right, blank rows, and columns on the left that are all blank."""
    kept = list(rows)
    for _, cells in kept:
        while cells and not cells[-1]:
            cells.pop()
    kept = [row for row in kept if row.cells]
    if not kept:
        raise InputError("there is no data in it, only blank lines or comments")
    limits.check_count(len(kept) * widest(kept), limits.MAX_CELLS, "cells")
    margin = 0
    while not any(row.cells[margin] for row in kept):
        margin += 1
    return [Row(line, cells[margin:]) for line, cells in kept] if margin else kept


def column(rows: Sequence[Row], k: int) -> list[str]:
    try:
        return list(map(itemgetter(k), map(_CELLS, rows)))
    except IndexError:
        return [row.cell(k) for row in rows]


def words(line: str) -> list[str]:
    """Split at spaces, keeping text in double quotes together."""
    if '"' not in line:
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]


def widest(rows: Sequence[Row]) -> int:
    return max(map(len, map(_CELLS, rows)))


def usual_width(rows: Sequence[Row]) -> int:
    """The commonest number of cells. In a tie the lower rows win, as titles come first."""
    return Counter(map(len, map(_CELLS, reversed(rows)))).most_common(1)[0][0]


def _split(
    lines: list[str], separator: str, no_comments: Container[int] = ()
) -> tuple[list[Row], list[Row]]:
    rows, comments = [], []
    numbered = enumerate(lines, 1)
    gap, is_special = separator.strip(" ") or None, _special(separator).search
    for number, line in numbered:
        if len(line) < 200 and not is_special(line):  # most lines of a long file
            if line and (cells := line.split(gap)):
                rows.append(Row(number, cells))
            continue
        start = line.lstrip(" " if separator == "\t" else None)
        if _is_comment(start) and number not in no_comments:
            comments.append(Row(number, [start.strip()]))
        elif start and not (separator == "|" and _RULE.fullmatch(line)):
            rows.append(Row(number, _cells(number, line, separator, numbered)))
    return rows, comments


def _special(separator: str) -> re.Pattern[str]:
    """What makes a line need more than `str.split`."""
    return re.compile(
        "[\"'#%/`{|]" + ("" if separator == " " else rf"|[^\S{re.escape(separator)}]")
    )


def _is_comment(line: str) -> bool:
    return line.startswith(_COMMENT) and not line.startswith(("#,", "#;", *SPREADSHEET_ERRORS))


def _cells(number: int, line: str, separator: str, rest: Iterator[tuple[int, str]]) -> list[str]:
    """One record. A quoted cell may run on into the lines that follow."""
    if braces := line[-1] == "}" and line.count("{") == 1 and _BRACES.search(line):  # NetworkX
        before, found, gap = line[: braces.start()].rpartition(separator)
        if found and before and not gap.strip() and before.count('"') % 2 == 0:
            return [*_cells(number, before, separator, iter(())), braces[0]]
    if '"' not in line:
        if "#" in line and (remark := _TRAILING_COMMENT.search(line)) and separator == " ":
            line = line[: remark.start()]
        cells = line.split() if separator == " " else line.split(separator)
        if "'" not in line and (separator == " " or line.split(None, 1) == [line]):
            return cells
    elif separator == " ":
        cells = words(line)
    else:
        first = line if line.count('"') % 2 else line.rstrip(" ")
        record = (text + "\n" for _, text in chain([(number, first)], rest))
        try:
            cells = next(
                csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True)
            )
        except csv.Error as error:
            raise InputError(f"line {number}: the quotes do not pair up ({error})") from None
    cells = [cell.strip() for cell in cells]
    return [unguarded(cell) for cell in cells] if "'" in line or '"' in line else cells


def _like_data(comments: list[Row], rows: list[Row], separator: str) -> list[Row]:
    """The comments, split into cells, that may be rows whose label starts with a comment sign."""
    width = len(rows[-1].cells) if rows else 0
    glued = (row for row in comments if row.cells[0][1:2].isalnum())
    split = (Row(line, text.split(separator.strip(" ") or None)) for line, (text,) in glued)
    return [row for row in split if len(row.cells) == width]


def _has_tags(rows: list[Row], lookalikes: list[Row]) -> bool:
    """Whether labels such as `#metoo` or `#7` turn up where they cannot start a comment."""
    starts = {row.cells[0] for row in lookalikes}
    seconds = (row.cell(1).strip() for row in chain(rows, lookalikes))
    return any(map(_is_tag, seconds)) or not starts.isdisjoint(rows[0].cells)


def _is_tag(cell: str) -> bool:
    return cell.startswith("#") and cell[1:].replace("_", "").isalnum()


def _separator(lines: list[str]) -> str:
    """Judge by the end of the file, where there are no titles."""
    is_data = lambda line: line.strip() and not _is_comment(line.lstrip())
    last = list(islice((ln for ln in reversed(lines) if '"' in ln or is_data(ln)), _SAMPLE_LINES))
    last = last[: max(5, _SAMPLE_CHARACTERS * len(last) // (1 + sum(map(len, last))))]
    ending = _QUOTED.sub("x", _BRACES.sub("x", "\n".join(reversed(last))))
    sample = [line.strip() for line in ending.split("\n") if is_data(line)]
    sample = _without_decimal_commas(sample)
    scores = {mark: _score(sample, mark) for mark in "\t;|,"}
    best = max(scores, key=scores.__getitem__)
    if best == "\t" and scores[best]:
        if all(line.count(",\t") == line.count("\t") for line in sample):
            return ","
        if _spaces_part_numbers(sample):
            return " "
    if scores[best]:
        return best
    return " " if any(len(line.split()) > 1 for line in sample) else "\t"


def _score(sample: list[str], mark: str) -> int:
    """How many lines agree on a number of cells, if the mark is common enough to count."""
    counts = Counter(count for line in sample if (count := line.count(mark)))
    common = 2 * counts.total() >= len(sample) or all(mark in line for line in sample[-2:])
    return max(counts.values(), default=0) if common else 0


def _without_decimal_commas(sample: list[str]) -> list[str]:
    """Hide the commas of `a;b;0,5` and `a b 0,5`, but not those of `id,value` / `Agent 1,5`."""

    def hidden(line: str) -> str:
        parts = re.split(r"([\s;|])", line) if "," in line else [line]
        if len(parts) == 1 or not all(_has_no_free_comma(part) for part in parts):
            return line
        return line.replace(",", ".")

    without = [hidden(line) for line in sample]
    regular = len({line.count(",") for line in sample}) == 1
    if regular and any("," in line for line in without) and not re.search("[\t;|]", sample[-1]):
        return sample
    return without


def _has_no_free_comma(part: str) -> bool:
    return "," not in part or (is_number(part) and "," not in (part[0], part[-1]))


def _spaces_part_numbers(sample: list[str]) -> bool:
    """Whether tabs and spaces are mixed as separators, as in `1 2<tab>5`."""
    cells = [cell for line in sample for cell in line.split("\t") if " " in cell.strip()]
    return any(all(map(is_number, cell.split())) and not is_number(cell) for cell in cells)
