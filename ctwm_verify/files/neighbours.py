"""Lists of neighbours: each row has a node, and then those that it listens to."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain

from ctwm_verify.errors import InputError
from ctwm_verify.files.candidates import Candidate
from ctwm_verify.files.edge_lists import SPACES
from ctwm_verify.files.edges import Reading, weighed
from ctwm_verify.files.grid import Grid, Row, column
from ctwm_verify.files.headers import Conventions, by_networkx, header_options
from ctwm_verify.files.nodes import NOBODY, linked
from ctwm_verify.files.notation import is_whole, is_word
from ctwm_verify.files.source import Source

_COLON = re.compile(r":(?: +|$)")


def is_marked_as_neighbours(source: Source, grid: Grid) -> bool:
    """Whether the user, the file's name, NetworkX's comments or `node:` on each row say so."""
    if source.options.format is not None:
        return source.options.format == "neighbours"
    return source.name.endswith(".adjlist") or by_networkx(grid) or _has_colons(grid.rows)


def neighbour_candidates(source: Source, grid: Grid, rows: list[Row]) -> Iterator[Candidate]:
    is_marked = is_marked_as_neighbours(source, grid)
    heads = set(column(rows, 0))
    later = (cell for _, cells in rows for cell in cells[2:12])
    if not is_marked and (len(heads) < len(rows) or heads.isdisjoint(later)):
        return
    if _has_colons(rows):
        rows = [Row(line, [*_COLON.split(cells[0], 1), *cells[1:]]) for line, cells in rows]
        rows = [Row(line, [cell.rstrip(",") for cell in cells]) for line, cells in rows]
    named = set(chain.from_iterable(cells[1:] for _, cells in rows[1:]))
    is_complete = len(heads) == len(rows) and named <= heads  # as NetworkX leaves its lists
    if by_networkx(grid) and grid.separator == " " and not (is_complete or source.options.format):
        raise InputError(SPACES)
    first = rows[0].cells
    is_list = len(first) == 1 or all(map(is_whole, first)) or not named.isdisjoint(first)
    for choice, header in header_options(source, grid, rows, is_plain=is_list):
        body = rows[bool(header) :]
        lists = [Row(line, [c[0], *(n for n in c[1:] if n not in NOBODY)]) for line, c in body]
        support = 5 if is_marked else _support(source, grid, lists)
        if lists and support is not None and (is_marked or first[0]):
            choices = {"--format neighbours": "lists of neighbours", **choice}
            yield Candidate(choices, partial(_read, source, lists, header), support)


def _has_colons(rows: list[Row]) -> bool:
    is_list = lambda cells: _COLON.search(cells[0]) and ":" not in "".join(cells[1:])
    return len(rows) > 1 and all(is_list(cells) for _, cells in rows)


def _support(source: Source, grid: Grid, lists: list[Row]) -> int | None:
    """None unless those who are listed have rows of their own, as weights would not."""
    heads = {cells[0] for _, cells in lists}
    later = [cell for _, cells in lists for cell in cells[2:]]
    listed = later + [cell for _, cells in lists for cell in cells[1:2]]
    share = lambda cells: sum(cell in heads for cell in cells) / len(cells)
    if not later or not share(later):
        return None
    if min(share(later), share(listed)) < 0.75:  # between spaces, these may be parts of names
        return 0 if grid.separator != " " and all(map(is_word, listed)) else None
    widths = {len(cells) for _, cells in lists}
    if any(len(set(cells[1:])) < len(cells) - 1 for _, cells in lists) and max(widths) > 3:
        return None
    if all(map(is_word, later)):
        return 2
    if not all(map(is_whole, listed)) or source.options.weight or source.options.missing:
        return None
    if len(widths) > 1:
        return 0 if widths == {2, 3} else 2
    is_varied = 2 * len(set(later)) > len(lists) > max(widths)
    is_simple = all(len(set(cells)) == len(cells) for _, cells in lists)
    return 0 if is_varied and is_simple and share(listed) == 1 else None


def _read(source: Source, lists: list[Row], header: Row | None) -> Reading:
    if header:
        source.notes.append(f"Line {header.line} is the header.")
    if blank := next((line for line, cells in lists if not cells[0]), None):
        raise InputError(f"line {blank}: the node whose neighbours these are is missing")
    lines = [line for line, cells in lists for _ in cells[1:]]
    pairs = [(cells[0], other) for _, cells in lists for other in cells[1:]]
    names = chain.from_iterable(cells for _, cells in lists)
    return weighed(source, linked(source, Conventions("lists of neighbours"), names, lines, pairs))
