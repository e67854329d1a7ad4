"""The hints and checks for lemma_20_1.py."""

from collections.abc import Callable
from typing import Literal

from ctwm_verify import theory
from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, identity, solves
from proofs_checks.lemma_20_1 import followers, repaired_followers


def followers_outline(form: Literal["printed", "repaired"]) -> Callable[..., Outline]:
    """The proof does not look at the pinned nodes' equations, so it serves both forms."""

    def roof(path: Trajectory, M: Real, T: Time) -> Real:
        return maximum(M, largest(path(T)))

    def pinned_stay_below(path: Trajectory, M: Real, T: Time) -> Formula:
        return always(lambda t: at_most(path(t), M, among=theory.pinned(path.strengths)), since=T)

    @lemma
    def roofed(W: Weights, x: Opinions, γ: Strengths, u: Real, M: Real, T: Time) -> Statement:
        path = trajectory(W, x, γ, u, form=form)
        return given(pinned=pinned_stay_below(path, M, T)).then(
            always(lambda t: path(t) <= roof(path, M, T), since=T)
        )

    roofed.key += f"-{form}"

    @roofed.proof
    def _(W: Weights, x: Opinions, γ: Strengths, u: Real, M: Real, T: Time) -> Outline:
        path = trajectory(W, x, γ, u, form=form)
        t = some(~always(lambda t: path(t) <= roof(path, M, T), since=T))
        r, j, principle = maximum_principle(path, EVERYONE, roof(path, M, T), T, t)
        yield from (principle, theory.everyone_is_cohesive(W))
        yield theory.med_in_cohesive_range(W, path(r), EVERYONE, path(r)[j], j)

    @lemma
    def held_up(
        W: Weights, x: Opinions, γ: Strengths, u: Real, M: Real, T: Time, i: Node
    ) -> Statement:
        path = trajectory(W, x, γ, u, form=form)
        z = ceiling(path, M)
        return given(pinned=pinned_stay_below(path, M, T), high=z[i] > M).then(
            (γ[i] == 0) & (z[i] <= med(W, z, i))
        )

    held_up.key += f"-{form}"

    @held_up.proof
    def _(W: Weights, x: Opinions, γ: Strengths, u: Real, M: Real, T: Time, i: Node) -> Outline:
        path = trajectory(W, x, γ, u, form=form)
        z = ceiling(path, M)
        ε = (z[i] - if_else(γ[i] > 0, M, med(W, z, i))) / 4
        t, step = fluctuation(path, M, roof(path, M, T), T, ε, i)
        yield from (step, roofed(W, x, γ, u, M, T), theory.med_keeps_order(W, path(t), z, ε, i))

    def outline(W: Weights, x: Opinions, γ: Strengths, u: Real, M: Real, T: Time) -> Outline:
        yield held_up(W, x, γ, u, M, T)
        yield theory.top_gives_way(W, ceiling(trajectory(W, x, γ, u, form=form), M), γ, M)

    return outline


followers.proof(followers_outline("printed"))
repaired_followers.proof(followers_outline("repaired"))


@followers.check
def comparison_bound() -> Findings:
    import sympy

    t = sympy.Symbol("t", positive=True)
    M, start = sympy.symbols("M x_0", real=True)
    bound = M + sympy.exp(-t) * (start - M)
    yield solves("the comparison curve", bound, lambda x: M - x, t, start)
    yield identity("it tends to M", sympy.limit(bound, t, sympy.oo), M)
