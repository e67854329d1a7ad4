"""Lists of neighbours: each row has a node, and then those that it listens to."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.layouts.edge_lists import SPACES
from ctwm_verify.files.layouts.headers import (
    Conventions,
    by_networkx,
    has_known_header,
    header_options,
)
from ctwm_verify.files.layouts.nodes import linked
from ctwm_verify.files.layouts.readings import Reading
from ctwm_verify.files.notation import NOBODY, is_whole, is_word
from ctwm_verify.files.source import Source

_COLON = re.compile(r":(?: +|$)")
_PARTS = re.compile(r"[^][,;|' ](?:[^][,;|]*[^][,;|' ])?"), re.compile(r"\S+")  # of one cell


def is_marked_as_neighbours(source: Source, grid: Grid) -> bool:
    """Whether the file's name, NetworkX's comments or the rows' punctuation say so."""
    return source.name.endswith(".adjlist") or by_networkx(grid) or _unpacked(grid) is not grid


def neighbour_readings(source: Source, table: Grid) -> Iterator[Reading]:
    is_marked = bool(source.options.format) or is_marked_as_neighbours(source, table)
    heads = (table := _unpacked(table)).column(0).values
    is_possible = max(table.widths) > 2 and len(heads) == len(table)
    is_possible = is_possible and any(table.column(k).meets(table.column(0)) for k in (2, 3))
    if not is_marked and (not is_possible or has_known_header(table)):
        return
    first, named = table.rows[0], set(chain.from_iterable(row[1:] for row in table.body.rows))
    is_complete = len(heads) == len(table) and named <= heads.keys()  # as NetworkX leaves its lists
    if by_networkx(table) and table.separator == " " and not (is_complete or source.options.format):
        raise InputError(SPACES)
    is_list = len(first) == 1 or all(map(is_whole, first)) or not named.isdisjoint(first)
    for choice, body, is_unusual in header_options(source, table, is_plain=is_list):
        lists = [[node, *(n for n in rest if n not in NOBODY)] for node, *rest in body.rows]
        is_confirmed = is_marked or _are_confirmed(source, table, lists)
        if lists and is_confirmed is not None and not is_unusual:
            choices = {"--format neighbours": "lists of neighbours", **choice}
            yield Reading(choices, partial(_read, source, table, lists), "", is_confirmed)


def _unpacked(grid: Grid) -> Grid:
    """Give each neighbour its own cell, where rows read `a: b, c` or one cell lists several."""
    is_list = lambda row: _COLON.search(row[0]) and ":" not in "".join(row[1:])
    if len(grid) > 1 and all(map(is_list, grid.rows)):
        rows = ([*_COLON.split(node, 1), *rest] for node, *rest in grid.rows)
        return replace(grid, rows=[[cell.rstrip(",") for cell in row] for row in rows])
    if max(grid.widths) == 2 and len(heads := grid.column(0).values) == len(grid):
        cells = [cell for cell in grid.column(1).values if cell not in heads]
        for pattern in _PARTS:
            if any(len(p) > 1 and {*p} <= heads.keys() for p in map(pattern.findall, cells)):
                rows = ([node, *pattern.findall("".join(rest))] for node, *rest in grid.rows)
                return replace(grid, rows=list(rows))
    return grid


def _are_confirmed(source: Source, table: Grid, lists: list[list[str]]) -> bool | None:
    """Those who are listed must have rows of their own, as weights would not. None refutes it."""
    heads, widths = {row[0] for row in lists}, set(map(len, lists))
    later = [cell for row in lists for cell in row[2:]]
    listed = later + [cell for row in lists for cell in row[1:2]]
    if not later:
        return None
    if any(sum(map(heads.__contains__, cells)) < 0.75 * len(cells) for cells in (later, listed)):
        are_names = table.separator != " " and all(map(is_word, listed))  # and not parts of names
        return False if are_names else None
    if max(widths) > 3 and any(len(set(row[1:])) < len(row) - 1 for row in lists):
        return None
    if all(map(is_word, later)):
        return True
    if not all(map(is_whole, listed)) or source.options.weight or source.options.missing:
        return None
    if len(widths) > 1:
        return widths != {2, 3}  # else they may be links, some without a weight
    is_varied = 2 * len(set(later)) > len(lists) > max(widths)
    is_simple = all(len(set(row)) == len(row) for row in lists)
    return False if is_varied and is_simple and heads.issuperset(listed) else None


def _read(source: Source, table: Grid, lists: list[list[str]]) -> Edges:
    """As a list of links, in which a node without neighbours names nobody."""
    if len(lists) < len(table):
        source.notes.append(f"Line {table.lines[0]} is the header.")
    rows, lines = [], []
    for line, (node, *others) in zip(table.lines[-len(lists) :], lists, strict=True):
        if not node:
            raise InputError(f"line {line}: the node whose neighbours these are is missing")
        rows += [[node, other] for other in others or ["-"]]
        lines += [line] * max(len(others), 1)
    source.options.format, source.options.missing = "neighbours", "0"  # so nothing more is asked
    return linked(source, Conventions("lists of neighbours"), Grid(rows, lines), (0, 1))[0]
