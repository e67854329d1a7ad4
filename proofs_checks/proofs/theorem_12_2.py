"""The hints and checks for theorem_12_2.py."""

from ctwm_verify.claims import *
from proofs_checks.theorem_12_2 import (
    essential_disagreement,
    nearly_decisive,
    one_sign,
)


@lemma
def essential_is_nearly_decisive(W: Weights, i: Node, j: Node) -> Statement:
    return given(essential=essential(W, i, j)).then(nearly_decisive(W, i, j))


@one_sign.proof
def _(W: Weights) -> Outline:
    yield from (essential_disagreement(W), essential_is_nearly_decisive(W))
