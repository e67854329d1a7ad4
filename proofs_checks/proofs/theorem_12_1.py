"""The hints and checks for theorem_12_1.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from proofs_checks.theorem_12_1 import always_consensus, open_disagreement


@always_consensus.proof
def _(W: Weights, x: Opinions, M: Nodes) -> Outline:
    yield theory.flow_converges(W, x)
    yield theory.equilibrium_is_consensus(W, trajectory(W, x).limit)
    yield open_disagreement(W, indicator(M), M)
