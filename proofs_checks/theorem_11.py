"""Theorem 11: every trajectory converges. Throughout, z is one of its ω-limit points."""

from ctwm_verify.claims import (
    EVERYONE,
    Formula,
    Nodes,
    Opinions,
    Outline,
    Real,
    Statement,
    Weights,
    always,
    at_most,
    claim,
    cohesive,
    converges_to,
    distance,
    equilibrium,
    exists_set,
    given,
    largest,
    lemma,
    some,
    sometime,
    trajectory,
)
from ctwm_verify.engines.prover.hints import limit_point, tail_bounds
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.kernel.analysis import limit_point_of
from ctwm_verify.logic.paths import UNPINNED, Trajectory, ceiling, mirrored
from ctwm_verify.logic.symbols import Number
from proofs_checks.lemma_15 import pushed_down, pushed_up, two_classes
from proofs_checks.lemma_17 import lifted_by_time_one
from proofs_checks.lemma_18 import lowered_by_time_one
from proofs_checks.notions import DOWN, UP, both_ways, in_x_eq, literally_in_x_eq
from proofs_checks.proposition_10 import barrier, bound_persists, everyone_is_cohesive
from proofs_checks.theorem_09 import equilibria, stays_near


def comes_near(path: Trajectory, z: Opinions, ε: Real, since: Number = 0) -> Formula:
    return sometime(lambda t: abs(path(t) - z) <= ε, since=since)


def settles_near(path: Trajectory, z: Opinions, ε: Real) -> Formula:
    return sometime(lambda T: always(lambda t: abs(path(t) - z) <= ε, since=T))


@lemma
def bounded(W: Weights, x: Opinions) -> Formula:
    return always(lambda t: abs(trajectory(W, x)(t)) <= largest(abs(x)))


@bounded.proof
def _(W: Weights, x: Opinions) -> Outline:
    yield everyone_is_cohesive(W)
    for sign in (UP, DOWN):
        yield bound_persists[sign](W, x, EVERYONE, largest(abs(x)))


@both_ways
def no_progress(sign: int) -> Lemma:
    """From z, no cohesive set narrows its range: the trajectory could then not return to z."""

    @lemma
    def no_progress(W: Weights, x: Opinions, C: Nodes) -> Statement:
        z = limit_point_of(x)
        return given(cohesive=cohesive(W, C)).then(
            largest(sign * trajectory(W, z)(1), C) >= largest(sign * z, C)
        )

    @no_progress.proof
    def _(W: Weights, x: Opinions, C: Nodes) -> Outline:
        path, onward = trajectory(W, x), trajectory(W, limit_point_of(x))
        lower = largest(sign * onward(1), C)
        ε = (largest(sign * onward.start, C) - lower) / 3
        s = some(comes_near(path, onward(1), ε))
        t = some(comes_near(path, onward(0), ε, since=s))
        yield bounded(W, x)
        yield limit_point(x, largest(abs(x)), 1, ε, 0)
        yield limit_point(x, largest(abs(x)), 0, ε, s)
        yield barrier[sign](W, x, UNPINNED, 0, C, lower + ε, s, t)

    return no_progress


@lemma
def limit_point_rests(W: Weights, x: Opinions) -> Formula:
    return equilibrium(W, limit_point_of(x))


@limit_point_rests.proof
def _(W: Weights, x: Opinions) -> Outline:
    z = limit_point_of(x)
    C = some(exists_set(lambda C: pushed_up(W, z, C)))
    M = some(exists_set(lambda M: pushed_down(W, z, M)))
    yield from (equilibria(W, z), two_classes(W, z))
    yield from (lifted_by_time_one(W, z, C), no_progress[DOWN](W, x, C))
    yield from (lowered_by_time_one(W, z, M), no_progress[UP](W, x, M))


@lemma
def settles(W: Weights, x: Opinions, ε: Real) -> Statement:
    return given(positive=ε > 0).then(settles_near(trajectory(W, x), limit_point_of(x), ε))


@settles.proof
def _(W: Weights, x: Opinions, ε: Real) -> Outline:
    path, z = trajectory(W, x), limit_point_of(x)
    s = some(comes_near(path, trajectory(W, z)(0), ε))
    t = some(~always(lambda t: abs(path(t) - z) <= ε, since=s))
    yield from (bounded(W, x), limit_point(x, largest(abs(x)), 0, ε, 0), limit_point_rests(W, x))
    for sign in (UP, DOWN):
        yield stays_near[sign](W, x, z, ε, s, t)


@lemma
def ends_near(W: Weights, x: Opinions, ε: Real) -> Statement:
    path, z = trajectory(W, x), limit_point_of(x)
    return given(positive=ε > 0).then(
        abs(path.limit - z) <= ε,
        ceiling(path, path.limit) <= z + ε,
        ceiling(mirrored(path), -path.limit) <= -z + ε,
    )


@ends_near.proof
def _(W: Weights, x: Opinions, ε: Real) -> Outline:
    path, z = trajectory(W, x), limit_point_of(x)
    T = some(settles_near(path, z, ε))
    yield settles(W, x, ε)
    yield tail_bounds(path, z - ε, z + ε, T, floor=path.limit)
    yield tail_bounds(mirrored(path), -z - ε, -z + ε, T, floor=-path.limit)


@lemma
def ends_at_limit_point(W: Weights, x: Opinions) -> Formula:
    path = trajectory(W, x)
    return (path.limit == limit_point_of(x)) & converges_to(path, path.limit)


@ends_at_limit_point.proof
def _(W: Weights, x: Opinions) -> Outline:
    path, z = trajectory(W, x), limit_point_of(x)
    yield ends_near(W, x, distance(path.limit, z) / 2)
    yield ends_near(W, x, largest(ceiling(path, path.limit) - z) / 2)
    yield ends_near(W, x, largest(ceiling(mirrored(path), -path.limit) + z) / 2)


@lemma
def approaches_its_limit(W: Weights, x: Opinions, ε: Real) -> Statement:
    path = trajectory(W, x)
    return given(positive=ε > 0).then(settles_near(path, path.limit, ε))


@approaches_its_limit.proof
def _(W: Weights, x: Opinions, ε: Real) -> Outline:
    yield from (settles(W, x, ε), ends_at_limit_point(W, x))


@lemma
def equal_states(W: Weights, y: Opinions, z: Opinions) -> Statement:
    return given(equal=y == z, rests=equilibrium(W, z)).then(equilibrium(W, y))


@claim(
    "theorem-11",
    title="Theorem 11",
    where="Section 3.2 and Appendix D",
    cites=[
        *("lemma-3", "lemma-6", "theorem-9.equilibria", "theorem-9.stability"),
        *("proposition-10", "lemma-15", "lemma-17", "lemma-18"),
    ],
)
def convergence(W: Weights, x: Opinions) -> Formula:
    """Every trajectory converges to a point of $X_(eq)$."""
    path = trajectory(W, x)
    return converges_to(path, path.limit) & in_x_eq(W, path.limit)


@convergence.proof
def _(W: Weights, x: Opinions) -> Outline:
    limit = trajectory(W, x).limit
    yield from (ends_at_limit_point(W, x), limit_point_rests(W, x))
    yield from (equal_states(W, limit, limit_point_of(x)), equilibria(W, limit))


@convergence.literal
def literal_convergence(W: Weights, x: Opinions) -> Formula:
    """The same, if $V$ does not count as cohesive."""
    path = trajectory(W, x)
    return converges_to(path, path.limit) & literally_in_x_eq(W, path.limit)


@both_ways
def bound_holds_in_the_limit(sign: int) -> Lemma:
    @lemma
    def bound_holds_in_the_limit(W: Weights, x: Opinions, C: Nodes, b: Real) -> Statement:
        return given(cohesive=cohesive(W, C), bounded=at_most(sign * x, b, among=C)).then(
            at_most(sign * trajectory(W, x).limit, b, among=C)
        )

    @bound_holds_in_the_limit.proof
    def _(W: Weights, x: Opinions, C: Nodes, b: Real) -> Outline:
        yield bound_persists[sign](W, x, C, b)
        yield approaches_its_limit(W, x, (largest(sign * trajectory(W, x).limit, C) - b) / 2)

    return bound_holds_in_the_limit
