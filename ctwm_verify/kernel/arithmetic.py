"""The rules about numbers that linear arithmetic lacks: products, decay and whole numbers.

A product pq is written blend(p, q, 0).
"""

from fractions import Fraction

from ctwm_verify.logic.orbits import whole
from ctwm_verify.logic.paths import decayed
from ctwm_verify.logic.symbols import Formula, Real
from ctwm_verify.logic.vocabulary import all_of, blend, iff, implies


def blend_range(γ: Real, a: Real, b: Real) -> Formula:
    """γa + (1 − γ)b is b at γ = 0, a at γ = 1, and strictly between them in between."""
    v = blend(γ, a, b)
    between = ((a < v) & (v < b)) | ((b < v) & (v < a))
    return all_of(
        implies((γ == 0) | (a == b), v == b),
        implies(γ == 1, v == a),
        implies((γ > 0) & (γ < 1) & (a != b), between),
    )


def blend_slope(γ: Real, a: Real, b: Real, c: Real) -> Formula:
    """For 0 ≤ γ ≤ 1, γa + (1 − γ)b grows with b, and no faster than b does."""
    rise = blend(γ, a, c) - blend(γ, a, b)
    return implies((γ >= 0) & (γ <= 1) & (b <= c), (rise >= 0) & (rise <= c - b))


def blend_sum(γ: Real, a: Real, b: Real, k: Fraction, c: Real, d: Real) -> Formula:
    """A blend is linear in the two values."""
    return blend(γ, a + k * c, b + k * d) == blend(γ, a, b) + k * blend(γ, c, d)


def blend_share(γ: Real, δ: Real, a: Real, b: Real) -> Formula:
    """Two blends of a and b differ by (γ − δ)(a − b), which has the sign of a product."""
    gap = blend(γ, a, b) - blend(δ, a, b)
    return all_of(
        implies((γ == δ) | (a == b), gap == 0),
        implies(((γ > δ) & (a > b)) | ((γ < δ) & (a < b)), gap > 0),
        implies(((γ > δ) & (a < b)) | ((γ < δ) & (a > b)), gap < 0),
    )


def decay(a: Real, t: Real, rate: Fraction) -> Formula:
    """What has decayed is its amount times an exponential."""
    return Real.of(decayed(a, t, rate)) == blend(decayed(1, rate * t), a, 0)


def exponential(s: Real, t: Real) -> Formula:
    """e^(−s) falls from 1, between 1 − s and 1/(1 + s), and turns sums into products."""
    first, second = Real.of(decayed(1, s)), Real.of(decayed(1, t))
    return all_of(
        first > 0,
        first >= 1 - s,
        first + blend(s, first, 0) <= 1,
        implies(s == 0, first == 1),
        implies(s < t, second < first),
        decayed(1, s + t) == blend(first, second, 0),
    )


def whole_numbers(a: Real, b: Real) -> Formula:
    """The whole numbers are 0 and its successors. They add, and none lies between b and b + 1."""
    return all_of(
        iff(whole(a), (a == 0) | whole(a - 1)),
        implies(whole(a), (a == 0) | (a >= 1)),
        implies(whole(a) & whole(b), whole(a + b) & ((a <= b) | (a >= b + 1))),
    )


RULES = (blend_range, blend_slope, blend_sum, blend_share, decay, exponential, whole_numbers)
