"""Edge lists: one link a row, with or without a header, in SNAP, KONECT or NetworkX style."""

import re
import unicodedata

from ctwm_verify.errors import InputError
from ctwm_verify.files.edge_headers import Conventions, conventions, end_columns, starts_with_header
from ctwm_verify.files.edges import (
    WEIGHT_NAMES,
    Edges,
    Reading,
    is_numeric,
    numbered_labels,
    repeated,
    weighed,
)
from ctwm_verify.files.grid import Grid, Row, usual_width
from ctwm_verify.files.notation import (
    SPREADSHEET_ERRORS,
    is_float_of_whole,
    is_number,
    is_whole,
    is_word,
)
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import key, shown

_NO_WEIGHTS = re.compile(
    r".*(time|timestamp|date|year)|t|(unix)?ts|(edge)?id|key|index|relation|layer|kind|type"
)
_NETWORKX_ITEM = re.compile(r"'([^']*)': (?:np\.\w+\()?('[^']*'|[^,})]*)")


def read_edge_list(source: Source, grid: Grid, rows: list[Row]) -> Reading:
    """Read `rows`, which are those of the grid below its title."""
    declared = conventions(grid)
    if grid.separator == " " and all(row.cell(2).startswith("{") for row in rows):
        return _networkx_edge_list(source, rows)
    header = declared.header
    if starts_with_header(source, rows, declared):
        header, rows = rows[0].cells, _below_header(source, rows)
    width = len(header) if header else max(usual_width(rows), len(rows[0].cells))
    names = [name or f"column {k + 1}" for k, name in enumerate(header or [""] * width)]
    if twice := repeated(names):
        raise InputError(f"two columns are named {shown(twice)}")
    indexed = int(bool(header and not header[0] and width > 2))  # row numbers, from pandas or R
    ends = end_columns(names) or (indexed, indexed + 1)
    _check_shape(rows, width, ends)
    if grid.separator == "," and not header and width == 4:
        _check_for_decimal_commas(source, rows)

    edges = _linked(source, rows, ends, declared)
    edges.separator = grid.separator or ""
    for k, name in enumerate(names):
        if k not in ends and k >= indexed:
            edges.attributes[name] = {number: row.cell(k) for number, row in enumerate(rows)}
    _apply_type_column(edges)
    _compare_counts(source, edges, declared)
    return weighed(source, edges, _weight_column(source, edges, named=header is not None))


def _below_header(source: Source, rows: list[Row]) -> list[Row]:
    header, rest = rows[0], rows[1:]
    if not rest:
        raise InputError("there are no links below the header")
    if again := next((row for row in rest if row.cells == header.cells), None):
        raise InputError(f"line {again.line} repeats the header; remove it, or pass --no-header")
    source.notes.append(f"Line {header.line} is the header: {shown(', '.join(header.cells))}.")
    return rest


def _check_shape(rows: list[Row], width: int, ends: tuple[int, int]) -> None:
    for row in rows:
        if not (row.cell(ends[0]) and row.cell(ends[1])):
            text = shown(" ".join(row.cells).strip())
            raise InputError(f"line {row.line}: a link needs two nodes, but this is {text}")
        if len(row.cells) > width:
            raise InputError(
                f"line {row.line} has {len(row.cells)} cells where {width} are expected; give "
                "every link a weight or none, and quote a cell that holds the separator"
            )


def _check_for_decimal_commas(source: Source, rows: list[Row]) -> None:
    chosen = source.options.weight or source.options.format
    if not chosen and all(is_whole(cell) for row in rows for cell in row.cells[2:]):
        raise InputError(
            f"line {rows[0].line}: {shown(','.join(rows[0].cells[2:]))} may be one weight with a "
            "decimal comma; if so quote it, and if not choose a column, as in --weight 3"
        )


def _linked(source: Source, rows: list[Row], ends: tuple[int, int], declared: Conventions) -> Edges:
    """The edges without their attributes. Numbered nodes are sorted; others keep file order."""
    listeners, speakers = ([row.cells[k] for row in rows] for k in ends)
    if declared.two_mode:
        listeners, speakers = ["L" + name for name in listeners], ["R" + name for name in speakers]
        source.notes.append("The two kinds of node are told apart as L1, L2, ... and R1, R2, ...")
    written = dict.fromkeys(name for pair in zip(listeners, speakers, strict=True) for name in pair)
    _check_labels(source, rows, list(written))
    label_of = _as_whole_numbers(list(written))
    labels = list(dict.fromkeys(label_of.values()))
    if all(map(is_whole, labels)):
        if "KONECT" in declared.kind and declared.nodes:
            labels = list(dict.fromkeys(labels + numbered_labels(declared.nodes)))
        labels.sort(key=lambda label: (len(label.lstrip("0")), label.lstrip("0")))
    position = {label: i for i, label in enumerate(labels)}
    index = {name: position[label] for name, label in label_of.items()}
    return Edges(
        declared.kind,
        labels,
        sources=[index[name] for name in listeners],
        targets=[index[name] for name in speakers],
        places=[row.line for row in rows],
        mutual=[declared.mutual] * len(rows),
    )


def _as_whole_numbers(names: list[str]) -> dict[str, str]:
    """Each name's label: 3 for `3.0` if all nodes are numbered so, and otherwise the name."""
    if all(map(is_float_of_whole, names)):
        return {name: name if is_whole(name) else str(int(float(name))) for name in names}
    return {name: name for name in names}


def _check_labels(source: Source, rows: list[Row], names: list[str]) -> None:
    """Point out labels that look like slips: a gap among numbers, or two spellings of a name."""
    if broken := next((name for name in names if name in SPREADSHEET_ERRORS), None):
        line = next(row.line for row in rows if broken in row.cells)
        raise InputError(f"line {line}: a node is missing ({shown(broken)})")
    odd = [name for name in names if not is_number(name)]
    if odd and 2 * len(odd) < len(names):
        line = next(row.line for row in rows if odd[0] in row.cells)
        if not any(map(is_word, odd)):
            raise InputError(f"line {line}: a node is missing ({shown(odd[0])})")
        uses = (not set(odd).isdisjoint(row.cells) for row in rows)
        if len(odd) == 2 and sum(uses) == 1 and not source.options.format:
            raise InputError(
                f"line {line} has words where all other nodes are numbers; "
                "remove it, or pass --format edges if it is a link"
            )
        source.notes.append(f"Most nodes are numbers, but line {line} names {shown(odd[0])}.")
    spellings: dict[str, str] = {}
    for name in names:
        alike = unicodedata.normalize("NFKC", name).casefold().rstrip(".").lstrip("0")
        if (other := spellings.setdefault(alike, name)) != name:
            source.notes.append(f"{shown(other)} and {shown(name)} are taken as different nodes.")
            return


def _apply_type_column(edges: Edges) -> None:
    """Follow Gephi's column `Type`, which says Directed or Undirected."""
    if name := edges.named(["type"]):
        kinds = [text.casefold() for text in edges.attributes[name].values()]
        if set(kinds) <= {"directed", "undirected", "mutual", ""}:
            edges.mutual = [kind in ("undirected", "mutual") for kind in kinds]
            del edges.attributes[name]


def _compare_counts(source: Source, edges: Edges, declared: Conventions) -> None:
    nodes = None if declared.two_mode else declared.nodes
    for noun, said, found in (
        ("nodes", nodes, len(edges.labels)),
        ("edges", declared.links, len(edges.places)),
    ):
        if said not in (None, found):
            source.notes.append(f"The comments declare {said:,} {noun}, but there are {found:,}.")


def _weight_column(source: Source, edges: Edges, named: bool) -> str | None:
    """The column to use if none has a weight's name: the third, or the only one with numbers."""
    if not named:
        return next(iter(edges.attributes), None)
    if source.options.weight is not None or edges.named(WEIGHT_NAMES):
        return None
    numeric = [
        name
        for name, texts in edges.attributes.items()
        if is_numeric(texts.values()) and not _NO_WEIGHTS.fullmatch(key(name))
    ]
    if len(numeric) > 1:
        raise InputError(
            f"the weights may be in any of the columns {', '.join(numeric)}; "
            "choose with --weight NAME, or --weight none"
        )
    return numeric[0] if numeric else None


def _networkx_edge_list(source: Source, rows: list[Row]) -> Reading:
    """Rows such as `a b {'weight': 2}`. The braces are matched as text, never evaluated."""
    edges = _linked(source, rows, (0, 1), Conventions("a NetworkX edge list"))
    for k, row in enumerate(rows):
        braces = " ".join(row.cells[2:])
        items = _NETWORKX_ITEM.findall(braces)
        if not braces.endswith("}") or (braces != "{}" and not items):
            raise InputError(f"line {row.line}: cannot read the attributes {shown(braces)}")
        for name, text in items:
            edges.attributes.setdefault(name, {})[k] = text.strip("'")
    return weighed(source, edges)
