"""Lemma 1: when the weighted median is unique, and what the medians are when it is not."""

from ctwm_verify.claims import *


def sides(W: Weights, x: Opinions, i: Node, v: Real) -> tuple[Real, Real, Real]:
    """The weight that row i puts below, at and above the value v."""
    at = where(lambda j: x[j] == v)
    return mass(W, i, below(x, v)), mass(W, i, at), mass(W, i, above(x, v))


@definition("the weighted median of {} for node {} is unique")
def unique(W: Weights, x: Opinions, i: Node) -> Formula:
    median = lambda k: holds_median(W, x, i, k)
    return forall(lambda j, k: implies(median(j) & median(k), x[j] == x[k]))


@claim("lemma-1.1", title="Lemma 1(1)", where="Section 2.2")
def uniqueness(W: Weights, x: Opinions, i: Node) -> Formula:
    """The weighted median is unique exactly when some opinion has positive weight and less than
    half of the weight on each side. Such an opinion is the median.
    """

    def central(k: Node) -> Formula:
        under, at, over = sides(W, x, i, x[k])
        return (under < HALF) & (at > 0) & (over < HALF)

    return all_of(
        iff(unique(W, x, i), exists(central)),
        forall(lambda k: implies(central(k), holds_median(W, x, i, k))),
    )


@claim("lemma-1.2", title="Lemma 1(2)", where="Section 2.2")
def non_uniqueness(W: Weights, x: Opinions, i: Node) -> Formula:
    """There are several medians exactly when the weight splits into equal halves just below some
    opinion. The lowest median is then the opinion of positive weight with exactly half above it and
    less than half below, and the highest is its mirror image. Each opinion strictly between them
    is a median of weight zero.
    """
    median = lambda k: holds_median(W, x, i, k)
    lowest = lambda k: median(k) & forall(lambda j: implies(median(j), x[k] <= x[j]))
    highest = lambda k: median(k) & forall(lambda j: implies(median(j), x[j] <= x[k]))

    def splits(z: Node) -> Formula:
        lower, upper = mass(W, i, below(x, x[z])), mass(W, i, at_or_above(x, x[z]))
        return (lower == HALF) & (upper == HALF)

    def described(k: Node) -> Formula:
        under, at, over = sides(W, x, i, x[k])
        between = exists(lambda a: lowest(a) & (x[a] < x[k])) & exists(
            lambda b: highest(b) & (x[k] < x[b])
        )
        return all_of(
            iff(lowest(k), (under < HALF) & (at > 0) & (over == HALF)),
            iff(highest(k), (under == HALF) & (at > 0) & (over < HALF)),
            implies(between, median(k) & (at == 0)),
        )

    several = ~unique(W, x, i)
    return iff(several, exists(splits)) & implies(several, forall(described))
