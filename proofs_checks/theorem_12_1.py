"""Theorem 12(1): when every start ends in consensus."""

from ctwm_verify.claims import (
    EVERYONE,
    Formula,
    Nodes,
    Opinions,
    Outline,
    Statement,
    Weights,
    all_of,
    at_or_above,
    claim,
    consensus,
    forall,
    forall_sets,
    given,
    has_no_split,
    implies,
    indicator,
    leader,
    lemma,
    maximal_cohesive,
    non_empty,
    trajectory,
)
from proofs_checks.lemma_02 import complement
from proofs_checks.notions import DOWN, UP, in_x_eq, literally_maximal
from proofs_checks.theorem_11 import bound_holds_in_the_limit, convergence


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


@lemma
def camps_hold_out(W: Weights, M: Nodes) -> Statement:
    return given(split=maximal_cohesive(W, M) & non_empty(~M)).then(
        ~consensus(trajectory(W, indicator(M)).limit)
    )


@camps_hold_out.proof
def _(W: Weights, M: Nodes) -> Outline:
    yield complement(W, M)
    yield bound_holds_in_the_limit[DOWN](W, indicator(M), M, -1)
    yield bound_holds_in_the_limit[UP](W, indicator(M), ~M, 0)


@lemma
def only_consensus_rests(W: Weights, z: Opinions) -> Statement:
    return given(no_split=has_no_split(W), rests=in_x_eq(W, z)).then(consensus(z))


@only_consensus_rests.proof
def _(z: Opinions) -> Outline:
    yield at_or_above(z, z[leader(z)])


@always_consensus.proof
def _(W: Weights, x: Opinions) -> Outline:
    yield from (convergence(W, x), only_consensus_rests(W, trajectory(W, x).limit))
    yield camps_hold_out(W)


@always_consensus.literal
def literal_consensus(W: Weights) -> Statement:
    """The same, if $V$ does not count as cohesive. With one node every start is a consensus, so
    $V$ would have to be maximal cohesive.
    """
    return given(one_node=forall(lambda i, j: i == j)).then(literally_maximal(W, EVERYONE))
