"""What the top of a list of links says: its first row, and the comments of SNAP and KONECT."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ctwm_verify.files import limits
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.notation import counts_up, is_number, is_whole, is_word
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import series, shown
from ctwm_verify.model.names import WEIGHT_NAMES, key

Ends = tuple[int, int]

INDEX_NAME = re.compile(r"|Unnamed: [\d.]+|\.\.\.1|index|level_0", re.IGNORECASE)
TIME_NAME = re.compile(r".*(time|timestamp|date|year)|t|(unix)?ts|start|end|onset|terminus")
ID_NAME = re.compile(r"(edge)?id|key|index|relation|layer|kind|type")

_FIRM_ENDS = (
    "source-target src-dst src-dest src-tgt src-trg source-destination source-dest "
    "origin-destination listener-speaker follower-followee follower-followed sender-receiver "
    "sender-recipient ego-alter from-to tail-head"
)
_VAGUE_ENDS = "start-end row-column row-col u-v i-j"  # these may as well be times, or coordinates
_ENDS = {
    pair: names == _FIRM_ENDS
    for names in (_FIRM_ENDS, _VAGUE_ENDS)
    for pair in re.findall(r"(\w+)-(\w+)", names)
}


class Conventions(NamedTuple):
    """What the comments above a list of links declare."""

    kind: str = "an edge list"
    mutual: bool = False
    two_mode: bool = False
    nodes: int | None = None
    links: int | None = None
    header: Sequence[str] = ()


def conventions(grid: Grid) -> Conventions:
    found = Conventions()
    for text in (text for line, text in grid.comments.items() if line < grid.lines[0]):
        if match := re.match(r"%\s*(sym|asym|bip)\b", text):
            found = Conventions("a KONECT edge list", match[1] != "asym", match[1] == "bip")
        elif "KONECT" in found.kind and re.fullmatch(r"%\s*(\d{1,12}\s+){2}\d{1,12}", text):
            links, nodes, _ = map(int, text[1:].split())
            found = found._replace(links=links, nodes=nodes)
        elif match := re.match(r"(?i)#\s*(un)?directed graph", text):
            found = found._replace(kind="a SNAP edge list", mutual=bool(match[1]))
        elif match := re.match(r"(?i)#\s*Nodes:\s*(\d{1,12})\s+Edges:\s*(\d{1,12})", text):
            found = found._replace(nodes=int(match[1]), links=int(match[2]))
        elif "matrixmarket" in text.lower():
            found = found._replace(mutual=text.lower().endswith(" symmetric"))
        elif len(names := re.split(r"[\s,;|]+", text.lstrip("#%/ "))) == len(grid.rows[-1]):
            found = found._replace(header=names) if named_ends(names) else found
    return found


def by_networkx(grid: Grid) -> bool:
    """Whether the file starts as the adjacency lists of NetworkX do."""
    top = (grid.comments.get(line, "") for line in (1, 2, 3))
    return any(re.search(r"^# GMT \w{3} |write_adjlist", text) for text in top)


def named_ends(names: Sequence[str]) -> dict[Ends, bool]:
    """The pairs of columns whose names suggest a listener and a speaker, and whether firmly.

    >>> named_ends(["Weight", "ToNodeId", "FromNodeId"]), named_ends(["node_1", "node_2"])
    ({(2, 1): True}, {(0, 1): False})
    """
    keys = [key(name) for name in names]
    stems = [re.sub(r"node|vertex|name|label|user|id$", "", each) for each in keys]
    found = {}
    for (first, second), is_firm in _ENDS.items():
        for spelling in (keys, stems):
            if first in spelling and second in spelling:
                found[spelling.index(first), spelling.index(second)] = is_firm
                break
    members = [re.fullmatch(r"(?:node|vertex|id|user|person|actor)(\d+|[a-c])", k) for k in keys]
    ends = {match[1]: k for k, match in enumerate(members) if match}
    if sum(map(bool, members)) == 2 and set(ends) in ({"1", "2"}, {"a", "b"}):
        found[ends[min(ends)], ends[max(ends)]] = False
    return found


def names_a_weight(names: Sequence[str]) -> bool:
    return any(key(name) in WEIGHT_NAMES for name in names if names[2:])


def has_known_header(table: Grid) -> bool:
    """Whether the first row has well-known names that are not simply nodes called u and v."""
    names = table.rows[0]
    if any(map(is_number, names)) or not (ends := next(iter(named_ends(names)), None)):
        return False
    uses = sum(table.body.column(j).cells.count(names[k]) for j in ends for k in ends)
    return not uses or names_a_weight(names) or uses == 2 * table.body.rows.count(names)


def header_options(
    source: Source, table: Grid, is_plain: bool
) -> Iterator[tuple[dict[str, str], Grid, bool]]:
    """The flag, the rows of links and whether it is unusual: with a header, without, or both."""
    first, body = table.rows[0], table.body
    if source.options.header is not None:
        choices = {source.options.header}
    elif has_known_header(table):
        choices = {True}
    else:
        choices = {False} if is_plain or not body else _by_contents(table)
    is_unusual = choices == {False} and source.options.header is None and _may_be_numbered(table)
    if True in choices or is_unusual:
        is_count = all(map(is_whole, first)) and not counts_up(first)
        what = "the counts of nodes and links" if is_count else "a header"
        meaning = f"a table in which line {table.lines[0]}, {shown(' '.join(first))}, is {what}"
        yield {"--header": meaning}, body, is_unusual
    if False in choices:
        yield {"--no-header": "one in which it is a link"}, table, False


def gives_counts(table: Grid) -> bool:
    """Whether the first row could be the number of links below it, or of their nodes, or both."""
    counts, links = list(table.rows[0]), str(len(table) - 1)
    if len(table) < 3 or not all(map(is_whole, counts)) or (counts[1:] and links not in counts[:3]):
        return False
    nodes = len(_nodes(table.body))
    if links not in counts:
        return counts == [str(nodes)]
    is_reversed = counts.index(links) == 0  # the rarer order, believed only of many links
    counts.remove(links)
    most = int(links) if is_reversed else limits.MAX_NODES
    return len(counts) < 3 and all(len(n) < 10 and nodes <= int(n) <= most for n in counts)


def _by_contents(table: Grid) -> set[bool]:
    """Whether the first row is a header, a link, or may be either, by how it fits the rest."""
    first, body = table.rows[0], table.body
    names, below = list(filter(None, first)), map(body.column, range(len(first)))
    if (len(names) > 1 and counts_up(names)) or gives_counts(table):
        if not first[0] or any(all(map(is_word, column.cells)) for column in islice(below, 2)):
            return {True}
        is_doubtful = gives_counts(table) or (_may_be_numbered(table) and not _leads_links(table))
        return {False, is_doubtful}
    if not all(map(is_word, names)):
        return {False}
    if any(name in body.column(k).cells for name in first[:2] for k in (0, 1)):
        return {False}
    if not first[0] or any(column.is_numeric or column.holds_times for column in below):
        return {True}
    styles, own = set(map(series, _nodes(body))), set(map(series, first[:2]))
    if None not in own and own <= styles:
        return {False}
    is_made_up = own <= {"V0", "X0", "Var0", "Column0"}  # by R or a spreadsheet
    return {True, is_made_up or (None not in styles and own == {None})}


def _may_be_numbered(table: Grid) -> bool:
    """Whether the first row is 0,1,2, as pandas calls columns that have no names."""
    first = table.rows[0]
    return (
        table.separator != " " and first[:2] == ["0", "1"] and counts_up(first) and len(table) > 1
    )


def _leads_links(table: Grid) -> bool:
    """Whether the rows below go on from `0,1` as a list of links does, and are written like it."""
    body = table.body
    listeners, speakers = (body.column(k).values for k in (0, 1))
    if any(row[:2] == ["0", "1"] for row in body.rows) or body.rows[0][0] not in ("0", "1", "2"):
        return False
    if any(body.column(k).are_floats for k in range(len(table.rows[0]))):
        return False
    return "0" in listeners or "0" in speakers or ("1" in listeners and "1" not in speakers)


def _nodes(table: Grid) -> set[str]:
    return table.column(0).values.keys() | table.column(1).values.keys()
