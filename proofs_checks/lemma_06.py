"""Lemma 6: a point that flows into a trap which excludes it is no limit point."""

import math
from collections.abc import Iterator
from random import Random
from typing import Any

from ctwm_verify.claims import Settings, claim
from ctwm_verify.engines.symbolic import Finding, trials
from proofs_checks.odes import solve, unit_vector


@claim("lemma-6", title="Lemma 6", where="Section 3.1 and Appendix B")
def not_a_limit_point(settings: Settings) -> Iterator[Finding]:
    """Let a Lipschitz system keep a compact set $G$, and let $B$ be an open set in $G$ whose
    closure it keeps too. If a point of $G$ outside that closure flows into $B$, then it is not an
    $ω$-limit point of any trajectory in $G$.
    """

    def never_returns(random: Random) -> bool:
        """On the disc G of radius 3, everything but 0 spirals onto the unit circle."""
        spin, margin = random.uniform(0.5, 3), random.uniform(0.05, 0.5)

        def f(x: Any) -> list[float]:
            pull = 1 - min(math.hypot(*x), 3)
            return [pull * x[0] - spin * x[1], pull * x[1] + spin * x[0]]

        in_trap = lambda x: math.hypot(*x) < 1 + margin
        x = unit_vector(random, 2) * random.uniform(1 + 2 * margin, 3)
        y = unit_vector(random, 2) * random.uniform(0, 3)
        tail = solve(f, y, [10 + k / 10 for k in range(60)])
        return in_trap(solve(f, x, [10])[0]) and min(math.dist(x, z) for z in tail) >= margin

    yield trials("points outside a trap are not revisited", never_returns, 20, settings.seed)
