"""The nodes that a list of links mentions: their order, and cells that only stand in for one."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, filterfalse

import numpy as np

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges, numbered_labels
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.layouts.headers import Conventions, Ends
from ctwm_verify.files.notation import NOBODY, SPREADSHEET_ERRORS, by_size, is_node_number, is_word
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import REMARK, look, shown, two_spellings
from ctwm_verify.model.network import some

_CODE = re.compile(  # what surveys put for nobody; all but the first kind may as well be nodes
    r"(-(?:1|7+|8+|9+))(\.0)?|(-\d+|99+)(\.0)?|<null>|(?-i:NaT)|missing|unknown|refused"
    r"|no (answer|response)|niemand|keiner?|personne|aucun|nadie|ninguno|nessuno",
    re.IGNORECASE,
)


def linked(
    source: Source, declared: Conventions, body: Grid, ends: Ends, weights: Sequence[str] = ()
) -> tuple[Edges, Grid]:
    """The edges without their attributes, and the rows that they come from.

    Numbered nodes are sorted, and `3.0` is node 3. Others come in order of first mention.
    """
    pairs = lambda: zip(*(body.column(k).cells for k in ends), strict=True)
    names = dict.fromkeys(chain.from_iterable(pairs()))
    if gaps := _gaps(source, body, ends, names, weights):
        names = dict.fromkeys(filterfalse(gaps.__contains__, names))
        body = body.where(list(map(gaps.isdisjoint, pairs())))
    sides = [body.column(k).cells for k in ends]
    if declared.two_mode:
        sides = [[kind + name for name in side] for kind, side in zip("LR", sides, strict=True)]
        names = dict.fromkeys(chain.from_iterable(zip(*sides, strict=True)))
        source.notes.append("The two kinds of node are told apart as L1, L2, ... and R1, R2, ...")
    written = labels = list(names)
    if all(map(is_node_number, names)):
        written = [name if name.isdigit() else str(int(float(name))) for name in names]
        silent = numbered_labels(declared.nodes or 0) if "KONECT" in declared.kind else ()
        labels = sorted(dict.fromkeys([*written, *map(str, silent)]), key=by_size)
    else:
        _check_names(source, body, names)
    if alike := two_spellings(labels):
        source.notes.append("{} and {} are taken as different nodes.".format(*map(shown, alike)))
    nodes = None if declared.two_mode else declared.nodes
    for noun, said, found in (("nodes", nodes, len(labels)), ("edges", declared.links, len(body))):
        if said not in (None, found):
            source.notes.append(f"The comments declare {said:,} {noun}, but there are {found:,}.")
    position = {label: i for i, label in enumerate(labels)}
    if written is not labels:
        position = dict(zip(names, map(position.__getitem__, written), strict=True))
    edges = Edges(declared.kind, labels, places=body.lines)
    edges.sources, edges.targets = (np.fromiter(map(position.get, side), int) for side in sides)
    edges.mutual = [True] * len(body) * declared.mutual
    return edges, body


def _gaps(
    source: Source, body: Grid, ends: Ends, names: Collection[str], weights: Sequence[str]
) -> set[str]:
    """The marks, such as NA or -99, that stand where a node named nobody. Others are refused."""
    sides = list(map(body.column, ends))
    if not (gaps := {*filter(names.__contains__, NOBODY), *_codes(names, sides[0].cells)}):
        return gaps
    pairs = list(zip(*(side.cells for side in sides), strict=True))
    looks = set(map(look, set(chain.from_iterable(filter(all, pairs))) - gaps))

    def is_alone(k: int) -> bool:
        """Whether the node beside the gap in row k has no link, so that nothing is lost."""
        side = int(pairs[k][0] in gaps)
        node, has_weight = pairs[k][side], weights and weights[k].strip("0.,") not in NOBODY
        return node not in gaps and sides[side].values[node] == 1 and not has_weight

    def is_node(mark: str) -> bool:
        rows = [k for k, pair in enumerate(pairs) if mark in pair and pair != ("NA", "NA")]
        if not looks or (looks != {"0"} and len({pairs[k][0] == mark for k in rows}) == 2):
            return True
        is_bare = mark == "NA" and body.is_quoted and '"NA"' not in source.text  # as R writes it
        code = _CODE.fullmatch(mark)
        is_doubtful = not code[1] if code else (mark == "NA" and looks == {"A+"})  # EU, SA, NA
        if is_bare or not is_doubtful or source.options.missing is not None:
            return False
        if rows and all(map(is_alone, rows)) and not source.options.format:
            raise InputError(
                f"line {body.lines[rows[0]]}: {shown(mark)} may stand for nobody or be a "
                "node; say which with --missing 0 or --format edges"
            )
        return True

    nodes = list(filter(is_node, sorted(gaps - {""})))
    source.notes.extend(f"{shown(mark)} is taken as the name of a node." for mark in nodes)
    gaps.difference_update(nodes)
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


def _codes(names: Collection[str], listeners: list[str]) -> Iterator[str]:
    """What surveys put for nobody, if it never listens and lies far from the nodes' numbers."""
    codes = [code for code in filter(_CODE.fullmatch, names) if code not in listeners]
    for code in codes:
        others = (n for n in names if n not in codes and is_node_number(n.removeprefix("-")))
        is_near = lambda x, code=code: x < 0 if code[0] == "-" else 10 * x > float(code)
        if is_word(code) or not any(map(is_near, map(float, others))):
            yield code


def _check_names(source: Source, body: Grid, names: Collection[str]) -> None:
    """Refuse a spreadsheet's error, or a remark, in the place of a node."""

    def lines_with(*cells: str) -> Sequence[int]:
        return body.where([not {*cells}.isdisjoint(row) for row in body.rows]).lines

    def is_odd(name: str) -> bool:
        """Whether no other node has digits, and letters, just if this one does."""
        kind = lambda text: (any(map(str.isdigit, text)), any(map(str.isalpha, text)))
        return kind(name) not in (kind(other) for other in names if other not in last)

    for broken in filter(names.__contains__, SPREADSHEET_ERRORS):
        raise InputError(f"line {lines_with(broken)[0]}: a node is missing ({shown(broken)})")
    words = list(filterfalse(str.isdigit, names))
    words = list(filter(is_word, words)) if 2 * len(words) < len(names) else []
    if words and (lines := lines_with(words[0])):
        source.notes.append(f"Most nodes are numbers, but line {lines[0]} names {shown(words[0])}.")
    if source.options.format or len(body) < 2:
        return
    last = [cell for cell in body.rows[-1][:2] if cell in names]
    if last and is_word(last[0]) and (REMARK.fullmatch(last[0]) or any(map(is_odd, last))):
        words = list(filter(is_word, last))
    elif len(words) != 2:
        return
    if len(lines := lines_with(*words)) == 1:
        raise InputError(
            f"line {lines[0]} has words that are unlike the nodes, as a footer would; "
            "remove it, or pass --format edges if it is a link"
        )
