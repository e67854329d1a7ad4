"""The hints and checks for proposition_14.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, identity
from proofs_checks.proposition_14 import pinning, repaired_pinning


@pinning.check
def the_two_forms() -> Findings:
    import sympy

    x, m, γ, u = sympy.symbols("x_i Med_i gamma_i u", real=True)
    printed, analysed = γ * u + (1 - γ) * (m - x), γ * u + (1 - γ) * m - x
    yield identity("equation (2) and Appendix F differ by γᵢxᵢ", printed - analysed, γ * x)
    yield identity("under (2), consensus at u moves", printed.subs({x: u, m: u}), γ * u)


@repaired_pinning.proof
def _(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Outline:
    yield theory.pins_steer(W, x, γ, u)
    yield theory.unpinned_set_resists(W, γ, u, some(~theory.pins_every_cohesive_set(W, γ)))
