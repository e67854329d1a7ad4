"""Draw both studies from their stored results. Markers and hatching carry what colour does."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import TYPE_CHECKING, Any

from ctwm_verify.experiments.graphs import READINGS, Reading
from ctwm_verify.experiments.protocol import MODELS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Record = Mapping[str, Any]

_BLUE, _RED = "#0b5394", "#c2500a"
_FAMILIES = {
    "er": ("A. Erdős–Rényi graphs", "Link probability"),
    "ws": ("B. Watts–Strogatz graphs", "Rewiring probability"),
}
_ERRORS = {"relative": "Relative error", "absolute": "Absolute error", "log": "Error in log₁₀"}


def pinning_figure(rows: Sequence[Record]) -> "Figure":
    """Figure 2 from the study's `rows`, of one graph family or of both, above the clustering."""
    from matplotlib.figure import Figure

    models = [model for model in _FAMILIES if any(row["model"] == model for row in rows)]
    figure = Figure(figsize=(2.6 + 2.7 * len(models), 5.4), layout="constrained")
    grid = figure.subplots(2, len(models), sharex="col", squeeze=False, height_ratios=[5, 2])
    for model, (pins, clustering) in zip(models, grid.T, strict=True):
        family = [row for row in rows if row["model"] == model]
        for reading in READINGS:
            if curve := [row for row in family if (row["directed"], row["self_loops"]) == reading]:
                _draw_curve(pins, clustering, curve, reading)
        title, parameter = _FAMILIES[model]
        quantity = "Fewest pins" if all(row["exact"] for row in family) else "Pins found, unproved"
        pins.set_title(title, loc="left", fontsize="medium")
        pins.set_ylabel(f"{quantity} (mean, 95% interval)")
        clustering.set(xlabel=parameter, ylabel="Measured\nclustering")
        clustering.set_ylim(bottom=0)
    return _finished(figure)


def inertia_figure(result: Record) -> "Figure":
    """Figure 1 from the study's `histogram` and `protocol`."""
    from matplotlib.figure import Figure

    edges, counts = result["histogram"]["left_edges"], result["histogram"]["counts"]
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    rivals = {
        "average_inertia": ("(a) Median against average", _RED, "////"),
        "median": ("(b) With and without inertia", "#444444", "...."),
    }
    for axes, (rival, (title, colour, hatch)) in zip(panels, rivals.items(), strict=True):
        places = [*range(len(edges) - 1), len(edges)]  # the open last bin stands apart
        _draw_bars(axes, [k + 0.28 for k in places], counts, "median_inertia", color=_BLUE)
        hatched = {"facecolor": "white", "edgecolor": colour, "hatch": hatch}
        _draw_bars(axes, [k + 0.72 for k in places], counts, rival, **hatched)
        ticks = {k: f"{edges[k]:g}" for k in range(0, len(edges) - 1, 2)}
        ticks[places[-1]] = f"≥ {edges[-1]:g}"
        axes.set_xticks([*list(ticks)[:-1], places[-1] + 0.5], list(ticks.values()))
        axes.set_title(title, loc="left", fontsize="medium")
        axes.set_xlabel(_ERRORS[result["protocol"]["error"]])
    panels[0].set_ylabel("Share of predictions (%)")
    return _finished(figure, legend_columns=3)


def image(figure: "Figure", format: str) -> bytes:
    """The figure as a "png" or "svg" file. The same figure gives the same bytes."""
    import matplotlib

    buffer = BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "ctwm-verify"}):
        figure.savefig(buffer, format=format, dpi=200, metadata={"Date": None})
    return buffer.getvalue()


def _draw_curve(
    pins: "Axes", clustering: "Axes", curve: Sequence[Record], reading: Reading
) -> None:
    colour = _RED if reading.directed else _BLUE
    style: dict[str, Any] = {
        "color": colour,
        "marker": "^" if reading.directed else "o",
        "markerfacecolor": "white" if reading.self_loops else colour,
        "markersize": 5,
        "linestyle": "--" if reading.self_loops else "-",
        "linewidth": 1.2,
    }
    p, means = [row["p"] for row in curve], [row["mean"] for row in curve]
    radii = [row["ci95"][1] - row["mean"] if row["ci95"] else 0 for row in curve]
    pins.errorbar(p, means, radii, fmt="none", ecolor=colour, elinewidth=0.9, capsize=4)
    pins.plot(p, means, label=str(reading), **style)
    clustering.plot(p, [row["clustering"] for row in curve], **style)


def _draw_bars(axes: "Axes", places: list[float], counts: Record, model: str, **style: Any) -> None:
    shares = [100 * count / sum(counts[model]) for count in counts[model]]
    axes.bar(places, shares, width=0.42, linewidth=0.7, label=MODELS[model], **style)


def _finished(figure: "Figure", legend_columns: int = 2) -> "Figure":
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="0.9")
        axes.set_axisbelow(True)
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend(
        entries.values(),
        entries.keys(),
        loc="outside lower center",
        ncols=legend_columns,
        frameon=False,
        handlelength=3,
    )
    return figure
