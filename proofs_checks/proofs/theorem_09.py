"""The hints and checks for theorem_09.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from proofs_checks.theorem_09 import equilibria, same_equilibria, stability


@stability.proof
def _(W: Weights, z: Opinions, x: Opinions) -> Outline:
    yield equilibria(W, z)
    yield theory.equilibrium_is_stable(W, x, z, distance(x, z), s=0)


@lemma
def still_means_resting(W: Weights, x: Opinions) -> Statement:
    return given(still=always(lambda t: trajectory(W, x)(t) == x)).then(equilibrium(W, x))


@still_means_resting.proof
def _(W: Weights, x: Opinions) -> Outline:
    z = trajectory(W, x).limit
    yield from (theory.flow_converges(W, x), theory.flow_nears_limit(W, x, distance(x, z) / 2))
    yield theory.med_non_expansive(W, x, z)


@same_equilibria.proof
def _(W: Weights, x: Opinions) -> Outline:
    yield from (still_means_resting(W, x), theory.equilibrium_is_stable(W, x, x, 0, s=0))
