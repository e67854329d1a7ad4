"""Lemma 1: when the weighted median is unique, and what the medians are when it is not."""

from ctwm_verify.claims import (
    HALF,
    Formula,
    Node,
    Opinions,
    Outline,
    Real,
    Weights,
    above,
    all_of,
    at_or_above,
    below,
    claim,
    definition,
    exists,
    forall,
    holds_median,
    iff,
    implies,
    leader,
    lemma,
    mass,
    regions,
    where,
)
from proofs_checks.median_facts import median_exists


def sides(W: Weights, x: Opinions, i: Node, v: Real) -> tuple[Real, Real, Real]:
    """The weight that row i puts below, at and above the value v."""
    at = where(lambda j: x[j] == v)
    return mass(W, i, below(x, v)), mass(W, i, at), mass(W, i, above(x, v))


@definition("the weighted median of {} for node {} is unique")
def unique(W: Weights, x: Opinions, i: Node) -> Formula:
    median = lambda k: holds_median(W, x, i, k)
    return forall(lambda j, k: implies(median(j) & median(k), x[j] == x[k]))


@lemma
def sides_add_up(W: Weights, x: Opinions, i: Node, k: Node) -> Formula:
    under, at, over = sides(W, x, i, x[k])
    return (under + at + over == 1) & (under + mass(W, i, at_or_above(x, x[k])) == 1)


@sides_add_up.proof
def _(x: Opinions, i: Node, k: Node) -> Outline:
    yield regions(i, below(x, x[k]), where(lambda j: x[j] == x[k]), above(x, x[k]))


@lemma
def tie_brings_a_median(W: Weights, x: Opinions, i: Node, k: Node) -> Formula:
    """If one side of an opinion weighs exactly 1/2, that side holds a median."""
    under, at, over = sides(W, x, i, x[k])
    another = lambda side: exists(lambda j: holds_median(W, x, i, j) & side(x[j]))
    return all_of(
        implies(under == HALF, another(lambda v: v < x[k])),
        implies(over == HALF, another(lambda v: v > x[k])),
        at >= 0,
    )


@tie_brings_a_median.proof
def _(x: Opinions, k: Node) -> Outline:
    yield leader(x, below(x, x[k]))
    yield leader(-x, above(x, x[k]))


@lemma
def two_opinions(W: Weights, x: Opinions, i: Node, j: Node, k: Node) -> Formula:
    covered = mass(W, i, above(x, x[j])) + mass(W, i, below(x, x[k])) >= 1
    same = all_of(
        *(a == b for a, b in zip(sides(W, x, i, x[j]), sides(W, x, i, x[k]), strict=True))
    )
    return implies(x[j] < x[k], covered) & implies(x[j] == x[k], same)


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


@uniqueness.proof
@non_uniqueness.proof
def _(W: Weights, x: Opinions, i: Node) -> Outline:
    yield median_exists(W, x, i)
    yield sides_add_up(W, x, i)
    yield tie_brings_a_median(W, x, i)
    yield two_opinions(W, x, i)
