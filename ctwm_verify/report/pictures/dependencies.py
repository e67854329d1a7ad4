"""The results, coloured and labelled by verdict, with an arrow for each use of one by another."""

import textwrap
from collections.abc import Iterator, Sequence

import networkx as nx
from markupsafe import Markup

from ctwm_verify.report.phrases import verdict_name
from ctwm_verify.report.pictures.layers import lay_out
from ctwm_verify.report.pictures.svg import COLOURS, GREY, arrow, drawing, element, label, points
from ctwm_verify.report.record import VERDICTS, Audit, Entry

_WIDTH, _PITCH, _MARGIN, _LINE = 106, 144, 18, 14
_LEGEND_PITCH = 400
_ARROWS = (
    "An arrow leads from a result to one whose written proof uses it. Each has checks of its own."
)


def dependency_svg(audit: Audit, *, linked: bool = False) -> str:
    """With `linked`, each box leads to its claim in the page that holds the picture."""
    claims = audit.of_kind("result", "experiment") or audit.claims
    graph = _arrows(audit, claims)
    alone = [claim for claim in claims if claim not in graph]
    layout = lay_out(graph, {claim: _height(claim) for claim in graph})
    columns = max([6, *(column + 1 for column, _ in layout.places.values())])
    inner = (columns - 1) * _PITCH + _WIDTH
    at = lambda column, y: complex(_MARGIN + _WIDTH / 2 + column * _PITCH, 2 * _MARGIN + 10 + y)

    parts, y = [], float(_MARGIN)
    if graph:
        parts.append(_heading(_ARROWS, y))
        parts += [_arrow([at(*place) for place in route]) for route in layout.routes]
        parts += [_box(claim, at(*place), linked) for claim, place in layout.places.items()]
        y = at(0, layout.height).imag + _MARGIN
    if graph and alone:
        parts.append(_heading("Not linked to the others", y))
        y += 24
    across = (inner + 8) // (_WIDTH + 8)
    for first in range(0, len(alone), across):
        row = alone[first : first + across]
        height, pitch = max(map(_height, row)), (inner - _WIDTH) / (across - 1)
        for k, claim in enumerate(row):
            parts.append(_box(claim, complex(at(0, 0).real + k * pitch, y + height / 2), linked))
        y += height + 10

    verdicts = [name for name in VERDICTS if any(claim.verdict == name for claim in claims)]
    parts.append(element("path", d=f"M{_MARGIN},{y + 6:.1f} h{inner}", stroke="#d1d9e0"))
    parts += _legend(verdicts, y + 30)
    height = y + 30 + 26 * ((len(verdicts) + 1) // 2)
    return drawing("The results and their verdicts", inner + 2 * _MARGIN, height, *parts)


def _arrows(audit: Audit, claims: Sequence[Entry]) -> "nx.DiGraph[Entry]":
    """The citations, less any that closes a cycle or that a chain of others implies."""
    graph: nx.DiGraph[Entry] = nx.DiGraph()
    graph.add_nodes_from(claims)
    for tail, head in audit.uses.edges:
        if tail in graph and head in graph and not nx.has_path(graph, head, tail):
            graph.add_edge(tail, head)
    needed = nx.transitive_reduction(graph)
    return nx.DiGraph(edge for edge in graph.edges if needed.has_edge(*edge))


def _lines(claim: Entry) -> list[str]:
    lines = textwrap.wrap(claim.title, 15)
    return lines if len(lines) <= 3 else [*lines[:2], lines[2][:14] + "…"]


def _height(claim: Entry) -> float:
    return _LINE * len(_lines(claim)) + 23


def _box(claim: Entry, middle: complex, linked: bool) -> Markup:
    height, lines, ink = _height(claim), _lines(claim), COLOURS[claim.verdict][2]
    first = middle + 1j * (12 - height / 2)
    parts = [
        element("title", f"{claim.title}: {verdict_name(claim.verdict)}"),
        _plate(claim.verdict, middle, height),
        *(label(line, first + 1j * _LINE * k, 13, fill=ink) for k, line in enumerate(lines)),
        _name(claim.verdict, first + 1j * _LINE * len(lines)),
    ]
    return element("a", *parts, href=f"#{claim.anchor}") if linked else element("g", *parts)


def _plate(verdict: str, middle: complex, height: float) -> Markup:
    fill, stroke, _ = COLOURS[verdict]
    x, y = middle.real - _WIDTH / 2, middle.imag - height / 2
    return element("rect", x=x, y=y, width=_WIDTH, height=height, rx=5, fill=fill, stroke=stroke)


def _name(verdict: str, at: complex) -> Markup:
    return label(verdict_name(verdict), at, 11, fill=COLOURS[verdict][2], font_weight="bold")


def _arrow(route: Sequence[complex]) -> Markup:
    """Straight through each column that it passes, and curved between the columns."""
    half, bend = _WIDTH / 2, (_PITCH - _WIDTH) / 2
    here = route[0] + half
    path = f"M{points(here)}"
    for stop in route[1:-1]:
        path += f" C{points(here + bend, stop - half - bend, stop - half)} h{_WIDTH}"
        here = stop + half
    tip = route[-1] - half
    return arrow(f"{path} C{points(here + bend, tip - 6 - bend, tip - 6)}", tip, 1)


def _heading(text: str, y: float) -> Markup:
    return label(text, complex(_MARGIN, y + 8), 13, "start", fill=GREY)


def _legend(verdicts: Sequence[str], top: float) -> Iterator[Markup]:
    rows = (len(verdicts) + 1) // 2
    for k, verdict in enumerate(verdicts):
        middle = complex(_MARGIN + _WIDTH / 2 + _LEGEND_PITCH * (k // rows), top + 26 * (k % rows))
        meaning = label(VERDICTS[verdict], middle + _WIDTH / 2 + 10, 13, "start")
        yield _plate(verdict, middle, 20) + _name(verdict, middle) + meaning
