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
    """$X_(eq)$ is the set of equilibria, if $V$ does not count as cohesive."""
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


@claim("theorem-9.same-equilibria", title="The two models' equilibria", where="after Theorem 9")
def same_equilibria(W: Weights, x: Opinions) -> Formula:
    """The continuous and the discrete model have the same equilibria: the trajectory from $x$ stays
    at $x$ exactly when no update $x_i ↦ Med_i(x)$ of one node changes $x$.
    """
    updated = lambda i: opinions(lambda j: if_else(j == i, med(W, x, i), x[j]))
    return iff(always(lambda t: trajectory(W, x)(t) == x), forall(lambda i: updated(i) == x))
