"""Every trajectory converges. Throughout, z is one of its ω-limit points."""

from ctwm_verify.claims import *
from ctwm_verify.engines.prover.hints import integrating_factor, limit_point, tail_bounds
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.kernel.analysis import limit_point_of
from ctwm_verify.logic.paths import UNPINNED, mirrored
from ctwm_verify.logic.symbols import Number
from ctwm_verify.theory.declaring import DOWN, UP, auxiliary, both_ways, fact
from ctwm_verify.theory.equilibria import pushed_down, pushed_up, unrest_is_pushed
from ctwm_verify.theory.flow import (
    cohesive_barrier,
    cohesive_bound_persists,
    equilibrium_is_stable,
    flow_is_bounded,
)


@both_ways
def rests_on_the_edge(sign: int) -> Lemma:
    """A member that is at the edge of its cohesive set's range at time 1 has rested there."""

    @auxiliary
    def rests_on_the_edge(W: Weights, x: Opinions, C: Nodes, b: Real, i: Node) -> Statement:
        later = trajectory(W, x)(1)
        return given(
            cohesive=cohesive(W, C) & C.has(i),
            bounded=at_most(sign * x, b, among=C),
            on_the_edge=sign * later[i] >= b,
        ).then(sign * x[i] == b, sign * med(W, x, i) == b, sign * med(W, later, i) >= b)

    @rests_on_the_edge.proof
    def _(W: Weights, x: Opinions, C: Nodes, b: Real, i: Node) -> Outline:
        path = trajectory(W, x)
        yield integrating_factor(lambda t: sign * path(t), i, b, 1)
        yield cohesive_bound_persists(W, x, C, sign * b)

    return rests_on_the_edge


@fact("pushed-up-rises", title="A set that is pushed up rises")
def pushed_up_rises(W: Weights, x: Opinions, C: Nodes) -> Statement:
    """If a cohesive set is pushed up, its lowest opinion is strictly higher by time 1."""
    return given(upward=pushed_up(W, x, C)).then(smallest(trajectory(W, x)(1), C) > smallest(x, C))


@pushed_up_rises.proof
def _(W: Weights, x: Opinions, C: Nodes) -> Outline:
    lowest = leader(-trajectory(W, x)(1), C)
    yield rests_on_the_edge[DOWN](W, x, C, -smallest(x, C), lowest)


@fact("pushed-down-falls", title="A set that is pushed down falls")
def pushed_down_falls(W: Weights, x: Opinions, M: Nodes) -> Statement:
    """If a maximal cohesive set is pushed down, its highest opinion is strictly lower by time 1."""
    return given(downward=pushed_down(W, x, M)).then(
        largest(trajectory(W, x)(1), M) < largest(x, M)
    )


@pushed_down_falls.proof
def _(W: Weights, x: Opinions, M: Nodes) -> Outline:
    later, top = trajectory(W, x)(1), largest(x, M)
    yield rests_on_the_edge[UP](W, x, M, top)
    yield at_or_above(later, top) | ~M


def comes_near(path: Trajectory, z: Opinions, ε: Real, since: Number = 0) -> Formula:
    return sometime(lambda t: abs(path(t) - z) <= ε, since=since)


def settles_near(path: Trajectory, z: Opinions, ε: Real) -> Formula:
    return sometime(lambda T: always(lambda t: abs(path(t) - z) <= ε, since=T))


@both_ways
def no_progress(sign: int) -> Lemma:
    """From z, no cohesive set narrows its range: the trajectory could then not return to z."""

    @auxiliary
    def no_progress(W: Weights, x: Opinions, C: Nodes) -> Statement:
        z = limit_point_of(W, x)
        return given(cohesive=cohesive(W, C)).then(
            largest(sign * trajectory(W, z)(1), C) >= largest(sign * z, C)
        )

    @no_progress.proof
    def _(W: Weights, x: Opinions, C: Nodes) -> Outline:
        path, onward = trajectory(W, x), trajectory(W, limit_point_of(W, x))
        lower = largest(sign * onward(1), C)
        ε = (largest(sign * onward.start, C) - lower) / 3
        s = some(comes_near(path, onward(1), ε))
        t = some(comes_near(path, onward(0), ε, since=s))
        yield flow_is_bounded(W, x)
        yield limit_point(x, largest(abs(x)), 1, ε, 0)
        yield limit_point(x, largest(abs(x)), 0, ε, s)
        yield cohesive_barrier(W, x, UNPINNED, 0, C, sign * (lower + ε), s, t)

    return no_progress


@auxiliary
def limit_point_rests(W: Weights, x: Opinions) -> Formula:
    return equilibrium(W, limit_point_of(W, x))


@limit_point_rests.proof
def _(W: Weights, x: Opinions) -> Outline:
    z = limit_point_of(W, x)
    C = some(exists_set(lambda C: pushed_up(W, z, C)))
    M = some(exists_set(lambda M: pushed_down(W, z, M)))
    yield unrest_is_pushed(W, z)
    yield from (pushed_up_rises(W, z, C), no_progress[DOWN](W, x, C))
    yield from (pushed_down_falls(W, z, M), no_progress[UP](W, x, M))


@auxiliary
def settles(W: Weights, x: Opinions, ε: Real) -> Statement:
    return given(positive=ε > 0).then(settles_near(trajectory(W, x), limit_point_of(W, x), ε))


@settles.proof
def _(W: Weights, x: Opinions, ε: Real) -> Outline:
    path, z = trajectory(W, x), limit_point_of(W, x)
    s = some(comes_near(path, trajectory(W, z)(0), ε))
    t = some(~always(lambda t: abs(path(t) - z) <= ε, since=s))
    yield from (
        flow_is_bounded(W, x),
        limit_point(x, largest(abs(x)), 0, ε, 0),
        limit_point_rests(W, x),
    )
    yield equilibrium_is_stable(W, x, z, ε, s, t)


@auxiliary
def ends_near(W: Weights, x: Opinions, ε: Real) -> Statement:
    path, z = trajectory(W, x), limit_point_of(W, x)
    return given(positive=ε > 0).then(
        abs(path.limit - z) <= ε,
        ceiling(path, path.limit) <= z + ε,
        ceiling(mirrored(path), -path.limit) <= -z + ε,
    )


@ends_near.proof
def _(W: Weights, x: Opinions, ε: Real) -> Outline:
    path, z = trajectory(W, x), limit_point_of(W, x)
    T = some(settles_near(path, z, ε))
    yield settles(W, x, ε)
    yield tail_bounds(path, z - ε, z + ε, T, floor=path.limit)
    yield tail_bounds(mirrored(path), -z - ε, -z + ε, T, floor=-path.limit)


@auxiliary
def ends_at_limit_point(W: Weights, x: Opinions) -> Formula:
    path = trajectory(W, x)
    return (path.limit == limit_point_of(W, x)) & converges_to(path, path.limit)


@ends_at_limit_point.proof
def _(W: Weights, x: Opinions) -> Outline:
    path, z = trajectory(W, x), limit_point_of(W, x)
    yield ends_near(W, x, distance(path.limit, z) / 2)
    yield ends_near(W, x, largest(ceiling(path, path.limit) - z) / 2)
    yield ends_near(W, x, largest(ceiling(mirrored(path), -path.limit) + z) / 2)


@fact("flow-nears-limit", title="A trajectory ends near its limit")
def flow_nears_limit(W: Weights, x: Opinions, ε: Real) -> Statement:
    """From some time on, every opinion is within $ε > 0$ of its limit."""
    path = trajectory(W, x)
    return given(positive=ε > 0).then(settles_near(path, path.limit, ε))


@flow_nears_limit.proof
def _(W: Weights, x: Opinions, ε: Real) -> Outline:
    yield from (settles(W, x, ε), ends_at_limit_point(W, x))


@fact("flow-converges", title="Every trajectory converges")
def flow_converges(W: Weights, x: Opinions) -> Formula:
    """Every trajectory converges, and its limit is an equilibrium."""
    path = trajectory(W, x)
    return converges_to(path, path.limit) & equilibrium(W, path.limit)


@flow_converges.proof
def _(W: Weights, x: Opinions) -> Outline:
    yield from (ends_at_limit_point(W, x), limit_point_rests(W, x))
