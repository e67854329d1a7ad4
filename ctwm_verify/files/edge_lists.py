"""Edge lists: one link a row, with or without a header, in SNAP, KONECT or NetworkX style."""

import re
import shlex
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, compress

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.candidates import Candidate
from ctwm_verify.files.columns import NOBODY, Columns, Ends
from ctwm_verify.files.edges import Edges, Reading, numbered_labels, repeated, weighed
from ctwm_verify.files.grid import Grid, Row, usual_width
from ctwm_verify.files.headers import Conventions, conventions, header_options, names_a_weight
from ctwm_verify.files.margins import REMARK
from ctwm_verify.files.matrices import not_square
from ctwm_verify.files.notation import (
    SPREADSHEET_ERRORS,
    counts_up,
    is_float_of_whole,
    is_number,
    is_whole,
    is_word,
)
from ctwm_verify.files.safe_csv import csv_text
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import look, shown, two_spellings
from ctwm_verify.model.names import key
from ctwm_verify.model.network import some

_EDGE_LIST_NAME = re.compile(r"\.(edges|edgelist|el|ncol)$")
_ATTRIBUTE = re.compile(r"""['"]([^'"]*)['"]: ?(?:np\.\w+\()?('[^']*'|"[^"]*"|[^,})]*)""")
_DIRECTION = re.compile(  # in the languages of Gephi
    r"(non|não|no|nem|nie|ne|un|on|не|无|無|非|무)?[ -]?(directed|orient[ée]e?|orient[ao][tv]\w*"
    r"|dirig(ée?|id[oa])|dirett[oa]|direcionad[oa]|gericht(et)?|skierowan\w|irányított"
    r"|ориентир\w+|направлен\w+|有?向的?|방향성?)|(?P<both>mutual)|"
)
SPACES = "labels seem to hold spaces; put them in double quotes, or part the cells by commas"


def edge_candidates(source: Source, grid: Grid, rows: list[Row]) -> Iterator[Candidate]:
    declared, wanted = conventions(grid), source.options.ends
    is_declared = declared != Conventions()
    for choice, header in header_options(source, grid, rows, is_plain=is_declared):
        if header and len(rows) == 1:
            raise InputError("there are no links below the header")
        is_named = header and (not header.cells[0] or any(map(is_word, header.cells)))
        names = header.cells if header and is_named else declared.header
        if (columns := Columns(rows[1:] if header else rows, names)).width < 2:
            continue
        is_marked = (
            is_declared or names_a_weight(names or ()) or _EDGE_LIST_NAME.search(source.name)
        )
        support = max([2 * bool(is_marked), *(2 + (s > 1) for s in columns.named.values())])
        for ends in [columns.chosen_ends(wanted)] if wanted else columns.likely_ends():
            limits.check_nodes(len(columns.values(ends[0]) | columns.values(ends[1])))
            pair = [columns.titles[k] if names else k + 1 for k in ends]
            flag = "--ends " + shlex.quote(csv_text([pair]).strip())
            choices = {"--format edges": "a list of links", **choice}
            choices[flag] = "links between columns {} and {}".format(*pair)
            read = partial(_read, source, grid, columns, header, ends, declared)
            if grid.separator == " " and _are_split_labels(columns):
                yield Candidate(choices, read, 0, 5, SPACES + _neighbours_hint(columns))
            else:
                yield Candidate(choices, read, support, *_doubt(rows, columns, ends, declared))


def linked(
    source: Source,
    declared: Conventions,
    names: Iterable[str],
    lines: list[int],
    listeners: list[str],
    speakers: list[str],
) -> Edges:
    """The edges without their attributes. Numbered nodes are sorted; others keep file order."""
    label_of = {name: name for name in names}
    if not is_whole("".join(label_of)) and all(map(is_float_of_whole, label_of)):
        label_of = {name: name if is_whole(name) else str(int(float(name))) for name in label_of}
    labels = list(dict.fromkeys(label_of.values()))
    if alike := two_spellings(labels):
        source.notes.append("{} and {} are taken as different nodes.".format(*map(shown, alike)))
    if is_whole("".join(labels)):
        if "KONECT" in declared.kind and declared.nodes:
            labels = list(dict.fromkeys(labels + numbered_labels(declared.nodes)))
        labels.sort(key=lambda label: (len(label.lstrip("0")), label.lstrip("0")))
    position = {label: i for i, label in enumerate(labels)}
    index = {name: position[label] for name, label in label_of.items()}.__getitem__
    edges = Edges(declared.kind, labels, places=lines, mutual=[declared.mutual] * len(lines))
    edges.sources, edges.targets = list(map(index, listeners)), list(map(index, speakers))
    return edges


def _doubt(rows: list[Row], columns: Columns, ends: Ends, declared: Conventions) -> tuple[int, str]:
    """How much the rows look like something else: opinions, or a matrix that is not square."""
    first, second = map(columns.is_numeric, ends)
    if columns.width == 2 and (key(rows[0].cell(1)) in ("value", "opinion") or first < second):
        opinions = "each row has a label and a number, like a file of opinions"
        return 4, f"{opinions}; if these are links, pass --format edges"
    width = min(columns.width, usual_width(columns.rows[:1000]))
    is_wide = width - columns.first > 3 + ("KONECT" in declared.kind) and columns.is_numeric(
        width - 1
    )
    is_labelled = not first or (width > 2 and is_word(columns.cells(ends[0])[0]))
    is_named = columns.named or names_a_weight(columns.names or ())
    if any(map(columns.has_fractions, ends)) and (second or width == 2):
        doubt = 4
    elif not is_named and ((is_wide or is_labelled) if second else (first and width == 2)):
        doubt = 3
    else:
        return 0, ""
    return doubt, f"{not_square(rows)}; if this is an edge list, pass --format edges"


def _are_split_labels(columns: Columns) -> bool:
    """Whether words run on past the second cell, as parts of names do and attributes do not."""
    rows = [cells for _, cells in columns.rows[:1000]]
    beyond = [
        cells for cells in rows if len(cells) > 2 and is_word(cells[2]) and "{" not in cells[2]
    ]
    if not beyond or columns.first or columns.named or not is_word(beyond[0][0]):
        return False
    is_ragged = len(set(map(len, rows))) > 1 and len({is_word(cells[-1]) for cells in rows}) == 1
    fourth = columns.values(3)
    return (
        is_ragged
        or any(cells[2] in columns.values(0) for cells in beyond)
        or (not columns.names and bool(fourth) and all(map(is_word, fourth)))
    )


def _neighbours_hint(columns: Columns) -> str:
    cells = [cells for _, cells in columns.rows]
    fits = len(columns.values(0)) == len(cells) and len(set(map(len, cells))) > 1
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
    weight = None if source.options.weight is not None else columns.weight(others)

    listeners, speakers = map(columns.cells, ends)
    if declared.two_mode:
        listeners, speakers = ["L" + name for name in listeners], ["R" + name for name in speakers]
        source.notes.append("The two kinds of node are told apart as L1, L2, ... and R1, R2, ...")
    names = dict.fromkeys(chain.from_iterable(zip(listeners, speakers, strict=True)))
    gaps = _gaps(source, columns, ends, names, weight)
    nodes = [name for name in names if name not in gaps]
    _check_labels(source, columns.rows, nodes)
    is_link = gaps and list(map(gaps.isdisjoint, zip(listeners, speakers, strict=True)))
    pick = lambda cells: list(compress(cells, is_link)) if is_link else cells
    lines = [line for line, _ in columns.rows]
    edges = linked(source, declared, nodes, pick(lines), pick(listeners), pick(speakers))
    edges.separator = grid.separator or ""
    edges.attributes = {columns.titles[k]: pick(columns.cells(k)) for k in others}
    for k in braces:
        _unpack_attributes(edges, pick(columns.cells(k)))
    _apply_directions(source, edges)
    for noun, said, found in (
        ("nodes", None if declared.two_mode else declared.nodes, len(edges.labels)),
        ("edges", declared.links, len(edges.places)),
    ):
        if said not in (None, found):
            source.notes.append(f"The comments declare {said:,} {noun}, but there are {found:,}.")
    known = None if weight is None else columns.titles[weight]
    return weighed(source, edges, known if known in edges.attributes else None)


def _check_shape(source: Source, grid: Grid, columns: Columns, header: Row | None) -> None:
    rows, width = columns.rows, columns.width
    if header:
        again = next((line for line, cells in rows if cells == header.cells), None)
        if again and not counts_up(header.cells):
            raise InputError(f"line {again} repeats the header; remove it, or pass --no-header")
        source.notes.append(f"Line {header.line} is the header: {shown(', '.join(header.cells))}.")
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
    is_open = not (header or source.options.weight or source.options.format)
    has_four = grid.separator == "," and width == 4
    if is_open and has_four and all(map(is_whole, columns.values(2) | columns.values(3))):
        raise InputError(
            f"line {rows[0].line}: {shown(','.join(rows[0].cells[2:]))} may be one weight with a "
            "decimal comma; if so quote it, and if not choose a column, as in --weight 3"
        )


def _gaps(
    source: Source, columns: Columns, ends: Ends, names: Iterable[str], weight: int | None
) -> set[str]:
    """The marks, such as NA, that stand where a node named nobody. Refuses other gaps."""
    listeners, speakers = map(columns.cells, ends)
    if not (gaps := NOBODY.intersection(names)):
        return gaps
    whole = (pair for pair in zip(listeners, speakers, strict=True) if all(pair))
    looks = set(map(look, set(chain.from_iterable(whole)) - gaps))
    if looks != {"0"}:  # among names, one that both listens and is heard is a name too
        pairs = [*zip(listeners, speakers, strict=True)]
        pairs = [(a, b) for a, b in pairs if a != b or a != "NA"]  # R's empty rows
        both = {a for a, _ in pairs} & {b for _, b in pairs}
        is_code = lambda mark: mark == "NA" and looks <= {"A+"}  # as among EU, SA and AF
        if nodes := {mark for mark in gaps if mark and (mark in both or is_code(mark))}:
            source.notes.append(f"{shown(min(nodes))} is taken as the name of a node.")
            gaps -= nodes
    uses, alone = (Counter(listeners), Counter(speakers)), []
    for row, *pair in zip(columns.rows, listeners, speakers, strict=True):
        if gaps.isdisjoint(pair):
            continue
        side = int(pair[0] in gaps)
        node, mark = pair[side], pair[1 - side]
        if not mark and node not in gaps and (REMARK.fullmatch(node) or look(node) not in looks):
            text = shown(" ".join(row.cells).strip())
            raise InputError(f"line {row.line}: a link needs two nodes, but this is {text}")
        has_weight = weight is not None and row.cell(weight).strip("0.,") not in NOBODY
        if source.options.missing is None and (node in gaps or has_weight or uses[side][node] > 1):
            raise InputError(
                f"line {row.line}: a node is missing ({shown(mark)}); "
                "--missing 0 reads such rows as no link"
            )
        alone.append(node)
    if alone:
        source.notes.append(f"A row with only one node makes no link: {some(alone)}.")
    return gaps


def _check_labels(source: Source, rows: list[Row], names: list[str]) -> None:
    """Refuse a spreadsheet's error and a remark in the place of a node."""
    if broken := next(filter(set(SPREADSHEET_ERRORS).__contains__, names), None):
        line = next(row.line for row in rows if broken in row.cells)
        raise InputError(f"line {line}: a node is missing ({shown(broken)})")
    odd = [name for name in names if not is_whole(name) and not is_number(name)]
    is_numbered = 0 < 2 * len(odd) < len(names)
    suspects = (
        odd if is_numbered else rows[-1].cells[:2] if REMARK.fullmatch(rows[-1].cells[0]) else []
    )
    if len(suspects) == 2 and len(rows) > 1 and not source.options.format:
        lines = [line for line, cells in rows if suspects[0] in cells or suspects[1] in cells]
        if len(lines) == 1:
            raise InputError(
                f"line {lines[0]} has words that are unlike the nodes, as a footer would; "
                "remove it, or pass --format edges if it is a link"
            )
    if is_numbered:
        line = next(row.line for row in rows if odd[0] in row.cells)
        source.notes.append(f"Most nodes are numbers, but line {line} names {shown(odd[0])}.")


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
        if not any(texts[:1000]) or not _DIRECTION.fullmatch(texts[0].casefold()):
            continue
        matches = {text: _DIRECTION.fullmatch(text.casefold()) for text in set(texts)}
        if all(matches.values()):
            both = {
                text for text, match in matches.items() if match and (match[1] or match["both"])
            }
            edges.mutual = [text in both for text in texts]
            del edges.attributes[name]
            return
    is_open = not source.options.undirected and source.options.relation is None
    if is_open and list(edges.attributes)[:2] == ["Type", "Id"] and any(edges.texts("Type")):
        raise InputError(
            f"Gephi's column Type says {shown(max(edges.texts('Type')))}, which is not understood; "
            "pass --undirected, or --relation all for links that go one way"
        )
