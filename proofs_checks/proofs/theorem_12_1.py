"""The hints and checks for theorem_12_1.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from proofs_checks.theorem_12_1 import always_consensus


@lemma
def camps_hold_out(W: Weights, M: Nodes) -> Statement:
    return given(split=maximal_cohesive(W, M) & non_empty(~M)).then(
        ~consensus(trajectory(W, indicator(M)).limit)
    )


@camps_hold_out.proof
def _(W: Weights, M: Nodes) -> Outline:
    yield theory.complement_is_maximal(W, M)
    yield theory.cohesive_bound_in_limit(W, indicator(M), M, 1)
    yield theory.cohesive_bound_in_limit(W, indicator(M), ~M, 0)


@always_consensus.proof
def _(W: Weights, x: Opinions) -> Outline:
    yield theory.flow_converges(W, x)
    yield theory.equilibrium_is_consensus(W, trajectory(W, x).limit)
    yield camps_hold_out(W)
