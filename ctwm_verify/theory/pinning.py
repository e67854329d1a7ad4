"""Pinned trajectories."""

from ctwm_verify.claims import *
from ctwm_verify.engines.prover.hints import blend_slope, fluctuation, tail_bounds
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.theory.cohesion import everyone_is_cohesive
from ctwm_verify.theory.declaring import BOTH, DOWN, UP, both_ways, fact
from ctwm_verify.theory.flow import cohesive_barrier
from ctwm_verify.theory.median import med_keeps_order, med_non_expansive


def pinned(γ: Opinions) -> Nodes:
    return where(lambda j: γ[j] > 0)


@definition("every cohesive set has a node with {} > 0")
def pins_every_cohesive_set(W: Weights, γ: Strengths) -> Formula:
    return forall_sets(lambda C: implies(cohesive(W, C), exists(lambda j: γ[j] > 0, among=C)))


@fact("pinned-lipschitz", title="The pinned system is Lipschitz")
def pinned_lipschitz(
    W: Weights, x: Opinions, y: Opinions, γ: Strengths, u: Real, i: Node
) -> Formula:
    """Both forms of equation (2) have a Lipschitz right-hand side, with constant 2, so their
    solutions exist and are unique too.
    """
    fields = (trajectory(W, x, γ, u, form=form).field for form in ("printed", "repaired"))
    return all_of(*(abs(field(x, i) - field(y, i)) <= 2 * distance(x, y) for field in fields))


@pinned_lipschitz.proof
def _(W: Weights, x: Opinions, y: Opinions, γ: Strengths, u: Real, i: Node) -> Outline:
    yield med_non_expansive(W, x, y, i)
    for p, q in ((x, y), (y, x)):
        yield blend_slope(γ[i], u, med(W, p, i), med(W, q, i))
        yield blend_slope(γ[i], u, med(W, p, i) - p[i], med(W, q, i) - q[i])


@both_ways
def outermost_give_way(sign: int) -> Lemma:
    """If every node beyond u aims at least as far out as it is, the outermost are cohesive."""

    def held(W: Weights, z: Opinions, γ: Strengths, u: Real) -> Formula:
        aims_out = lambda i: sign * z[i] <= sign * blend(γ[i], u, med(W, z, i))
        return forall(lambda i: (sign * z[i] <= sign * u) | aims_out(i))

    @lemma
    def outermost_give_way(W: Weights, z: Opinions, γ: Strengths, u: Real) -> Statement:
        return given(pins=pins_every_cohesive_set(W, γ), held=held(W, z, γ, u)).then(
            sign * z <= sign * u
        )

    @outermost_give_way.proof
    def _(W: Weights, z: Opinions, γ: Strengths, u: Real) -> Outline:
        """Neither a pinned node of the top set, nor one that gives it under half, is held."""
        top = at_or_above(sign * z, largest(sign * z))
        pin = some(exists(lambda j: γ[j] > 0, among=top))
        loose = some(~forall(lambda i: mass(W, i, top) >= HALF, among=top))
        yield instance(pins_every_cohesive_set(W, γ), top)
        yield from (instance(held(W, z, γ, u), node) for node in (pin, loose))

    return outermost_give_way


@fact("top-gives-way", title="With enough pins, the top gives way")
def top_gives_way(W: Weights, z: Opinions, γ: Strengths, u: Real) -> Statement:
    """Let each cohesive set have a pinned node. If no node above the target is pulled down, then
    there is no node above it.
    """
    held = lambda i: (z[i] <= u) | (z[i] <= blend(γ[i], u, med(W, z, i)))
    return given(pins=pins_every_cohesive_set(W, γ), held=forall(held)).then(z <= u)


@top_gives_way.proof
def _(W: Weights, z: Opinions, γ: Strengths, u: Real) -> Outline:
    yield outermost_give_way[UP](W, z, γ, u)


@fact("pinned-equilibrium", title="Enough pins leave one equilibrium")
def pinned_equilibrium(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Statement:
    """If each cohesive set has a pinned node, only consensus at the target rests."""
    return given(
        pins=pins_every_cohesive_set(W, γ),
        at_rest=forall(lambda i: blend(γ[i], u, med(W, x, i)) == x[i]),
    ).then(x == u)


@pinned_equilibrium.proof
def _(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Outline:
    yield from (outermost_give_way[sign](W, x, γ, u) for sign in (UP, DOWN))


@both_ways
def ends_at_target(sign: int) -> Lemma:
    """With equation (2) corrected, no opinion ends beyond u."""

    def outermost(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Opinions:
        return ceiling(lambda t: sign * trajectory(W, x, γ, u)(t), sign * u)

    @lemma
    def aims_outward(W: Weights, x: Opinions, γ: Strengths, u: Real, i: Node) -> Statement:
        z = outermost(W, x, γ, u)
        return given(beyond=z[i] > sign * u).then(
            z[i] <= sign * blend(γ[i], u, med(W, sign * z, i))
        )

    aims_outward.key += "-up" if sign == UP else "-down"

    @aims_outward.proof
    def _(W: Weights, x: Opinions, γ: Strengths, u: Real, i: Node) -> Outline:
        path, z = trajectory(W, x, γ, u), outermost(W, x, γ, u)
        curve, roof = lambda t: sign * path(t), maximum(sign * u, largest(sign * x))
        ε = (z[i] - sign * blend(γ[i], u, med(W, sign * z, i))) / 4
        t, step = fluctuation(curve, sign * u, roof, 0, ε, i)
        escape = some(~always(lambda t: curve(t) <= roof))
        yield from (step, everyone_is_cohesive(W))
        yield cohesive_barrier(W, x, γ, u, EVERYONE, sign * roof, 0, escape)
        yield med_keeps_order(W, *(path(t), sign * z)[::sign], ε, i)
        both = med(W, path(t), i), med(W, sign * z, i)
        yield from (blend_slope(γ[i], u, *both), blend_slope(γ[i], u, *both[::-1]))

    @lemma
    def ends_at_target(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Statement:
        return given(pins=pins_every_cohesive_set(W, γ)).then(outermost(W, x, γ, u) <= sign * u)

    @ends_at_target.proof
    def _(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Outline:
        yield aims_outward(W, x, γ, u)
        yield outermost_give_way[sign](W, sign * outermost(W, x, γ, u), γ, u)

    return ends_at_target


@fact("pins-steer", title="Enough pins steer everyone")
def pins_steer(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Statement:
    """If each cohesive set has a pinned node, every opinion tends to the target."""
    return given(pins=pins_every_cohesive_set(W, γ)).then(converges_to(trajectory(W, x, γ, u), u))


@pins_steer.proof
def _(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Outline:
    yield from (ends_at_target[sign](W, x, γ, u) for sign in BOTH)


@lemma
def resisting_node(W: Weights, γ: Strengths, u: Real, C: Nodes, t: Time) -> Statement:
    state = trajectory(W, opinions(lambda j: u + 1), γ, u)(t)
    return given(cohesive=cohesive(W, C), unpinned=~exists(lambda j: γ[j] > 0, among=C)).then(
        state >= indicator(C) + u, state <= u + 1
    )


@resisting_node.proof
def _(W: Weights, γ: Strengths, u: Real, C: Nodes, t: Time) -> Outline:
    start = opinions(lambda j: u + 1)
    yield everyone_is_cohesive(W)
    yield from (cohesive_barrier(W, start, γ, u, EVERYONE, b, 0, t) for b in (u, u + 1))
    yield cohesive_barrier(W, start, γ, u, C, u + 1, 0, t)


@fact("unpinned-set-resists", title="A cohesive set with no pin resists")
def unpinned_set_resists(W: Weights, γ: Strengths, u: Real, C: Nodes) -> Statement:
    """If a cohesive set has no pinned node, consensus at $u + 1$ is not steered to $u$."""
    path = trajectory(W, opinions(lambda j: u + 1), γ, u)
    return given(cohesive=cohesive(W, C), unpinned=~exists(lambda j: γ[j] > 0, among=C)).then(
        ~converges_to(path, u)
    )


@unpinned_set_resists.proof
def _(W: Weights, γ: Strengths, u: Real, C: Nodes) -> Outline:
    yield resisting_node(W, γ, u, C)
    path = trajectory(W, opinions(lambda j: u + 1), γ, u)
    yield tail_bounds(path, indicator(C) + u, u + 1, floor=u)
