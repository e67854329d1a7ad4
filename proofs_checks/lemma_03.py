"""Lemma 3: a trajectory whose limit points are stable equilibria converges."""

import math
from collections.abc import Iterator
from random import Random
from typing import Any

from ctwm_verify.claims import Settings, claim
from ctwm_verify.engines.symbolic import Counterexample, Finding, equal, identity, solves, trials
from proofs_checks.causes import EMPTY_LIMIT_SET
from proofs_checks.odes import solve


@claim("lemma-3", title="Lemma 3", where="Section 3.1 and Appendix A", cause=EMPTY_LIMIT_SET)
def single_limit() -> Iterator[Finding]:
    """For any system $ẋ = f(x)$: if the $ω$-limit set of a trajectory lies in a set $χ$ of stable
    equilibria, then the trajectory converges to one point of $χ$.
    """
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


@single_limit.repaired
def bounded_limit(settings: Settings) -> Iterator[Finding]:
    """The same, if the $ω$-limit set is not empty."""

    def converges(random: Random) -> bool:
        """A flow onto the unit circle, every point of which is a stable equilibrium."""
        twist, angle, radius = random.uniform(-3, 3), random.uniform(0, 7), random.uniform(0.2, 2)

        def f(x: Any) -> list[float]:
            pull = 1 - math.hypot(*x)
            return [pull * (x[0] - twist * x[1]), pull * (x[1] + twist * x[0])]

        late, later = solve(f, [radius * math.cos(angle), radius * math.sin(angle)], [30, 60])
        return math.dist(late, later) < 1e-6 and abs(math.hypot(*later) - 1) < 1e-6

    yield trials("spirals onto a circle of equilibria converge", converges, 20, settings.seed)
