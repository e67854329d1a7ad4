"""The compiled integrator: Taylor's method, with each switch of a median integrated through.

A switch costs work in its own row only, and leaves an error of the third order in the step.
Nothing here needs to be accurate for the bound to hold, for `bound` judges what comes out.

Every member of a team runs the same loop on its own nodes and takes the same decisions, so the
result does not depend on the number of threads.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.dynamics import bound
from ctwm_verify.dynamics.bound import Field, Step
from ctwm_verify.dynamics.cubics import THIRD, Cubics, hull, mean
from ctwm_verify.dynamics.medians import Rows
from ctwm_verify.dynamics.switches import Changes, Leaders, commit, elect, trace
from ctwm_verify.dynamics.system import Floats, Integers
from ctwm_verify.dynamics.team import LINE, Team, highest, meet
from ctwm_verify.runtime.compiled import entry_point, inlined, inner, raw
from ctwm_verify.runtime.lanes import LANES, lanes, larger, smaller

FIRST_STEP = 2.0**-6
LONGEST_STEP = 1.0  # the bound needs it, and every linear piece is then stable
_STUCK = 2.0**-24  # below this step the leaders may be wrong, and are found afresh

_SIZES, _DOUBT, _RADIUS, _MISS, _RATE = np.arange(5)  # the columns of a team's board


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
    """The memory that one team works in. Kernels cut it up, which is quicker than Python is."""

    floats: Floats
    cubics: Cubics
    integers: Integers
    nodes: NDArray[np.int32]

    @classmethod
    def of(cls, rows: Rows, members: int) -> "Workspace":
        n, slots = rows.size, len(rows.nodes)
        return cls(
            np.zeros(7 * n + slots + members * (3 * rows.longest + LINE)),
            np.empty((2 + members) * n, LANES),
            np.empty(5 * n + 2 * slots, np.int64),
            np.empty(n + slots, np.int32),
        )


@inlined
def _laid_out(
    work: Workspace, rows: Rows, x: Floats, leaders: Leaders, member: int, low: int
) -> tuple[Step, Changes, Floats, Cubics, Floats]:
    """The step, the member's changes, Taylor's four terms, and two arrays of the member's own."""
    n, slots, (floats, cubics, integers, nodes) = rows.size, rows.first[rows.size], work
    step = Step(
        starts=x,
        curves=cubics,
        stops=raw(floats, 4 * n),
        quartics=raw(floats, 5 * n),
        leaders=leaders.nodes,
        rows=raw(integers, 5 * n),
        times=raw(floats, 7 * n),
        slots=raw(integers, 5 * n + slots),
        nodes=raw(nodes, n),
        tubes=raw(cubics, n),
        slopes=raw(floats, 6 * n),
    )
    then = Leaders(
        slots=raw(integers, n),
        nodes=nodes,
        patterns=raw(integers, 2 * n),
        below=raw(integers, 3 * n),
        up_to=raw(integers, 4 * n),
    )
    room = raw(floats, 7 * n + slots + member * (3 * rows.longest + LINE))
    return step, raw(Changes(integers, then), low), floats, raw(cubics, (2 + member) * n), room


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
    n, sample_count = rows.size, len(times)
    rows, field, paths, times, work, team = raw((rows, field, paths, times, work, team), 0)
    low, high, board = team.cuts[member], team.cuts[member + 1], raw(team.board, member * LINE)
    for s in starts:
        if fuel <= 0:
            break
        t, h, worst = paths.time[s], paths.step[s], paths.bound[s]
        sampled, speed = paths.sampled[s], paths.speed[s]
        x, e, leaders = raw((paths.x, paths.errors, paths.leaders), s * n)
        step, changes, terms, cut, room = _laid_out(work, rows, x, leaders, member, low)
        step.rows[rows.first[low]] = -1
        while t < end and fuel > 0:
            fuel -= 1
            shortest = larger(t * 2.0**-40, 2.0**-40)
            later = smaller(t + larger(h, shortest), end)
            taken, changed, doubt, error = later - t, 0, 0.0, 0.0
            if (t == 0 or h <= _STUCK) and not field.averaging:
                meet(team, member)
                for i in range(low, high):
                    elect(rows, i, x, leaders.slots[i], leaders, i, room)
            for order in range(4):
                meet(team, member)
                _derive(rows, field, step, terms, order, low, high)
            size, fastest, pace = _predict(field, step, terms, n, taken, low, high)
            meet(team, member)
            if not field.averaging:
                changed, doubt = trace(rows, leaders, step, low, high, changes, room)
            board[_RADIUS] = bound.enclose(rows, field, step, e, taken, low, high)
            board[_MISS] = lanes(0, 0, doubt, doubt)
            if certify:
                meet(team, member)
                board[_RATE], board[_MISS], error = bound.judge(
                    rows, field, step, e, taken, low, high, cut, room
                )
            board[_SIZES] = lanes(size, fastest, pace, error)
            board[_DOUBT] = lanes(rows.doubtful[n], 0, 0, 0)
            meet(team, member)
            if highest(team, _DOUBT)[0]:
                fuel = 0
                break

            sizes, defect = highest(team, _SIZES), highest(team, _MISS) + 2 * highest(team, _RADIUS)
            size, fastest, pace, error = sizes[0], sizes[1], sizes[2], sizes[3]
            aim = tol / 2  # for the error that a step adds
            if certify:  # steps get more careful as the tolerance is used up
                left = larger(1 - error / (0.9 * tol), 0.004)
                aim = 0.3 * tol * left * left
            excess = taken * mean(defect) / larger(aim, size * 2.0**-49 + 1e-300)
            if excess <= 2 or h <= shortest:
                if certify:
                    tops = highest(team, _RATE), defect, error, size, pace
                    worst = larger(worst, bound.grow(field, step, e, t, taken, low, high, tops))
                while sampled < sample_count and times[sampled] <= later:
                    share = (times[sampled] - t) / taken
                    out = raw(paths.samples, (s * sample_count + sampled) * n)
                    bound.sample(rows, field, step, share, taken, low, high, out)
                    sampled += 1
                bound.sample(rows, field, step, 1.0, taken, low, high, x)
                commit(changes, changed, leaders)
                t, speed = later, fastest
            if t < end:
                factor = smaller(0.8 / np.sqrt(np.sqrt(excess)), 2.0 if excess < 1e-4 else 1.3)
                h = smaller(taken * larger(factor, 0.1), LONGEST_STEP)
        meet(team, member)
        if member == 0:
            paths.time[s], paths.step[s], paths.bound[s] = t, h, worst
            paths.sampled[s], paths.speed[s] = sampled, speed


@inner
def _derive(
    rows: Rows, field: Field, step: Step, terms: Floats, order: int, low: int, high: int
) -> None:
    """From the state's derivative of that `order` to the next, as long as nobody switches."""
    u = raw(terms, (order - 1) * rows.size) if order else step.starts
    out = raw(terms, order * rows.size)
    for i in range(low, high):
        pull = u[step.leaders[i]]
        if field.averaging:
            pull = 0.0
            for slot in range(rows.first[i], rows.first[i + 1]):
                pull += rows.shares[slot] * u[rows.nodes[slot]]
        out[i] = (0.0 if order else field.c[i]) + (field.a[i] * pull - field.b[i] * u[i])


@inner
def _predict(
    field: Field, step: Step, terms: Floats, n: int, h: float, low: int, high: int
) -> tuple[float, float, float]:
    """Make Taylor's polynomials. Return the largest opinion, velocity, and velocity of a curve."""
    first, second = h * lanes(0, THIRD, 2 * THIRD, 1), h * h * lanes(0, 0, 1 / 6, 1 / 2)
    third, fourth = h * h * h * lanes(0, 0, 0, 1 / 6), h * h * h * h / 24
    top = reach = lanes(0, 0, 0, 0)
    for i in range(low, high):
        move = terms[i] * first + terms[n + i] * second + terms[2 * n + i] * third
        step.curves[i] = curve = step.starts[i] + move
        step.stops[i], step.quartics[i] = curve[3], terms[3 * n + i] * fourth
        top = larger(top, abs(lanes(curve[0], curve[3], field.c[i], terms[i])))
        reach = larger(reach, abs(move))
    return larger(larger(top[0], top[1]), top[2]), top[3], 3 * hull(reach)[1] / h
