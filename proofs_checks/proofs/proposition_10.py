"""The hints and checks for proposition_10.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from proofs_checks.proposition_10 import invariance


@invariance.proof
def _(W: Weights, x: Opinions, C: Nodes, s: Time, t: Time) -> Outline:
    path = trajectory(W, x)
    for end in (largest, smallest):
        yield theory.cohesive_barrier(W, x, path.strengths, 0, C, end(path(s), C), s, t)
