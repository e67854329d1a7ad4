"""The hints and checks for lemma_03.py."""

import math
from random import Random
from typing import Any

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Counterexample, Findings, equal, identity, solves, trials
from proofs_checks.proofs.odes import solve


def single_limit() -> Findings:
    import sympy

    t, x = sympy.symbols("t x", positive=True)
    f = lambda x: sympy.Abs(x - 1) - 1
    runaway = 2 + sympy.exp(t)
    yield Counterexample(
        "Take $ẋ = |x − 1| − 1$ on the line, $χ = {0}$ and $x_0 = 3$. The equilibrium 0 is stable, "
        "as $ẋ = −x$ near it. The solution $x(t) = 2 + e^t$ tends to infinity, so its $ω$-limit "
        "set is empty and lies in $χ$. It does not converge.",
        (
            identity("0 is an equilibrium", f(sympy.Integer(0)), 0),
            identity("ẋ = −x for every x < 1, so 0 is stable", f(1 - x), -(1 - x)),
            solves("x(t) = 2 + eᵗ is the solution from 3", runaway, f, t, 3),
            equal("it has no limit point", sympy.limit(runaway, t, sympy.oo), sympy.oo),
        ),
    )


def bounded_limit(settings: Settings) -> Findings:
    def converges(random: Random) -> bool:
        """A flow onto the unit circle, every point of which is a stable equilibrium."""
        twist, angle, radius = random.uniform(-3, 3), random.uniform(0, 7), random.uniform(0.2, 2)

        def f(x: Any) -> list[float]:
            pull = 1 - math.hypot(*x)
            return [pull * (x[0] - twist * x[1]), pull * (x[1] + twist * x[0])]

        late, later = solve(f, [radius * math.cos(angle), radius * math.sin(angle)], [30, 60])
        return math.dist(late, later) < 1e-6 and abs(math.hypot(*later) - 1) < 1e-6

    yield trials("spirals onto a circle of equilibria converge", converges, 20, settings.seed)
