"""The paper's definitions, with its notation taken at its word."""

from ctwm_verify.claims import *


@definition("{} is literally cohesive")
def literally_cohesive(W: Weights, C: Nodes) -> Formula:
    """Definition 3 with ⊂ proper, as Section 2.2 defines it: V is excluded, and ∅ is not."""
    return non_empty(~C) & forall(lambda i: mass(W, i, C) >= HALF, among=C)


@definition("{} is literally maximal cohesive")
def literally_maximal(W: Weights, M: Nodes) -> Formula:
    return literally_cohesive(W, M) & forall(lambda i: mass(W, i, M) <= HALF, among=~M)


@definition("{} is literally in X_eq")
def literally_in_x_eq(W: Weights, x: Opinions) -> Formula:
    return forall(lambda k: literally_maximal(W, at_or_above(x, x[k])))
