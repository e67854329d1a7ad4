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


@fact("cohesive-sets-split", title="Two disjoint cohesive sets give a split")
def cohesive_sets_split(W: Weights, C: Nodes, D: Nodes) -> Statement:
    """A cohesive set grows into a maximal one that avoids any other that it avoids itself."""
    return given(first=cohesive(W, C), second=cohesive(W, D), disjoint=C <= ~D).then(
        exists_set(lambda M: (C <= M) & (M <= ~D) & maximal_cohesive(W, M))
    )


def within_each_expansion(W: Weights, C: Nodes, M: Nodes) -> Formula:
    return forall_sets(lambda N: implies((C <= N) & maximal_cohesive(W, N), M <= N))


@fact("cohesive-expansion", title="A cohesive set has an expansion")
def cohesive_expansion(W: Weights, C: Nodes) -> Statement:
    """Among the maximal cohesive sets that hold a cohesive set, one lies in all the others."""
    return given(cohesive=cohesive(W, C)).then(
        exists_set(lambda M: (C <= M) & maximal_cohesive(W, M) & within_each_expansion(W, C, M))
    )


@cohesive_expansion.proof
def _(W: Weights, C: Nodes) -> Outline:
    """Take a largest cohesive set in between. Any node that it attracted could join it."""
    rest, axiom = minimal(lambda D: (C <= ~D) & cohesive(W, ~D) & within_each_expansion(W, C, ~D))
    attracted = some(~forall(lambda j: mass(W, j, ~rest) <= HALF, among=rest))
    yield from (axiom, ~C, ~rest, rest - just(attracted))
