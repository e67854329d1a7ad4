"""The hints and checks for lemma_06.py."""

import math
from random import Random
from typing import Any

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, trials
from proofs_checks.proofs.odes import solve, unit_vector


def not_a_limit_point(settings: Settings) -> Findings:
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
