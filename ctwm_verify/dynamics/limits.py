"""Run to the limit, over ever longer stretches of time.

The flow never increases a distance in the sup norm. So once the true state is within r of an exact
equilibrium it stays within r for ever, and so does its limit.
"""

import math
from typing import NamedTuple

import numpy as np

from ctwm_verify.dynamics.averaging import average_equilibria
from ctwm_verify.dynamics.equilibria import Equilibrium, median_equilibria
from ctwm_verify.dynamics.integration import Integration, Settings
from ctwm_verify.dynamics.outcomes import Structure
from ctwm_verify.dynamics.result import Limit, Outcome
from ctwm_verify.dynamics.sampling import default_times
from ctwm_verify.dynamics.system import Floats, Starts, System

FIRST_HORIZON = 32.0
PATIENCE = 2048.0  # the time after which a run counts as slow
_LONG_WORK = 2e8  # the same in links times time, for large networks


class Tube(NamedTuple):
    """From now on the true trajectory stays within `radius` of the equilibrium at the `centre`."""

    centre: Equilibrium
    radius: float
    is_tight: bool
    """The radius is within the tolerance, or as small as the error so far allows."""

    def error_of(self, x: Floats) -> float:
        """A bound on the distance from `x` to every true state from now on."""
        return (self.radius + self.centre.distance(x)) * (1 + 2.0**-50)


class Ending(NamedTuple):
    """The limit of one start, with the state to report and a bound on that state's error."""

    limit: Limit
    state: Floats
    error: float


def tube(integration: Integration, s: int) -> Tube | None:
    """The narrowest tube that can be found for start s, if there is an equilibrium at all."""
    paths, settings = integration.paths, integration.settings
    x, error = paths.x[s], float(paths.errors[s].max())
    floor = float(np.abs(x).max()) * 2.0**-46 + 1e-300
    noise = max(error + min(4 * float(paths.speed[s]), settings.tol), floor)
    search = median_equilibria if integration.system.rule == "median" else average_equilibria
    goal = settings.tol if max(error, floor) <= 0.95 * settings.tol else 4 * max(error, floor)
    best = None
    for z in search(integration, s, noise):
        if max(-z.levels[0], z.levels[-1]) > 1e300:  # out of the range of floats
            continue
        radius = (z.distance(x) + error) * (1 + 2.0**-50)
        if best is None or radius < best.radius:
            best = Tube(z, radius, radius + z.distance(z.floats()) <= goal * (1 - 2.0**-40))
        if best.is_tight:
            break
    return best


def final_tube(system: System, start: Starts, tol: float) -> Tube | None:
    """A tight tube for one start, found by integration alone: no convergence result is used."""
    integration = Integration(system, start, Settings(tol, True, math.inf, 1, None))
    if Structure(integration).why_no_limit:
        return None
    horizon = FIRST_HORIZON
    while horizon <= PATIENCE:
        integration.run(horizon)
        if _is_calm(integration, 0) and (found := tube(integration, 0)) and found.is_tight:
            return found
        horizon *= 2
    return None


def run_to_limit(integration: Integration, *, adds_times: bool) -> list[Ending]:
    """Double the horizon until every start has settled, is known to, or is past hope.

    With `adds_times`, each new stretch is sampled at the default times.
    """
    structure, count = Structure(integration), len(integration.paths.x)
    endings: dict[int, Ending] = {}
    start, horizon = 0.0, FIRST_HORIZON
    while len(endings) < count:
        further = default_times(start, horizon, integration.paths.x.size) if adds_times else None
        earlier_speed = integration.paths.speed.copy()
        integration.run(horizon, further)
        for s in range(count):
            if s not in endings and (ending := _try_to_end(structure, s, earlier_speed[s])):
                endings[s] = ending
        start, horizon = horizon, 2 * horizon
    return [endings[s] for s in range(count)]


def _try_to_end(structure: Structure, s: int, earlier_speed: float) -> Ending | None:
    integration = structure.integration
    if reason := structure.why_no_limit:
        return _ending(integration, s, None, "divergence", True, reason)
    now, links = integration.paths.time[s], len(integration.rows.nodes)
    is_calm, is_last = _is_calm(integration, s), integration.out_of_time or now > 1e15
    if not (is_calm or is_last or now >= PATIENCE or now * links >= _LONG_WORK):
        return None
    if destination := structure.destination(s):
        z = Equilibrium.consensus(destination.level, len(structure.network))
        return _ending(integration, s, Tube(z, 0.0, True), "consensus", True, destination.reason)
    found = tube(integration, s)
    if found and found.is_tight and (is_calm or is_last):
        return _ending(integration, s, found, *_judge(structure, s, found))
    if is_last:
        return _unsettled(structure, s, found, "the time limit came before it settled")
    if now >= PATIENCE and (reason := _why_hopeless(integration, s, found, earlier_speed)):
        return _unsettled(structure, s, found, reason)
    return None


def _is_calm(integration: Integration, s: int) -> bool:
    """Whether all is slow enough for clusters to show, also at a scale below the tolerance."""
    x0 = integration.starts.x[s]
    resolution = min(integration.settings.tol, 1e-5 * float(np.ptp(x0)) or math.inf) / 1000
    floor = float(max(np.abs(integration.paths.x[s]).max(), np.abs(x0).max())) * 2.0**-48
    return bool(integration.paths.speed[s] <= max(resolution, floor))


def _why_hopeless(
    integration: Integration, s: int, found: Tube | None, earlier_speed: float
) -> str | None:
    now, speed = integration.paths.time[s], integration.paths.speed[s]
    if found is None:
        if _is_calm(integration, s):
            return "it has come to rest, but no exact equilibrium was found"
        if now >= 4 * len(integration.system.network) and speed >= 0.999 * earlier_speed:
            return "no equilibrium was found, and it is not slowing down"
        return None
    affordable = now * min(integration.settings.time_limit / (integration.seconds + 1e-9), 1e12)
    if not found.is_tight and found.radius > speed * affordable:  # speeds never grow
        return "it moves too slowly to settle within the time limit"
    return None


def _judge(structure: Structure, s: int, found: Tube) -> tuple[Outcome, bool, str]:
    """The outcome of a run that has settled, whether that is proved, and why."""
    levels, is_certified = found.centre.levels, structure.integration.settings.certify
    spread = levels[-1] - levels[0]
    if spread > 2 * (found.radius + found.centre.error) * 1.001 and is_certified:
        return "disagreement", True, "two clusters are further apart than the error allows"
    if spread and is_certified and structure.has_two_camps(s):
        return "disagreement", True, "two cohesive sets are apart"
    if reason := structure.why_always_consensus:
        return "consensus", True, reason
    if spread > 2 * found.centre.error:
        doubt = "the error could close the gaps" if is_certified else "there is no error bound"
        return "disagreement", False, doubt
    return "consensus", False, "a disagreement too small to see is not ruled out"


def _unsettled(structure: Structure, s: int, found: Tube | None, reason: str) -> Ending:
    integration, loose = structure.integration, found and found._replace(is_tight=False)
    if integration.settings.certify and structure.has_two_camps(s):
        return _ending(integration, s, loose, "disagreement", True, "two cohesive sets are apart")
    if proof := structure.why_always_consensus:
        return _ending(integration, s, loose, "consensus", True, proof)
    return _ending(integration, s, loose, "unknown", False, reason)


def _ending(
    integration: Integration,
    s: int,
    found: Tube | None,
    outcome: Outcome,
    proved: bool,
    reason: str,
) -> Ending:
    """A run that has settled reports its equilibrium, and any other its last state."""
    settled = found is not None and found.is_tight
    state, distance, error, equilibrium = integration.paths.x[s].copy(), math.inf, math.inf, None
    clusters: tuple[tuple[str, ...], ...] = ()
    if found:
        z, distance = found.centre, found.radius
        equilibrium = None if z.error else tuple(z.opinions())
        if settled:
            state, clusters = z.floats(), _clusters(integration.system.network.labels, z)
        error = found.error_of(state)
    bound = distance if integration.settings.certify else None
    time = float(integration.paths.time[s])
    return Ending(
        Limit(outcome, proved, reason, settled, equilibrium, bound, clusters, time), state, error
    )


def _clusters(labels: tuple[str, ...], z: Equilibrium) -> tuple[tuple[str, ...], ...]:
    """The nodes by opinion, from the lowest. Levels within the error of each other count as one."""
    steps = np.diff([float(level) for level in z.levels]) > 2 * z.error if z.error else None
    ranks = z.ranks if steps is None else np.concatenate([[0], steps.cumsum()])[z.ranks]
    clusters: list[list[str]] = [[] for _ in range(ranks.max() + 1)]
    for label, rank in zip(labels, ranks.tolist(), strict=True):
        clusters[rank].append(label)
    return tuple(map(tuple, clusters))
