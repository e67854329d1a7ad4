"""A witness's network, and its trajectory."""

import cmath
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from markupsafe import Markup

from ctwm_verify.model.links import decisive_links
from ctwm_verify.model.network import Network
from ctwm_verify.report.pictures.svg import GREY, arrow, drawing, element, label, points
from ctwm_verify.report.record import Record

_Curve = tuple[str, complex, complex, complex]  # its path, tip, last direction and middle
_NODE = 13
_MOST_DRAWN = 8
_LATEST = 2000
_LINES = ("#0b5394", "#c2500a", "#1a7f37", "#6639ba", "#8a6d00", "#444444")
_MARKERS = "os^Dv*P"


def pictures(witness: Record) -> Iterator[tuple[str, str, Callable[[], str]]]:
    """For each picture of a witness: a short name, a caption, and a function that draws it."""
    W, values, kinds = witness["W"], witness["values"], witness["kinds"]
    of_kind = lambda kind: {name: v for name, v in values.items() if kinds[name] == kind}
    if len(W) > _MOST_DRAWN:
        return
    marks_links = any("decisive" in text for _, text in witness["explanation"])
    for k, (name, V) in enumerate([("", W), *of_kind("Weights").items()] * (len(W) > 1), 1):
        draw = partial(network_svg, V, mark_indecisive=marks_links)
        yield "network" + f"-{k}" * bool(name), f"The network {name}".strip(), draw
    problem, starts = witness["trajectory"], list(of_kind("Opinions").values())
    if witness["certificate"] == "finite certificate" and starts:  # it names a start that shows it
        problem = {"start": starts[-1], "strengths": [], "form": "repaired", "rule": "median"}
    if problem:
        until = max(
            [Fraction(5), *(Fraction(5, 4) * Fraction(t) for t in of_kind("Time").values())]
        )
        draw = partial(trajectory_svg, W, problem, float(min(until, Fraction(_LATEST))))
        yield "trajectory", "The opinions over time", draw
    if steps := witness.get("steps"):
        yield "steps", "The opinions, step by step", partial(steps_svg, steps)


def network_svg(W: Sequence[Sequence[str]], *, mark_indecisive: bool) -> str:
    """The nodes on a circle. An arrow from i to j has the weight that i gives to j."""
    n = len(W)
    radius = max(54, 22 * n - 8)
    first = cmath.pi if n == 2 else -cmath.pi / 2
    outward = [cmath.rect(1, first + 2 * cmath.pi * i / n) for i in range(n)]
    centres = [radius * direction for direction in outward]
    dashed = _indecisive(W) if mark_indecisive else set()
    weights: list[Markup] = []
    lines, reach = [], list(centres)
    for i, j in ((i, j) for i in range(n) for j in range(n) if W[i][j] != "0"):
        path, tip, direction, place = (
            _loop(centres[i], outward[i]) if i == j else _link(centres[i], centres[j])
        )
        dashes = "4 3" if (i, j) in dashed else "none"
        lines.append(arrow(path, tip, direction, stroke_dasharray=dashes))
        weights += _weight(W[i][j], place)
        reach.append(place)
    nodes = [
        element("circle", cx=at.real, cy=at.imag, r=_NODE, fill="#d6e8fb", stroke="#0b5394")
        + label(str(i), at, 13, font_weight="bold")
        for i, at in enumerate(centres, 1)
    ]
    if dashed:
        key = 1j * (max(at.imag for at in reach) + _NODE + 14)
        nodes.append(label("dashed: not decisive", key, 12, fill=GREY))
        reach += [key - 45, key + 45]
    xs, ys, margin = [at.real for at in reach], [at.imag for at in reach], _NODE + 7
    shift = f"translate({points(complex(margin - min(xs), margin - min(ys)))})"
    width, height = max(xs) - min(xs) + 2 * margin, max(ys) - min(ys) + 2 * margin
    return drawing(
        "A network", width, height, element("g", *lines, *weights, *nodes, transform=shift)
    )


def _indecisive(W: Sequence[Sequence[str]]) -> set[tuple[int, int]]:
    network, nodes = Network([[*map(Fraction, row)] for row in W]), range(len(W))
    decisive = [decisive_links(network, i).proved for i in nodes]
    return {(i, j) for i in nodes for j in nodes if W[i][j] != "0" and j not in decisive[i]}


def _link(tail: complex, head: complex) -> _Curve:
    along = (head - tail) / abs(head - tail)
    control = (tail + head) / 2 - 20j * along
    rim = lambda centre: centre + _NODE * (control - centre) / abs(control - centre)
    start, tip = rim(tail), rim(head)
    path = f"M{points(start)} Q{points(control, tip)}"
    return path, tip, tip - control, (start + 2 * control + tip) / 4


def _loop(centre: complex, outward: complex) -> _Curve:
    left, right = outward * cmath.rect(1, -0.6), outward * cmath.rect(1, 0.6)
    start, tip = centre + _NODE * left, centre + _NODE * right
    path = f"M{points(start)} C{points(centre + 52 * left, centre + 52 * right, tip)}"
    return path, tip, -right, centre + 36 * outward


def _weight(text: str, at: complex) -> Iterator[Markup]:
    width = 6.0 * len(text) + 4
    yield element("rect", x=at.real - width / 2, y=at.imag - 7, width=width, height=14, fill="#fff")
    yield label(text, at, 12)


def trajectory_svg(W: Sequence[Sequence[str]], problem: Record, until: float) -> str:
    """Each opinion against time. Equation (2) as printed is drawn beside its corrected form."""
    import numpy as np

    from ctwm_verify.dynamics.reference import integrate

    pins = {str(i): Fraction(γ) for i, γ in enumerate(problem["strengths"], 1) if γ != "0"}
    system: dict[str, Any] = {"rule": problem["rule"]}
    axes, times = _axes("time"), np.linspace(0, until, 81)
    if pins:
        aim = problem["target"]
        targets = [*map(Fraction, [aim] * len(W) if isinstance(aim, str) else aim)]
        system |= {"pins": list(pins), "strength": list(pins.values()), "target": targets}
        for k, level in enumerate({targets[int(i) - 1] for i in pins}):
            name = None if k else "target u" if isinstance(aim, str) else "targets"
            axes.axhline(float(level), color=GREY, linestyle=":", linewidth=1, label=name)
    compared = bool(pins) and problem["form"] == "printed"
    weights, start = [[*map(Fraction, row)] for row in W], [*map(Fraction, problem["start"])]
    for form in ("printed", "repaired") if compared else (problem["form"],):
        states = integrate(weights, start, times, form=form, rtol=1e-6, atol=1e-6, **system)
        for i, opinions in enumerate(states.T):
            style = _style(i) | {"markevery": (3 * i, 20)}
            if compared and form == "repaired":
                style |= {"linestyle": "--", "marker": "", "label": None if i else "corrected"}
            elif compared and len(W) == 1:
                style["label"] = "as printed"
            axes.plot(times, opinions, **style)
    return _finished(axes)


def steps_svg(states: Sequence[Sequence[str]]) -> str:
    axes = _axes("step")
    for i, opinions in enumerate(zip(*states, strict=True)):
        axes.plot([float(Fraction(v)) for v in opinions], **_style(i))
    axes.xaxis.get_major_locator().set_params(integer=True)
    return _finished(axes)


def _axes(along: str) -> Any:
    from matplotlib.figure import Figure

    axes = Figure(figsize=(3.5, 1.75), layout="constrained").subplots()
    axes.set_xlabel(along, fontsize=9, labelpad=1)
    axes.set_ylabel("opinion", fontsize=9)
    axes.tick_params(labelsize=8)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def _style(i: int) -> dict[str, Any]:
    colour, marker = _LINES[i % len(_LINES)], _MARKERS[i % len(_MARKERS)]
    return {
        "color": colour,
        "linewidth": 1.4,
        "marker": marker,
        "markersize": 4,
        "label": f"node {i + 1}",
    }


def _finished(axes: Any) -> str:
    from ctwm_verify.experiments.figures import image

    axes.figure.legend(loc="outside right center", frameon=False, fontsize=8.5, borderaxespad=0)
    return image(axes.figure, "svg").decode()
