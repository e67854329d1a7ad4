"""UCINET DL: full and half matrices, edge lists and node lists, with one relation or several."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges, labels_or_ids, numbered_labels, repeated
from ctwm_verify.files.grid import Row
from ctwm_verify.files.notation import is_whole, whole_number
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import shown

_LAYOUTS = {
    **{name: name for name in ("fullmatrix", "upperhalf", "lowerhalf", "edgelist1", "nodelist1")},
    **{"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf"},
    **{"el1": "edgelist1", "nl1": "nodelist1", "edgelist": "edgelist1", "nodelist": "nodelist1"},
}
_DATA = re.compile(r"\bdata[ \t]*:|^[ \t]*data[ \t]*$", re.IGNORECASE | re.MULTILINE)
_LABELS = re.compile(
    r"\b(?:(row|col|column|matrix|level)\s+)?labels(?:\s*:|[ \t]+(embedded)\b[ \t]*:?|[ \t]*$)",
    re.IGNORECASE | re.MULTILINE,
)
_SETTING = re.compile(r"\b(n|nm|nr|nc|format|diagonal)(?:\s*=\s*|\s+)(\w+)|[^\s,]+", re.IGNORECASE)
_ITEM = re.compile(r'"([^"]*)"|([^\s,]+)')


@dataclass
class _Header:
    settings: dict[str, str] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    """By side: row, column or level."""
    embedded: set[str] = field(default_factory=set)

    def count(self, *names: str) -> int | None:
        counts = {whole_number(self.settings[n], n.upper()) for n in names if n in self.settings}
        if len(counts) > 1:
            raise InputError("rows and columns differ in number, so this is no influence matrix")
        return counts.pop() if counts else None


def read_dl(source: Source) -> Edges:
    text = source.text
    if not (data := _DATA.search(text)):
        raise InputError("a DL file needs a line `DATA:`")
    header = _header(text[: data.start()])
    lines = enumerate(text[data.end() :].split("\n"), text.count("\n", 0, data.end()) + 1)
    rows = [Row(number, cells) for number, line in lines if (cells := _items(line))]
    written = header.settings.get("format", "fullmatrix")
    if (layout := _LAYOUTS.get(written)) is None:
        known = ", ".join(dict.fromkeys(_LAYOUTS.values()))
        raise InputError(f"the DL format {shown(written)} is not one of {known}")
    if not (n := header.count("n", "nr", "nc")):
        raise InputError("a DL file must give its number of nodes, as in `N=18`")
    relations = _relations(header, len(text))
    edges = Edges("UCINET DL", numbered_labels(n), default_weight="1", relations=relations)
    for side, labels in header.labels.items():
        if side != "level" and len(labels) != n:
            raise InputError(f"there are {len(labels)} {side} labels for N={n}")
    if layout.endswith("1"):
        names = _read_lists(header, rows, layout, edges)
    else:
        names = _read_matrices(header, rows, layout, edges)
    edges.labels = labels_or_ids(source, edges.labels, [*names, *[None] * (n - len(names))])
    return edges


def _items(text: str) -> list[str]:
    return [bare or quoted for quoted, bare in _ITEM.findall(text)]


def _header(text: str) -> _Header:
    header = _Header()
    settings, *parts = _LABELS.split(re.sub(r"(?i)\A\s*dl\b", "", text))
    for side, embedded, rest in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        side = {"col": "column", "matrix": "level"}.get((side or "").lower(), (side or "").lower())
        sides = [side] if side else ["row", "column"]
        if embedded:
            header.embedded.update(sides)
            settings += " " + rest
            continue
        later = re.search(r"(?i)\b(format|diagonal|nm?)\s*=", rest)
        end = later.start() if later else len(rest)
        header.labels |= dict.fromkeys(sides, _items(rest[:end]))
        settings += " " + rest[end:]
    for match in _SETTING.finditer(settings):
        if match[1] is None:
            raise InputError(f"{shown(match[0])} in the header is not a known DL keyword")
        header.settings[match[1].lower()] = match[2].lower()
    return header


def _relations(header: _Header, most: int) -> list[str]:
    names = header.labels.get("level")
    count = header.count("nm") or len(names or [""])
    if count > most or (names and len(names) != count):
        raise InputError(f"NM={count} does not fit the matrices or their labels")
    return names if names and not repeated(names) else [str(k + 1) for k in range(count)]


def _read_matrices(header: _Header, rows: list[Row], layout: str, edges: Edges) -> list[str]:
    """Read every matrix, and return the labels of the nodes."""
    n, diagonal = len(edges.labels), header.settings.get("diagonal") != "absent"
    edges.is_matrix = True
    size = (n * (n - 1) if layout == "fullmatrix" else n * (n - 1) // 2) + n * diagonal
    needed = (size + n * len(header.embedded & {"row", "column"})) * len(edges.relations)
    items = [(line, text) for line, cells in rows for text in cells if text not in ("!", "|")]
    if len(items) != needed:
        raise InputError(
            f"the header calls for {needed:,} items of data, but {len(items):,} follow"
        )
    stream, sides = iter(items), [header.labels.get(side) for side in ("row", "column")]
    for relation in edges.relations:
        if "column" in header.embedded:
            sides.append([next(stream)[1] for _ in range(n)])
        left = []
        for i in range(n):
            if "row" in header.embedded:
                left.append(next(stream)[1])
            for j in _columns(layout, i, n, diagonal):
                line, text = next(stream)
                if text != "0":
                    attributes = {"relation": relation, "weight": text}
                    edges.add(line, i, j, attributes, mutual=layout != "fullmatrix")
        sides.append(left)
    return _common_labels(sides)


def _columns(layout: str, i: int, n: int, diagonal: bool) -> Iterator[int]:
    span = {"fullmatrix": range(n), "upperhalf": range(i, n), "lowerhalf": range(i + 1)}[layout]
    return (j for j in span if diagonal or j != i)


def _common_labels(sides: list[list[str] | None]) -> list[str]:
    first, *others = [labels for labels in sides if labels] or [[]]
    for labels in others:
        for one, other in zip(first, labels, strict=True):
            if one.casefold() != other.casefold():
                raise InputError(
                    f"rows and columns need the same labels in the same order, "
                    f"but {shown(one)} stands against {shown(other)}"
                )
    return first


def _read_lists(header: _Header, rows: list[Row], layout: str, edges: Edges) -> list[str]:
    """Read edge lists or node lists, parted by `!`, and return the labels of the nodes."""
    names = list(_common_labels([header.labels.get("row"), header.labels.get("column")]))
    position = {name.casefold(): i for i, name in enumerate(names)}  # UCINET ignores letter case
    position |= {name: i for i, name in enumerate(names)}

    def node(text: str, line: int) -> int:
        known = text if text in position else text.casefold()
        if not header.embedded and (is_whole(text) or known not in position):
            return edges.node(text, line)
        if known not in position:
            if len(names) == len(edges.labels):
                raise InputError(f"line {line}: {shown(text)} is one node more than N={len(names)}")
            position[known] = len(names)
            names.append(text)
        return position[known]

    level = 0
    for row in rows:
        line, cells = row
        if cells in (["!"], ["|"]):
            level += 1
            continue
        if level >= len(edges.relations):
            raise InputError(
                f"line {line}: there are more relations than NM={len(edges.relations)}"
            )
        i, attributes = node(cells[0], line), {"relation": edges.relations[level]}
        if layout == "edgelist1" and len(cells) > 3:
            raise InputError(f"line {line}: expected two nodes and at most one weight")
        if layout == "edgelist1" and len(cells) == 3:
            attributes["weight"] = cells.pop()
        for text in cells[1:]:
            edges.add(line, i, node(text, line), attributes)
    return names
