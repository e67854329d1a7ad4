"""Lemma 17: in the upward class, a cohesive set's lowest opinion rises for good."""

from ctwm_verify.claims import *
from ctwm_verify.theory import pushed_up


@claim(
    "lemma-17",
    title="Lemma 17",
    where="Appendix D",
    cites=["lemma-15", "lemma-16", "proposition-10"],
)
def upward(W: Weights, x: Opinions, C: Nodes) -> Statement:
    """If $C$ puts $x$ in the upward class, then at some time the lowest opinion in $C$ is strictly
    higher than at the start, and it never falls back.
    """
    floor = lambda t: smallest(trajectory(W, x)(t), C)
    for_good = lambda τ: always(lambda t: floor(t) >= floor(τ), since=τ)
    return given(upward=pushed_up(W, x, C)).then(
        sometime(lambda τ: (floor(τ) > smallest(x, C)) & for_good(τ))
    )


@claim("lemma-17.mirror", title="Lemma 17, mirrored", where="Appendix D", cites=["lemma-17"])
def mirror_image(W: Weights, x: Opinions, C: Nodes) -> Statement:
    """If the single highest member of a cohesive set gives the other members more than $1/2$, then
    at some time the set's highest opinion is strictly lower than at the start, and it never rises
    back.
    """
    top = lambda t: largest(trajectory(W, x)(t), C)
    for_good = lambda τ: always(lambda t: top(t) <= top(τ), since=τ)
    return given(mirrored=pushed_up(W, -x, C)).then(
        sometime(lambda τ: (top(τ) < largest(x, C)) & for_good(τ))
    )
