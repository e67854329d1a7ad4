"""The hints and checks for lemma_04.py."""

import math
from random import Random
from typing import Any

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Counterexample, Findings, equal, solves, trials
from proofs_checks.proofs.odes import random_matrix, solve, unit_vector


def bony_brezis() -> Findings:
    import sympy

    t, v = sympy.Symbol("t", positive=True), sympy.Symbol("v", real=True)
    C = sympy.Interval(-sympy.oo, -1) | sympy.Interval(1, sympy.oo)

    def normals(x: Any) -> Any:
        """At most these: the vectors that face away from two chosen points of C."""
        facing = (sympy.solveset(v * (y - x) <= 0, v, sympy.Reals) for y in (-2, 2) if y in C)
        return sympy.Intersection(*facing)

    solution = t - 1
    yield Counterexample(
        "Take $F = 1$ on the line and $C = {x : |x| ≥ 1}$. There are points of $C$ on both sides "
        "of each boundary point, so the only exterior normal is $v = 0$ and the condition holds. "
        "Yet the solution $x(t) = t − 1$ starts in $C$ and is outside it at $t = 1$.",
        (
            equal("C is closed", C.is_closed, True),
            *(
                equal(f"the only normal at {x} is 0", normals(x), sympy.FiniteSet(0))
                for x in C.boundary
            ),
            solves("x(t) = t − 1 is the solution from −1", solution, lambda x: 1, t, -1),
            equal("it starts in C", solution.subs(t, 0) in C, True),
            equal("it is outside C at t = 1", solution.subs(t, 1) not in C, True),
        ),
    )


def convex_case(settings: Settings) -> Findings:
    def test_decides(random: Random) -> bool:
        """For ẋ = Ax on the unit ball, the test asks that A + Aᵀ have no positive eigenvalue."""
        import numpy as np

        A = random_matrix(random, 3)
        values, vectors = np.linalg.eigh(A + A.T)
        outward = random.choice((-0.2, 0.0, 0.2))  # the largest x·Ax on the sphere
        A -= (values[-1] / 2 - outward) * np.eye(3)
        starts = (vectors[:, -1], unit_vector(random, 3))
        reach = max(math.hypot(*x) for s in starts for x in solve(A.dot, s, [0.01, 0.1, 1, 3]))
        return (reach <= 1 + 1e-8) == (outward <= 0)

    yield trials("the test decides linear flows on a ball", test_decides, 30, settings.seed)
