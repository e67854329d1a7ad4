"""Trajectories: what they keep."""

from ctwm_verify.claims import *
from ctwm_verify.engines.prover.hints import maximum_principle, picard_lindelof
from ctwm_verify.logic.paths import UNPINNED, mirrored
from ctwm_verify.theory.cohesion import everyone_is_cohesive
from ctwm_verify.theory.declaring import BOTH, UP, fact, within
from ctwm_verify.theory.links import med_keeps_order_within
from ctwm_verify.theory.median import med_in_cohesive_range, med_keeps_order, med_non_expansive


@lemma
def field_is_lipschitz(W: Weights, p: Opinions, q: Opinions) -> Formula:
    return abs((medians(W, p) - p) - (medians(W, q) - q)) <= 2 * distance(p, q)


@field_is_lipschitz.proof
def _(W: Weights, p: Opinions, q: Opinions) -> Outline:
    yield med_non_expansive(W, p, q)


@fact("solution-is-unique", title="There is one solution")
def solution_is_unique(W: Weights, x: Opinions) -> Formula:
    """Exactly one solution of $ẋ = Med(x) − x$ starts from each state."""
    return has_unique_solution(W, x)


@solution_is_unique.proof
def _(W: Weights, x: Opinions, p: Opinions, q: Opinions) -> Outline:
    yield from (picard_lindelof(x), field_is_lipschitz(W, p, q))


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


@cohesive_barrier.proof
def _(
    W: Weights, x: Opinions, γ: Strengths, u: Real, C: Nodes, b: Real, s: Time, t: Time
) -> Outline:
    path = trajectory(W, x, γ, u)
    for sign in BOTH:
        curve = path if sign == UP else mirrored(path)
        r, j, principle = maximum_principle(curve, C, sign * b, s, t)
        yield principle
        yield med_in_cohesive_range(W, path(r), C, path(r)[j], j)


@fact("cohesive-bound-persists", title="A cohesive set keeps its bounds")
def cohesive_bound_persists(W: Weights, x: Opinions, C: Nodes, b: Real) -> Statement:
    """Without pins, a bound that a cohesive set obeys at the start holds for ever."""
    for_ever = lambda sign: always(lambda t: within(sign, trajectory(W, x)(t), b, C))
    return given(cohesive=cohesive(W, C)).then(
        *(implies(within(sign, x, b, C), for_ever(sign)) for sign in BOTH)
    )


@cohesive_bound_persists.proof
def _(W: Weights, x: Opinions, C: Nodes, b: Real) -> Outline:
    yield cohesive_barrier(W, x, UNPINNED, 0, C, b, s=0)


@fact("flow-is-bounded", title="Trajectories are bounded")
def flow_is_bounded(W: Weights, x: Opinions) -> Formula:
    """No opinion ever gets further from 0 than the furthest at the start."""
    return always(lambda t: abs(trajectory(W, x)(t)) <= largest(abs(x)))


@flow_is_bounded.proof
def _(W: Weights, x: Opinions) -> Outline:
    yield everyone_is_cohesive(W)
    yield from (cohesive_bound_persists(W, x, EVERYONE, sign * largest(abs(x))) for sign in BOTH)


@fact("equilibrium-is-stable", title="Equilibria are stable")
def equilibrium_is_stable(
    W: Weights, x: Opinions, z: Opinions, ε: Real, s: Time, t: Time
) -> Statement:
    """A trajectory that is at most $ε$ above an equilibrium, or at most $ε$ below it, stays so."""
    path = trajectory(W, x)
    return given(rests=equilibrium(W, z), later=s <= t).then(
        implies(path(s) <= z + ε, path(t) <= z + ε), implies(path(s) >= z - ε, path(t) >= z - ε)
    )


@equilibrium_is_stable.proof
def _(W: Weights, x: Opinions, z: Opinions, ε: Real, s: Time, t: Time) -> Outline:
    path = trajectory(W, x)
    for sign in BOTH:
        gap = lambda t, sign=sign: sign * (path(t) - z)
        r, j, principle = maximum_principle(gap, EVERYONE, ε, s, t)
        yield principle
        yield med_keeps_order(W, *(path(r), z)[::sign], gap(r)[j], j)


@fact("flow-keeps-order", title="The flow keeps order, up to a constant")
def flow_keeps_order(W: Weights, x: Opinions, y: Opinions, A: Nodes, c: Real, t: Time) -> Statement:
    """If $x ≤ y + c$ on a set that no essential link leaves, their trajectories stay so."""
    return given(closed=closed(W, essential, A), ordered=at_most(x, y + c, among=A)).then(
        at_most(trajectory(W, x)(t), trajectory(W, y)(t) + c, among=A)
    )


@flow_keeps_order.proof
def _(W: Weights, x: Opinions, y: Opinions, A: Nodes, c: Real, t: Time) -> Outline:
    p, q = trajectory(W, x), trajectory(W, y)
    r, j, principle = maximum_principle(lambda t: p(t) - q(t), A, c, 0, t)
    yield principle
    yield med_keeps_order_within(W, p(r), q(r), p(r)[j] - q(r)[j], j, A)
