"""Lemma 17: in the upward class, a cohesive set's lowest opinion rises for good."""

from ctwm_verify.claims import (
    Node,
    Nodes,
    Opinions,
    Outline,
    Real,
    Statement,
    Time,
    Weights,
    always,
    at_most,
    claim,
    cohesive,
    given,
    leader,
    lemma,
    med,
    smallest,
    some,
    sometime,
    trajectory,
)
from ctwm_verify.engines.prover.hints import integrating_factor
from ctwm_verify.engines.prover.lemmas import Lemma
from proofs_checks.lemma_15 import pushed_up
from proofs_checks.median_facts import median_in_range, order
from proofs_checks.notions import DOWN, both_ways
from proofs_checks.proposition_10 import bound_persists, invariance


@both_ways
def rests_on_the_edge(sign: int) -> Lemma:
    """A member that is at the edge of its cohesive set's range at time 1 has rested there."""

    @lemma
    def rests_on_the_edge(W: Weights, x: Opinions, C: Nodes, b: Real, i: Node) -> Statement:
        later = trajectory(W, x)(1)
        return given(
            cohesive=cohesive(W, C) & C.has(i),
            bounded=at_most(sign * x, b, among=C),
            on_the_edge=sign * later[i] >= b,
        ).then(sign * x[i] == b, sign * med(W, x, i) == b, sign * med(W, later, i) >= b)

    @rests_on_the_edge.proof
    def _(W: Weights, x: Opinions, C: Nodes, b: Real, i: Node, r: Time) -> Outline:
        path = trajectory(W, x)
        yield integrating_factor(lambda t: sign * path(t), i, b, 1)
        yield bound_persists[sign](W, x, C, b)
        yield median_in_range[sign](W, path(r), C, b, i)
        yield order(W, x, path(0), 0, i)
        yield order(W, path(0), x, 0, i)

    return rests_on_the_edge


@lemma
def lowest_is_pulled_up(W: Weights, x: Opinions, C: Nodes, i: Node) -> Statement:
    return given(upward=pushed_up(W, x, C), lowest=C.has(i) & (x[i] == smallest(x, C))).then(
        med(W, x, i) > x[i]
    )


@lemma
def lifted_by_time_one(W: Weights, x: Opinions, C: Nodes) -> Statement:
    return given(upward=pushed_up(W, x, C)).then(smallest(trajectory(W, x)(1), C) > smallest(x, C))


@lifted_by_time_one.proof
def _(W: Weights, x: Opinions, C: Nodes) -> Outline:
    lowest = leader(-trajectory(W, x)(1), C)
    yield rests_on_the_edge[DOWN](W, x, C, -smallest(x, C), lowest)
    yield lowest_is_pulled_up(W, x, C, lowest)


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


@upward.proof
def _(W: Weights, x: Opinions, C: Nodes) -> Outline:
    floor = lambda t: smallest(trajectory(W, x)(t), C)
    yield lifted_by_time_one(W, x, C)
    yield invariance(W, x, C, 1, some(~always(lambda t: floor(t) >= floor(1), since=1)))
