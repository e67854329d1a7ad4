"""Turn what users write into exact fractions, so that ties are never left to rounding."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Integral, Rational, Real
from typing import Any

from ctwm_verify.errors import InputError

HALF = Fraction(1, 2)

MAX_DIGITS = 1000
"""The most digits in a written number, and the largest size of its exponent."""

ULPS = 4
"""A float stands for the simplest fraction within this many units in its last place."""

ROUNDED_DIGITS = 15
"""A decimal with this many digits was printed from a float, so it is read as rounded."""

TAME = 1e100
"""Floats within this factor of 1 can be summed and divided without leaving their range."""

_RATIO = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_DECIMAL = re.compile(r"[+-]?(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")


def exact(value: object) -> Fraction:
    """The fraction that a number, or its text, stands for.

    >>> exact(0.1), exact(1 / 3), exact("1/6"), exact("0.333333333333333"), exact("0.333")
    (Fraction(1, 10), Fraction(1, 3), Fraction(1, 6), Fraction(1, 3), Fraction(333, 1000))
    """
    if isinstance(value, Fraction):
        return value
    if isinstance(value, str | Decimal):
        return _from_text(str(value))
    if isinstance(value, Integral):
        return Fraction(int(value))
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Real):
        return _from_float(value)
    raise InputError("the number is missing" if value is None else f"{value!r} is not a number")


def rounded(texts: Sequence[str]) -> Any:
    """The texts as an array of floats, if all are plain decimals that are 0 or positive and tame.

    Each is as near to its text's `exact` value as any float is to its own, within 4·2⁻⁵² of it.

    >>> rounded(["0", "2.5e-1"]), rounded(["1e-400"]), rounded(["1/3"])
    (array([0.  , 0.25]), None, None)
    """
    import numpy as np

    written = np.frombuffer("\n".join([*texts, ""]).encode(errors="replace"), np.uint8)
    ends = np.flatnonzero(written == ord("\n"))
    lengths = np.diff(ends, prepend=-1)
    others = written.tobytes().translate(None, b"0123456789.eE+-")
    if len(others) > len(texts) or lengths.max(initial=0) > 100:
        return None
    try:
        floats = np.fromiter(map(float, texts), float, len(texts))
        wild = np.flatnonzero((floats <= 1 / TAME) | (floats >= TAME)).tolist()
        if any(map(exact, {texts[k] for k in wild})):
            return None
    except ValueError:
        return None
    # Text of 15 or 16 digits is rounded more coarsely than a float. It is told from the longer
    # `1.2345678901234567e-01` and from shorter text at a glance, and made exact first.
    is_long = (lengths > 22) & (written[np.maximum(ends - 4, 0)] == ord("e"))
    is_long &= written[ends - lengths + 1] > ord("0")
    for k in np.flatnonzero((lengths > ROUNDED_DIGITS) & ~is_long & (floats > 0)).tolist():
        digits = texts[k].lower().partition("e")[0].replace(".", "").lstrip("+0")
        if len(digits) == ROUNDED_DIGITS or (len(digits) == 16 and digits < "2"):
            floats[k] = exact(texts[k])
    return floats


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the smallest denominator in [low, high], by continued fractions.

    >>> simplest_between(Fraction(3, 10), Fraction(2, 5))
    Fraction(1, 3)
    """
    if high < 0:
        return -simplest_between(-high, -low)
    if low <= 0:
        return Fraction(0)
    a, b, c, d = low.numerator, low.denominator, high.numerator, high.denominator
    p, q, previous_p, previous_q = 1, 0, 0, 1
    while (ceiling := -(-a // b)) * d > c:
        whole = ceiling - 1
        p, q, previous_p, previous_q = whole * p + previous_p, whole * q + previous_q, p, q
        a, b, c, d = d, c - whole * d, b, a - whole * b
    return Fraction(ceiling * p + previous_p, ceiling * q + previous_q)


def _simplest_near(value: Fraction, radius: Fraction) -> Fraction:
    if value.denominator == 1:
        return value
    radius = min(radius, abs(value) / 2)  # a tiny weight stays a link
    return simplest_between(value - radius, value + radius)


def _from_float(value: Real) -> Fraction:
    number = float(value)
    if not math.isfinite(number):
        raise InputError(f"{number} is not a finite number")
    ulp = math.ulp(number)
    if getattr(value, "itemsize", 8) < 8:  # NumPy's narrow floats have wider ulps
        import numpy as np

        ulp = float(np.spacing(np.abs(np.asarray(value))))
    return _simplest_near(Fraction(number), ULPS * Fraction(ulp))


@lru_cache(maxsize=4096)
def _from_text(text: str) -> Fraction:
    text = text.strip().replace("−", "-")
    shown = repr(text if len(text) <= 30 else text[:27] + "...")
    if not text:
        raise InputError("the number is missing")
    if len(text) > MAX_DIGITS:
        raise InputError(f"{shown} has more than {MAX_DIGITS} digits")
    if ratio := _RATIO.fullmatch(text):
        if int(ratio[2]) == 0:
            raise InputError(f"{shown} divides by zero")
        return Fraction(int(ratio[1]), int(ratio[2]))
    decimal = _DECIMAL.fullmatch(text)
    if not decimal:
        raise InputError(f"{shown} is not a number")
    whole, tail, exponent = decimal[1], decimal[2] or "", int(decimal[3] or 0)
    if abs(exponent) > MAX_DIGITS:
        raise InputError(f"the exponent of {shown} is past the limit of {MAX_DIGITS}")
    digits, shift = int(whole + tail) * (-1 if text[0] == "-" else 1), exponent - len(tail)
    up, down = 10 ** max(shift, 0), 10 ** max(-shift, 0)
    value = Fraction(digits * up, down)
    if abs(digits) < 10 ** (ROUNDED_DIGITS - 1):
        return value
    # Half a unit in the last printed place, and the ulps of the float that was printed.
    return _simplest_near(value, Fraction((2**52 + abs(digits) * ULPS) * up, 2**53 * down))
