"""The hints and checks for notation_example.py."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, equal


def example() -> Findings:
    x = [Fraction(k, 10) for k in (7, -8, 4, -5, 4, -5, 0)]
    values = sorted(set(x), reverse=True)
    holders = lambda ranks: [i + 1 for i, v in enumerate(x) if ranks(values.index(v) + 1)]
    yield equal("distinct values", len(values), 5)
    yield equal("the largest value", values[0], Fraction(7, 10))
    yield equal("the smallest value", values[4], Fraction(-8, 10))
    yield equal("rank 1", holders(lambda r: r == 1), [1])
    yield equal("rank 5", holders(lambda r: r == 5), [2])
    yield equal("ranks ≤ 3", holders(lambda r: r <= 3), [1, 3, 5, 7])
    yield equal("ranks ≥ 3", holders(lambda r: r >= 3), [2, 4, 6, 7])
