"""Formats that are not read, but whose lines would pass for links."""

import re

from ctwm_verify.errors import InputError
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.layouts.headers import by_networkx
from ctwm_verify.files.notation import by_size, is_number, is_whole, is_word
from ctwm_verify.files.source import Source

_OPENINGS = {
    "LEDA": r"LEDA\.GRAPH",
    "DIMACS": r"p (edge|col|max|min|sp) \d+ \d+",
    "NetDraw's VNA": r"(?i)\*(node|tie) data",
    "GDF": r"(?i)nodedef> ?name.*",
}
_ARROWS = {"->", "-->", "→", "-", "--", "<-", "<->"}


def refuse_foreign(source: Source, grid: Grid) -> None:
    top = [" ".join(row) for row in grid.rows[:20]]
    found = {
        **{name: any(re.fullmatch(line, text) for text in top) for name, line in _OPENINGS.items()},
        "LGL": source.name.endswith(".lgl") or _is_lgl(grid),
        "Trivial Graph Format (TGF)": source.name.endswith(".tgf") or _is_tgf(grid),
        "a list of arrows": all(row[2:] and row[1] in _ARROWS for row in grid.rows),
        "Cytoscape's SIF": source.name.endswith(".sif") or _is_sif(grid),
        "a multiline adjacency list": by_networkx(grid) and any(text[-1] == "}" for text in top),
    }
    for name in filter(found.get, found):
        raise InputError(f"this is {name}, which is not read; save it as GraphML or an edge list")


def _is_lgl(grid: Grid) -> bool:
    """`# node`, and below it a neighbour and perhaps a weight on each line."""
    heads = [text[2:] for text in grid.comments.values() if re.fullmatch(r"# \S+", text)]
    if not 1 < len(heads) == len(grid.comments) or min(grid.comments) > grid.lines[0]:
        return False
    if not all(len(row) < 3 and all(map(is_number, row[1:])) for row in grid.rows):
        return False
    heard = grid.column(0).cells
    are_nodes = all(map(is_whole, heads)) and max(map(by_size, heads)) <= max(map(by_size, heard))
    return are_nodes or not set(heads).isdisjoint(heard) or not any(map(is_whole, heard))


def _is_tgf(grid: Grid) -> bool:
    """The nodes, a line `#`, and the links between those nodes."""
    if list(grid.comments.values()) != ["#"]:
        return False
    above = sum(line < min(grid.comments) for line in grid.lines)
    nodes, links = set(grid.column(0).cells[:above]), grid.rows[above:]
    return len(nodes) == above > 0 < len(links) and all({*row[:2]} <= nodes for row in links)


def _is_sif(grid: Grid) -> bool:
    """A node, a kind of link, and one or more nodes; the first line is no header."""
    if 2 in grid.widths:
        return False
    first, kinds, second, third = map(grid.column, range(4))
    if any(map(kinds.meets, (first, second, third))) or not first.meets(second):
        return False
    recurs = any(not {*grid.rows[0][:3]}.isdisjoint(row[:3]) for row in grid.body.rows)
    is_few = 0 < len(kinds.values) < kinds.values.total()
    return is_few and recurs and all(map(is_word, kinds.values))
