"""The hints and checks for lemma_20_2.py."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, identity, solves
from proofs_checks.lemma_20_2 import repaired_everyone


@repaired_everyone.check
def recursion() -> Findings:
    import sympy

    u, M, start = sympy.symbols("u M_0 x_0", real=True)
    γ, t, ratio = sympy.symbols("gamma t r", positive=True)
    k = sympy.Symbol("k", integer=True, nonnegative=True)
    aim, closed_form = γ * u + (1 - γ) * M, u + (M - u) * (1 - γ / 2) ** k
    step = lambda bound: (1 - γ / 2) * bound + γ / 2 * u
    curve = aim + (start - aim) * sympy.exp(-t)
    yield solves("the comparison curve of a pinned node", curve, lambda x: aim - x, t, start)
    yield identity("the chosen ε gives M₁", aim + γ / 2 * (M - u), step(M))
    yield identity("the closed form starts at M₀", closed_form.subs(k, 0), M)
    following, image = (
        bound.subs(γ, 2 - 2 * ratio) for bound in (closed_form.subs(k, k + 1), step(closed_form))
    )
    yield identity("it obeys the recursion", following, image)
