"""The hints and checks for lemma_19.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from proofs_checks.lemma_19 import repaired_extremes, repaired_interval, repaired_one_side


@repaired_interval.proof
def _(W: Weights, x: Opinions, γ: Strengths, u: Real, a: Real, b: Real, t: Time) -> Outline:
    yield theory.everyone_is_cohesive(W)
    yield from (theory.cohesive_barrier(W, x, γ, u, EVERYONE, end, 0, t) for end in (a, b))


@repaired_extremes.proof
def _(W: Weights, x: Opinions, γ: Strengths, u: Real, s: Time, t: Time) -> Outline:
    yield theory.everyone_is_cohesive(W)
    for end in (largest, smallest):
        yield theory.cohesive_barrier(W, x, γ, u, EVERYONE, end(trajectory(W, x, γ, u)(s)), s, t)


@repaired_one_side.proof
def _(W: Weights, x: Opinions, γ: Strengths, u: Real, s: Time, t: Time) -> Outline:
    yield theory.everyone_is_cohesive(W)
    yield theory.cohesive_barrier(W, x, γ, u, EVERYONE, u, s, t)
