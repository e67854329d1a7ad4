"""GML. NetworkX refuses repeated edges and accented labels, so it is parsed here."""

import html
import re
from collections.abc import Iterator

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges
from ctwm_verify.files.formats.graphs import Edge, Node, read_graph, single_valued
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import shown

Block = list[tuple[str, "str | Block"]]

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w{1,10};")


def read_gml(source: Source) -> Edges:
    graphs = _blocks(_parsed(source.text), "graph")
    if len(graphs) != 1:
        raise InputError(f"expected one `graph [...]`, but there are {len(graphs)}")
    directed = _values(graphs[0], "the graph").get("directed", "0").casefold()
    if directed not in ("0", "1", "false", "true"):
        raise InputError(f"`directed` must be 0 or 1, not {shown(directed)}")
    nodes = []
    for number, block in enumerate(_blocks(graphs[0], "node"), 1):
        values = _values(block, f"node {number}")
        nodes.append(Node(values.get("id"), values.get("label") or values.get("name")))
    return read_graph(source, "GML", nodes, _edges(graphs[0], directed in ("0", "false")))


def _edges(graph: Block, mutual: bool) -> Iterator[Edge]:
    for number, block in enumerate(_blocks(graph, "edge"), 1):
        values = _values(block, f"edge {number}")
        yield Edge(values.pop("source", None), values.pop("target", None), values, mutual)


def _blocks(parent: Block, name: str) -> list[Block]:
    found = [value for key, value in parent if key.casefold() == name]
    blocks = [value for value in found if isinstance(value, list)]
    if len(blocks) < len(found):
        raise InputError(f"`{name}` must be followed by [...]")
    return blocks


def _values(block: Block, owner: str) -> dict[str, str]:
    plain = ((key.casefold(), value) for key, value in block if isinstance(value, str))
    return single_valued(plain, owner)


def _parsed(text: str) -> Block:
    """Keys and values in order. A stack takes the place of recursion, so depth is no danger."""
    stack: list[Block] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token
        elif key is None or token in ("]", '"'):
            line = text.count("\n", 0, match.start()) + 1
            expected = "a key" if key is None else f"a value for {shown(key)}"
            raise InputError(f"line {line}: expected {expected}, not {shown(token)}")
        elif token == "[":
            block: Block = []
            stack[-1].append((key, block))
            stack.append(block)
            key = None
        else:
            stack[-1].append((key, _unquoted(token)))
            key = None
    if key is not None or len(stack) > 1:
        raise InputError("the file ends before its last `]`; it may be cut short")
    return stack[0]


def _unquoted(token: str) -> str:
    if token[0] != '"':
        return token
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])
