"""What the top of a list of links says: its first row, and the comments of SNAP and KONECT."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ctwm_verify.files.grid import Grid
from ctwm_verify.files.notation import by_size, counts_up, is_number, is_whole, is_word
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
    return names_a_weight(names) or uses == 2 * table.body.rows.count(names)


def gives_counts(counts: list[str], body: Grid) -> bool:
    """Whether these could be the number of links in the rows, or of their nodes, or both."""
    links = str(len(body))
    if len(body) < 2 or counts[3:] or not all(map(is_whole, counts)):
        return False
    if counts[1:] and links not in counts:
        return False
    nodes = body.nodes
    needed = max(map(by_size, [str(len(nodes)), *filter(is_whole, nodes)]))
    sizes = counts[1:] if counts[0] == links else counts[:-1] or counts
    # Nodes without links count too, but that is believed only if the number of links comes last.
    allows_more = counts[1:] and counts[-1] == links
    return all(n == str(len(nodes)) or (allows_more and by_size(n) >= needed) for n in sizes)


def header_options(
    source: Source, table: Grid, is_plain: bool
) -> Iterator[tuple[dict[str, str], Grid, bool]]:
    """The flag, the rows of links and whether it is unusual: with a header, without, or both."""
    first, header, is_unusual = table.rows[0], source.options.header, False
    if header is None:
        header = has_known_header(table) or (len(table) > 1 and not is_plain and _is_header(table))
        is_unusual = header is False and _is_numbered(table)
    if header is not False or is_unusual:
        is_count = all(map(is_whole, first)) and not counts_up(first)
        what = "the counts of nodes and links" if is_count else "a header"
        meaning = f"a table in which line {table.lines[0]}, {shown(' '.join(first))}, is {what}"
        yield {"--header": meaning}, table.body, is_unusual
    if not header:
        yield {"--no-header": "one in which it is a link"}, table, False


def _is_header(table: Grid) -> bool | None:
    """By how the first row fits the rest. None if it may be a header or a link."""
    first, body = table.rows[0], table.body
    names, below = list(filter(None, first)), map(body.column, range(len(first)))
    if (is_count := gives_counts(first, body)) or counts_up(names):
        if not first[0] or any(all(map(is_word, column.cells)) for column in islice(below, 2)):
            return True
        return None if is_count or (_is_numbered(table) and not _goes_on(body)) else False
    if not all(map(is_word, names)):
        return False
    comes_again = any(name in body.column(k).cells for name in first[:2] for k in (0, 1))
    if comes_again and not names_a_weight(first):
        return False
    if not first[0] or any(column.is_numeric or column.holds_times for column in below):
        return True
    styles, own = set(map(series, body.nodes)), set(map(series, first[:2]))
    if None not in own and own <= styles:
        return False
    is_made_up = own <= {"V0", "X0", "Var0", "Column0"}  # by R or a spreadsheet
    return is_made_up or (None not in styles and own == {None}) or None


def _is_numbered(table: Grid) -> bool:
    """Whether the first row is 0,1,2, as pandas calls columns that have no names."""
    first = table.rows[0]
    is_pandas = table.separator != " " and first[:2] == ["0", "1"] and counts_up(first)
    return is_pandas and len(table) > 1


def _goes_on(body: Grid) -> bool:
    """Whether these rows go on from `0,1` as a list of links does, and are written like it."""
    listeners, speakers = body.column(0), body.column(1)
    if any(row[:2] == ["0", "1"] for row in body.rows) or listeners.cells[0] not in ("0", "1", "2"):
        return False
    if any(body.column(k).are_floats for k in range(body.width)):
        return False
    return "0" in body.nodes or ("1" in listeners.values and "1" not in speakers.values)
