"""Theorem 9: the equilibria, and their stability."""

from ctwm_verify.claims import *
from proofs_checks.literal import literally_in_x_eq


@definition("{} is in X_eq")
def in_x_eq(W: Weights, x: Opinions) -> Formula:
    """For every r, the holders of the r highest opinions are maximal cohesive."""
    return forall(lambda k: maximal_cohesive(W, at_or_above(x, x[k])))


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
