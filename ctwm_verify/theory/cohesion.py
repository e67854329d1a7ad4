"""Cohesive sets."""

from ctwm_verify.claims import *
from ctwm_verify.theory.declaring import fact


@definition("{} is cohesive or empty")
def self_supporting(W: Weights, C: Nodes) -> Formula:
    return forall(lambda i: mass(W, i, C) >= HALF, among=C)


@fact("everyone-is-cohesive", title="Everyone is cohesive")
def everyone_is_cohesive(W: Weights) -> Formula:
    """The set of all nodes is cohesive."""
    return cohesive(W, EVERYONE)


@fact("complement-is-maximal", title="A split has two sides")
def complement_is_maximal(W: Weights, M: Nodes) -> Statement:
    """The nodes outside a maximal cohesive set, if there are any, are maximal cohesive."""
    return given(maximal=maximal_cohesive(W, M), proper=non_empty(~M)).then(maximal_cohesive(W, ~M))


def is_core(W: Weights, S: Nodes, U: Nodes) -> Formula:
    """Whether S is the largest subset of U that is cohesive or empty."""
    fits = lambda T: (T <= U) & self_supporting(W, T)
    return fits(S) & forall_sets(lambda T: implies(fits(T), T <= S))


@fact("core-exists", title="Every set has a core")
def core_exists(W: Weights, U: Nodes) -> Formula:
    """Among the subsets of $U$ that are cohesive or empty, one holds all the others."""
    return exists_set(lambda S: is_core(W, S, U))
