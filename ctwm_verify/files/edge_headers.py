"""What the top of an edge list says: its header, and the comments of SNAP and KONECT."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import (
    WEIGHT_NAMES,
    is_numeric,
)
from ctwm_verify.files.grid import Grid, Row
from ctwm_verify.files.notation import (
    is_number,
    is_word,
)
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import key, shown

_END_NAMES = re.findall(
    r"(\w+)-(\w+)",
    "source-target from-to src-dst src-dest src-tgt src-trg source-destination source-dest "
    "origin-destination start-end listener-speaker follower-followee follower-followed "
    "sender-receiver sender-recipient ego-alter row-column row-col u-v i-j",
)
_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_KONECT_SIZE = re.compile(r"%\s*(\d{1,12})\s+(\d{1,12})\s+(\d{1,12})")
_SNAP = re.compile(r"#\s*(un)?directed graph", re.IGNORECASE)
_SNAP_SIZE = re.compile(r"#\s*Nodes:\s*(\d{1,12})\s+Edges:\s*(\d{1,12})", re.IGNORECASE)


class Conventions(NamedTuple):
    """What the comments of a SNAP or KONECT file declare."""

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
        else:
            names = re.split(r"[\s,;|]+", text.lstrip("#%/ "))
            if len(names) == width and end_columns(names):
                found = found._replace(header=names)
    return found


def end_columns(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns of the listener and of the one listened to, if their names are well known.

    >>> end_columns(["Weight", "ToNodeId", "FromNodeId"]), end_columns(["node_1", "node_2"])
    ((2, 1), (0, 1))
    """
    keys = [key(name) for name in names]
    stems = [re.sub(r"node|vertex|name|label|user|id$", "", each) for each in keys]
    for first, second in _END_NAMES:
        for spelling in (keys, stems):
            if first in spelling and second in spelling:
                return spelling.index(first), spelling.index(second)
    numbered = [
        re.fullmatch(r"(?:node|vertex|id|user|person|actor)([12ab])", each) for each in keys
    ]
    ends = {match[1]: k for k, match in enumerate(numbered) if match}
    if sum(map(bool, numbered)) == 2 and set(ends) in ({"1", "2"}, {"a", "b"}):
        return ends[min(ends)], ends[max(ends)]
    return None


def has_known_header(rows: Sequence[Row]) -> bool:
    """Whether the first row has well-known names that are not simply nodes called u and v."""
    names = rows[0].cells
    if (ends := end_columns(names)) is None or any(map(is_number, names)):
        return False
    titles = {names[k] for k in ends}
    others = (row for row in rows[1:] if row.cells != names)
    return not any(row.cell(k) in titles for row in others for k in ends) or (
        any(key(name) in WEIGHT_NAMES for name in names) and len(names) > 2
    )


def starts_with_header(source: Source, rows: list[Row], declared: Conventions) -> bool:
    if source.options.header is not None:
        return source.options.header
    if has_known_header(rows):
        return True
    first, rest = rows[0], rows[1:]
    if not rest or declared != Conventions() or not all(map(is_word, filter(None, first.cells))):
        return False
    nodes = {cell for row in rest for cell in row.cells[:2]}
    if nodes.intersection(first.cells[:2]):
        return False
    if any(is_numeric(row.cell(k) for row in rest[:100]) for k in range(len(first.cells))):
        return True
    shapes, own = set(map(_shape, nodes)), set(map(_shape, first.cells[:2]))
    if None not in own and own <= shapes:
        return False
    if None not in shapes and own == {None}:
        return True
    raise InputError(
        f"line {first.line}, {shown(' '.join(first.cells))}, may be a header or a link between "
        "two nodes that have no other; say which with --header or --no-header"
    )


def _shape(label: str) -> str | None:
    """What labels of one series share, such as n1 and n25, or single letters."""
    if len(label) == 1:
        return "letter"
    pattern = re.sub(r"\d+", "0", label)
    return pattern if "0" in pattern else None
