"""The hints and checks for lemma_18.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from proofs_checks.lemma_18 import downward
from proofs_checks.proposition_10 import invariance


@downward.proof
def _(W: Weights, x: Opinions, M: Nodes) -> Outline:
    top = lambda t: largest(trajectory(W, x)(t), M)
    yield theory.pushed_down_falls(W, x, M)
    yield invariance(W, x, M, 1, some(~always(lambda t: top(t) <= top(1), since=1)))
