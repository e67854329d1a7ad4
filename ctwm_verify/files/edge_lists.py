"""Edge lists: one link a row, with or without a header, in SNAP, KONECT or NetworkX style."""

import re
import shlex
from collections.abc import Iterator
from functools import partial
from itertools import chain, compress

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.candidates import Candidate
from ctwm_verify.files.columns import Columns, Ends
from ctwm_verify.files.edges import Edges, Reading, repeated, weighed
from ctwm_verify.files.grid import Grid, Row, usual_width
from ctwm_verify.files.headers import Conventions, conventions, header_options, names_a_weight
from ctwm_verify.files.matrices import not_square
from ctwm_verify.files.nodes import NOBODY, check_labels, gaps_among, linked
from ctwm_verify.files.notation import counts_up, is_whole, is_word
from ctwm_verify.files.safe_csv import csv_text
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import shown
from ctwm_verify.model.names import key

_EDGE_LIST_NAME = re.compile(r"\.(edges|edgelist|el|ncol)$")
_ATTRIBUTE = re.compile(r"""['"]([^'"]*)['"]: ?(?:np\.\w+\()?('[^']*'|"[^"]*"|[^,})]*)""")
_NOT = "non|não|no|nem|nie|ne|un|on|не|无|無|非|무"
_DIRECTION = re.compile(  # in the languages of Gephi
    rf"({_NOT})?[ -]?(directed|orient[ée]e?|orient[ao][tvd]\w*|dirig(ée?|id[oa])|dirett[oa]"
    r"|direcionad[oa]|gericht(et)?|skierowan\w|irányított|ориентир\w+|направлен\w+|有?向的?|방향성?)"
    r"|mutual|"
)
_BOTH_WAYS = re.compile(rf"(?i){_NOT}|mutual")
SPACES = "labels seem to hold spaces; put them in double quotes, or part the cells by commas"


def edge_candidates(source: Source, grid: Grid, rows: list[Row]) -> Iterator[Candidate]:
    declared, wanted = conventions(grid), source.options.ends
    is_declared = declared != Conventions()
    options = list(header_options(source, grid, rows, is_plain=is_declared))
    is_split = grid.separator == " " and _are_split_labels(rows, options[-1][1])
    for choice, header in options:
        if header and len(rows) == 1:
            raise InputError("there are no links below the header")
        is_named = header and (not header.cells[0] or any(map(is_word, header.cells)))
        names = header.cells if header and is_named else declared.header
        if (columns := Columns(rows[1:] if header else rows, names)).width < 2:
            continue
        is_marked = is_declared or names_a_weight(names or ())
        support = 2 * bool(is_marked or _EDGE_LIST_NAME.search(source.name))
        support = max([support, *(2 + (strength > 1) for strength in columns.named.values())])
        for ends in [columns.chosen_ends(wanted)] if wanted else columns.likely_ends():
            limits.check_nodes(len(columns.values(ends[0]) | columns.values(ends[1])))
            pair = [columns.titles[k] if names else k + 1 for k in ends]
            flag = "--ends " + shlex.quote(csv_text([pair]).strip())
            choices = {"--format edges": "a list of links", **choice}
            choices[flag] = "links between columns {} and {}".format(*pair)
            read = partial(_read, source, grid, columns, header, ends, declared)
            if is_split:
                yield Candidate(choices, read, 0, 5, SPACES + _neighbours_hint(columns))
            else:
                yield Candidate(choices, read, support, *_doubt(rows, columns, ends, declared))


def _doubt(rows: list[Row], columns: Columns, ends: Ends, declared: Conventions) -> tuple[int, str]:
    """How much the rows look like something else: opinions, or a matrix that is not square."""
    first, second = map(columns.is_numeric, ends)
    if columns.width == 2 and (key(rows[0].cell(1)) in ("value", "opinion") or first < second):
        opinions = "each row has a label and a number, like a file of opinions"
        return 4, f"{opinions}; if these are links, pass --format edges"
    width = min(columns.width, usual_width(columns.rows))
    widest = (min(ends) if columns.names else 0) + (4 if "KONECT" in declared.kind else 3)
    is_wide = width > widest and columns.is_numeric(width - 1)
    is_wide = is_wide and not (len(columns.rows) == width and columns.stand_apart(ends))
    is_labelled = not first or (width > 2 and is_word(columns.cells(ends[0])[0]))
    is_named = columns.named or names_a_weight(columns.names or ())
    if any(map(columns.has_fractions, ends)) and (second or width == 2):
        doubt = 4
    elif not is_named and ((is_wide or is_labelled) if second else (first and width == 2)):
        doubt = 3
    else:
        return 0, ""
    return doubt, f"{not_square(rows)}; if this is an edge list, pass --format edges"


def _are_split_labels(table: list[Row], header: Row | None) -> bool:
    """Whether words run on past the second cell, as parts of names do and attributes do not."""
    columns = Columns(table[bool(header) :] or table, header.cells if header else None)
    rows = [cells for _, cells in columns.rows]
    thirds = {cell for cell in columns.values(2) if is_word(cell) and "{" not in cell}
    if not thirds or columns.first or columns.named or columns.is_numeric(0):
        return False
    is_ragged = len(set(map(len, rows))) > 1 and len({is_word(cells[-1]) for cells in rows}) == 1
    has_four_words = not columns.names and all(len(c) > 3 and is_word(c[3]) for c in rows)
    return is_ragged or has_four_words or not thirds.isdisjoint(columns.values(0))


def _neighbours_hint(columns: Columns) -> str:
    cells = [cells for _, cells in columns.rows]
    recur = not columns.values(0).isdisjoint(columns.values(1))  # as surnames would not
    fits = len(columns.values(0)) == len(cells) and (recur or len(set(map(len, cells))) > 1)
    fits = fits and len({is_word(cell) for row in cells for cell in row if cell not in NOBODY}) == 1
    return "; for a node and then those it listens to, pass --format neighbours" * fits


def _read(
    source: Source,
    grid: Grid,
    columns: Columns,
    header: Row | None,
    ends: Ends,
    declared: Conventions,
) -> Reading:
    _check_shape(source, grid, columns, header)
    others = columns.others(ends)
    if len(others) > 1 or min(ends) > 0 or max(ends) > 1:
        a, b = (shown(columns.titles[k]) for k in ends)
        source.notes.append(f"The nodes are in {a} and {b}; --ends A,B names other columns.")
    braces = [k for k in others if columns.cells(k)[0].startswith("{")]
    others = [k for k in others if k not in braces]
    weight = None if source.options.weight is not None else columns.weight(ends, others)

    pairs = list(zip(*map(columns.cells, ends), strict=True))
    gaps = gaps_among(source, columns.rows, pairs, weight)
    if declared.two_mode:
        pairs = [("L" + a, "R" + b) for a, b in pairs]
        source.notes.append("The two kinds of node are told apart as L1, L2, ... and R1, R2, ...")
    nodes = [name for name in dict.fromkeys(chain.from_iterable(pairs)) if name not in gaps]
    check_labels(source, columns.rows, nodes)
    is_link = list(map(gaps.isdisjoint, pairs))
    pick = lambda values: list(compress(values, is_link))
    edges = linked(source, declared, nodes, pick(line for line, _ in columns.rows), pick(pairs))
    edges.separator = grid.separator or ""
    edges.attributes = {columns.titles[k]: pick(columns.cells(k)) for k in others}
    for k in braces:
        _unpack_attributes(edges, pick(columns.cells(k)))
    _apply_directions(source, edges)
    known = None if weight is None else columns.titles[weight]
    return weighed(source, edges, known if known in edges.attributes else None)


def _check_shape(source: Source, grid: Grid, columns: Columns, header: Row | None) -> None:
    rows, width = columns.rows, columns.width
    if header:
        again = next((line for line, cells in rows if cells == header.cells), None)
        if again and not counts_up(header.cells):
            raise InputError(f"line {again} repeats the header; remove it, or pass --no-header")
        source.notes.append(f"Line {header.line} is the header: {shown(', '.join(header.cells))}.")
    elif grid.separator != " " and rows[0].cells == ["0", "1"] and source.options.header is None:
        source.notes.append(f"Line {rows[0].line} is a link; if pandas wrote it, pass --header.")
    if twice := repeated(columns.titles):
        raise InputError(f"two columns are named {shown(twice)}")
    if wide := next((row for row in rows if len(row.cells) > width), None):
        advice = "give every link a weight or none, and quote a cell that holds the separator"
        if grid.separator == " " and is_word(wide.cells[2]):
            advice = SPACES
        raise InputError(
            f"line {wide.line} has {len(wide.cells)} cells where {width} are expected; "
            f"{advice}{_neighbours_hint(columns)}"
        )
    is_open = not (header or columns.names or source.options.weight or source.options.format)
    has_four = grid.separator == "," and width == 4
    if is_open and has_four and all(map(is_whole, columns.values(2) | columns.values(3))):
        raise InputError(
            f"line {rows[0].line}: {shown(','.join(rows[0].cells[2:]))} may be one weight with a "
            "decimal comma; if so quote it, and if not choose a column, as in --weight 3"
        )


def _unpack_attributes(edges: Edges, cells: list[str]) -> None:
    """Cells such as `{'weight': 2}`. The braces are matched as text, never evaluated."""
    edges.separator = None
    for k, braces in enumerate(cells):
        items = _ATTRIBUTE.findall(braces)
        if not braces.endswith("}") or (braces != "{}" and not items):
            raise InputError(f"line {edges.places[k]}: cannot read the attributes {shown(braces)}")
        for name, text in items:
            if isinstance(edges.attributes.setdefault(name, {}), dict):
                edges.attributes[name][k] = text.strip("'\"")


def _apply_directions(source: Source, edges: Edges) -> None:
    """Follow a column such as Gephi's `Type`, which says Directed or Undirected."""
    for name in edges.attributes:
        texts = edges.texts(name)
        if any(texts) and all(_DIRECTION.fullmatch(text.casefold()) for text in set(texts)):
            both = set(filter(_BOTH_WAYS.match, set(texts)))
            edges.mutual = [text in both for text in texts]
            del edges.attributes[name]
            return
    is_open = not source.options.undirected and source.options.relation is None
    if is_open and list(edges.attributes)[:2] == ["Type", "Id"] and any(edges.texts("Type")):
        raise InputError(
            f"Gephi's column Type says {shown(max(edges.texts('Type')))}, which is not understood; "
            "pass --undirected, or --relation all for links that go one way"
        )
