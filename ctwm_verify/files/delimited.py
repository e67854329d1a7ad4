"""Split delimited text into rows of cells, whichever separator it uses."""

import csv
import re
from collections import Counter
from collections.abc import Container, Iterator
from itertools import chain, compress, count, repeat

from ctwm_verify.errors import InputError
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.notation import SPREADSHEET_ERRORS, is_number
from ctwm_verify.files.safe_csv import unguarded
from ctwm_verify.files.text import shown

_COMMENT = re.compile(rf"(?!#[,;]|{'|'.join(map(re.escape, SPREADSHEET_ERRORS))})(#|%|//|```).*")
_QUOTED = re.compile(r'"(?<![^\s,;|]")(?:[^"]|"")*+"')
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')
_BRACES = re.compile(r"\{(?:['\"][^\n{]*)?\}$", re.MULTILINE)
_DECIMAL = r"[-+−]?\d[\d.]*+(?:(?:,\d{3})++(?:\.\d*)?|,\d+)(?:[eE][-+]?\d+)?%?(?![^\s;|])"
_DECIMAL_COMMA = re.compile(rf"[ \t;|]{_DECIMAL}|\n{_DECIMAL}(?!\n)")
_TAG = re.compile(r"#\w+")


def split_text(text: str, notes: list[str], separator: str | None = None) -> Grid:
    r"""Split at tabs, semicolons, bars, commas or spaces. A first line `sep=;` names the one.

    >>> split_text("# two links\na b 0,5\nb a 1", []).rows
    [['a', 'b', '0,5'], ['b', 'a', '1']]
    """
    if named := re.match(r'(?i)"?sep=([^"\w\n])"?[ \t]*(?=\n|$)', text):
        text, separator = text[named.end() :], named[1]
    grid = _split(text, separator := separator or _separator(text))
    gap = separator.strip(" ") or None
    glued = {line: text.split(gap) for line, text in grid.comments.items() if text[1:2].isalnum()}
    width = len(next(filter(None, reversed(grid.rows)), ()))
    if like_data := {line: cells for line, cells in glued.items() if len(cells) == width}:
        # Labels such as `#metoo` or `#7` show themselves where they cannot start a comment.
        seconds = (row[1].strip() for row in chain(grid.rows, like_data.values()) if row[1:])
        header = next(filter(None, grid.rows))
        if any(map(_TAG.fullmatch, seconds)) or any(row[0] in header for row in like_data.values()):
            tagged = {line for line, cells in like_data.items() if _TAG.fullmatch(cells[0])}
            grid = _split(text, separator, tagged)
    if skipped := [line for line in like_data if line in grid.comments]:
        first = like_data[skipped[0]][0]
        notes.append(
            f"Skipped as comments, though shaped like data: {len(skipped):,} of the lines, "
            f"first line {skipped[0]}, {shown(first)}. Quote a label that starts with {first[0]}."
        )
    return grid.trimmed()


def words(line: str) -> list[str]:
    """Split at spaces, keeping text in double quotes together."""
    if '"' not in line:
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]


def _separator(text: str) -> str:
    """The mark that parts most lines into as many cells, outside comments, quotes and numbers."""
    bare = _QUOTED.sub("x", _BRACES.sub("x", text)) if '"' in text or "{" in text else text
    bare = re.sub(rf"\n[ \t]*{_COMMENT.pattern}", "", f"\n{bare}\n")
    lines = list(filter(None, map(str.strip, bare.split("\n"))))
    if "," in bare and any(mark in bare for mark in " \t;|"):
        # Hide the commas of `a;b;0,5` and `a b 0,5`, but not those of `id,value` / `Agent 1,5`.
        without = _DECIMAL_COMMA.sub(lambda number: number[0].replace(",", "."), bare)
        is_regular = len(set(map(str.count, lines, repeat(",")))) == 1 and "," in without
        if not is_regular or re.search("[\t;|]", lines[-1]):
            bare, lines = without, list(filter(None, map(str.strip, without.split("\n"))))
    agreeing = {mark: _agreeing(lines, mark) for mark in "\t;|," if mark in bare}
    if not agreeing.get(best := max(agreeing, key=agreeing.__getitem__, default="")):
        return " " if any(len(line.split(None, 1)) > 1 for line in lines) else "\t"
    if best == "\t" and all(line.count(",\t") == line.count("\t") for line in lines):
        return ","
    cells = set(re.split("[\t\n]", bare)) if best == "\t" and " " in bare else set()
    spaced = (cell.strip() for cell in cells if " " in cell.strip())  # as in `1 2<tab>5`
    return " " if any(all(map(is_number, c.split())) and not is_number(c) for c in spaced) else best


def _agreeing(lines: list[str], mark: str) -> int:
    """How many lines have its commonest count, if it is in half of them or in the last two."""
    counts = Counter(filter(None, map(str.count, lines, repeat(mark))))
    is_common = 2 * counts.total() >= len(lines) or all(mark in line for line in lines[-2:])
    return max(counts.values(), default=0) * is_common


def _split(text: str, separator: str, no_comments: Container[int] = ()) -> Grid:
    """All lines are split at once. Then those are split again that may hold more than cells."""
    gap, is_quoted = separator.strip(" ") or None, text.startswith('"')
    end = rf"\n{re.escape(gap)}" if gap else r"\s"
    needless = rf'"(?<![^{end}]")\w[^"{end}]*+"(?![^{end}])'
    if 0 < text.count('"') == 2 * len(re.findall(needless, text)):
        text = text.replace('"', "")
    lines = text.split("\n")
    rows = [line.split(gap) if line else [] for line in lines]
    if gap and re.search(rf"[^\S\n{re.escape(gap)}]", text):
        rows = [[cell.strip() for cell in row] for row in rows]
    marks = "".join(mark for mark in "\"'#%/`{|" if mark in text)

    def following(start: int) -> Iterator[str]:
        for k in range(start, len(lines)):
            line, lines[k], rows[k] = lines[k], "", []
            yield line

    comments = {}
    for k in compress(count(), map(re.compile(f"[{marks}]").search, lines)) if marks else ():
        line = lines[k]
        if _COMMENT.match(line.lstrip(" " if gap == "\t" else None)) and k + 1 not in no_comments:
            comments[k + 1], rows[k] = line.strip(), []
        elif gap == "|" and re.fullmatch(r"[-:|\s]*", line):  # a rule of a Markdown table
            rows[k] = []
        else:
            rows[k] = _cells(k + 1, line, separator, following(k + 1))
    return Grid(rows, range(1, len(rows) + 1), separator, comments, is_quoted)


def _cells(number: int, line: str, separator: str, rest: Iterator[str]) -> list[str]:
    """One record. A quoted cell may run on into the lines that follow."""
    if braces := line[-1] == "}" and line.count("{") == 1 and _BRACES.search(line):  # NetworkX
        before, found, gap = line[: braces.start()].rpartition(separator)
        if found and before and not gap.strip() and before.count('"') % 2 == 0:
            return [*_cells(number, before, separator, iter(())), braces[0]]
    if separator == " ":
        cells = words(line if '"' in line or "#" not in line else re.split(r"\s#\s", line)[0])
    else:
        first = line if line.count('"') % 2 else line.rstrip(" ")
        record = (text + "\n" for text in chain([first], rest))
        try:
            cells = next(
                csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True)
            )
        except csv.Error as error:
            raise InputError(f"line {number}: the quotes do not pair up ({error})") from None
    return [unguarded(cell.strip()) for cell in cells]
