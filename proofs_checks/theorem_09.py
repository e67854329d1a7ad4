"""Theorem 9: the equilibria, and their stability."""

from ctwm_verify.claims import (
    EVERYONE,
    Formula,
    Opinions,
    Outline,
    Real,
    Statement,
    Time,
    Weights,
    always,
    claim,
    distance,
    equilibrium,
    given,
    iff,
    lemma,
    trajectory,
)
from ctwm_verify.engines.prover.hints import maximum_principle
from ctwm_verify.engines.prover.lemmas import Lemma
from proofs_checks.median_facts import order
from proofs_checks.notions import DOWN, UP, both_ways, in_x_eq, literally_in_x_eq


@claim(
    "theorem-9.equilibria", title="Theorem 9, equilibria", where="Section 3.2", cites=["lemma-2.2"]
)
def equilibria(W: Weights, x: Opinions) -> Formula:
    """$Med(x) = x$ exactly when, for every $r$, the nodes that hold the $r$ highest distinct
    opinions form a maximal cohesive set. These states make up $X_(eq)$.
    """
    return iff(equilibrium(W, x), in_x_eq(W, x))


@equilibria.literal
def literal_equilibria(W: Weights, x: Opinions) -> Formula:
    """The same, if $V$ does not count as cohesive."""
    return iff(equilibrium(W, x), literally_in_x_eq(W, x))


@both_ways
def stays_near(sign: int) -> Lemma:
    @lemma
    def stays_near(W: Weights, x: Opinions, z: Opinions, ε: Real, s: Time, t: Time) -> Statement:
        gap = lambda t: sign * (trajectory(W, x)(t) - z)
        return given(rests=equilibrium(W, z), later=s <= t, near=gap(s) <= ε).then(gap(t) <= ε)

    @stays_near.proof
    def _(W: Weights, x: Opinions, z: Opinions, ε: Real, s: Time, t: Time) -> Outline:
        path = trajectory(W, x)
        gap = lambda t: sign * (path(t) - z)
        r, j, principle = maximum_principle(gap, EVERYONE, ε, s, t)
        yield principle
        yield order(W, *(path(r), z)[::sign], gap(r)[j], j)

    return stays_near


@claim(
    "theorem-9.stability",
    title="Theorem 9, stability",
    where="Section 3.2",
    cites=["theorem-9.equilibria", "lemma-2.2", "proposition-10"],
)
def stability(W: Weights, z: Opinions, x: Opinions) -> Statement:
    """Every $z$ in $X_(eq)$ is stable: no trajectory gets further from it than it starts."""
    path = trajectory(W, x)
    return given(equilibrium=in_x_eq(W, z)).then(
        always(lambda t: abs(path(t) - z) <= distance(x, z))
    )


@stability.proof
def _(W: Weights, z: Opinions, x: Opinions) -> Outline:
    yield equilibria(W, z)
    for sign in (UP, DOWN):
        yield stays_near[sign](W, x, z, distance(x, z), s=0)
