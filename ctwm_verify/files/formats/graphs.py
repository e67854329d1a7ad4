"""What GML, GraphML, GEXF and node-link JSON share: declared nodes, and edges with attributes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges, labels_or_ids, repeated
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import shown, tidy


class Node(NamedTuple):
    id: str | None
    label: str | None = None
    name: str | None = None
    """It stands in for the label only where the ids are mere serial numbers."""


class Edge(NamedTuple):
    source: str | None
    target: str | None
    attributes: Mapping[str, str]
    mutual: bool


def read_graph(
    source: Source,
    kind: str,
    nodes: Sequence[Node],
    edges: Iterable[Edge],
    default_weight: str | None = None,
    weight: str | None = None,
) -> Edges:
    ids = [node.id for node in nodes if node.id is not None]
    if len(ids) < len(nodes):
        raise InputError(f"node {[node.id for node in nodes].index(None) + 1} has no id")
    if (twice := repeated(ids)) is not None:
        raise InputError(f"two nodes have the id {shown(twice)}")
    position = {id_: i for i, id_ in enumerate(ids)}
    is_serial = all(
        re.search(r"\d", node.id or "") and position.get(node.name or "", i) == i
        for i, node in enumerate(nodes)
    )
    names = [node.label or (node.name if is_serial else None) for node in nodes]
    labels = labels_or_ids(source, list(map(tidy, ids)), names)
    found = Edges(kind, labels, unit="edge", weight=weight, default_weight=default_weight)
    if all(position.get(label, i) == i for i, label in enumerate(labels)):
        found.aliases = position  # the ids go on naming their nodes, as they confuse no two

    def end(number: int, role: str, id_: str | None) -> int:
        if id_ is None:
            raise InputError(f"edge {number} has no {role}")
        if id_ not in position:
            raise InputError(f"the {role} of edge {number}, {shown(id_)}, is not among the nodes")
        return position[id_]

    for number, edge in enumerate(edges, 1):
        i, j = end(number, "source", edge.source), end(number, "target", edge.target)
        found.add(number, i, j, edge.attributes, edge.mutual)
    return found


def single_valued(pairs: Iterable[tuple[str, str]], owner: str) -> dict[str, str]:
    """The attributes of one node or edge. Two values for one name would lose one of them."""
    values: dict[str, str] = {}
    for name, text in pairs:
        if values.setdefault(name, text) != text:
            if name.casefold() in ("id", "source", "target", "directed"):
                raise InputError(f"{owner} has two values for {shown(name)}")
            values[name] += f" and {text}"[: max(0, 80 - len(values[name]))]  # so no number
    return values
