"""Theorem 12(1): when every start ends in consensus."""

from ctwm_verify.claims import *
from proofs_checks.literal import literally_maximal


@claim(
    "theorem-12.1",
    title="Theorem 12(1)",
    where="Section 3.2",
    cites=["theorem-11", "theorem-9.equilibria", "lemma-2.2", "proposition-10"],
)
def always_consensus(W: Weights, x: Opinions) -> Formula:
    """Every start ends in consensus exactly when $V$ is the only maximal cohesive set. If there is
    another, the start that is 1 on it and 0 elsewhere does not.
    """
    agrees = lambda start: consensus(trajectory(W, start).limit)
    split = lambda M: maximal_cohesive(W, M) & non_empty(~M)
    return all_of(
        implies(has_no_split(W), agrees(x)),
        forall_sets(lambda M: implies(split(M), ~agrees(indicator(M)))),
    )


@always_consensus.literal
def literal_consensus(W: Weights) -> Statement:
    """The same, if $V$ does not count as cohesive. With one node every start is a consensus, so
    $V$ would have to be maximal cohesive.
    """
    return given(one_node=forall(lambda i, j: i == j)).then(literally_maximal(W, EVERYONE))
