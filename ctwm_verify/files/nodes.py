"""The nodes that a list of links mentions: their order, and cells that only stand in for one."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import chain, filterfalse

import numpy as np

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.edges import Edges, numbered_labels
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.headers import Conventions, Ends
from ctwm_verify.files.notation import (
    NOBODY,
    SPREADSHEET_ERRORS,
    by_size,
    is_node_number,
    is_number,
    is_whole,
)
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import REMARK, look, shown, two_spellings
from ctwm_verify.model.network import some


def linked(
    source: Source, declared: Conventions, body: Grid, ends: Ends, weights: list[str] | None
) -> tuple[Edges, Grid]:
    """The edges without their attributes, and the rows that they come from."""
    listeners, speakers = (body.column(k).cells for k in ends)
    names = dict.fromkeys(chain.from_iterable(zip(listeners, speakers, strict=True)))
    limits.check_nodes(len(names) - len(names.keys() & NOBODY))
    if gaps := _gaps(source, body, ends, names, weights):
        names = dict.fromkeys(name for name in names if name not in gaps)
        body = body.where(list(map(gaps.isdisjoint, zip(listeners, speakers, strict=True))))
        listeners, speakers = (body.column(k).cells for k in ends)
    _check_labels(source, body, names)
    if declared.two_mode:
        listeners, speakers = ["L" + a for a in listeners], ["R" + b for b in speakers]
        names = dict.fromkeys(chain.from_iterable(zip(listeners, speakers, strict=True)))
        source.notes.append("The two kinds of node are told apart as L1, L2, ... and R1, R2, ...")
    edges = between(source, declared, names, listeners, speakers)
    edges.places, edges.mutual = body.lines, [True] * len(body) * declared.mutual
    return edges, body


def between(
    source: Source,
    declared: Conventions,
    names: Collection[str],
    listeners: Iterable[str],
    speakers: Iterable[str],
) -> Edges:
    """Numbered nodes are sorted, and `3.0` is node 3. Others keep the order of their `names`."""
    written = labels = list(names)
    if all(map(is_node_number, names)):
        written = [name if name.isdigit() else str(int(float(name))) for name in names]
        silent = numbered_labels(declared.nodes or 0) if "KONECT" in declared.kind else []
        labels = sorted(dict.fromkeys(written + silent), key=by_size)
    if alike := two_spellings(labels):
        source.notes.append("{} and {} are taken as different nodes.".format(*map(shown, alike)))
    position = dict(zip(labels, range(len(labels)), strict=True))
    if written is not labels:
        position = dict(zip(names, map(position.__getitem__, written), strict=True))
    edges = Edges(declared.kind, labels)
    edges.sources, edges.targets = (
        np.fromiter(map(position.__getitem__, end), np.int64) for end in (listeners, speakers)
    )
    nodes = None if declared.two_mode else declared.nodes
    for noun, said, found in (("nodes", nodes, labels), ("edges", declared.links, edges.sources)):
        if said not in (None, len(found)):
            source.notes.append(
                f"The comments declare {said:,} {noun}, but there are {len(found):,}."
            )
    return edges


def _gaps(
    source: Source, body: Grid, ends: Ends, names: Collection[str], weights: list[str] | None
) -> set[str]:
    """The marks, such as NA or -99, that stand where a node named nobody. Others are refused."""
    gaps = {mark for mark in NOBODY if mark in names}
    codes = re.findall(r"\n(-\d+(?:\.0)?)(?=\n)", "\n".join(["", *names, ""]))
    if len(codes) == 1 and codes[0] not in body.column(ends[0]).values:
        gaps.update(codes)  # the only negative number, and it never listens
    if not gaps:
        return gaps
    sides = list(map(body.column, ends))
    pairs = list(zip(*(side.cells for side in sides), strict=True))
    looks = set(map(look, set(chain.from_iterable(filter(all, pairs))) - gaps))

    def is_alone(k: int) -> bool:
        """Whether the node beside the gap in row k has no link, so that nothing is lost."""
        side = int(pairs[k][0] in gaps)
        has_weight = weights is not None and weights[k].strip("0.,") not in NOBODY
        return (
            sides[side].values[pairs[k][side]] == 1
            and pairs[k][side] not in gaps
            and not has_weight
        )

    for mark in sorted(gaps - {""}):
        rows = [k for k, pair in enumerate(pairs) if mark in pair and pair != ("NA", "NA")]
        is_node = looks != {"0"} and all(any(pairs[k][j] == mark for k in rows) for j in (0, 1))
        is_code = mark == "NA" and looks <= {"A+"} and (not body.is_quoted or '"NA"' in source.text)
        if is_code and not is_node and source.options.missing is None:  # as among EU, SA and AF
            is_node = True
            if rows and all(map(is_alone, rows)) and not source.options.format:
                raise InputError(
                    f"line {body.lines[rows[0]]}: 'NA' may stand for nobody or be a node's code; "
                    "say which with --missing 0 or --format edges"
                )
        if is_node:
            source.notes.append(f"{shown(mark)} is taken as the name of a node.")
            gaps.remove(mark)
    alone = []
    for k in (k for k, pair in enumerate(pairs) if not gaps.isdisjoint(pair)):
        node, mark = pairs[k][::-1] if pairs[k][0] in gaps else pairs[k]
        if not mark and node not in gaps and (REMARK.fullmatch(node) or look(node) not in looks):
            text = shown(" ".join(body.rows[k]).strip())
            raise InputError(f"line {body.lines[k]}: a link needs two nodes, but this is {text}")
        if source.options.missing is None and not is_alone(k):
            raise InputError(
                f"line {body.lines[k]}: a node is missing ({shown(mark)}); "
                "--missing 0 reads such rows as no link"
            )
        alone.append(node)
    if alone:
        source.notes.append(f"A row with only one node makes no link: {some(alone)}.")
    return gaps


def _check_labels(source: Source, body: Grid, names: Collection[str]) -> None:
    """Refuse a spreadsheet's error, or a remark, in the place of a node."""

    def lines_with(*cells: str) -> Sequence[int]:
        return body.where([not {*cells}.isdisjoint(row) for row in body.rows]).lines

    for broken in filter(names.__contains__, SPREADSHEET_ERRORS):
        raise InputError(f"line {lines_with(broken)[0]}: a node is missing ({shown(broken)})")
    words = [] if is_whole("".join(names)) else list(filterfalse(is_number, names))
    if 0 < 2 * len(words) < len(names) and (lines := lines_with(words[0])):
        source.notes.append(f"Most nodes are numbers, but line {lines[0]} names {shown(words[0])}.")
    if source.options.format or len(body) < 2:
        return
    last = body.rows[-1][:2]
    is_tally = 1 in (len(words), len(names) - len(words)) and list(map(is_number, last)) == [0, 1]
    strangers = words if len(words) == 2 < len(names) / 2 else []
    strangers = (
        [*filterfalse(is_number, last)] if is_tally or REMARK.fullmatch(last[0]) else strangers
    )
    if strangers and len(lines := lines_with(*strangers)) == 1:
        raise InputError(
            f"line {lines[0]} has words that are unlike the nodes, as a footer would; "
            "remove it, or pass --format edges if it is a link"
        )
