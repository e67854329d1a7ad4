"""Lemma 20(ii): if every cohesive set has a pin, no opinion ends above the target."""

from ctwm_verify.claims import *
from ctwm_verify.theory import pins_every_cohesive_set
from proofs_checks.causes import EQUATION_2

WHERE = "Appendix F"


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
