"""Lemma 20(i): if every cohesive set has a pin, a bound on the pinned nodes spreads to the rest."""

from collections.abc import Callable, Iterator

from ctwm_verify.claims import (
    EVERYONE,
    HALF,
    Formula,
    Node,
    Opinions,
    Outline,
    Real,
    Statement,
    Strengths,
    Time,
    Weights,
    always,
    at_most,
    at_or_above,
    blend,
    claim,
    exists,
    forall,
    given,
    if_else,
    instance,
    largest,
    lemma,
    mass,
    maximum,
    med,
    some,
    trajectory,
)
from ctwm_verify.engines.prover.hints import fluctuation, maximum_principle
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.engines.symbolic import Finding, identity, solves
from ctwm_verify.logic.paths import Trajectory, ceiling
from ctwm_verify.model.pinned import Form
from proofs_checks.median_facts import median_in_range, order
from proofs_checks.notions import UP, both_ways, pinned, pins_every_cohesive_set, variant
from proofs_checks.proposition_10 import everyone_is_cohesive

WHERE = "Appendix F"


@both_ways
def top_gives_way(sign: int) -> Lemma:
    """If every node beyond u aims at least as far out as it is, the outermost are cohesive."""

    def held(W: Weights, z: Opinions, γ: Strengths, u: Real) -> Formula:
        aims_out = lambda i: sign * z[i] <= sign * blend(γ[i], u, med(W, z, i))
        return forall(lambda i: (sign * z[i] <= sign * u) | aims_out(i))

    @lemma
    def top_gives_way(W: Weights, z: Opinions, γ: Strengths, u: Real) -> Statement:
        return given(pins=pins_every_cohesive_set(W, γ), held=held(W, z, γ, u)).then(
            sign * z <= sign * u
        )

    @top_gives_way.proof
    def _(W: Weights, z: Opinions, γ: Strengths, u: Real) -> Outline:
        """Neither a pinned node of the top set, nor one that gives it under half, is held."""
        top = at_or_above(sign * z, largest(sign * z))
        pin = some(exists(lambda j: γ[j] > 0, among=top))
        loose = some(~forall(lambda i: mass(W, i, top) >= HALF, among=top))
        yield instance(pins_every_cohesive_set(W, γ), top)
        yield from (instance(held(W, z, γ, u), node) for node in (pin, loose))

    return top_gives_way


def followers_end_below(W: Weights, path: Trajectory, M: Real, T: Time) -> Statement:
    P = pinned(path.strengths)
    return given(
        pins=pins_every_cohesive_set(W, Strengths.of(path.strengths)),
        pinned_stay_below=always(lambda t: at_most(path(t), M, among=P), since=T),
    ).then(at_most(ceiling(path, M), M, among=~P))


def followers_outline(form: Form) -> Callable[..., Outline]:
    """The proof does not look at the pinned nodes' equations, so it serves both forms."""

    def roof(path: Trajectory, M: Real, T: Time) -> Real:
        return maximum(M, largest(path(T)))

    def pinned_stay_below(path: Trajectory, M: Real, T: Time) -> Formula:
        return always(lambda t: at_most(path(t), M, among=pinned(path.strengths)), since=T)

    @variant(form)
    def roofed(W: Weights, x: Opinions, γ: Strengths, u: Real, M: Real, T: Time) -> Statement:
        path = trajectory(W, x, γ, u, form=form)
        return given(pinned=pinned_stay_below(path, M, T)).then(
            always(lambda t: path(t) <= roof(path, M, T), since=T)
        )

    @roofed.proof
    def _(W: Weights, x: Opinions, γ: Strengths, u: Real, M: Real, T: Time) -> Outline:
        path = trajectory(W, x, γ, u, form=form)
        t = some(~always(lambda t: path(t) <= roof(path, M, T), since=T))
        r, j, principle = maximum_principle(path, EVERYONE, roof(path, M, T), T, t)
        yield from (principle, everyone_is_cohesive(W))
        yield median_in_range[UP](W, path(r), EVERYONE, path(r)[j], j)

    @variant(form)
    def held_up(
        W: Weights, x: Opinions, γ: Strengths, u: Real, M: Real, T: Time, i: Node
    ) -> Statement:
        path = trajectory(W, x, γ, u, form=form)
        z = ceiling(path, M)
        return given(pinned=pinned_stay_below(path, M, T), high=z[i] > M).then(
            (γ[i] == 0) & (z[i] <= med(W, z, i))
        )

    @held_up.proof
    def _(W: Weights, x: Opinions, γ: Strengths, u: Real, M: Real, T: Time, i: Node) -> Outline:
        path = trajectory(W, x, γ, u, form=form)
        z = ceiling(path, M)
        ε = (z[i] - if_else(γ[i] > 0, M, med(W, z, i))) / 4
        t, step = fluctuation(path, M, roof(path, M, T), T, ε, i)
        yield from (step, roofed(W, x, γ, u, M, T), order(W, path(t), z, ε, i))

    def outline(W: Weights, x: Opinions, γ: Strengths, u: Real, M: Real, T: Time) -> Outline:
        yield held_up(W, x, γ, u, M, T)
        yield top_gives_way[UP](W, ceiling(trajectory(W, x, γ, u, form=form), M), γ, M)

    return outline


@claim("lemma-20.1", title="Lemma 20(i)", where=WHERE)
def followers(W: Weights, x: Opinions, γ: Strengths, u: Real, M: Real, T: Time) -> Statement:
    """Let every cohesive set have a pinned node. Under equation (2), if the pinned nodes stay at
    or below $M$ from some time on, then each other node has $limsup x_i ≤ M$.
    """
    return followers_end_below(W, trajectory(W, x, γ, u, form="printed"), M, T)


@followers.repaired
def repaired_followers(
    W: Weights, x: Opinions, γ: Strengths, u: Real, M: Real, T: Time
) -> Statement:
    """The same, with equation (2) corrected."""
    return followers_end_below(W, trajectory(W, x, γ, u), M, T)


followers.proof(followers_outline("printed"))
repaired_followers.proof(followers_outline("repaired"))


@followers.check
def comparison_bound() -> Iterator[Finding]:
    import sympy

    t = sympy.Symbol("t", positive=True)
    M, start = sympy.symbols("M x_0", real=True)
    bound = M + sympy.exp(-t) * (start - M)
    yield solves("the comparison curve", bound, lambda x: M - x, t, start)
    yield identity("it tends to M", sympy.limit(bound, t, sympy.oo), M)
