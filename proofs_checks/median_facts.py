"""Facts about Med that the paper does not state, and that the other proofs lean on."""

from ctwm_verify.claims import (
    HALF,
    Formula,
    Node,
    Nodes,
    Opinions,
    Outline,
    Real,
    Statement,
    Weights,
    above,
    at_most,
    below,
    claim,
    cohesive,
    exists,
    forall,
    given,
    holds_median,
    iff,
    implies,
    is_median,
    leader,
    lemma,
    mass,
    maximum,
    med,
    medians,
    minimum,
    where,
)
from ctwm_verify.engines.prover.balance import is_balanced
from ctwm_verify.engines.prover.lemmas import Lemma
from proofs_checks.notions import both_ways


@claim("med-exists", title="A weighted median exists", kind="addition")
def median_exists(W: Weights, x: Opinions, i: Node) -> Formula:
    """Every row has a weighted median, so Definition 2 always has something to choose."""
    return exists(lambda k: holds_median(W, x, i, k))


@median_exists.proof
def _(W: Weights, x: Opinions, i: Node) -> Outline:
    """Take the highest opinion with at most half of the weight below it. Med is not used."""
    low_enough = where(lambda k: mass(W, i, below(x, x[k])) <= HALF)
    k = leader(x, low_enough)
    yield leader(-x)
    yield leader(-x, above(x, x[k]))


@claim("med-balance", title="Med in balance form", kind="addition")
def balance(W: Weights, x: Opinions, i: Node, m: Real) -> Formula:
    """$Med_i(x)$ is the one number $m$ with at most half of the weight on each side of it, and
    less than half on the side where $x_i$ lies.
    """
    return iff(m == med(W, x, i), is_balanced(W, x, i, m))


@claim("med-clamp", title="Med as a clamp", kind="addition")
def clamp(W: Weights, x: Opinions, i: Node, low: Real, high: Real) -> Statement:
    """$Med_i(x)$ is $x_i$ clamped between the lowest and the highest weighted median of row $i$."""
    medians_lie = lambda side: forall(lambda k: implies(holds_median(W, x, i, k), side(x[k])))
    return given(
        lowest=is_median(W, x, i, low) & medians_lie(lambda v: v >= low),
        highest=is_median(W, x, i, high) & medians_lie(lambda v: v <= high),
    ).then(med(W, x, i) == minimum(maximum(x[i], low), high))


@lemma
def order(W: Weights, x: Opinions, y: Opinions, c: Real, i: Node) -> Statement:
    return given(ordered=x <= y + c).then(med(W, x, i) <= med(W, y, i) + c)


@claim("med-monotone", title="Med is monotone", kind="addition")
def monotone(W: Weights, x: Opinions, y: Opinions) -> Statement:
    """If $x ≤ y$ entry by entry, then $Med(x) ≤ Med(y)$."""
    return given(ordered=x <= y).then(medians(W, x) <= medians(W, y))


@claim("med-translation", title="Med commutes with translation", kind="addition")
def translation(W: Weights, x: Opinions, c: Real) -> Formula:
    """Adding $c$ to every opinion adds $c$ to every median."""
    return medians(W, x + c) == medians(W, x) + c


@both_ways
def median_in_range(sign: int) -> Lemma:
    @lemma
    def median_in_range(W: Weights, x: Opinions, C: Nodes, b: Real, i: Node) -> Statement:
        return given(
            cohesive=cohesive(W, C), member=C.has(i), bounded=at_most(sign * x, b, among=C)
        ).then(sign * med(W, x, i) <= b)

    return median_in_range
