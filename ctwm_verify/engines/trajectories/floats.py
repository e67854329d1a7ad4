"""The numbers of a first look, which certifies nothing.

An opinion is a complex number: its real part is what lasts, and its imaginary part is what decays.
So 1 − exp(−100) is still less than 1, and two numbers are equal only if both parts agree.
"""

import math
from collections.abc import Callable

State = tuple[complex, ...]

ROUNDING = 1e-11  # relative to the largest opinion
RUNAWAY = 1e150  # stands for an infinite limit


class Blurred(Exception):
    """Floating point cannot say. The one argument names what stands in the way."""


class TooLate(Blurred):
    """By this time, rounding hides what still moves."""


class NoLimit(Blurred):
    """A limit seems to be infinite."""


def rank(v: complex) -> tuple[float, float]:
    return v.real + v.imag, v.imag


def plus(a: complex, b: complex) -> complex:
    """a + b, with no trace of a part that cancels."""
    total = a + b
    if total.real and abs(total.real) < 1e-12 * abs(a.real):
        total -= total.real
    if total.imag and abs(total.imag) < 1e-9 * abs(a.imag):
        return complex(total.real)
    return total


def gap(a: complex, b: complex, noise: float) -> float:
    """b − a; or 0 if the two agree but for rounding."""
    d = b - a
    if abs(d.real) <= (noise := noise + 1e-13 * abs(a)):
        return d.imag if abs(d.imag) > 1e-7 * (abs(a.imag) + abs(b.imag)) else 0.0
    total = d.real + d.imag
    return total if abs(total) > noise else 0.0


def decay(exponent: float) -> float:
    """exp(−exponent), slowed down before it underflows so that it keeps its order."""
    if -300 < exponent < 300:
        return math.exp(-exponent)
    return math.exp(-math.copysign(min(690, 300 + 35 * math.log(abs(exponent) / 300)), exponent))


def crossing(f: Callable[[float], float], a: float, b: float, at_a: float, at_b: float) -> float:
    """Where f, which has opposite signs at a and at b, is 0: by the Illinois method."""
    for count in range(90):
        t = a + (b - a) * at_a / (at_a - at_b) if count % 4 < 3 else (a + b) / 2
        if not min(a, b) < t < max(a, b):
            t = (a + b) / 2
        if not (value := f(t)) or abs(b - a) <= 1e-13 * abs(t):
            break
        a, at_a = (a, at_a / 2) if (value > 0) == (at_b > 0) else (b, at_b)
        b, at_b = t, value
    return t
