"""Proposition 10: a cohesive set never widens its range of opinions."""

from ctwm_verify.claims import (
    EVERYONE,
    HALF,
    Cause,
    Formula,
    Node,
    Nodes,
    Opinions,
    Outline,
    Real,
    Statement,
    Strengths,
    Time,
    Weights,
    always,
    at_most,
    claim,
    cohesive,
    forall,
    given,
    implies,
    largest,
    lemma,
    mass,
    med,
    smallest,
    trajectory,
)
from ctwm_verify.engines.prover.hints import maximum_principle
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.logic.paths import UNPINNED
from proofs_checks.median_facts import median_in_range
from proofs_checks.notions import DOWN, UP, both_ways


@both_ways
def barrier(sign: int) -> Lemma:
    """The proposition for one bound, and for pinned nodes too if their target obeys the bound."""

    @lemma
    def barrier(
        W: Weights, x: Opinions, γ: Strengths, u: Real, C: Nodes, b: Real, s: Time, t: Time
    ) -> Statement:
        path = trajectory(W, x, γ, u)
        return given(
            cohesive=cohesive(W, C),
            target=forall(lambda j: implies(γ[j] > 0, sign * u <= b), among=C),
            later=s <= t,
            bounded=at_most(sign * path(s), b, among=C),
        ).then(at_most(sign * path(t), b, among=C))

    @barrier.proof
    def _(
        W: Weights, x: Opinions, γ: Strengths, u: Real, C: Nodes, b: Real, s: Time, t: Time
    ) -> Outline:
        path = trajectory(W, x, γ, u)
        r, j, principle = maximum_principle(lambda t: sign * path(t), C, b, s, t)
        yield principle
        yield median_in_range[sign](W, path(r), C, sign * path(r)[j], j)

    return barrier


@both_ways
def bound_persists(sign: int) -> Lemma:
    @lemma
    def bound_persists(W: Weights, x: Opinions, C: Nodes, b: Real) -> Statement:
        path = trajectory(W, x)
        return given(cohesive=cohesive(W, C), bounded=at_most(sign * x, b, among=C)).then(
            always(lambda t: at_most(sign * path(t), b, among=C))
        )

    @bound_persists.proof
    def _(W: Weights, x: Opinions, C: Nodes, b: Real) -> Outline:
        yield barrier[sign](W, x, UNPINNED, 0, C, b, s=0)

    return bound_persists


@lemma
def everyone_is_cohesive(W: Weights) -> Formula:
    return cohesive(W, EVERYONE)


@claim(
    "proposition-10",
    title="Proposition 10",
    where="Section 3.2 and Appendix C",
    cites=["theorem-8", "proposition-5"],
)
def invariance(W: Weights, x: Opinions, C: Nodes, s: Time, t: Time) -> Statement:
    """On a cohesive set the highest opinion never rises and the lowest never falls. So its
    opinions never leave an interval, finite or not, that holds them all.
    """
    path = trajectory(W, x)
    return given(cohesive=cohesive(W, C), later=s <= t).then(
        largest(path(t), C) <= largest(path(s), C), smallest(path(t), C) >= smallest(path(s), C)
    )


@invariance.proof
def _(W: Weights, x: Opinions, C: Nodes, s: Time, t: Time) -> Outline:
    for sign in (UP, DOWN):
        yield barrier[sign](W, x, UNPINNED, 0, C, largest(sign * trajectory(W, x)(s), C), s, t)


@claim(
    "proposition-10.step",
    title="Proposition 10's proof",
    where="Appendix C",
    kind="step",
    cause=Cause(
        title="Appendix C overlooks an outside weight of exactly 1/2",
        explanation=(
            "A member of a cohesive set may give exactly $1/2$ to outsiders. Some weighted medians "
            "may then lie outside the set's range, so Definition 1 alone does not give the bound."
        ),
        fix="Write $≤ 1/2$, and appeal to the tie-break of Definition 2.",
    ),
)
def outside_weight(W: Weights, C: Nodes, i: Node) -> Statement:
    """A member of a cohesive set gives less than $1/2$ to the nodes outside it."""
    return given(cohesive=cohesive(W, C), member=C.has(i)).then(mass(W, i, ~C) < HALF)


@outside_weight.repaired
def range_step(W: Weights, x: Opinions, C: Nodes, i: Node) -> Statement:
    """A member of a cohesive set gives at most $1/2$ to outsiders, and its median, with the
    tie-break, lies within the set's range of opinions.
    """
    m = med(W, x, i)
    return given(cohesive=cohesive(W, C), member=C.has(i)).then(
        mass(W, i, ~C) <= HALF, smallest(x, C) <= m, m <= largest(x, C)
    )
