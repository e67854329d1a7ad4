"""Lemma 2: unions of cohesive sets, and complements of maximal ones."""

from ctwm_verify.claims import (
    EVERYONE,
    Formula,
    Nodes,
    Outline,
    Statement,
    Weights,
    claim,
    cohesive,
    exists_set,
    forall,
    forall_sets,
    given,
    iff,
    implies,
    lemma,
    maximal_cohesive,
    minimal,
    non_empty,
    some,
)
from proofs_checks.notions import literally_cohesive, literally_maximal, self_supporting


@claim("lemma-2.1", title="Lemma 2(1)", where="Section 3")
def union(W: Weights, A: Nodes, B: Nodes) -> Statement:
    """The union of two cohesive sets is cohesive."""
    return given(first_cohesive=cohesive(W, A), second_cohesive=cohesive(W, B)).then(
        cohesive(W, A | B)
    )


@union.literal
def literal_union(W: Weights, A: Nodes, B: Nodes) -> Statement:
    """The same, if a cohesive set must be a proper subset of $V$."""
    return given(
        first_cohesive=literally_cohesive(W, A), second_cohesive=literally_cohesive(W, B)
    ).then(literally_cohesive(W, A | B))


@claim("lemma-2.2", title="Lemma 2(2)", where="Section 3")
def complement(W: Weights, M: Nodes) -> Statement:
    """The complement of a maximal cohesive set other than $V$ is maximal cohesive."""
    return given(maximal=maximal_cohesive(W, M), proper=non_empty(~M)).then(maximal_cohesive(W, ~M))


@complement.literal
def literal_complement(W: Weights, M: Nodes) -> Statement:
    """The same, if the empty set counts as cohesive and $V$ does not."""
    return given(maximal=literally_maximal(W, M)).then(literally_maximal(W, ~M))


def is_core(W: Weights, S: Nodes, U: Nodes) -> Formula:
    """Whether S is the largest subset of U that is cohesive or empty."""
    fits = lambda T: (T <= U) & self_supporting(W, T)
    return fits(S) & forall_sets(lambda T: implies(fits(T), T <= S))


@lemma
def union_supports_itself(W: Weights, A: Nodes, B: Nodes, D: Nodes) -> Statement:
    return given(
        first=self_supporting(W, A),
        second=self_supporting(W, B),
        union=forall(lambda j: iff(D.has(j), A.has(j) | B.has(j))),
    ).then(self_supporting(W, D))


@lemma
def core_exists(W: Weights, U: Nodes) -> Formula:
    return exists_set(lambda S: is_core(W, S, U))


@core_exists.proof
def _(W: Weights, U: Nodes) -> Outline:
    """Take a fitting set with a minimal complement. Its union with any other is no larger."""
    fits = lambda T: (T <= U) & self_supporting(W, T)
    rest, axiom = minimal(lambda D: fits(~D))
    other = some(~forall_sets(lambda T: implies(fits(T), ~rest >= T)))
    yield axiom
    yield union_supports_itself(W, ~rest, other, ~(rest - other))
    yield from (EVERYONE, ~rest, rest - other)
