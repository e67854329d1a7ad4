"""Networks in JSON: a matrix, nodes and edges in the usual dialects, neighbours, or a table."""

from collections.abc import Iterator
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges, numbered_labels
from ctwm_verify.files.formats.graphs import Edge, Node, read_graph
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.json_tables import json_table, parse_json
from ctwm_verify.files.layouts import read_cells
from ctwm_verify.files.layouts.headers import named_ends
from ctwm_verify.files.notation import cell_text, counts_up, is_word
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import shown, tidy
from ctwm_verify.model.names import first_named, key
from ctwm_verify.model.numbers import rounded

_MATRIX_KEYS = ("W", "w", "matrix", "weights", "adjacency")


def read_json(source: Source) -> Edges:
    document = _unwrapped(parse_json(source.text))
    if _is_matrix(document) and not all(map(_names_two_nodes, document)):
        return _matrix(source, document, None)
    if not isinstance(document, dict | list):
        raise InputError("expected a matrix or an object, not a single value")
    if isinstance(document, dict):
        for name in _MATRIX_KEYS:
            if _is_matrix(document.get(name)):
                labels = document.get("labels", document.get("nodes"))
                return _matrix(source, document[name], labels)
        if any(isinstance(document.get(name), list) for name in ("edges", "links")):
            return _node_link(source, document)
    if (table := json_table(document)) and _is_table(source, document, table):
        source.options.header = True
        source.options.format = None if source.options.format == "json" else source.options.format
        return read_cells(source, table)
    if isinstance(document, list):
        return _node_link(source, {"edges": document})
    if document and all(isinstance(value, dict | list) for value in document.values()):
        return _neighbours(source, document)
    raise InputError("found no network: expected a key `W`, or `nodes` with `edges` or `links`")


def _unwrapped(document: Any) -> Any:
    """A witness, or one of the dialects of nodes and edges, as plain `W` or node-link data."""
    match document:
        case {"witness": {"W": _} as inner} | {"graph": {"edges": list()} as inner}:
            return inner
        case {"elements": {"nodes": list()} as inner}:  # Cytoscape
            return {"edges": [], **document, **inner}
        case {"elements": list(items)} | ([{"data": dict()}, *_] as items):
            is_edge = lambda item: isinstance(item, dict) and "source" in _flat(item)
            return {
                "nodes": [i for i in items if not is_edge(i)],
                "edges": [*filter(is_edge, items)],
            }
        case {"nodes": list(nodes), "adjacency": [*lists]} if _lists_objects(lists):  # NetworkX
            if len(nodes) != len(lists):
                raise InputError(
                    f"there are {len(lists)} lists of neighbours for {len(nodes)} nodes"
                )
            edges = [
                {**link, "source": _node(node).id, "target": link.get("id")}
                for node, links in zip(nodes, lists, strict=True)
                for link in links
            ]
            return {"nodes": nodes, "edges": edges}  # an undirected edge is listed at both ends
    return document


def _lists_objects(lists: list[Any]) -> bool:
    return _is_matrix(lists) and all(isinstance(link, dict) for links in lists for link in links)


def _is_table(source: Source, document: Any, table: Grid) -> bool:
    """Whether this is a data frame, and not a list of edges or a mapping of neighbours."""
    header, *rows = table.rows
    if not rows:
        return False
    if isinstance(document, list):
        keys = set(map(key, header))
        has_ends = {"source", "target"} <= keys or {"from", "to"} <= keys
        return bool(source.options.ends) or not has_ends
    if "data" in document and isinstance(document["data"], list):
        return True
    names, firsts = set(header) - {""}, [row[0] for row in rows]
    if not header[0] and names == set(firsts):
        _check_orientation(source, rows)
        return False
    is_indexed = not header[0] and counts_up(firsts) and len(firsts) > 1 < len(names)
    is_named = (
        named_ends(header) or source.options.ends or (is_indexed and all(map(is_word, names)))
    )
    return bool(is_named) and names.isdisjoint(firsts) and all("{...}" not in row for row in rows)


def _check_orientation(source: Source, rows: list[list[str]]) -> None:
    """pandas, which leaves no spaces, writes a matrix column by column unless it is told not to."""
    inner = [tuple(row[1:]) for row in rows]
    outer = list(zip(*inner, strict=False))
    is_open = not (source.options.format or source.options.reverse or source.options.undirected)
    is_full = "{...}" not in inner[0] and inner != outer
    is_by_rows = _are_shares(outer) and not _are_shares(inner)
    if is_open and is_full and not is_by_rows and source.text.count('":{"') == len(rows):
        raise InputError(
            "the outer keys may be the rows of the matrix or, as pandas writes it, its columns; "
            "say which with --format json or --reverse"
        )


def _are_shares(rows: list[tuple[str, ...]]) -> bool:
    floats = (rounded(list(row)) for row in rows)
    return all(row is not None and abs(row.sum() - 1) < 1e-6 for row in floats)


def _is_matrix(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, list) for row in value)


def _names_two_nodes(row: list[Any]) -> bool:
    return len(row) in (2, 3) and all(is_word(cell_text(end)) for end in row[:2])


def _matrix(source: Source, rows: list[list[Any]], names: Any) -> Edges:
    n = len(rows)
    if names is not None and not (isinstance(names, list) and len(names) == n):
        raise InputError(f"the labels must be a list of {n} names, one for each row")
    labels = numbered_labels(n) if names is None else [cell_text(name) for name in names]
    edges = Edges("a JSON matrix", labels, is_matrix=True, unit="")
    for i, row in enumerate(rows):
        if len(row) != n:
            raise InputError(
                f"row {i + 1} has {len(row)} entries, but the matrix has {n} rows "
                '(a list of links belongs under the key "edges")'
            )
    edges.fill([cell_text(value) for row in rows for value in row], range(n), range(n))
    return edges


def _node_link(source: Source, document: dict[str, Any]) -> Edges:
    options = document.get("options")  # graphology, which Gephi Lite writes
    is_undirected = isinstance(options, dict) and options.get("type") == "undirected"
    directed = document.get("directed", not is_undirected)
    if not isinstance(directed, bool):
        raise InputError("`directed` must be true or false")
    lists = [document[name] for name in ("edges", "links") if document.get(name)]
    if len(lists) > 1 or not all(isinstance(each, list) for each in lists):
        raise InputError("expected one list of links, under either `edges` or `links`")
    edges = [_edge(k, item, not directed) for each in lists for k, item in enumerate(each, 1)]
    items = document.get("nodes")
    if items is None:
        return read_graph(source, "JSON", _nodes_of(edges), edges)
    if isinstance(items, dict) and all(isinstance(item, dict) for item in items.values()):
        items = [{**item, "id": id_} for id_, item in items.items()]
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
        return Node(cell_text(item))
    item = _flat(item)
    id_ = next((cell_text(item[k]) for k in ("id", "key", "name", "label") if k in item), None)
    return Node(id_, cell_text(item.get("label")), cell_text(item.get("name")))


def _flat(item: dict[str, Any]) -> dict[str, Any]:
    """A node or an edge with its attributes beside its id or its ends, where dialects nest them."""
    nests = [k for k in ("data", "attributes", "metadata") if isinstance(item.get(k), dict)]
    inner = {name: value for nest in nests for name, value in item[nest].items()}
    if "key" in item and nests:
        inner.pop("id", None)
    return inner | {name: value for name, value in item.items() if name not in nests}


def _edge(number: int, item: Any, mutual: bool) -> Edge:
    if isinstance(item, list) and len(item) in (2, 3):
        extra = item[2] if item[2:] and isinstance(item[2], dict) else {}
        item = dict(zip(("source", "target", "weight"), item[: 3 - bool(extra)], strict=False))
        item |= extra
    if not isinstance(item, dict):
        raise InputError(f"edge {number} must be [source, target, weight] or an object")
    item = _flat(item)
    is_undirected, is_directed = item.pop("undirected", None), item.pop("directed", None)
    mutual = is_undirected is True or is_directed is False or (mutual and is_undirected is None)
    values = {name: cell_text(value) for name, value in item.items()}
    names = (first_named(values, each) for each in (("source", "from"), ("target", "to")))
    listener, speaker = (values.pop(name or "", None) or None for name in list(names))
    return Edge(listener, speaker, values, mutual)


def _nodes_of(edges: list[Edge], first: Any = ()) -> list[Node]:
    ends = (end for edge in edges for end in edge[:2] if end is not None)
    return [Node(name) for name in dict.fromkeys([*first, *ends])]


def _neighbours(source: Source, document: dict[str, Any]) -> Edges:
    """`{"a": {"b": 2}}`, `{"a": {"b": {"weight": 2}}}` or `{"a": ["b"]}`."""

    def links(name: str, heard: Any) -> Iterator[Edge]:
        if isinstance(heard, list):
            if any(isinstance(other, list | dict) for other in heard):
                raise InputError(f"found no network: {shown(name)} does not list node names")
            heard = [(other, {}) for other in heard]
        for other, value in heard.items() if isinstance(heard, dict) else heard:
            values = value if isinstance(value, dict) else {"weight": value}
            texts = {title: cell_text(each) for title, each in values.items()}
            yield Edge(tidy(name), cell_text(other), texts, False)

    edges = [edge for name, heard in document.items() for edge in links(name, heard)]
    if (
        edges
        and not {edge.target for edge in edges} & set(map(tidy, document))
        and any(isinstance(heard, list) for heard in document.values())
    ):
        raise InputError("found no network: none of the listed neighbours is itself a key")
    return read_graph(source, "JSON", _nodes_of(edges, map(tidy, document)), edges)
