"""Lemma 18: in the downward class, a maximal cohesive set's highest opinion falls for good."""

from ctwm_verify.claims import *
from ctwm_verify.theory import pushed_down


@claim(
    "lemma-18",
    title="Lemma 18",
    where="Appendix D",
    cites=["lemma-15", "lemma-2.2", "lemma-16", "proposition-10"],
)
def downward(W: Weights, x: Opinions, M: Nodes) -> Statement:
    """If $M$ puts $x$ in the downward class, then at some time the highest opinion in $M$ is
    strictly lower than at the start, and it never rises back.
    """
    top = lambda t: largest(trajectory(W, x)(t), M)
    for_good = lambda τ: always(lambda t: top(t) <= top(τ), since=τ)
    return given(downward=pushed_down(W, x, M)).then(
        sometime(lambda τ: (top(τ) < largest(x, M)) & for_good(τ))
    )
