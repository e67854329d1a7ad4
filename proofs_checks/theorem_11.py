"""Theorem 11: every trajectory converges."""

from ctwm_verify.claims import *
from proofs_checks.literal import literally_in_x_eq
from proofs_checks.theorem_09 import in_x_eq


@claim(
    "theorem-11",
    title="Theorem 11",
    where="Section 3.2 and Appendix D",
    cites=[
        *("lemma-3", "lemma-6", "theorem-9.equilibria", "theorem-9.stability"),
        *("proposition-10", "lemma-15", "lemma-17", "lemma-18"),
    ],
)
def convergence(W: Weights, x: Opinions) -> Formula:
    """Every trajectory converges to a point of $X_(eq)$."""
    path = trajectory(W, x)
    return converges_to(path, path.limit) & in_x_eq(W, path.limit)


@convergence.literal
def literal_convergence(W: Weights, x: Opinions) -> Formula:
    """Every trajectory converges to a point of $X_(eq)$, if $V$ does not count as cohesive."""
    path = trajectory(W, x)
    return converges_to(path, path.limit) & literally_in_x_eq(W, path.limit)
