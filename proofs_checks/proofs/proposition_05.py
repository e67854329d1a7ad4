"""The hints and checks for proposition_05.py."""

import math
from random import Random

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, identity, trials
from proofs_checks.proofs.odes import random_matrix, solve, unit_vector


def convex_invariance(settings: Settings) -> Findings:
    import numpy as np
    import sympy

    t, s = sympy.symbols("t s", positive=True)
    start, F = sympy.Symbol("x_0"), sympy.Function("F")
    average = sympy.exp(-t) * (start + sympy.Integral(sympy.exp(s) * F(s), (s, 0, t)))
    total = sympy.exp(-t) + sympy.integrate(sympy.exp(s - t), (s, 0, t))
    yield identity(
        "x(t) is a weighted sum of x₀ and past values of F", average.diff(t), F(t) - average
    )
    yield identity("the weights add up to 1", total, 1)

    def stays(random: Random) -> bool:
        A = 3 * random_matrix(random, 3)
        order = random.choice((1, 2, math.inf))  # an octahedron, a ball or a cube
        size = lambda x: float(np.linalg.norm(x, order))
        into_set = lambda x: (y := A @ x + 1) / max(1, size(y))
        edge = unit_vector(random, 3)
        states = solve(lambda x: into_set(x) - x, edge / size(edge), [0.01, 0.1, 0.5, 2])
        return max(map(size, states)) <= 1 + 1e-7

    yield trials("solutions from the boundary stay inside", stays, 20, settings.seed)
