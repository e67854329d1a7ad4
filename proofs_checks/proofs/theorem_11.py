"""The hints and checks for theorem_11.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from proofs_checks.theorem_11 import convergence


@convergence.proof
def _(W: Weights, x: Opinions) -> Outline:
    yield theory.flow_converges(W, x)
    yield theory.equilibrium_levels(W, trajectory(W, x).limit)
