"""Theorem 8: Med does not expand distances, so solutions exist and are unique."""

from ctwm_verify.claims import *


@claim("theorem-8", title="Theorem 8", where="Section 3.2", cites=["lemma-1.2"])
def non_expansive(W: Weights, x: Opinions, y: Opinions, d: Real) -> Statement:
    """Med does not expand distances in the sup norm: $‖Med(x) − Med(y)‖_∞ ≤ ‖x − y‖_∞$."""
    close = forall(lambda j: abs(x[j] - y[j]) <= d)
    return given(close=close).then(forall(lambda i: abs(med(W, x, i) - med(W, y, i)) <= d))


@claim("theorem-8.solution", title="Theorem 8, solutions", where="Section 3.2", cites=["theorem-8"])
def solution(W: Weights, x: Opinions) -> Formula:
    """From every start, $ẋ = Med(x) − x$ has exactly one solution, defined for all time."""
    return has_unique_solution(W, x)
