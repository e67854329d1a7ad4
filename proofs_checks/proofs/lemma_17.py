"""The hints and checks for lemma_17.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from proofs_checks.lemma_17 import mirror_image, upward
from proofs_checks.proposition_10 import invariance


@upward.proof
def _(W: Weights, x: Opinions, C: Nodes) -> Outline:
    floor = lambda t: smallest(trajectory(W, x)(t), C)
    yield theory.pushed_up_rises(W, x, C)
    yield invariance(W, x, C, 1, some(~always(lambda t: floor(t) >= floor(1), since=1)))


@lemma
def mirrored_flows(W: Weights, x: Opinions, t: Time) -> Formula:
    return trajectory(W, x)(t) + trajectory(W, -x)(t) <= 0


@mirror_image.proof
def _(W: Weights, x: Opinions, C: Nodes) -> Outline:
    top = lambda t: largest(trajectory(W, x)(t), C)
    yield from (theory.pushed_up_rises(W, -x, C), mirrored_flows(W, x, 1))
    yield invariance(W, x, C, 1, some(~always(lambda t: top(t) <= top(1), since=1)))
