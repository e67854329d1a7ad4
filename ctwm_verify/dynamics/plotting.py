"""Draw trajectories."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection

_MOST_NAMED = 10
_MOST_LINES = 2000
_LINEAR_UNTIL = 64


def draw(axes: Any, labels: tuple[str, ...], times: Any, states: Any, note: str) -> None:
    """One line for each node and start: named if few, else coloured by the first opinion."""
    n, count = len(labels), math.prod(states.shape[:-2])
    lines = np.moveaxis(states, -2, -1).reshape(count * n, len(times))
    shown = np.linspace(0, len(lines) - 1, min(len(lines), _MOST_LINES)).astype(int)
    if n <= _MOST_NAMED:
        colours = colormaps["tab10"](shown % n)
        _legend(axes, labels)
    else:
        ranks = lines[shown, :1].ravel().argsort().argsort()
        colours = colormaps["viridis"](0.9 * ranks / len(shown))
    points = np.stack(np.broadcast_arrays(times, lines[shown]), axis=-1)
    width = max(0.4, min(1.6, 8 / len(shown) ** 0.5))
    axes.add_collection(LineCollection(list(points), colors=colours, linewidths=width))
    axes.autoscale_view()
    if len(times) > 1:
        if times[-1] > _LINEAR_UNTIL:
            axes.set_xscale("symlog", linthresh=10, linscale=1.5)
        axes.set_xlim(times[0], times[-1])
    thinned = f"{len(shown):,} of {len(lines):,} lines; " if len(shown) < len(lines) else ""
    axes.set_title(thinned + note, loc="right", fontsize="small", color="0.35")
    is_linear = axes.get_xscale() == "linear"
    axes.set(xlabel="time" if is_linear else "time (logarithmic after 10)", ylabel="opinion")
    axes.spines[["top", "right"]].set_visible(False)


def _legend(axes: Any, labels: tuple[str, ...]) -> None:
    handles = [axes.plot([], [], color=colormaps["tab10"](i))[0] for i in range(len(labels))]
    legend = axes.legend(
        handles, ["node"] * len(labels), loc="upper left", bbox_to_anchor=(1, 1), frameon=False
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):  # labels are never mathtext
        text.set(text=label if len(label) <= 24 else label[:23] + "…", parse_math=False)
