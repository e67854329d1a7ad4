"""Draw a network with its camps. Shape as well as colour tells the camps apart."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

from ctwm_verify.model.network import Network

_MOST_LABELLED, _MOST_ARROWS, _MOST_SPRINGS, _MOST_LINES = 80, 120, 400, 20_000
_TITLES = {
    True: "Every start reaches consensus",
    False: "Two camps can hold out",
    None: "Consensus is undecided",
}


def draw(network: Network, consensus: bool | None, split: Sequence[str], axes: Any) -> Any:
    """Draw on `axes`, or on a new figure, and return the figure."""
    if axes is None:
        axes = Figure(figsize=(9, 7), layout="constrained").add_subplot()
    n = len(network)
    first = np.zeros(n, dtype=bool)
    first[[network.index(label) for label in split]] = True
    sources = np.repeat(np.arange(n), np.diff(network.indptr))
    links = np.flatnonzero(sources != network.indices)
    ends, shares = np.column_stack([sources, network.indices])[links], network.shares[links]
    places = _springs(first, ends) if n <= _MOST_SPRINGS else _discs(first, ends)
    area = min(420, 6000 / n**0.8)

    _draw_links(axes, places[ends], shares, first[ends[:, 0]] != first[ends[:, 1]], area)
    camps = [(first, "s", "#f2a65a", 1), (~first, "o", "#8fbfe0", 0)]
    for members, marker, colour, opinion in camps:
        count = int(members.sum())
        axes.scatter(
            *places[members].T,
            s=max(area, 40) if count <= 20 else area,
            marker=marker,
            color=colour,
            edgecolors="#333333",
            linewidths=0.6 if min(n, count) <= _MOST_SPRINGS else 0,
            label=f"camp of {count:,}, at opinion {opinion}",
            zorder=2,
            clip_on=False,
        )
    if n <= _MOST_LABELLED:
        for label, place in zip(network.labels, places, strict=True):
            text = "".join(c if c.isprintable() else " " for c in label)
            text = text if len(text) <= 16 else text[:15] + "…"
            style = {"ha": "center", "va": "center", "fontsize": 9 if n <= 40 else 7}
            axes.text(*place, text, parse_math=False, **style)
    if split:
        legend = axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)
        for handle in legend.legend_handles:
            handle.set_sizes([90])
    axes.set(title=_TITLES[consensus], aspect="equal")
    axes.margins(0.07)
    axes.set_axis_off()
    return axes.figure


def _draw_links(axes: Any, lines: Any, shares: Any, crossing: Any, area: float) -> None:
    """An arrow points from the listener to the node that it listens to."""
    widths, colours = 0.3 + 2 * shares, np.where(crossing, "#b5484d", "#8a8a8a")
    if len(lines) <= _MOST_ARROWS:
        gap = area**0.5 / 2 + 1
        style: dict[str, Any] = {"arrowstyle": "-|>", "connectionstyle": "arc3,rad=0.08"}
        style |= {"mutation_scale": 11, "shrinkA": gap, "shrinkB": gap, "zorder": 1}
        for (tail, head), width, colour in zip(lines, widths, colours, strict=True):
            axes.add_patch(FancyArrowPatch(tail, head, linewidth=width, color=colour, **style))
        return
    shown = np.random.default_rng(0).permutation(len(lines))[:_MOST_LINES]
    alpha = min(0.6, 12 / len(shown) ** 0.5)
    axes.add_collection(
        LineCollection(
            lines[shown], linewidths=widths[shown] / 2, colors=colours[shown], alpha=alpha, zorder=1
        )
    )


def _springs(first: Any, ends: Any) -> Any:
    """Kamada and Kawai's layout, in which links between the camps are twice as long."""
    import networkx as nx
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import shortest_path

    n = len(first)
    lengths = 1.0 + (first[ends[:, 0]] != first[ends[:, 1]])
    apart = shortest_path(csr_array((lengths, tuple(ends.T)), shape=(n, n)), directed=False)
    apart[np.isinf(apart)] = apart[np.isfinite(apart)].max() + 1
    distances = {i: dict(enumerate(row)) for i, row in enumerate(apart)}
    start = dict(enumerate(_discs(first, ends)))
    places = nx.kamada_kawai_layout(nx.empty_graph(n), dist=distances, pos=start)
    return np.array([places[i] for i in range(n)])


def _discs(first: Any, ends: Any) -> Any:
    """Each camp as a sunflower, with the nodes most listened to in the middle."""
    places = np.zeros((len(first), 2))
    ranked = np.argsort(-np.bincount(ends[:, 1], minlength=len(first)), kind="stable")
    for members, side in ((first, -1), (~first, 1)):
        nodes = ranked[members[ranked]]
        k = np.arange(len(nodes)) + 0.5
        seeds = np.sqrt(k) * np.exp(1j * k * np.pi * (3 - 5**0.5))
        centre = side * (len(nodes) ** 0.5 + 0.1 * len(first) ** 0.5)
        places[nodes] = np.column_stack([centre + seeds.real, seeds.imag])
    return places
