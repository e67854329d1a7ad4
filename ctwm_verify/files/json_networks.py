"""JSON: a matrix, an object that holds one, node-link data, or a mapping of neighbours."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges, Reading, numbered_labels, repeated, weighed
from ctwm_verify.files.graphs import Edge, Node, read_graph
from ctwm_verify.files.notation import is_word
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import shown, tidy

_MATRIX_KEYS = ("W", "w", "matrix", "weights", "adjacency")


def looks_like_json(source: Source) -> bool:
    opening = re.match(r'\s*(\[\s*[-\d\[\]{"]|\{\s*["}])', source.text)
    return bool(opening) or source.name.endswith(".json")


def parse_json(text: str) -> Any:
    """The document with its numbers left as text, which keeps them exact."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise InputError(f"an object has the key {repeated(name for name, _ in pairs)!r} twice")
        return found

    try:
        return json.loads(
            text,
            parse_float=str,
            parse_int=str,
            parse_constant=str,
            object_pairs_hook=without_repeats,
        )
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is damaged: {error}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def json_text(value: Any) -> str:
    """A JSON value as the text of a cell."""
    if isinstance(value, list | dict):
        return "[...]" if isinstance(value, list) else "{...}"
    if isinstance(value, bool):
        return str(int(value))
    return "" if value is None else tidy(value)


def read_json(source: Source) -> Reading:
    document = parse_json(source.text)
    if isinstance(document, dict) and isinstance(document.get("witness"), dict):
        document = document["witness"] if "W" in document["witness"] else document
    if isinstance(document, list):
        if _is_matrix(document) and not all(map(_names_two_nodes, document)):
            return _matrix(source, document, None)
        return _node_link(source, {"edges": document})
    if not isinstance(document, dict):
        raise InputError("expected a matrix or an object, not a single value")
    for name in _MATRIX_KEYS:
        if _is_matrix(document.get(name)):
            return _matrix(source, document[name], document.get("labels", document.get("nodes")))
    if any(isinstance(document.get(name), list) for name in ("edges", "links")):
        return _node_link(source, document)
    if document and all(isinstance(value, dict | list) for value in document.values()):
        return _neighbours(source, document)
    raise InputError("found no network: expected a key `W`, or `nodes` with `edges` or `links`")


def _is_matrix(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, list) for row in value)


def _names_two_nodes(row: list[Any]) -> bool:
    return len(row) in (2, 3) and all(is_word(json_text(end)) for end in row[:2])


def _matrix(source: Source, rows: list[list[Any]], names: Any) -> Reading:
    n = len(rows)
    if names is not None and not (isinstance(names, list) and len(names) == n):
        raise InputError(f"the labels must be a list of {n} names, one for each row")
    labels = numbered_labels(n) if names is None else [json_text(name) for name in names]
    edges = Edges("a JSON matrix", labels, is_matrix=True, unit="")
    for i, row in enumerate(rows):
        if len(row) != n:
            raise InputError(
                f"row {i + 1} has {len(row)} entries, but the matrix has {n} rows "
                '(a list of links belongs under the key "edges")'
            )
        for j, value in enumerate(row):
            if value != "0":
                edges.add(0, i, j, {"weight": json_text(value)})
    return weighed(source, edges)


def _node_link(source: Source, document: dict[str, Any]) -> Reading:
    directed = document.get("directed", True)
    if not isinstance(directed, bool):
        raise InputError("`directed` must be true or false")
    lists = [document[name] for name in ("edges", "links") if document.get(name)]
    if len(lists) > 1 or not all(isinstance(each, list) for each in lists):
        raise InputError("expected one list of links, under either `edges` or `links`")
    edges = [_edge(k, item, not directed) for each in lists for k, item in enumerate(each, 1)]
    items = document.get("nodes")
    if items is None:
        return read_graph(source, "JSON", _nodes_of(edges), edges)
    if not isinstance(items, list):
        raise InputError("`nodes` must be a list")
    nodes = [_node(item) for item in items]
    ends = {end for edge in edges for end in edge[:2]}
    if not ends <= {node.id for node in nodes} and not any(
        isinstance(item, dict) and "id" in item for item in items
    ):  # D3 links its nodes by position
        nodes = [Node(str(k), node.id) for k, node in enumerate(nodes)]
    return read_graph(source, "JSON", nodes, edges)


def _node(item: Any) -> Node:
    if not isinstance(item, dict):
        return Node(json_text(item))
    name = next((json_text(item[key]) for key in ("id", "name", "label") if key in item), None)
    return Node(name, json_text(item.get("label")))


def _edge(number: int, item: Any, mutual: bool) -> Edge:
    if isinstance(item, list) and len(item) in (2, 3):
        extra = item[2] if item[2:] and isinstance(item[2], dict) else {}
        item = dict(zip(("source", "target", "weight"), item[: 3 - bool(extra)], strict=False))
        item |= extra
    if not isinstance(item, dict):
        raise InputError(f"edge {number} must be [source, target, weight] or an object")
    values = {name.casefold(): json_text(value) for name, value in item.items()}
    ends = [
        values.pop(a, None) or values.pop(b, None)
        for a, b in (("source", "from"), ("target", "to"))
    ]
    return Edge(ends[0], ends[1], values, mutual)


def _nodes_of(edges: list[Edge], first: Any = ()) -> list[Node]:
    ends = (end for edge in edges for end in edge[:2] if end is not None)
    return [Node(name) for name in dict.fromkeys([*first, *ends])]


def _neighbours(source: Source, document: dict[str, Any]) -> Reading:
    """`{"a": {"b": 2}}`, `{"a": {"b": {"weight": 2}}}` or `{"a": ["b"]}`."""

    def links(name: str, heard: Any) -> Iterator[Edge]:
        if isinstance(heard, list):
            if any(isinstance(other, list | dict) for other in heard):
                raise InputError(f"found no network: {shown(name)} does not list node names")
            heard = [(other, {}) for other in heard]
        for other, value in heard.items() if isinstance(heard, dict) else heard:
            values = value if isinstance(value, dict) else {"weight": value}
            texts = {title: json_text(each) for title, each in values.items()}
            yield Edge(tidy(name), json_text(other), texts, False)

    edges = [edge for name, heard in document.items() for edge in links(name, heard)]
    if (
        edges
        and not {edge.target for edge in edges} & set(map(tidy, document))
        and any(isinstance(heard, list) for heard in document.values())
    ):
        raise InputError("found no network: none of the listed neighbours is itself a key")
    return read_graph(source, "JSON", _nodes_of(edges, map(tidy, document)), edges)
