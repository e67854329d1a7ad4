"""Edge lists: one link a row, with or without a header, in SNAP, KONECT or NetworkX style."""

import re
import shlex
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import partial

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges, repeated
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.layouts.columns import Columns
from ctwm_verify.files.layouts.headers import (
    Conventions,
    Ends,
    conventions,
    header_options,
    names_a_weight,
)
from ctwm_verify.files.layouts.matrices import not_square
from ctwm_verify.files.layouts.nodes import linked
from ctwm_verify.files.layouts.readings import Reading
from ctwm_verify.files.notation import NOBODY, TRUTH_VALUES, counts_up, is_word
from ctwm_verify.files.safe_csv import csv_text
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import shown
from ctwm_verify.model.names import key

SPACES = "labels seem to hold spaces; put them in double quotes, or part the cells by commas"

_ATTRIBUTE = re.compile(r"""['"]([^'"]*)['"]: ?(?:np\.\w+\()?('[^']*'|"[^"]*"|[^,})]*)""")
_NOT = "non|não|no|nem|nie|ne|un|on|не|无|無|非|무"
_DIRECTION = re.compile(  # in the languages of Gephi
    rf"({_NOT})?[ -]?"
    r"(directed|orient[ée]e?|orient[ao][tvd]\w*|dirig(ée?|id[oa])|dirett[oa]|direcionad[oa]"
    r"|gericht(et)?|skierowan\w|irányított|ориентир\w+|направлен\w+|有?向的?|방향성?)"
    r"|mutual"
)
_BOTH_WAYS = re.compile(rf"(?i){_NOT}|mutual")
_YES_OR_NO = {"1": "1", "0": "0", "yes": "1", "no": "0", "t": "1", "f": "0", "y": "1", "n": "0"}


def edge_readings(source: Source, table: Grid) -> Iterator[Reading]:
    declared, wanted = conventions(table), source.options.ends
    is_declared = declared != Conventions()
    options = list(header_options(source, table, is_plain=is_declared))
    if not options[0][1]:
        raise InputError("there are no links below the header")
    first = table.rows[0]
    names = first if not first[0] or any(map(is_word, first)) else declared.header
    tables = [Columns(body, declared.header if body is table else names) for _, body, _ in options]
    is_split = table.separator == " " and _are_split_labels(tables[-1])
    for (choice, _, is_unusual), columns in zip(options, tables, strict=True):
        if columns.width < 2:
            continue
        is_marked = is_declared or re.search(r"\.(edges|edgelist|el|ncol)$", source.name)
        is_confirmed = bool(is_marked or columns.named or names_a_weight(columns.names))
        has_names = columns.names and not repeated(columns.titles)
        for ends in [columns.chosen_ends(wanted)] if wanted else columns.likely_ends():
            pair = [columns.titles[k] if has_names else k + 1 for k in ends]
            flag = "--ends " + shlex.quote(csv_text([pair]).strip())
            choices = {"--format edges": "a list of links", **choice}
            choices[flag] = "links between columns {} and {}".format(*pair)
            read = partial(_read, source, table, columns, ends, declared)
            if is_split:
                yield Reading(choices, read, SPACES + _neighbours_hint(columns.body))
            else:
                objection = _objection(table, columns, ends, declared)
                yield Reading(choices, read, objection, is_confirmed, is_unusual)


def _objection(table: Grid, columns: Columns, ends: Ends, declared: Conventions) -> str:
    """Why the rows look like something else: opinions, or a matrix that may not be square."""
    a, b = map(columns.column, ends)
    is_valued = table.rows[0][1:] and key(table.rows[0][1]) in ("value", "opinion")
    if columns.width == 2 and (is_valued or (b.is_numeric and not a.is_numeric)):
        opinions = "each row has a label and a number, like a file of opinions"
        return f"{opinions}; if these are links, pass --format edges"
    width = min(columns.width, columns.body.width)
    widest = (min(ends) if columns.names else 0) + (4 if "KONECT" in declared.kind else 3)
    is_wide = width > widest and columns.column(width - 1).is_numeric
    is_wide = is_wide and not (len(columns.body) == width and columns.stand_apart(ends))
    is_labelled = not a.is_numeric or (width > 2 and is_word(a.cells[0]))
    is_labelled |= columns.names[:3] == ["", "1", "2"]  # pandas would count from 0
    is_odd = (is_wide or is_labelled) if b.is_numeric else (a.is_numeric and width == 2)
    is_named = columns.named or names_a_weight(columns.names)
    has_fractions = (a.has_fractions or b.has_fractions) and (b.is_numeric or width == 2)
    if has_fractions or (is_odd and not is_named):
        return f"{not_square(table)}; if this is an edge list, pass --format edges"
    return ""


def _are_split_labels(columns: Columns) -> bool:
    """Whether words run on past the second cell, as parts of names do and attributes do not."""
    body, first = columns.body, columns.column(0)
    thirds = {cell for cell in body.column(2).values if is_word(cell) and "{" not in cell}
    if not thirds or columns.names or first.is_numeric or " " in "".join(first.values):
        return False
    is_ragged = len(body.widths) > 1 and len({is_word(row[-1]) for row in body.rows}) == 1
    has_four_words = all(map(is_word, body.column(3).cells))
    return is_ragged or has_four_words or not thirds.isdisjoint(first.values)


def _neighbours_hint(body: Grid) -> str:
    heads = body.column(0)
    recur = heads.meets(body.column(1))  # as surnames would not
    kinds = {is_word(cell) for row in body.rows for cell in row if cell not in NOBODY}
    fits = len(heads.values) == len(body) and (recur or len(body.widths) > 1) and len(kinds) == 1
    return "; for a node and then those it listens to, pass --format neighbours" * fits


def _read(
    source: Source, table: Grid, columns: Columns, ends: Ends, declared: Conventions
) -> Edges:
    _check_shape(source, table, columns)
    titles, others = columns.titles, columns.others(ends)
    if len(others) > 1 or sorted(ends) != [0, 1]:
        a, b = (shown(titles[k]) for k in ends)
        source.notes.append(f"The nodes are in {a} and {b}; --ends A,B names other columns.")
    braces = [k for k in others if columns.column(k).cells[0].startswith("{")]
    direction, both_ways = _directions(source, columns, others)
    others = [k for k in others if k not in braces and k != direction]
    weight = None if source.options.weight is not None else columns.weight(ends, others)
    weights = columns.column(titles.index(weight)).cells if weight else ()
    edges, body = linked(source, declared, columns.body, ends, weights)
    edges.weight, edges.separator = weight, table.separator or ""
    edges.attributes = {titles[k]: body.column(k).cells for k in others}
    if direction is not None:
        edges.mutual = [cell in both_ways for cell in body.column(direction).cells]
    for k in braces:
        _unpack_attributes(edges, body.column(k).cells)
    return edges


def _check_shape(source: Source, table: Grid, columns: Columns) -> None:
    body, width, first = columns.body, columns.width, table.rows[0]
    if body is not table:
        if first in body.rows and not counts_up(first):
            again = body.lines[body.rows.index(first)]
            raise InputError(f"line {again} repeats the header; remove it, or pass --no-header")
        source.notes.append(f"Line {table.lines[0]} is the header: {shown(', '.join(first))}.")
    if twice := repeated(columns.titles):
        raise InputError(f"two columns are named {shown(twice)}")
    if max(body.widths) > width:
        advice = "give every link a weight or none, and quote a cell that holds the separator"
        is_split = table.separator == " " and any(map(is_word, body.column(2).values))
        body.check_width(width, (SPACES if is_split else advice) + _neighbours_hint(body))
    is_told = columns.names or source.options.weight or source.options.format or source.options.ends
    has_four = table.separator == "," and width == 4 and body is table and not is_told
    if has_four and body.column(2).is_whole and body.column(3).is_whole:
        raise InputError(
            f"line {table.lines[0]}: {shown(','.join(first[2:]))} may be one weight with a "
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


def _directions(source: Source, columns: Columns, others: list[int]) -> tuple[int | None, set[str]]:
    """The column that says whether links are directed, and its cells that say that one is not."""
    for k in others:
        values = columns.column(k).values
        if named := re.fullmatch(r"(?:is)?(un)?directed", columns.keys[k]):
            truths = {v: TRUTH_VALUES.get(v) or _YES_OR_NO.get(v.casefold()) for v in values}
            if all(truths.values()):
                return k, {v for v in values if truths[v] == ("1" if named[1] else "0")}
        if values and all(_DIRECTION.fullmatch(value.casefold()) for value in values):
            return k, set(filter(_BOTH_WAYS.match, values))
    is_open = not source.options.undirected and source.options.relation is None
    if is_open and "type" in columns.keys and columns.keys[:2] == ["source", "target"]:
        # Gephi has two words for it, of one stem. Kinds of relation would differ more.
        kinds = sorted(columns.column(columns.keys.index("type")).values) or [""]
        is_one_stem = len(kinds) < 3 and SequenceMatcher(None, kinds[0], kinds[-1]).ratio() > 0.5
        is_like_gephi = not kinds[0].isascii() or (
            "Type" in columns.names and kinds[0][:2].istitle()
        )
        if (is_one_stem and is_like_gephi) or (kinds[0] and columns.names[2:4] == ["Type", "Id"]):
            raise InputError(
                f"Gephi's column Type says {shown(kinds[-1])}, which is not understood; "
                "pass --undirected, or --relation all for links that go one way"
            )
    return None, set()
