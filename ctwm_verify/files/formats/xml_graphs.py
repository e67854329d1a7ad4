"""GraphML and GEXF. NetworkX expands entities and refuses mixed graphs, so they are read here."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges
from ctwm_verify.files.formats.graphs import Edge, Node, read_graph, single_valued
from ctwm_verify.files.source import Source
from ctwm_verify.files.text import shown

_IS_MUTUAL = {
    **dict.fromkeys(("directed", "true", "1"), False),
    **dict.fromkeys(("undirected", "mutual", "false", "0"), True),
}


def read_xml(source: Source) -> Edges:
    root = _parsed(source.text)
    if root.tag not in ("graphml", "gexf"):
        raise InputError(f"this XML is neither GraphML nor GEXF: it starts with <{root.tag}>")
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise InputError(f"expected one <graph>, but there are {len(graphs)}")
    return _graphml(source, root, graphs[0]) if root.tag == "graphml" else _gexf(source, graphs[0])


def _parsed(text: str) -> Element:
    """The document, with the namespaces taken off its tags."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    try:
        root: Element = fromstring(text.lstrip())
    except DefusedXmlException:
        raise InputError("it declares XML entities, which are never expanded or followed") from None
    except ParseError as error:
        raise InputError(f"the XML is damaged: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _is_mutual(word: str) -> bool:
    if word.casefold() not in _IS_MUTUAL:
        raise InputError(f"{shown(word)} does not say whether an edge is directed")
    return _IS_MUTUAL[word.casefold()]


class _Attributes:
    """The names and defaults that a file declares for the attributes of its nodes or edges."""

    def __init__(self, declarations: list[Element], title: str) -> None:
        self.names: dict[str, str] = {}
        self.defaults: dict[str, str] = {}
        for each in declarations:
            id_ = each.get("id", "")
            self.names[id_] = each.get(title) or ("" if each.get("yfiles.type") else id_)
            if default := each.findtext("default", "").strip():
                self.defaults[self.names[id_]] = default

    def of(self, owner: Element, given: list[tuple[str, str]]) -> dict[str, str]:
        named = ((self.names.get(id_, id_), text.strip()) for id_, text in given)
        return self.defaults | single_valued(named, f"an <{owner.tag}>")


def _graphml(source: Source, root: Element, graph: Element) -> Edges:
    if graph.find(".//hyperedge") is not None:
        raise InputError("it has hyperedges, which are not links between two nodes")

    def declared(owner: str) -> _Attributes:
        keys = [key for key in root.findall("key") if key.get("for", "all") in (owner, "all")]
        return _Attributes(keys, "attr.name")

    def data(element: Element) -> list[tuple[str, str]]:
        return [(each.get("key", ""), each.text or "") for each in element.findall("data")]

    def edges() -> Iterator[Edge]:
        attributes = declared("edge")
        for inner in graph.iter("graph"):  # a group's own graph may hold edges too
            default = inner.get("edgedefault", "directed")
            for edge in inner.findall("edge"):
                values, mutual = attributes.of(edge, data(edge)), edge.get("directed", default)
                yield Edge(edge.get("source"), edge.get("target"), values, _is_mutual(mutual))

    nodes, attributes = [], declared("node")
    for node in graph.iter("node"):
        values = {name.casefold(): text for name, text in attributes.of(node, data(node)).items()}
        name = values.get("name") or node.findtext("data//NodeLabel")
        is_igraph = re.fullmatch(r"n\d+", node.get("id", ""))  # its names may be any other's id
        nodes.append(
            Node(node.get("id"), values.get("label") or (name if is_igraph else None), name)
        )
    return read_graph(source, "GraphML", nodes, edges())


def _gexf(source: Source, graph: Element) -> Edges:
    attributes = _Attributes(graph.findall("attributes[@class='edge']/attribute"), "title")
    default = graph.get("defaultedgetype", "undirected")
    if graph.get("mode") == "dynamic":
        source.notes.append("The graph changes in time; links from all times are taken together.")

    def declared(edge: Element) -> dict[str, str]:
        given = [(v.get("for", v.get("id", "")), v.get("value", "")) for v in edge.iter("attvalue")]
        return attributes.of(edge, given)

    pairs = [(edge, declared(edge)) for edge in graph.iter("edge")]
    differ = lambda a, b: a and b and a.removesuffix(".0") != b.removesuffix(".0")
    has_two = any(differ(edge.get("weight"), values.get("weight")) for edge, values in pairs)
    own = {"weight": "built-in" if has_two else "weight", "kind": "kind"}
    edges = (
        Edge(
            edge.get("source"),
            edge.get("target"),
            values | {own[name]: edge.attrib[name] for name in own if name in edge.attrib},
            _is_mutual(edge.get("type", default)),
        )
        for edge, values in pairs
    )
    if has_two and source.options.weight is None:
        source.notes.append(
            "The edges have a built-in weight and a different attribute `weight`; "
            "--weight weight takes the attribute."
        )
    nodes = [Node(node.get("id"), node.get("label")) for node in graph.iter("node")]
    return read_graph(source, "GEXF", nodes, edges, "1", "built-in" if has_two else None)
