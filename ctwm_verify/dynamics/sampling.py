"""The times at which a trajectory is recorded."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.dynamics.system import FLOAT, number
from ctwm_verify.errors import InputError

_LATEST = 1e15
_EVEN_UNTIL = 64.0  # most of the motion is over by then; later samples thin out
_MOST_NUMBERS = 2_000_000  # in the default samples of one stretch of time


def default_times(start: float, end: float, opinions: int) -> NDArray[np.float64]:
    """Times after `start`, up to `end`: 200 at first, then fewer; fewer too for many `opinions`.

    >>> default_times(0, 2, opinions=500_000).tolist()
    [0.5, 1.0, 1.5, 2.0]
    """
    most = max(_MOST_NUMBERS // opinions, 1)
    if start > 0:
        count = min(math.ceil(32 * math.log2(end / start)), 200, max(most // 8, 1))
        return np.unique(np.geomspace(start, end, count + 1)[1:])
    if end > _EVEN_UNTIL:
        early = default_times(0, _EVEN_UNTIL, opinions)
        return np.concatenate([early, default_times(_EVEN_UNTIL, end, opinions)])
    count = min(most, 200)
    times = np.arange(1, count + 1) * end / count
    times[-1] = end
    return times[times > 0]


def checked_time(name: str, value: Any) -> float:
    """A time as a float; `name` says in a message what it was meant to be."""
    time = value if isinstance(value, (float, int)) else number(name, value)
    if not 0 <= time <= _LATEST:
        raise InputError(f"{name} must be between 0 and {_LATEST:g}, not {value}")
    return float(time)


def checked_times(times: Any, until: float | None) -> NDArray[np.float64]:
    """The sample times that a caller gave."""
    is_plain = type(times) is np.ndarray and times.dtype is FLOAT
    if (times.ndim if is_plain else np.ndim(times)) != 1 or not len(times):
        raise InputError("`times` must be a sequence of at least one time")
    if is_plain and 0 <= times.item(0) <= times.item(-1) <= _LATEST:
        grid = times.copy()
    else:
        grid = np.array([checked_time("a sample time", time) for time in times])
    if np.count_nonzero(grid[1:] > grid[:-1]) < len(grid) - 1:
        raise InputError("the sample times must increase")
    if until is not None and grid.item(-1) > until:
        raise InputError(f"the sample time {grid[-1]:g} is after the end, {until:g}")
    return grid
