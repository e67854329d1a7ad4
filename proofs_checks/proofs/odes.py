"""Random examples, and a solver that is not ours, for the numerical checks."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random
from typing import Any


def solve(
    f: Callable[[Any], Any], start: Any, times: Sequence[float], method: str = "DOP853"
) -> Any:
    """The states at the given times, by SciPy."""
    from scipy.integrate import solve_ivp

    span = (0, times[-1])
    return solve_ivp(lambda _, x: f(x), span, start, method, times, rtol=1e-10, atol=1e-12).y.T


def random_matrix(random: Random, n: int) -> Any:
    import numpy as np

    return np.array([[random.gauss(0, 1) for _ in range(n)] for _ in range(n)])


def unit_vector(random: Random, n: int) -> Any:
    vector = random_matrix(random, n)[0]
    return vector / math.hypot(*vector)


def random_row(random: Random, n: int) -> list[Fraction]:
    """Weights with a small denominator, so that zeros and ties are common."""
    counts = [random.randint(0, 3) for _ in range(n)]
    counts[random.randrange(n)] += 1
    return [Fraction(count, sum(counts)) for count in counts]
