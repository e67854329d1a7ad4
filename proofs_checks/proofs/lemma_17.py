"""The hints and checks for lemma_17.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from proofs_checks.lemma_17 import upward
from proofs_checks.proposition_10 import invariance


@upward.proof
def _(W: Weights, x: Opinions, C: Nodes) -> Outline:
    floor = lambda t: smallest(trajectory(W, x)(t), C)
    yield theory.pushed_up_rises(W, x, C)
    yield invariance(W, x, C, 1, some(~always(lambda t: floor(t) >= floor(1), since=1)))
