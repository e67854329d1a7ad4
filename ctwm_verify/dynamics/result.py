"""What `simulate` returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.errors import InputError
from ctwm_verify.runtime.atomic import write_atomically

Outcome = Literal["consensus", "disagreement", "divergence", "unknown"]


@dataclass(frozen=True)
class Limit:
    """Where one trajectory ends."""

    outcome: Outcome
    """Divergence, where no limit exists, happens only under the printed form."""
    proved: bool
    """Whether the outcome is proved. Otherwise it is only observed."""
    reason: str
    settled: bool
    """Whether the limit was located. If not, the equilibrium may be far from it."""
    equilibrium: tuple[Fraction, ...] | None
    """An equilibrium, verified exactly, in node order."""
    distance: float | None
    """A bound on the distance from the equilibrium to the true limit; None if not certified."""
    clusters: tuple[tuple[str, ...], ...]
    """Once settled, the labels of the nodes that share an opinion, from the lowest opinion up."""
    time: float
    """How far the trajectory was followed."""


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """The result of `simulate`. For many starts, `state` and `states` have the start first."""

    labels: tuple[str, ...]
    state: NDArray[np.float64]
    """The opinions at the end time or, without one, in the limit; in node order."""
    error_bound: float | None
    """No entry of `state` or `states` is further from the truth. None if not certified."""
    tol: float
    finished: bool
    """Whether the run reached the end time or the limit. If not, `state` is where it stopped."""
    time: float
    """The end time, or how far every trajectory was followed."""
    times: NDArray[np.float64]
    states: NDArray[np.float64]
    """The opinions at `times`, a row for each."""
    limits: tuple[Limit, ...]
    """One for each start if the run had no end time, and otherwise none."""

    @property
    def reached_tolerance(self) -> bool:
        """Whether there is an error bound, and it is at most `tol`."""
        return self.error_bound is not None and self.error_bound <= self.tol

    @property
    def limit(self) -> Limit | None:
        """Where the one start ends, if the run had no end time."""
        if len(self.limits) > 1:
            raise InputError("there are many starts; `limits` has the limit of each")
        return self.limits[0] if self.limits else None

    @property
    def accuracy(self) -> str:
        """What is known about the error, in words."""
        if self.error_bound is None:
            return "not certified" + ("" if self.finished else ", and not finished")
        known = "no error bound"
        if self.error_bound < np.inf:
            known = f"error at most {_rounded_up(self.error_bound)}"
        return known if self.reached_tolerance else f"tolerance {self.tol:g} not reached, {known}"

    def __repr__(self) -> str:
        starts = f" from {len(self.state):,} starts" if self.state.ndim == 2 else ""
        return f"<Simulation of {len(self.labels):,} nodes{starts}: {self.accuracy}>"

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write a column of times and one for each node, after one of starts if there are many."""
        from ctwm_verify.files import csv_text

        write_atomically(Path(path), csv_text(self._table()))

    def plot(self, axes: Any = None) -> Any:
        """Draw the opinions over time on Matplotlib `axes`, by default new ones; return them."""
        from ctwm_verify.dynamics.plotting import draw

        if axes is None:
            from matplotlib import pyplot

            axes = pyplot.subplots(layout="constrained")[1]
        draw(axes, self.labels, self.times, self.states, self.accuracy)
        return axes

    def _table(self) -> Iterator[list[Any]]:
        is_batch = self.state.ndim == 2
        yield ["start"] * is_batch + ["time", *self.labels]
        for s, states in enumerate(self.states if is_batch else [self.states], 1):
            for time, state in zip(self.times.tolist(), states, strict=True):
                yield [s] * is_batch + [time, *state.tolist()]


def _rounded_up(bound: float) -> str:
    """Two digits that still make a bound.

    >>> _rounded_up(1.01e-6)
    '1.1e-06'
    """
    from decimal import ROUND_CEILING, Context

    return f"{float(Context(2, ROUND_CEILING).create_decimal(bound)):.2g}"
