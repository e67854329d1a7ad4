"""Lemma 2: unions of cohesive sets, and complements of maximal ones."""

from ctwm_verify.claims import *
from proofs_checks.literal import literally_cohesive, literally_maximal


@claim("lemma-2.1", title="Lemma 2(1)", where="Section 3")
def union(W: Weights, A: Nodes, B: Nodes) -> Statement:
    """The union of two cohesive sets is cohesive."""
    return given(first_cohesive=cohesive(W, A), second_cohesive=cohesive(W, B)).then(
        cohesive(W, A | B)
    )


@union.literal
def literal_union(W: Weights, A: Nodes, B: Nodes) -> Statement:
    """A union of cohesive sets is cohesive, if $V$ does not count as cohesive."""
    return given(
        first_cohesive=literally_cohesive(W, A), second_cohesive=literally_cohesive(W, B)
    ).then(literally_cohesive(W, A | B))


@claim("lemma-2.2", title="Lemma 2(2)", where="Section 3")
def complement(W: Weights, M: Nodes) -> Statement:
    """The complement of a maximal cohesive set other than $V$ is maximal cohesive."""
    return given(maximal=maximal_cohesive(W, M), proper=non_empty(~M)).then(maximal_cohesive(W, ~M))


@complement.literal
def literal_complement(W: Weights, M: Nodes) -> Statement:
    """The complement of a maximal cohesive set is another, if the empty set counts as cohesive and
    $V$ does not.
    """
    return given(maximal=literally_maximal(W, M)).then(literally_maximal(W, ~M))
