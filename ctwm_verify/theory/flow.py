"""Trajectories: what they keep."""

from ctwm_verify.claims import *
from ctwm_verify.engines.prover.hints import by, picard_lindelof, short_time
from ctwm_verify.kernel.kinds import CLOCK
from ctwm_verify.theory.declaring import BOTH, UP, auxiliary, fact, within


@fact("solution-is-unique", title="There is one solution")
def solution_is_unique(W: Weights, x: Opinions) -> Formula:
    """Exactly one solution of $ẋ = Med(x) − x$ starts from each state."""
    return has_unique_solution(W, x)


@solution_is_unique.proof
def _(x: Opinions) -> Outline:
    yield picard_lindelof(x)


@fact("cohesive-barrier", title="A cohesive set is a barrier")
def cohesive_barrier(
    W: Weights, x: Opinions, γ: Strengths, u: Real, C: Nodes, b: Real, s: Time, t: Time
) -> Statement:
    """A bound that a cohesive set obeys at time $s$ holds at each later time, unless a member is
    pinned to a target beyond it.
    """
    path = trajectory(W, x, γ, u)

    def holds(sign: int) -> Formula:
        aims_within = forall(lambda j: implies(γ[j] > 0, u <= b if sign == UP else u >= b), among=C)
        return implies(aims_within & within(sign, path(s), b, C), within(sign, path(t), b, C))

    return given(cohesive=cohesive(W, C), later=s <= t).then(*map(holds, BOTH))


@fact("cohesive-bound-persists", title="A cohesive set keeps its bounds")
def cohesive_bound_persists(W: Weights, x: Opinions, C: Nodes, b: Real) -> Statement:
    """Without pins, a bound that a cohesive set obeys at the start holds for ever."""
    for_ever = lambda sign: always(lambda t: within(sign, trajectory(W, x)(t), b, C))
    return given(cohesive=cohesive(W, C)).then(
        *(implies(within(sign, x, b, C), for_ever(sign)) for sign in BOTH)
    )


@fact("flow-is-bounded", title="Trajectories are bounded")
def flow_is_bounded(W: Weights, x: Opinions) -> Formula:
    """No opinion ever gets further from 0 than the furthest at the start."""
    return always(lambda t: abs(trajectory(W, x)(t)) <= largest(abs(x)))


@fact("equilibrium-is-stable", title="Equilibria are stable")
def equilibrium_is_stable(
    W: Weights, x: Opinions, z: Opinions, ε: Real, s: Time, t: Time
) -> Statement:
    """A trajectory that is at most $ε$ above an equilibrium, or at most $ε$ below it, stays so."""
    path = trajectory(W, x)
    return given(rests=equilibrium(W, z), later=s <= t).then(
        implies(path(s) <= z + ε, path(t) <= z + ε), implies(path(s) >= z - ε, path(t) >= z - ε)
    )


@fact("flow-keeps-order", title="The flow keeps order, up to a constant")
def flow_keeps_order(W: Weights, x: Opinions, y: Opinions, A: Nodes, c: Real, t: Time) -> Statement:
    """If $x ≤ y + c$ on a set that no essential link leaves, their trajectories stay so."""
    return given(closed=closed(W, essential, A), ordered=at_most(x, y + c, among=A)).then(
        at_most(trajectory(W, x)(t), trajectory(W, y)(t) + c, among=A)
    )


@fact("flow-restarts", title="A trajectory may be restarted")
def flow_restarts(W: Weights, x: Opinions, s: Time, t: Time) -> Formula:
    """The trajectory from the state at time $s$ is the rest of the same trajectory."""
    path = trajectory(W, x)
    return trajectory(W, path(s))(t) == path(s + t)


@auxiliary
def lead_never_grows(
    W: Weights, x: Opinions, γ: Strengths, u: Opinions, h: Time, c: Real, t: Time
) -> Statement:
    path = trajectory(W, x, γ, u)
    lead = lambda sign: implies(sign * (path(h) - x) <= c, sign * (path(t + h) - path(t)) <= c)
    return given(positive=c >= 0).then(*map(lead, BOTH))


def top_speed(path: Trajectory, sign: int) -> Real:
    return maximum(0, largest(opinions(lambda j: sign * path.field(path.start, j))))


@fact("speed-never-rises", title="The greatest speed never rises")
def speed_never_rises(
    W: Weights, x: Opinions, γ: Strengths, u: Opinions, t: Time, i: Node
) -> Formula:
    """No opinion ever rises faster than the fastest does at the start, nor falls faster."""
    path = trajectory(W, x, γ, u)
    return all_of(*(sign * path.field(path(t), i) <= top_speed(path, sign) for sign in BOTH))


@speed_never_rises.proof
def _(W: Weights, x: Opinions, γ: Strengths, u: Opinions, t: Time, i: Node) -> Outline:
    """Else, for a pace in between and a small h, a step of h gains less from 0 than from t."""
    path, clock = trajectory(W, x, γ, u), Time(CLOCK)
    for sign in BOTH:
        pace = (sign * path.field(path(t), i) + top_speed(path, sign)) / 2
        early = short_time(sign * (path(clock) - x) - blend(clock, pace, 0))
        late = short_time(sign * (path(t) - path(t + clock)) + blend(clock, pace, 0))
        h = minimum(early[0], late[0])
        yield from (early[1], late[1], lead_never_grows(W, x, γ, u, h, blend(h, pace, 0), t))
        yield by("blend-share", h, 0, pace, 0)


@fact("speed-keeps-falling", title="The greatest speed keeps falling")
def speed_keeps_falling(W: Weights, x: Opinions, s: Time, t: Time, i: Node) -> Statement:
    """Without pins, no opinion moves faster than the fastest did at any earlier time."""
    path = trajectory(W, x)
    fastest = distance(medians(W, path(s)), path(s))
    return given(later=s <= t).then(abs(med(W, path(t), i) - path(t)[i]) <= fastest)


@speed_keeps_falling.proof
def _(W: Weights, x: Opinions, s: Time, t: Time, i: Node) -> Outline:
    onward = trajectory(W, trajectory(W, x)(s))
    yield speed_never_rises(W, onward.start, onward.strengths, onward.strengths, t - s, i)
    yield flow_restarts(W, x, s, t - s)


def sets_off(path: Trajectory, sign: int) -> Formula:
    """Whether nobody starts by falling; or by rising, if the sign is DOWN."""
    return forall(lambda j: sign * path.field(path.start, j) >= 0)


@auxiliary
def leaves_the_start(W: Weights, x: Opinions, γ: Strengths, u: Opinions, t: Time) -> Formula:
    path = trajectory(W, x, γ, u)
    return all_of(*(implies(sets_off(path, sign), sign * (path(t) - x) >= 0) for sign in BOTH))


@fact("flow-keeps-direction", title="A common direction is kept")
def flow_keeps_direction(
    W: Weights, x: Opinions, γ: Strengths, u: Opinions, s: Time, t: Time
) -> Statement:
    """If nobody starts by falling, nobody ever falls. The same goes for rising."""
    path = trajectory(W, x, γ, u)
    keeps = lambda sign: implies(sets_off(path, sign), sign * (path(t) - path(s)) >= 0)
    return given(later=s <= t).then(*map(keeps, BOTH))


@flow_keeps_direction.proof
def _(W: Weights, x: Opinions, γ: Strengths, u: Opinions, s: Time, t: Time) -> Outline:
    yield from (leaves_the_start(W, x, γ, u, t - s), lead_never_grows(W, x, γ, u, t - s, 0, s))
