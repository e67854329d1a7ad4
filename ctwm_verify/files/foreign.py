"""Formats that are not read, but whose lines would pass for links."""

import re

from ctwm_verify.errors import InputError
from ctwm_verify.files.grid import Grid, column
from ctwm_verify.files.headers import by_networkx
from ctwm_verify.files.notation import by_size, is_number, is_whole, is_word
from ctwm_verify.files.source import Source

_OPENINGS = {
    "LEDA": r"LEDA\.GRAPH",
    "DIMACS": r"p (edge|col|max|min|sp) \d+ \d+",
    "NetDraw's VNA": r"(?i)\*(node|tie) data",
    "GDF": r"(?i)nodedef> ?name.*",
}
_ARROWS = {"->", "-->", "→", "--", "<-", "<->"}


def refuse_foreign(source: Source, grid: Grid) -> None:
    top = [" ".join(row.cells) for row in grid.rows[:20]]
    found = {
        **{name: any(re.fullmatch(line, text) for text in top) for name, line in _OPENINGS.items()},
        "LGL": source.name.endswith(".lgl") or _is_lgl(grid),
        "Trivial Graph Format (TGF)": source.name.endswith(".tgf") or _is_tgf(grid),
        "a list of arrows": all(row.cells[2:] and row.cell(1) in _ARROWS for row in grid.rows),
        "Cytoscape's SIF": source.name.endswith(".sif") or _is_sif(grid),
        "a multiline adjacency list": by_networkx(grid) and any(text[-1] == "}" for text in top),
    }
    for name in filter(found.get, found):
        raise InputError(f"this is {name}, which is not read; save it as GraphML or an edge list")


def _is_lgl(grid: Grid) -> bool:
    """`# node`, and below it a neighbour and perhaps a weight on each line."""
    heads = [text[2:] for _, (text,) in grid.comments if re.fullmatch(r"# \S+", text)]
    if not heads or len(heads) < len(grid.comments) or grid.comments[0].line > grid.rows[0].line:
        return False
    if not all(len(cells) < 3 and all(map(is_number, cells[1:])) for _, cells in grid.rows):
        return False
    heard = column(grid.rows, 0)
    are_nodes = all(map(is_whole, heads)) and max(map(by_size, heads)) <= max(map(by_size, heard))
    are_nodes = are_nodes or not set(heads).isdisjoint(heard) or not any(map(is_whole, heard))
    return len(heads) > 1 and are_nodes


def _is_tgf(grid: Grid) -> bool:
    """The nodes, a line `#`, and the links between those nodes."""
    if [row.cells for row in grid.comments] != [["#"]]:
        return False
    above = sum(row.line < grid.comments[0].line for row in grid.rows)
    nodes, links = set(column(grid.rows[:above], 0)), grid.rows[above:]
    return len(nodes) == above > 0 < len(links) and all({*row.cells[:2]} <= nodes for row in links)


def _is_sif(grid: Grid) -> bool:
    """A node, a kind of link, and one or more nodes; the first line is no header."""
    rows = [row for row in grid.rows if len(row.cells) > 1]
    kinds, first = set(column(rows, 1)), set(column(rows, 0))
    if not kinds.isdisjoint(first) or not 0 < 2 * len(kinds) <= len(rows):
        return False
    nodes = {cell for _, cells in rows for cell in cells[2:]}
    return (
        all(map(is_word, kinds))
        and all(column(rows, 2))
        and kinds.isdisjoint(nodes)
        and not first.isdisjoint(nodes)
        and any(not {*rows[0].cells[:3]}.isdisjoint(row.cells[:3]) for row in rows[1:])
    )
