"""True lower bounds for large parts: the fewest nodes that meet a growing pool of cohesive sets.

Pins must meet every set of the pool, whichever sets it holds. Linear programming bounds their
number first, and CP-SAT then does better. If a smallest set that meets the pool controls the
part, it is optimal.
"""

import math
import time
from collections.abc import Generator, Iterator

import numpy as np

from ctwm_verify.pinning.harvest import harvest
from ctwm_verify.pinning.parts import Floats, Part
from ctwm_verify.pinning.progress import Progress

Pool = dict[tuple[int, ...], None]  # a set that keeps its order


def hit(part: Part) -> Iterator[Progress]:
    """Report lower bounds as the pool grows, and end with an optimal pinned set."""
    rng = np.random.default_rng(0)
    disjoint = harvest(part, [], np.zeros(len(part)), rng, disjoint=True)
    yield Progress(len(disjoint))
    pool = dict.fromkeys(disjoint)
    price = (yield from _fractional_rounds(part, pool, rng)) if pool else np.zeros(len(part))
    yield from _whole_rounds(part, pool, price, rng)


def _fractional_rounds(
    part: Part, pool: Pool, rng: np.random.Generator
) -> Generator[Progress, None, Floats]:
    """Add sets that the best fractional pins fail to meet, until the bound stalls."""
    values = [0.0] * 8
    while True:
        x, value, bound = fractional_bound(len(part), list(pool))
        yield Progress(bound)
        values.append(value)
        if value < values[-8] * 1.003:
            return x
        pins = np.flatnonzero(x > 0.99).tolist()
        for _ in range(2):
            found = harvest(part, pins, 2 * x, rng)
            pool.update((nodes, None) for nodes in found if x[list(nodes)].sum() < 0.99)
            yield Progress()


def fractional_bound(n: int, sets: list[tuple[int, ...]]) -> tuple[Floats, float, int]:
    """The best fractional pins, their total, and a whole lower bound that is checked exactly.

    Give each set a load. A pin meets sets of total load at most that of the busiest node, so the
    number of pins is at least the total load divided by that. The dual solution gives the loads.
    """
    from scipy.optimize import linprog
    from scipy.sparse import csr_array

    starts = np.cumsum([0, *map(len, sets)])
    meets = csr_array((np.ones(starts[-1], np.int64), np.concatenate(sets), starts), (len(sets), n))
    solution = linprog(np.ones(n), A_ub=-meets, b_ub=-np.ones(len(sets)), method="highs-ipm")
    if not solution.success:
        return np.zeros(n), 0.0, 0
    loads = (np.clip(-solution.ineqlin.marginals, 0, 1) * 2**30).astype(np.int64)
    return solution.x, solution.fun, -(-int(loads.sum()) // max(1, int((meets.T @ loads).max())))


def _whole_rounds(
    part: Part, pool: Pool, price: Floats, rng: np.random.Generator
) -> Iterator[Progress]:
    """Add sets that the best whole pins fail to meet, until there are none."""
    seconds, bound = 1.0, 0
    while True:
        started = time.monotonic()
        pins, proved = _smallest_hitting_set(len(part), list(pool), seconds)
        bound = max(bound, proved)
        resisting = part.resisting(pins)
        yield Progress(bound, None if resisting else pins)
        if len(pins) > bound:
            seconds *= 1.5
        elif not resisting:
            return
        if not resisting:
            continue
        # Gather for a while, so that the pool grows faster when the solver is slower.
        until = time.monotonic() + (time.monotonic() - started) / 5
        for _ in range(30):
            pool.update(dict.fromkeys(harvest(part, pins, price, rng) or [tuple(resisting)]))
            if time.monotonic() > until:
                break


def _smallest_hitting_set(
    n: int, sets: list[tuple[int, ...]], seconds: float
) -> tuple[list[int], int]:
    """The best set that CP-SAT finds in time, and its lower bound. The model has no weights."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    pinned = [model.new_bool_var("") for _ in range(n)]
    for nodes in sets:
        model.add_bool_or([pinned[i] for i in nodes])
    model.minimize(cp_model.LinearExpr.sum(pinned))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.catch_sigint_signal = False
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return list(range(n)), 0
    pins = [i for i in range(n) if solver.boolean_value(pinned[i])]
    return pins, math.ceil(solver.best_objective_bound - 1e-3)
