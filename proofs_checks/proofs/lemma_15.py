"""The hints and checks for lemma_15.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from proofs_checks.lemma_15 import two_classes


@two_classes.proof
def _(W: Weights, x: Opinions) -> Outline:
    yield theory.equilibrium_levels(W, x)
    yield theory.unrest_is_pushed(W, x)
