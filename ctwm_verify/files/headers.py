"""What the top of a list of links says: its first row, and the comments of SNAP and KONECT."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ctwm_verify.files import limits
from ctwm_verify.files.grid import Grid, Row, column
from ctwm_verify.files.notation import (
    are_times,
    counts_up,
    is_number,
    is_numeric,
    is_whole,
    is_word,
)
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import shown
from ctwm_verify.model.names import WEIGHT_NAMES, key

FIRM = 4
_END_NAMES = {
    FIRM: "source-target src-dst src-dest src-tgt src-trg source-destination source-dest "
    "origin-destination listener-speaker follower-followee follower-followed sender-receiver "
    "sender-recipient ego-alter",
    2: "from-to tail-head",
    1: "start-end row-column row-col u-v i-j",
}
"""By how surely they name nodes: the later ones may as well be times, or coordinates."""
_END_PAIRS = [
    (pair.split("-"), strength) for strength, pairs in _END_NAMES.items() for pair in pairs.split()
]

_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_KONECT_SIZE = re.compile(r"%\s*(\d{1,12})\s+(\d{1,12})\s+(\d{1,12})")
_SNAP = re.compile(r"#\s*(un)?directed graph", re.IGNORECASE)
_SNAP_SIZE = re.compile(r"#\s*Nodes:\s*(\d{1,12})\s+Edges:\s*(\d{1,12})", re.IGNORECASE)


class Conventions(NamedTuple):
    """What the comments above a list of links declare."""

    kind: str = "an edge list"
    mutual: bool = False
    two_mode: bool = False
    nodes: int | None = None
    links: int | None = None
    header: list[str] | None = None


def conventions(grid: Grid) -> Conventions:
    found, width = Conventions(), len(grid.rows[-1].cells)
    for line, (text,) in grid.comments:
        if line > grid.rows[0].line:
            break
        if match := _KONECT.match(text):
            found = Conventions("a KONECT edge list", match[1] != "asym", match[1] == "bip")
        elif "KONECT" in found.kind and (match := _KONECT_SIZE.fullmatch(text)):
            found = found._replace(links=int(match[1]), nodes=int(match[2]))
        elif match := _SNAP.match(text):
            found = found._replace(kind="a SNAP edge list", mutual=bool(match[1]))
        elif match := _SNAP_SIZE.match(text):
            found = found._replace(nodes=int(match[1]), links=int(match[2]))
        elif "matrixmarket" in text.lower():
            found = found._replace(mutual=text.lower().endswith(" symmetric"))
        elif len(names := re.split(r"[\s,;|]+", text.lstrip("#%/ "))) == width:
            found = found._replace(header=names) if named_ends(names) else found
    return found


def by_networkx(grid: Grid) -> bool:
    """Whether the file starts as the adjacency lists of NetworkX do."""
    return any(re.search(r"^# GMT \w{3} |write_adjlist", c[0]) for _, c in grid.comments[:3])


def named_ends(names: Sequence[str]) -> dict[tuple[int, int], int]:
    """The pairs of columns whose names suggest a listener and a speaker, and how strongly.

    >>> named_ends(["Weight", "ToNodeId", "FromNodeId"]), named_ends(["node_1", "node_2"])
    ({(2, 1): 2}, {(0, 1): 1})
    """
    keys = [key(name) for name in names]
    stems = [re.sub(r"node|vertex|name|label|user|id$", "", each) for each in keys]
    found = {}
    for (first, second), strength in _END_PAIRS:
        for spelling in (keys, stems):
            if first in spelling and second in spelling:
                found[spelling.index(first), spelling.index(second)] = strength
                break
    series = [re.fullmatch(r"(?:node|vertex|id|user|person|actor)(\d+|[a-c])", k) for k in keys]
    ends = {match[1]: k for k, match in enumerate(series) if match}
    if sum(map(bool, series)) == 2 and set(ends) in ({"1", "2"}, {"a", "b"}):
        found[ends[min(ends)], ends[max(ends)]] = 1
    return found


def names_a_weight(names: Sequence[str]) -> bool:
    return any(key(name) in WEIGHT_NAMES for name in names if names[2:])


def has_known_header(rows: Sequence[Row]) -> bool:
    """Whether the first row has well-known names that are not simply nodes called u and v."""
    names = rows[0].cells
    if any(map(is_number, names)) or not (pairs := named_ends(names)):
        return False
    ends = next(iter(pairs))
    titles = {names[k] for k in ends}
    others = (row for row in rows[1:] if not titles.isdisjoint(row.cells) and row.cells != names)
    return not any(row.cell(k) in titles for row in others for k in ends) or (
        any(key(name) in WEIGHT_NAMES for name in names) and len(names) > 2
    )


def header_options(
    source: Source, grid: Grid, rows: list[Row], is_plain: bool
) -> Iterator[tuple[dict[str, str], Row | None]]:
    """The header or None, or both in turn, with the flag for each. Plain rows need no header."""
    if source.options.header is not None:
        choices: tuple[bool, ...] = (source.options.header,)
    elif has_known_header(rows):
        choices = (True,)
    else:
        choices = (False,) if is_plain or len(rows) < 2 else _by_contents(rows, grid.separator)
    first = f"line {rows[0].line}, {shown(' '.join(rows[0].cells))},"
    is_count = all(map(is_whole, rows[0].cells)) and not counts_up(rows[0].cells)
    if True in choices:
        what = "the counts of nodes and links" if is_count else "a header"
        yield {"--header": f"a table in which {first} is {what}"}, rows[0]
    if False in choices:
        yield {"--no-header": "one in which it is a link"}, None


def _by_contents(rows: list[Row], separator: str | None) -> tuple[bool, ...]:
    """Whether the first row is a header, a link, or may be either, by how it fits the rest."""
    first, rest = rows[0].cells, rows[1:]
    names = list(filter(None, first))
    if len(names) > 1 and counts_up(names):  # what pandas calls columns without names
        listeners, speakers = column(rest, 0), column(rest, 1)
        if not first[0] or all(map(is_word, listeners)) or all(map(is_word, speakers)):
            return (True,)
        unlike_a_link = separator != " " and (
            len(names) > 2
            or ("0", "1") in zip(listeners, speakers, strict=True)
            or all("." in cell for cell in speakers)
            or ("0" not in listeners + speakers and ("1" in speakers or "1" not in listeners))
        )
        return (True, False) if unlike_a_link and first[0] == "0" else (False,)
    if not all(map(is_word, names)):
        return (True, False) if gives_counts(rows) else (False,)
    nodes = {*column(rest, 0), *column(rest, 1)}
    if nodes.intersection(first[:2]):
        return (False,)
    below = (column(rest, k) for k in range(len(first)))
    if not first[0] or any(is_numeric(cells) or are_times(cells) for cells in below):
        return (True,)
    series, own = set(map(_series, nodes)), set(map(_series, first[:2]))
    if None not in own and own <= series:
        return (False,)
    is_made_up = own <= {"V0", "X0", "Var0", "Column0"}  # by R or a spreadsheet
    return (True,) if is_made_up or (None not in series and own == {None}) else (True, False)


def gives_counts(rows: list[Row]) -> bool:
    """Whether the first row could be the number of links below it, or of their nodes, or both."""
    counts, links = list(rows[0].cells), str(len(rows) - 1)
    if len(rows) < 3 or not all(map(is_whole, counts)) or (counts[1:] and links not in counts[:3]):
        return False
    nodes = len({*column(rows[1:], 0), *column(rows[1:], 1)})
    if links not in counts:
        return counts == [str(nodes)]
    is_reversed = counts.index(links) == 0  # the rarer order, believed only of many links
    counts.remove(links)
    most = int(links) if is_reversed else limits.MAX_NODES
    return len(counts) < 3 and all(len(n) < 10 and nodes <= int(n) <= most for n in counts)


def _series(label: str) -> str | None:
    """What labels of one series share, such as n1 and n25, or single letters."""
    if len(label) == 1:
        return "letter"
    pattern = re.sub(r"\d+", "0", label)
    return pattern if "0" in pattern else None
