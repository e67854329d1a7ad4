"""Graphviz DOT, through pydot."""

import io
import re
from contextlib import redirect_stdout
from itertools import product
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges
from ctwm_verify.files.formats.graphs import Edge, Node, read_graph
from ctwm_verify.files.source import Source, damage_reported, require

# pydot takes attributes with these names for its own arguments, unless they are quoted.
_RESERVED = re.compile(r'"(?:[^"\\]|\\.)*"|\b(name|src|dst|obj_dict)(?=\s*=)')
_NAME = re.compile(r'"(?:[^"\\]|\\.)*"|<.*>|[^:]*', re.DOTALL)  # what follows is a port


def read_dot(source: Source) -> Edges:
    require("pydot", "Graphviz DOT")
    from pydot import graph_from_dot_data

    nodes: dict[str, dict[str, str]] = {}
    edges: list[Edge] = []

    def visit(part: Any, defaults: dict[str, str]) -> list[str]:
        """Gather the nodes and edges of a graph, a subgraph or an edge's end; name its nodes."""
        if isinstance(part, str):
            nodes.setdefault(name := _text(_NAME.findall(part)[0]), {})
            return [name]
        named = []
        groups = (each for kind in ("nodes", "edges", "subgraphs") for each in part[kind].values())
        for item in sorted(
            (item for group in groups for item in group), key=lambda i: i["sequence"]
        ):
            values = {_text(k): _text(v or "") for k, v in item["attributes"].items()}
            if item["type"] == "edge":
                tails, heads = (visit(end, defaults) for end in item["points"])
                for tail, head in product(tails, heads):
                    attributes = defaults | values
                    mutual = root["type"] == "graph" or attributes.get("dir") in ("both", "none")
                    ends = (head, tail) if attributes.get("dir") == "back" else (tail, head)
                    edges.append(Edge(*ends, attributes, mutual))
                named += tails + heads
            elif item["type"] != "node":
                named += visit(item, defaults)
            elif item["name"] == "edge":
                defaults = defaults | values
            elif item["name"] not in ("node", "graph"):
                named += visit(item["name"], defaults)
                nodes[named[-1]] |= values
        return list(dict.fromkeys(named))

    with damage_reported("Graphviz DOT"), redirect_stdout(io.StringIO()) as complaint:
        graphs = graph_from_dot_data(
            _RESERVED.sub(lambda m: f'"{m[1]}"' if m[1] else m[0], source.text)
        )
        if not graphs:
            raise InputError(f"the DOT is damaged: {complaint.getvalue().strip().splitlines()[-1]}")
        if len(graphs) > 1:
            raise InputError(f"expected one graph, but there are {len(graphs)}")
        visit(root := graphs[0].obj_dict, {})
    if root["strict"]:  # an edge that comes again is the same edge
        merged: dict[Any, Edge] = {}
        for edge in edges:
            first = merged.get(ends := frozenset(edge[:2]) if edge.mutual else edge[:2], edge)
            merged[ends] = first._replace(attributes={**first.attributes, **edge.attributes})
        edges = list(merged.values())
    listed = [
        Node(id_, v.get("label", "").replace(r"\N", id_) or v.get("name"))
        for id_, v in nodes.items()
    ]
    return read_graph(source, "Graphviz DOT", listed, edges, default_weight="1")


def _text(token: str) -> str:
    return token[1:-1].replace('\\"', '"').replace("\\\n", "") if token.startswith('"') else token
