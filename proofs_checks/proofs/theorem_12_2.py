"""The hints and checks for theorem_12_2.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from proofs_checks.theorem_12_2 import (
    closed_groups,
    essential_disagreement,
    essential_influence,
    nearly_decisive,
    one_sign,
)


@essential_disagreement.proof
def _(W: Weights) -> Outline:
    yield theory.rootless_disagrees(W)


@closed_groups.proof
def _(W: Weights) -> Outline:
    yield theory.two_decisive_groups(W)


@lemma
def essential_is_nearly_decisive(W: Weights, i: Node, j: Node) -> Statement:
    return given(essential=essential(W, i, j)).then(nearly_decisive(W, i, j))


@one_sign.proof
def _(W: Weights) -> Outline:
    yield from (essential_disagreement(W), essential_is_nearly_decisive(W))


@essential_influence.proof
def _(W: Weights, x: Opinions, y: Opinions, A: Nodes) -> Outline:
    i = some(~forall(lambda i: med(W, x, i) == med(W, y, i), among=A))
    yield from (
        theory.med_keeps_order_within(W, x, y, 0, i, A),
        theory.med_keeps_order_within(W, y, x, 0, i, A),
    )
