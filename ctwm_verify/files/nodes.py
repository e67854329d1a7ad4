"""The nodes that a list of links mentions: their order, and cells that only stand in for one."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import chain

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges, numbered_labels
from ctwm_verify.files.grid import Row
from ctwm_verify.files.headers import Conventions
from ctwm_verify.files.notation import (
    SPREADSHEET_ERRORS,
    by_size,
    is_float_of_whole,
    is_number,
    is_whole,
)
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import look, shown, two_spellings
from ctwm_verify.model.network import some

Pair = tuple[str, str]

NOBODY = {"", *"NA na N/A n/a #N/A <NA> NaN nan NULL null None NONE none - ? .".split()}  # noqa: SIM905
"""What programs write where a node should be, and there is none."""

REMARK = re.compile(
    r"(?i).*:|((source|note|total)s?|rows|survey|data from|collected|exported|generated|created"
    r"|updated)( .*)?"
)
"""How a footer tends to start."""


def linked(
    source: Source, declared: Conventions, names: Iterable[str], lines: list[int], pairs: list[Pair]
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
        labels.sort(key=by_size)
    nodes = None if declared.two_mode else declared.nodes
    for noun, said, found in (("nodes", nodes, len(labels)), ("edges", declared.links, len(lines))):
        if said not in (None, found):
            source.notes.append(f"The comments declare {said:,} {noun}, but there are {found:,}.")
    position = {label: i for i, label in enumerate(labels)}
    index = {name: position[label] for name, label in label_of.items()}
    edges = Edges(declared.kind, labels, places=lines, mutual=[declared.mutual] * len(lines))
    edges.sources, edges.targets = [index[a] for a, _ in pairs], [index[b] for _, b in pairs]
    return edges


def gaps_among(source: Source, rows: list[Row], pairs: list[Pair], weight: int | None) -> set[str]:
    """The marks, such as NA, that stand where a node named nobody. Other gaps are refused."""
    if not (gaps := NOBODY.intersection(chain.from_iterable(pairs))):
        return gaps
    looks = set(map(look, set(chain.from_iterable(filter(all, pairs))) - gaps))
    uses = [Counter(pair[side] for pair in pairs if pair != ("NA", "NA")) for side in (0, 1)]
    for mark in sorted(gaps - {""}):
        is_code = mark == "NA" and looks <= {"A+"}  # as among EU, SA and AF
        if is_code or (looks != {"0"} and uses[0][mark] and uses[1][mark]):
            source.notes.append(f"{shown(mark)} is taken as the name of a node.")
            gaps.remove(mark)
    alone = []
    for row, pair in zip(rows, pairs, strict=True):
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


def check_labels(source: Source, rows: list[Row], names: list[str]) -> None:
    """Refuse a spreadsheet's error, or a remark, in the place of a node."""

    def lines_with(*cells: str) -> list[int]:
        return [row.line for row in rows if any(cell in row.cells for cell in cells)]

    for broken in filter(set(SPREADSHEET_ERRORS).__contains__, names):
        raise InputError(f"line {lines_with(broken)[0]}: a node is missing ({shown(broken)})")
    odd = [name for name in names if not is_whole(name) and not is_number(name)]
    if 0 < 2 * len(odd) < len(names):
        line = lines_with(odd[0])[0]
        source.notes.append(f"Most nodes are numbers, but line {line} names {shown(odd[0])}.")
    else:
        odd = rows[-1].cells[:2] if rows[1:] and REMARK.fullmatch(rows[-1].cells[0]) else []
    is_remark = len(odd) == 2 or (len(odd) == 1 and REMARK.fullmatch(odd[0]))
    if is_remark and not source.options.format and len(lines := lines_with(*odd)) == 1:
        raise InputError(
            f"line {lines[0]} has words that are unlike the nodes, as a footer would; "
            "remove it, or pass --format edges if it is a link"
        )
