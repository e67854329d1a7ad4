"""Lemma 18: in the downward class, a maximal cohesive set's highest opinion falls for good."""

from ctwm_verify.claims import (
    Nodes,
    Opinions,
    Outline,
    Real,
    Statement,
    Weights,
    always,
    at_or_above,
    claim,
    forall,
    given,
    implies,
    largest,
    lemma,
    maximal_cohesive,
    med,
    some,
    sometime,
    trajectory,
)
from proofs_checks.lemma_15 import pushed_down
from proofs_checks.lemma_17 import rests_on_the_edge
from proofs_checks.notions import UP, self_supporting
from proofs_checks.proposition_10 import invariance


@lemma
def holders_and_outsiders(W: Weights, y: Opinions, M: Nodes, b: Real) -> Statement:
    """The members whose medians keep them at b or above are cohesive with the outsiders."""
    held = lambda i: implies(y[i] >= b, med(W, y, i) >= b)
    return given(maximal=maximal_cohesive(W, M), held=forall(held, among=M)).then(
        self_supporting(W, at_or_above(y, b) | ~M)
    )


@lemma
def lowered_by_time_one(W: Weights, x: Opinions, M: Nodes) -> Statement:
    return given(downward=pushed_down(W, x, M)).then(
        largest(trajectory(W, x)(1), M) < largest(x, M)
    )


@lowered_by_time_one.proof
def _(W: Weights, x: Opinions, M: Nodes) -> Outline:
    later, top = trajectory(W, x)(1), largest(x, M)
    yield rests_on_the_edge[UP](W, x, M, top)
    yield holders_and_outsiders(W, later, M, top)
    yield at_or_above(later, top) | ~M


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


@downward.proof
def _(W: Weights, x: Opinions, M: Nodes) -> Outline:
    top = lambda t: largest(trajectory(W, x)(t), M)
    yield lowered_by_time_one(W, x, M)
    yield invariance(W, x, M, 1, some(~always(lambda t: top(t) <= top(1), since=1)))
