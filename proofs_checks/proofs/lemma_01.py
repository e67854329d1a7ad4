"""The hints and checks for lemma_01.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from proofs_checks.lemma_01 import non_uniqueness, sides, uniqueness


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


@uniqueness.proof
@non_uniqueness.proof
def _(W: Weights, x: Opinions, i: Node) -> Outline:
    yield theory.med_exists(W, x, i)
    yield sides_add_up(W, x, i)
    yield tie_brings_a_median(W, x, i)
    yield two_opinions(W, x, i)
