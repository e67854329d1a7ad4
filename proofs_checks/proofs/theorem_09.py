"""The hints for theorem_09.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from proofs_checks.theorem_09 import equilibria, stability


@stability.proof
def _(W: Weights, z: Opinions, x: Opinions) -> Outline:
    yield from (equilibria(W, z), theory.equilibrium_is_stable(W, x, z, distance(x, z), s=0))
