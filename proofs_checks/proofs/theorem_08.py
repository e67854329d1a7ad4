"""The hints and checks for theorem_08.py."""

import math
from collections.abc import Callable
from random import Random
from typing import Any

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, trials
from proofs_checks.proofs.odes import random_row, solve
from proofs_checks.theorem_08 import solution


def velocity(W: list[list[Fraction]]) -> Callable[[Any], Any]:
    """Med(x) − x, straight from Definitions 1 and 2, with whole weights so that ties are exact."""
    import numpy as np

    total = 2 * math.lcm(*(w.denominator for row in W for w in row))
    whole = np.array([[int(w * total) for w in row] for row in W])

    def field(x: Any) -> Any:
        lower = x[:, None] < x
        is_median = np.maximum(whole @ lower, whole @ lower.T) <= total // 2
        gaps = np.where(is_median, x - x[:, None], np.inf)
        return gaps[range(len(x)), abs(gaps).argmin(axis=1)]

    return field


@solution.check
def agrees_with_scipy(settings: Settings) -> Findings:
    from ctwm_verify import simulate

    def agree(random: Random) -> bool:
        n = random.randint(2, 8)
        W = [random_row(random, n) for _ in range(n)]
        x = [random.uniform(-1, 1) for _ in range(n)]
        ours = simulate(W, x, until=3, tol=1e-4)
        (theirs,) = solve(velocity(W), x, [3], "RK45")
        return bool(abs(ours.state - theirs).max() - 1e-7 <= ours.error_bound)

    yield trials("SciPy's solution lies within our error bound", agree, 20, settings.seed)
