"""Theorem 12(1): when every start ends in consensus."""

from ctwm_verify.claims import *
from proofs_checks.literal import literally_maximal


def agrees(W: Weights, start: Opinions) -> Formula:
    path = trajectory(W, start)
    return converges_to(path, path.limit) & consensus(path.limit)


@claim(
    "theorem-12.1",
    title="Theorem 12(1)",
    where="Section 3.2",
    cites=["theorem-11", "theorem-9.equilibria", "lemma-2.2", "proposition-10"],
)
def always_consensus(W: Weights, x: Opinions) -> Formula:
    """Every start converges to a consensus exactly when $V$ is the only maximal cohesive set. If
    there is another, the start that is 1 on it and 0 elsewhere does not.
    """
    split = lambda M: maximal_cohesive(W, M) & non_empty(~M)
    return all_of(
        implies(has_no_split(W), agrees(W, x)),
        forall_sets(lambda M: implies(split(M), ~agrees(W, indicator(M)))),
    )


@always_consensus.literal
def literal_consensus(W: Weights, x: Opinions) -> Formula:
    """Every start converges to a consensus exactly when $V$ is the only maximal cohesive set, if
    the empty set counts as cohesive and $V$ does not.
    """
    only_everyone = forall_sets(lambda M: iff(literally_maximal(W, M), M == EVERYONE))
    # If any start ends in disagreement, then so does one of zeros and ones: see above.
    some_start_disagrees = exists_set(lambda M: ~agrees(W, indicator(M)))
    return implies(only_everyone, agrees(W, x)) & implies(~only_everyone, some_start_disagrees)


@claim(
    "theorem-12.1.measure",
    title="Theorem 12(1)'s proof, positive measure",
    where="Section 3.2",
    kind="step",
)
def open_disagreement(W: Weights, x: Opinions, M: Nodes) -> Statement:
    """Let $M$ be a maximal cohesive set other than $V$. Every start in which all of $M$ is above
    all the rest converges to a disagreement. These starts have positive measure: they include the
    open unit cube around the one that is 1 on $M$ and 0 elsewhere.
    """
    path, apart = trajectory(W, x), smallest(x, M) > largest(x, ~M)
    return given(split=maximal_cohesive(W, M) & non_empty(~M)).then(
        implies(apart, converges_to(path, path.limit) & ~consensus(path.limit)),
        implies(abs(x - indicator(M)) < HALF, apart),
    )
