"""The hints and checks for proposition_13.py."""

import math
from random import Random

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, identity, solves, trials
from proofs_checks.proofs.odes import solve, unit_vector


def continuous_limit(settings: Settings) -> Findings:
    import sympy

    t, L, gap, δ = sympy.symbols("t L d delta", positive=True)
    squared = gap**2 * sympy.exp(2 * L * t)
    yield solves(
        "Grönwall's bound on the squared distance", squared, lambda v: 2 * L * v, t, gap**2
    )
    yield identity("its square root", sympy.sqrt(squared), gap * sympy.exp(L * t))
    yield identity("the chosen δ", sympy.sqrt(squared).subs(gap, δ / 2 * sympy.exp(-L * t)), δ / 2)

    def continuous(random: Random) -> bool:
        """The line x₂ = 0 is made of stable equilibria, and x₁ wanders while x₂ decays."""
        a, b = random.uniform(-2, 2), random.uniform(-2, 2)
        f = lambda x: [math.tanh(x[1]) * (a + b * math.sin(x[0])), -x[1]]
        start, way = unit_vector(random, 2), unit_vector(random, 2)
        limit = lambda h: solve(f, start + h * way, [30])[0]
        return all(math.dist(limit(0), limit(h)) <= 100 * h for h in (1e-3, 1e-6))

    yield trials("nearby starts have nearby limits", continuous, 10, settings.seed)
