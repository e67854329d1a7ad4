"""The weighted median."""

from ctwm_verify.claims import *
from ctwm_verify.engines.prover.basics import is_balanced
from ctwm_verify.theory.declaring import DOWN, UP, fact, within


@fact("med-exists", title="A weighted median exists")
def med_exists(W: Weights, x: Opinions, i: Node) -> Formula:
    """Every row has a weighted median, so Definition 2 always has something to choose."""
    return exists(lambda k: holds_median(W, x, i, k))


@med_exists.proof
def _(W: Weights, x: Opinions, i: Node) -> Outline:
    """Take the highest opinion with at most half of the weight below it. Med is not used."""
    low_enough = where(lambda k: mass(W, i, below(x, x[k])) <= HALF)
    k = leader(x, low_enough)
    yield leader(-x)
    yield leader(-x, above(x, x[k]))


@fact("med-balance", title="Med in balance form")
def med_balance(W: Weights, x: Opinions, i: Node, m: Real) -> Formula:
    """$Med_i(x)$ is the one number $m$ with at most half of the weight on each side of it, and
    less than half on the side where $x_i$ lies.
    """
    return iff(m == med(W, x, i), is_balanced(W, x, i, m))


@fact("med-clamp", title="Med as a clamp")
def med_clamp(W: Weights, x: Opinions, i: Node, low: Real, high: Real) -> Statement:
    """$Med_i(x)$ is $x_i$ clamped between the lowest and the highest weighted median of row $i$."""
    medians_lie = lambda side: forall(lambda k: implies(holds_median(W, x, i, k), side(x[k])))
    return given(
        lowest=is_median(W, x, i, low) & medians_lie(lambda v: v >= low),
        highest=is_median(W, x, i, high) & medians_lie(lambda v: v <= high),
    ).then(med(W, x, i) == minimum(maximum(x[i], low), high))


@fact("med-monotone", title="Med is monotone")
def med_monotone(W: Weights, x: Opinions, y: Opinions) -> Statement:
    """If $x ≤ y$ entry by entry, then $Med(x) ≤ Med(y)$."""
    return given(ordered=x <= y).then(medians(W, x) <= medians(W, y))


@fact("med-translation", title="Med commutes with translation")
def med_translation(W: Weights, x: Opinions, c: Real) -> Formula:
    """Adding $c$ to every opinion adds $c$ to every median."""
    return medians(W, x + c) == medians(W, x) + c


@fact("med-keeps-order", title="Med keeps order, up to a constant")
def med_keeps_order(W: Weights, x: Opinions, y: Opinions, c: Real, i: Node) -> Statement:
    """If $x ≤ y + c$, then $Med_i(x) ≤ Med_i(y) + c$."""
    return given(ordered=x <= y + c).then(med(W, x, i) <= med(W, y, i) + c)


@fact("med-non-expansive", title="Med does not expand distances")
def med_non_expansive(W: Weights, x: Opinions, y: Opinions, i: Node) -> Formula:
    """$|Med_i(x) − Med_i(y)| ≤ ‖x − y‖_∞$."""
    return abs(med(W, x, i) - med(W, y, i)) <= distance(x, y)


@fact("med-in-cohesive-range", title="A member's median is within its cohesive set's range")
def med_in_cohesive_range(W: Weights, x: Opinions, C: Nodes, b: Real, i: Node) -> Statement:
    """A bound on the opinions of a cohesive set is a bound on its members' medians."""
    return given(cohesive=cohesive(W, C), member=C.has(i)).then(
        implies(within(UP, x, b, C), med(W, x, i) <= b),
        implies(within(DOWN, x, b, C), med(W, x, i) >= b),
    )
