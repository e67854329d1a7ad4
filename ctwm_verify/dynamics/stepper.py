"""The compiled integrator: try a step of `curves`, have `bound` judge it, and size the next.

Every member of a team runs the same loop and takes the same decisions, but searches only its own
rows. So the result does not depend on the number of threads.
"""

import math

import numpy as np

from ctwm_verify.dynamics.bound import MEAN, enclose, grow, judge, radius
from ctwm_verify.dynamics.curves import Step, derive, draw, find_detours, sample
from ctwm_verify.dynamics.medians import Rows, rows_at
from ctwm_verify.dynamics.system import Floats, Integers
from ctwm_verify.dynamics.team import HIGH, LINE, LOW, POSTS, SIZE, meet, share
from ctwm_verify.runtime.compiled import entry_point, inlined, raw, retyped
from ctwm_verify.runtime.lanes import WIDTH, as_lanes, larger, smaller, spread, total

TIME, STEP, BOUND, SPEED, SAMPLED = LEDGER = range(5)
"""The columns of a ledger, which has a row for each start. All begin at 0."""

_FIRST_STEP = 2.0**-6
_LONGEST_STEP = 1.0  # the bound needs it, and every linear piece is then stable
_SHORTEST_STEP = 2.0**-40  # relative to the time, once that is past 1
_COLUMNS = len(LEDGER)
_HALT, _DETOUR, _CORNERS, _MISS, _RATE = np.arange(POSTS)


def workspace(rows: Rows, members: int) -> Floats:
    """The memory that `advance` works in: first what a team shares, then a part for each member."""
    shared = (4 + WIDTH) * rows.size + len(rows.nodes) // 2 + 2 * WIDTH
    return np.empty(shared + members * (2 * WIDTH * POSTS + _part.py_func(rows)))


@inlined
def _part(rows: Rows) -> int:
    """Each member draws all curves and tubes. That is quicker than reading another core's cache."""
    return (4 + 2 * WIDTH + WIDTH // 2) * rows.size + 2 * (rows.longest + LINE)


@entry_point
def advance(
    table: Integers,
    field: Floats,
    averaging: bool,
    is_pinned: bool,
    allowance: float,
    x: Floats,
    errors: Floats,
    leaders: Integers,
    ledger: Floats,
    sample_times: Floats,
    samples: Floats,
    end: float,
    tol: float,
    certify: bool,
    fuel: int,
    first: int,
    stop: int,
    work: Floats,
    threads: Integers,
    member: int,
) -> float:
    """Move the starts `first` to `stop` towards `end`. Return how far all have come, or −1.

    Each begins with a step of length 0, which finds its leaders. It stops after `fuel` further
    steps, or if a row is doubtful or the team has stalled.
    """
    rows, team, times = rows_at(table), raw(threads, 0), raw(sample_times, 0)
    n, count, shared = rows.size, len(sample_times), raw(work, 0)
    place = raw(team, (member + 1) * LINE)
    low, high = place[LOW], place[HIGH] if team[SIZE] > 1 else n
    pulls = as_lanes(raw(shared, 4 * n + rows.first[n] // 2 + 1))
    board, reached = raw(pulls, n), end
    posts, tops = raw(board, 2 * member * POSTS), raw(board, (2 * member + 1) * POSTS)
    parts = retyped(raw(board, 2 * team[SIZE] * POSTS), np.float64)
    curves = as_lanes(raw(parts, member * _part(rows)))
    sketches = as_lanes(retyped(raw(curves, 2 * n), np.float32))
    terms = retyped(raw(sketches, n), np.float64)
    for s in range(first, stop):
        entry = raw(ledger, s * _COLUMNS)
        t, h, worst, speed = entry[TIME], entry[STEP], entry[BOUND], entry[SPEED]
        sampled = int(entry[SAMPLED])
        step = Step(
            averaging=averaging,
            is_pinned=is_pinned,
            a=raw(field, 0),
            b=raw(field, n),
            c=raw(field, 2 * n),
            low=low,
            high=high,
            x=raw(x, s * n),
            errors=raw(errors, s * n),
            leaders=raw(leaders, s * n),
            terms=terms,
            slopes=shared,
            curves=curves,
            pulls=pulls,
            tubes=raw(curves, n),
            clearances=raw(shared, n),
            detours=retyped(raw(shared, 2 * n + low), np.int64),
            successors=retyped(raw(shared, 3 * n + low), np.int64),
            sketches=sketches,
            sides=retyped(raw(shared, 4 * n), np.float32),
            room=retyped(raw(terms, 4 * n), np.int64),
        )
        for i in range(low, high):
            step.leaders[i] = step.leaders[i] if h else i
            step.sides[rows.voters[i]] = 0.0  # so the first step finds every median afresh
        while h == 0 or (t < end and fuel > 0):
            fuel -= 1
            shortest = larger(t, 1.0) * _SHORTEST_STEP
            later = smaller(t + larger(h, shortest), end if h else 0.0)
            taken = later - t
            has_stalled = meet(team, member)
            for order in range(4):
                derive(rows, step, order)
            size, fastest, fourth = draw(n, step, taken)
            detours, posts[_DETOUR], posts[_CORNERS] = find_detours(rows, step)
            posts[_HALT] = spread(1.0 if has_stalled or rows.doubtful[n] else 0.0)
            share(team, member, board, _HALT, _MISS)
            if tops[_HALT][0]:
                fuel = 0
                break

            error, aim = 0.0, tol / 2  # the error so far, and what the step may add
            if certify:
                error, widest = enclose(n, step, taken)
                posts[_RATE], posts[_MISS] = judge(rows, step, taken, widest, size, fastest)
                share(team, member, board, _MISS, _RATE + 1)
                left = larger(1 - error / (0.9 * tol), 0.003)
                aim = 0.45 * tol * left * left  # steps get more careful as the tolerance is used up
            miss = tops[_MISS if certify else _CORNERS]
            defect = miss + 2.0 * radius(taken, fourth, tops[_DETOUR])
            excess = taken * total(defect * MEAN) / larger(aim, size * 2.0**-49 + 1e-300)
            is_accepted = excess <= 2.0 or h <= shortest
            if is_accepted:
                speed = fastest + tops[_DETOUR][0]
                if certify:
                    rounding = allowance * (size + speed + error + total(defect))
                    ceiling = grow(step, taken, tops[_RATE], defect, error, size, rounding)
                    # A sample is rounded once more, and so is the time at which it was asked for.
                    worst = larger(worst, ceiling + rounding * (1 + later / 32))
                while sampled < count and times[sampled] <= later:
                    out = raw(samples, (s * count + sampled) * n)
                    sample(n, step, detours, taken, times[sampled] - t, out)
                    sampled += 1
                sample(n, step, detours, taken, taken, step.x)
                t = later
            for k in range(detours):
                if is_accepted:
                    step.leaders[step.detours[k]] = step.successors[k]
                else:  # its sides were taken for a leader that it does not get
                    step.sides[rows.voters[step.detours[k]]] = 0.0
            if h == 0:
                h = _FIRST_STEP
            elif t < end:
                factor = smaller(0.8 / math.sqrt(math.sqrt(excess)), 2.0 if excess < 1e-4 else 1.3)
                h = smaller(taken * larger(factor, 0.1), _LONGEST_STEP)
        meet(team, member)
        if member == 0:
            entry[TIME], entry[STEP], entry[BOUND], entry[SPEED] = t, h, worst, speed
            entry[SAMPLED] = sampled
        if h == 0:
            return -1.0
        reached = smaller(reached, t)
    return reached
