"""Proposition 14: pins steer every start to the target exactly when they meet each cohesive set."""

from typing import Literal

from ctwm_verify import theory
from ctwm_verify.claims import *
from ctwm_verify.theory import pins_every_cohesive_set
from proofs_checks.causes import EQUATION_2


def controllability(
    W: Weights, x: Opinions, γ: Strengths, u: Real, form: Literal["printed", "repaired"]
) -> Formula:
    steered = lambda start: converges_to(trajectory(W, start, γ, u, form=form), u)
    enough = pins_every_cohesive_set(W, γ)
    return implies(enough, steered(x)) & implies(~enough, ~steered(opinions(lambda j: u + 1)))


@claim(
    "proposition-14",
    title="Proposition 14",
    where="Section 4 and Appendix F",
    cites=["proposition-10", "lemma-19.invariance", "lemma-19.1", "lemma-19.2", "lemma-20.2"],
    cause=EQUATION_2,
)
def pinning(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Formula:
    """Under equation (2), every start tends to the target $u$ exactly when each cohesive set has a
    pinned node. If one has none, the start where everyone holds $u + 1$ does not.
    """
    return controllability(W, x, γ, u, "printed")


@pinning.repaired
def repaired_pinning(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Formula:
    """The same, with equation (2) corrected."""
    return controllability(W, x, γ, u, "repaired")


@claim(
    "proposition-14.bound",
    title="Proposition 14's proof, the exponential bound",
    where="Appendix F",
    kind="step",
)
def exponential_bound(W: Weights, γ: Strengths, u: Real, a: Real, i: Node, t: Time) -> Statement:
    """In the system that Appendix F analyses, let everyone start at $a > u$. Then
    $x_i(t) ≤ γ_i u + (1 − γ_i) a + e^(−t) (γ_i a − γ_i u)$.
    """
    aim = blend(γ[i], u, a)
    path = trajectory(W, opinions(lambda j: a), γ, u)
    return given(above_target=a > u).then(path(t)[i] <= aim + decayed(a - aim, t))


@claim("proposition-14.equilibria", title="Proposition 14 at equilibrium", kind="addition")
def only_equilibrium(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Statement:
    """If each cohesive set has a pinned node, consensus at $u$ is the only equilibrium of the
    corrected equation (2).
    """
    return given(
        pins=pins_every_cohesive_set(W, γ),
        at_rest=forall(lambda i: blend(γ[i], u, med(W, x, i)) == x[i]),
    ).then(x == u)


pinned_lipschitz = include(theory.pinned_lipschitz)
