"""`simulate`: check the request, integrate, and put the result together."""

import math
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

import numpy as np

from ctwm_verify.dynamics.integration import Integration, Settings
from ctwm_verify.dynamics.limits import PATIENCE, Tube, run_to_limit, tube
from ctwm_verify.dynamics.result import Limit, Simulation
from ctwm_verify.dynamics.sampling import checked_time, checked_times, default_times
from ctwm_verify.dynamics.system import Rule, starts_of, system_of
from ctwm_verify.errors import InputError
from ctwm_verify.model.pinned import Form

LIMIT_SECONDS = 60.0
"""The default time limit of a run without an end time."""


def simulate(
    network: Any,
    x0: Any,
    until: Any = None,
    tol: float = 1e-5,
    certify: bool = True,
    *,
    pins: Any = None,
    target: Any = None,
    strength: Any = 1,
    form: Form = "repaired",
    rule: Rule = "median",
    times: Any = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    progress: Callable[[float, str], None] | None = None,
) -> Simulation:
    """Integrate ẋ = Med(x; W) − x, or a pinned or averaging variant, with a true error bound.

    Parameters
    ----------
    network : Network, or anything that Network accepts
    x0 : sequence in node order, or mapping by label
        The opinions at time 0. A sequence of those, or a 2-D array, is many starts at once.
    until : number, optional
        The end time. Without one the run goes to the limit, and the result has `limit`.
    tol : float
        The error bound to aim for, in the sup norm. The result says whether it was reached.
    certify : bool
        False is faster: `tol` then only steers the steps, and no bound is claimed.
    pins, strength : labels, and one number or one for each pin
        Each pinned node is drawn to its target u with a strength γ in (0, 1].
    target : number, sequence in node order, or mapping by label
        One target for all pins, or one for each node. In the second case `pins` may be left out,
        and then every node that has a target is pinned.
    form : {"repaired", "printed"}
        A pin obeys ẋᵢ = γu + (1 − γ)Medᵢ − xᵢ, or as the paper's equation (2) prints it,
        ẋᵢ = γu + (1 − γ)(Medᵢ − xᵢ).
    rule : {"median", "average"}
        "average" puts Wx in the place of Med, which gives the Taylor model.
    times : increasing sequence, optional
        When to record the state. The default suits a plot.
    time_limit : float, optional
        Seconds after which to stop and say what is known. The default is 60 for a run to the
        limit, and none otherwise.
    jobs : int, optional
        The most threads for large networks and batches; all cores by default. Results do not
        depend on it.
    progress : callable, optional
        Called now and then with the fraction done and a few words.

    Examples
    --------
    >>> W = [[1, 0, 0], [2, 0, 1], [0, 0, 1]]
    >>> result = simulate(W, [0, 1, 5], until=1)
    >>> result.state.round(4).tolist(), result.error_bound <= 1e-5
    ([0.0, 0.3679, 5.0], True)
    >>> limit = simulate(W, [0, 1, 5]).limit
    >>> limit.outcome, limit.proved, limit.clusters
    ('disagreement', True, (('1', '2'), ('3',)))
    """
    system = system_of(network, pins, target, strength, form, rule)
    starts = starts_of(system.network, x0)
    end = None if until is None else checked_time("the end time", until)
    grid = None if times is None else checked_times(times, end)
    if time_limit is None:
        time_limit = LIMIT_SECONDS if end is None else math.inf
    if not (jobs is None or (isinstance(jobs, (int, Integral)) and jobs >= 1)):
        raise InputError(f"`jobs` must be a whole number of at least 1, not {jobs!r}")
    tol, time_limit = _positive("the tolerance", tol), _positive("the time limit", time_limit)
    settings = Settings(min(tol, 1e200), bool(certify), time_limit, jobs, progress)
    recorded = grid
    if grid is None and end is not None:
        recorded = np.concatenate([[0], default_times(0, end, starts.x.size)])
    integration = Integration(system, starts, settings, recorded)

    limits: tuple[Limit, ...] = ()
    if end is None:
        endings = run_to_limit(integration, adds_times=grid is None)
        limits, states, errors = zip(*endings, strict=True)
        state, error = np.array(states), max(errors)
        finished = all(limit.settled for limit in limits)
        if grid is not None and grid[-1] > integration.now:
            end = float(grid[-1])
            skipped = _run_until(integration, end)
            error = max(error, skipped) if skipped < math.inf else error
    else:
        error = _run_until(integration, end)
        state, finished = integration.paths.x, error < math.inf

    recorded, samples = integration.samples()
    finished = finished and (grid is None or len(recorded) == len(grid))
    bound = max(error, *integration.paths.bound.tolist()) if certify else None
    if not starts.is_batch:
        state, samples = state[0], samples[0]
    time = end if end is not None and finished else integration.now
    labels = system.network.labels
    return Simulation(labels, state, bound, tol, finished, time, recorded, samples, limits)


def _run_until(integration: Integration, end: float) -> float:
    """Go to a given time. Return what skipping ahead adds to the bound; infinity if time ran out.

    A long run looks now and then for an equilibrium that it can no longer leave.
    """
    horizon = max(PATIENCE / 8, 2 * integration.now)
    while True:
        horizon = horizon if 4 * horizon < end else end
        integration.run(horizon, goal=end)
        if integration.now < horizon:
            return math.inf
        if horizon == end:
            return 0.0
        if tubes := _tubes_to_stay_in(integration):
            rest = np.array([found.centre.floats() for found in tubes])
            integration.stay_at(rest)
            return max(map(Tube.error_of, tubes, rest))
        horizon *= 2


def _tubes_to_stay_in(integration: Integration) -> list[Tube]:
    """A tight tube for every start, or none at all."""
    paths, tol = integration.paths, integration.settings.tol
    if paths.speed.max() > max(tol / 1000, np.abs(paths.x).max() * 2.0**-48):
        return []
    tubes = (tube(integration, s) for s in range(len(paths.x)))
    tight = [found for found in tubes if found and found.is_tight]
    return tight if len(tight) == len(paths.x) else []


def _positive(name: str, value: Any) -> float:
    if not (isinstance(value, (float, Real)) and float(value) > 0):
        raise InputError(f"{name} must be a positive number, not {value!r}")
    return float(value)
