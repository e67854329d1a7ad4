"""Lemma 20(i): if every cohesive set has a pin, a bound on the pinned nodes spreads to the rest."""

from ctwm_verify.claims import *
from ctwm_verify.theory import pinned, pins_every_cohesive_set

WHERE = "Appendix F"


def followers_end_below(W: Weights, path: Trajectory, M: Real, T: Time) -> Statement:
    P = pinned(path.strengths)
    return given(
        pins=pins_every_cohesive_set(W, Strengths.of(path.strengths)),
        pinned_stay_below=always(lambda t: at_most(path(t), M, among=P), since=T),
    ).then(at_most(ceiling(path, M), M, among=~P))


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
