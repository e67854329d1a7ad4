"""Lemma 20(ii): if every cohesive set has a pin, no opinion ends above the target."""

from collections.abc import Iterator

from ctwm_verify.claims import (
    EVERYONE,
    Node,
    Opinions,
    Outline,
    Real,
    Statement,
    Strengths,
    Time,
    Weights,
    always,
    blend,
    claim,
    given,
    largest,
    lemma,
    maximum,
    med,
    some,
    trajectory,
)
from ctwm_verify.engines.prover.hints import blend_slope, fluctuation
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.engines.symbolic import Finding, identity, solves
from ctwm_verify.logic.paths import Trajectory, ceiling
from proofs_checks.causes import EQUATION_2
from proofs_checks.lemma_20_1 import top_gives_way
from proofs_checks.median_facts import order
from proofs_checks.notions import UP, both_ways, pins_every_cohesive_set, variant
from proofs_checks.proposition_10 import barrier, everyone_is_cohesive

WHERE = "Appendix F"


@both_ways
def ends_at_target(sign: int) -> Lemma:
    """With equation (2) corrected, no opinion ends beyond u."""

    def outermost(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Opinions:
        return ceiling(lambda t: sign * trajectory(W, x, γ, u)(t), sign * u)

    @variant("up" if sign == UP else "down")
    def aims_outward(W: Weights, x: Opinions, γ: Strengths, u: Real, i: Node) -> Statement:
        z = outermost(W, x, γ, u)
        return given(beyond=z[i] > sign * u).then(
            z[i] <= sign * blend(γ[i], u, med(W, sign * z, i))
        )

    @aims_outward.proof
    def _(W: Weights, x: Opinions, γ: Strengths, u: Real, i: Node) -> Outline:
        path, z = trajectory(W, x, γ, u), outermost(W, x, γ, u)
        curve, roof = lambda t: sign * path(t), maximum(sign * u, largest(sign * x))
        ε = (z[i] - sign * blend(γ[i], u, med(W, sign * z, i))) / 4
        t, step = fluctuation(curve, sign * u, roof, 0, ε, i)
        escape = some(~always(lambda t: curve(t) <= roof))
        yield from (step, everyone_is_cohesive(W))
        yield barrier[sign](W, x, γ, u, EVERYONE, roof, 0, escape)
        yield order(W, *(path(t), sign * z)[::sign], ε, i)
        both = med(W, path(t), i), med(W, sign * z, i)
        yield from (blend_slope(γ[i], u, *both), blend_slope(γ[i], u, *both[::-1]))

    @lemma
    def ends_at_target(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Statement:
        return given(pins=pins_every_cohesive_set(W, γ)).then(outermost(W, x, γ, u) <= sign * u)

    @ends_at_target.proof
    def _(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Outline:
        yield aims_outward(W, x, γ, u)
        yield top_gives_way[sign](W, sign * outermost(W, x, γ, u), γ, u)

    return ends_at_target


def all_end_below(W: Weights, path: Trajectory, T: Time) -> Statement:
    top = lambda t: largest(path(t))
    return given(
        pins=pins_every_cohesive_set(W, Strengths.of(path.strengths)),
        top_never_rises=always(lambda s: always(lambda t: top(t) <= top(s), since=s), since=T),
        target_below_top=path.target <= top(T),
    ).then(ceiling(path, path.target) <= path.target)


@claim("lemma-20.2", title="Lemma 20(ii)", where=WHERE, cites=["lemma-20.1"], cause=EQUATION_2)
def everyone(W: Weights, x: Opinions, γ: Strengths, u: Real, T: Time) -> Statement:
    """Let every cohesive set have a pinned node. Under equation (2), if the highest opinion is at
    least $u$ at time $T$ and never rises after it, then every node has $limsup x_i ≤ u$.
    """
    return all_end_below(W, trajectory(W, x, γ, u, form="printed"), T)


@everyone.repaired
def repaired_everyone(W: Weights, x: Opinions, γ: Strengths, u: Real, T: Time) -> Statement:
    """The same, with equation (2) corrected. The proof needs neither hypothesis on the highest
    opinion.
    """
    return all_end_below(W, trajectory(W, x, γ, u), T)


@repaired_everyone.proof
def _(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Outline:
    yield ends_at_target[UP](W, x, γ, u)


@repaired_everyone.check
def recursion() -> Iterator[Finding]:
    import sympy

    u, M, start = sympy.symbols("u M_0 x_0", real=True)
    γ, t, ratio = sympy.symbols("gamma t r", positive=True)
    k = sympy.Symbol("k", integer=True, nonnegative=True)
    aim, closed_form = γ * u + (1 - γ) * M, u + (M - u) * (1 - γ / 2) ** k
    step = lambda bound: (1 - γ / 2) * bound + γ / 2 * u
    curve = aim + (start - aim) * sympy.exp(-t)
    yield solves("the comparison curve of a pinned node", curve, lambda x: aim - x, t, start)
    yield identity("the chosen ε gives M₁", aim + γ / 2 * (M - u), step(M))
    yield identity("the closed form starts at M₀", closed_form.subs(k, 0), M)
    following, image = (
        bound.subs(γ, 2 - 2 * ratio) for bound in (closed_form.subs(k, k + 1), step(closed_form))
    )
    yield identity("it obeys the recursion", following, image)
