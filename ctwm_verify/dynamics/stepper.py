"""The compiled integrator: Kutta's 3/8 rule with adaptive steps, joined up by Hermite cubics.

Nothing here needs to be accurate for the bound to hold, for `bound` judges the curve that comes
out. Among the four-stage rules this one errs least when a median switches inside a step.

Every member of a team runs the same loop on its own nodes and takes the same decisions, so the
result does not depend on the number of threads.
"""

from typing import NamedTuple

import numpy as np

from ctwm_verify.dynamics import bound, velocity
from ctwm_verify.dynamics.bound import Field
from ctwm_verify.dynamics.medians import Rows
from ctwm_verify.dynamics.native import (
    Floats,
    Integers,
    Team,
    entry_point,
    highest,
    inlined,
    larger,
    meet,
    smaller,
)
from ctwm_verify.dynamics.velocity import Indices, Leaders

FIRST_STEP = 2.0**-6
LONGEST_STEP = 1.0  # stable for every linear piece: their eigenvalues lie within 1 of −1

# Row s gives the point of stage s + 1 from the velocities so far; the last row is the step itself.
_TABLEAU = np.array([[8, 0, 0, 0], [-8, 24, 0, 0], [24, -24, 24, 0], [3, 9, 9, 3]]) / 24
_SIZE, _SPEED, _ESTIMATE, _DEFECT, _RATE, _ERROR, _DOUBT = np.arange(7)  # of a team's board


class Paths(NamedTuple):
    """Where each trajectory of a batch stands. The first axis of every array is the start."""

    x: Floats
    errors: Floats
    """Bounds on each node's error now."""
    leaders: Leaders
    time: Floats
    step: Floats
    bound: Floats
    """A bound on the error of every node at every time so far, and of every sample."""
    speed: Floats
    """The largest |ẋᵢ|, as computed."""
    sampled: Integers
    """How many of the samples are filled in."""
    samples: Floats


class Workspace(NamedTuple):
    """Arrays that one team works in."""

    velocities: Floats
    points: Floats
    curve: Floats
    rates: Floats
    watched: Indices
    slots: Indices
    scratch: Floats

    @classmethod
    def of(cls, n: int, longest_row: int, members: int) -> "Workspace":
        return cls(
            velocities=np.zeros((5, n)),
            points=np.empty((5, n)),
            curve=np.empty((n, 4)),
            rates=np.empty(n),
            watched=np.empty(n, np.uint32),
            slots=np.empty(n, np.uint32),
            scratch=np.empty((members, 2, longest_row + 16)),
        )


@entry_point
def advance(
    rows: Rows,
    field: Field,
    paths: Paths,
    starts: Integers,
    end: float,
    times: Floats,
    tol: float,
    certify: bool,
    fuel: int,
    work: Workspace,
    team: Team,
    member: int,
) -> None:
    """Move the `starts` on to `end`, until `fuel` steps were tried or a row is doubtful."""
    own = range(np.uint64(team.cuts[member]), np.uint64(team.cuts[member + 1]))
    for s in starts:
        if fuel <= 0:
            break
        t, h, worst = paths.time[s], paths.step[s], paths.bound[s]
        sampled, speed, x, e = paths.sampled[s], paths.speed[s], paths.x[s], paths.errors[s]
        leaders = Leaders(paths.leaders.slots[s], paths.leaders.nodes[s], paths.leaders.patterns[s])
        _begin(rows, field, leaders, x, t, own, work, team, member)
        while t < end and fuel > 0:
            fuel -= 1
            shortest = larger(t * 2.0**-40, 2.0**-40)
            later = smaller(t + larger(h, shortest), end)
            taken = later - t
            count = _try_step(rows, field, leaders, x, taken, own, work, team, member)
            if certify:
                _judge_step(rows, field, leaders, e, taken, own, work, team, member)
            team.board[member, _DOUBT] = rows.doubtful[-1]
            meet(team, member)
            if highest(team, _DOUBT):
                fuel = 0
                break

            allowance = tol / 8  # the error that this step may add
            if certify:  # steps get more careful as the tolerance is used up
                left = larger(1 - highest(team, _ERROR) / (0.9 * tol), 0.004)
                allowance *= left * left
            allowance = larger(allowance, highest(team, _SIZE) * 2.0**-51 + 1e-300)
            added = taken * highest(team, _DEFECT if certify else _ESTIMATE)
            if added <= allowance or h <= shortest:
                speed = highest(team, _SPEED)
                if certify:
                    worst = larger(worst, _carry_errors(field, e, t, taken, own, work, team))
                while sampled < len(times) and times[sampled] <= later:
                    _sample((times[sampled] - t) / taken, own, work, paths.samples[s, sampled])
                    sampled += 1
                watched = work.watched[team.cuts[member] :][:count]
                velocity.elect(rows, leaders, work.points[3], watched, work.slots)
                for i in own:
                    x[i], work.velocities[0, i] = work.points[3, i], work.velocities[4, i]
                t = later
            if t < end:
                factor = 0.8 * (allowance / (added + 1e-305)) ** (1 / 3)
                h = smaller(taken * larger(smaller(factor, 2.0), 0.1), LONGEST_STEP)
        meet(team, member)
        if member == 0:
            paths.time[s], paths.step[s], paths.bound[s] = t, h, worst
            paths.sampled[s], paths.speed[s] = sampled, speed


@inlined
def _begin(
    rows: Rows,
    field: Field,
    leaders: Leaders,
    x: Floats,
    t: float,
    own: range,
    work: Workspace,
    team: Team,
    member: int,
) -> None:
    """Leave the present velocities in `velocities[0]`; at time 0, find the leaders first."""
    if t == 0 and not field.averaging:
        for i in own:
            work.watched[i], work.slots[i] = i, 0
        everyone = work.watched[team.cuts[member] : team.cuts[member + 1]]
        velocity.correct(rows, field, x, everyone, work.slots, work.scratch[member, 0], work.rates)
        velocity.elect(rows, leaders, x, everyone, work.slots)
    velocity.follow(rows, field, leaders, x, own, work.velocities[0])


@inlined
def _try_step(
    rows: Rows,
    field: Field,
    leaders: Leaders,
    x: Floats,
    h: float,
    own: range,
    work: Workspace,
    team: Team,
    member: int,
) -> int:
    """Leave the new point in `points[3]`, its velocity in `velocities[4]`; count watched rows."""
    v, ahead, watched = work.velocities, work.points[4], work.watched[team.cuts[member] :]
    reach = h * (1 - h / 4)  # a little further than a node that slows down as usual will get
    for i in own:
        ahead[i] = x[i] + reach * v[0, i]
    for stage in range(4):
        (w0, w1, w2, w3), point = _TABLEAU[stage], work.points[stage]
        for i in own:
            point[i] = x[i] + h * (w0 * v[0, i] + w1 * v[1, i] + w2 * v[2, i] + w3 * v[3, i])
        meet(team, member)
        if stage == 0:
            count = 0 if field.averaging else velocity.watch(rows, leaders, ahead, own, watched)
            watched = watched[:count]
            for i in watched:
                work.slots[i] = leaders.slots[i]
        velocity.follow(rows, field, leaders, point, own, v[stage + 1])
        velocity.correct(
            rows, field, point, watched, work.slots, work.scratch[member, 0], v[stage + 1]
        )
    size = speed = moved = estimate = 0.0
    new = work.points[3]
    for i in own:
        p = work.curve[i]
        p[0], p[1], p[2], p[3] = bound.hermite(x[i], new[i], v[0, i], v[4, i], h)
        size = larger(size, larger(larger(abs(x[i]), abs(new[i])), abs(field.c[i])))
        speed = larger(speed, larger(abs(v[0, i]), abs(v[4, i])))
        moved = larger(moved, abs(new[i] - x[i]))
        estimate = larger(estimate, abs(3 * (v[1, i] - v[2, i] - v[3, i]) + 4 * v[4, i] - v[0, i]))
    board = team.board[member]
    board[_SIZE], board[_SPEED], board[_ESTIMATE] = size, larger(speed, moved / h), estimate / 24
    return len(watched)


@inlined
def _judge_step(
    rows: Rows,
    field: Field,
    leaders: Leaders,
    e: Floats,
    h: float,
    own: range,
    work: Workspace,
    team: Team,
    member: int,
) -> None:
    """Bound the defect of the step, and the rate at which each node's error may grow."""
    meet(team, member)
    top_defect = top_rate = top_error = 0.0
    v, curve, scratch = work.velocities, work.curve, work.scratch[member]
    for i in own:
        a, b = field.a[i], field.b[i]
        q = bound.demand(curve[i], v[0, i], v[4, i], h, b, field.c[i])
        if field.averaging:
            defect, forcing = bound.average_forcing(rows, np.int64(i), a, q, curve, e)
        else:
            guess = np.int64(leaders.slots[i])
            defect, forcing = bound.median_forcing(
                rows, np.int64(i), a, q, curve, e, guess, scratch
            )
        work.rates[i] = forcing - b * e[i]
        top_defect, top_rate = larger(top_defect, defect), larger(top_rate, work.rates[i])
        top_error = larger(top_error, e[i])
    board = team.board[member]
    board[_DEFECT], board[_RATE], board[_ERROR] = top_defect, top_rate, top_error


@inlined
def _carry_errors(
    field: Field, e: Floats, t: float, h: float, own: range, work: Workspace, team: Team
) -> float:
    """Move the error bounds `e` to the end of the step; return a bound for its samples."""
    error, speed, defect = highest(team, _ERROR), highest(team, _SPEED), highest(team, _DEFECT)
    rounding = field.rounding * (highest(team, _SIZE) + speed + error)
    top_rate = highest(team, _RATE) + rounding
    ceiling = bound.rounded_up(error + h * smaller(defect + rounding, top_rate))
    for i in own:
        own = bound.grown(e[i], work.rates[i] + rounding, top_rate, field.a[i], field.b[i], h)
        e[i] = smaller(own, ceiling)
    # A sample is rounded once more, and so is the time at which it was asked for.
    return ceiling + rounding + bound.ROUNDING * (t + h) * (speed + defect + ceiling + rounding)


@inlined
def _sample(s: float, own: range, work: Workspace, out: Floats) -> None:
    """The step's curve at the share `s` of its length. A node at rest keeps its very value."""
    w1, w2, w3 = 3 * s * (1 - s) * (1 - s), 3 * s * s * (1 - s), s * s * s
    for i in own:
        p = work.curve[i]
        moved = w1 * (p[1] - p[0]) + w2 * (p[2] - p[0]) + w3 * (p[3] - p[0])
        out[i] = p[3] if s == 1 else p[0] + moved
