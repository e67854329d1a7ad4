"""Pajek. NetworkX takes a second relation's header for a link, so it is parsed here."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from ctwm_verify.errors import InputError
from ctwm_verify.files.delimited import words
from ctwm_verify.files.edges import Edges, labels_or_ids, numbered_labels
from ctwm_verify.files.grid import Row
from ctwm_verify.files.notation import is_number, is_word, whole_number
from ctwm_verify.files.source import Source, choose
from ctwm_verify.files.text import shown
from ctwm_verify.model.network import some

_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_NODE_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")
_DRAWING = re.compile(r"[wcpsal]|ap|l[prc]|lphi|la|fos|font|[hka][12]|\[.*", re.IGNORECASE)
_RELATION = re.compile(r":\s*(\d+)\s*(.*)")


class _Section(NamedTuple):
    line: int
    name: str
    rest: str
    rows: list[Row]


def read_pajek(source: Source) -> Edges:
    sections = _one_network(source)
    edges = Edges("Pajek", [], default_weight="1")
    _read_vertices(source, sections[0], edges)
    numbers = _relation_numbers(sections[1:])
    names = {
        number: match[2].strip('" ')
        for number, section in zip(numbers, sections[1:], strict=True)
        if (match := _RELATION.match(section.rest)) and match[2].strip('" ')
    }
    distinct = len(set(names.values())) == len(names)
    names = names if distinct else {number: f"{number} {name}" for number, name in names.items()}
    edges.relations = list(names.values())
    for number, section in zip(numbers, sections[1:], strict=True):
        if section.name == "matrix":
            _read_matrix(section, sections[0], names.get(number, number), edges)
            continue
        for line, cells in section.rows:
            own, cells = (cells[0][:-1], cells[1:]) if cells[0].endswith(":") else (number, cells)
            _read_links(section.name, Row(line, cells), names.get(own, own), edges)
    wanted = source.options.relation
    if wanted in names and wanted not in edges.relations:  # the user gave the relation's number
        source.options.relation = names[wanted]
    return edges


def _one_network(source: Source) -> list[_Section]:
    """The sections of the network that is wanted. `--relation A/B` is relation B of network A."""
    networks = _networks(source)
    if not networks:
        raise InputError("a Pajek network starts with *Vertices")
    names, wanted = [name for name, _ in networks], source.options.relation
    if len(networks) == 1 and (
        wanted is None or wanted.casefold() != names[0].casefold() or not is_word(wanted)
    ):
        return networks[0][1]
    if wanted is None:
        raise InputError(
            f"line {networks[1][1][0].line} starts a second network; choose one of "
            f"{some(names, 20)} with --relation NAME, or NAME/RELATION if it has several"
        )
    name, _, relation = (wanted, "", "") if wanted in names else wanted.partition("/")
    name, sections = networks[choose(names, name, "network", "--relation")]
    source.notes.append(f"The network {shown(name)} is read.")
    source.options.relation = relation or None
    return sections


def _networks(source: Source) -> list[tuple[str, list[_Section]]]:
    """Each network's name and sections, without the partitions and vectors of a project."""
    sections: list[_Section] = []
    for number, line in enumerate(source.text.split("\n"), 1):
        line = line.strip()
        if match := re.match(r"\*\s*([A-Za-z]*)\s*(.*)", line):
            sections.append(_Section(number, match[1].casefold(), match[2], []))
        elif line and line[0] not in "%#":
            if not sections or sections[-1].name == "network":
                raise InputError(f"line {number}: expected *Vertices, not {shown(line)}")
            sections[-1].rows.append(Row(number, words(line)))
    networks: list[tuple[str, list[_Section]]] = []
    for previous, section in pairwise([_Section(0, "", "", []), *sections]):
        if section.name == "vertices" and previous.name not in _NODE_DATA:
            name = previous.rest.strip('" ') if previous.name == "network" else ""
            networks.append((name or str(len(networks) + 1), [section]))
        elif section.name in _LINK_SECTIONS:
            if not networks:
                raise InputError("a Pajek network starts with *Vertices")
            networks[-1][1].append(section)
        elif section.name not in ("network", "vertices", *_NODE_DATA):
            raise InputError(f"line {section.line}: *{section.name} is not a known section")
    return networks


def _read_vertices(source: Source, section: _Section, edges: Edges) -> None:
    count = whole_number((section.rest.split() or [""])[0], f"line {section.line}: *Vertices")
    edges.labels = numbered_labels(count)
    names: list[str | None] = [None] * count
    for row in section.rows:
        i = edges.node(row.cells[0], row.line)
        if names[i] is not None:
            raise InputError(f"line {row.line}: vertex {i + 1} is listed twice")
        names[i] = "".join(row.cells[1:2])
    if section.rows:
        edges.labels = labels_or_ids(source, edges.labels, names)


def _relation_numbers(sections: list[_Section]) -> list[str]:
    """Each section's relation. Without a number, a second *Arcs starts a second relation."""
    seen: Counter[str] = Counter()
    numbers = []
    numbered = any(_RELATION.match(section.rest) for section in sections)
    for section in sections:
        if match := _RELATION.match(section.rest):
            numbers.append(match[1])
        else:
            seen[section.name] += bool(section.rows)
            numbers.append("unnamed" if numbered else str(max(seen[section.name], 1)))
    return numbers


def _read_links(section: str, row: Row, relation: str, edges: Edges) -> None:
    line, cells = (
        row.line,
        row.cells + [""] * (not row.cells or (len(row.cells) < 2 and not section.endswith("list"))),
    )
    attributes, mutual = {"relation": relation}, section.startswith("edges")
    i = edges.node(cells[0], line)
    if section.endswith("list"):
        for text in cells[1:]:
            edges.add(line, i, edges.node(text, line), attributes, mutual)
        return
    if len(cells) > 2 and not _DRAWING.fullmatch(cells[2]):
        attributes["weight"] = cells[2]
        if any(map(is_number, cells[3:4])):
            raise InputError(f"line {line}: a link has two nodes and one weight, but here are more")
    edges.add(line, i, edges.node(cells[1], line), attributes, mutual)


def _read_matrix(section: _Section, vertices: _Section, relation: str, edges: Edges) -> None:
    """A square, or after `*Vertices N K` the first K against the rest, with links both ways."""
    n, sizes = len(edges.labels), vertices.rest.split()
    entries = [(line, text) for line, cells in section.rows for text in cells]
    first = 0
    if sizes[1:] and len(entries) != n * n:
        first = min(whole_number(sizes[1], f"line {vertices.line}: *Vertices"), n)
    height, width = first or n, n - first
    if len(entries) != height * width:
        raise InputError(
            f"line {section.line}: *Matrix has {len(entries):,} entries, "
            f"but {height:,} by {width:,} vertices need {height * width:,}"
        )
    edges.relations.append(relation)
    for k, (line, text) in enumerate(entries):
        if text.strip("0.") or text == ".":
            attributes = {"relation": relation, "weight": text}
            edges.add(line, k // width, first + k % width, attributes, mutual=first > 0)
