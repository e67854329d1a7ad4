"""The worked example of Table 1's notation."""

from collections.abc import Iterator

from ctwm_verify.claims import Fraction, claim
from ctwm_verify.engines.symbolic import Finding, equal


@claim("notation-example", title="The notation example", where="Section 2.2")
def example() -> Iterator[Finding]:
    """The vector $(0.7, −0.8, 0.4, −0.5, 0.4, −0.5, 0)$ has five distinct values. Node 1 holds the
    largest and node 2 the smallest; nodes 1, 3, 5 and 7 hold the top three, and nodes 2, 4, 6 and 7
    the bottom three.
    """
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
