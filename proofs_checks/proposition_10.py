"""Proposition 10: a cohesive set never widens its range of opinions."""

from ctwm_verify.claims import *


@claim(
    "proposition-10",
    title="Proposition 10",
    where="Section 3.2 and Appendix C",
    cites=["theorem-8", "proposition-5"],
)
def invariance(W: Weights, x: Opinions, C: Nodes, s: Time, t: Time) -> Statement:
    """On a cohesive set the highest opinion never rises and the lowest never falls. So its
    opinions never leave an interval, finite or not, that holds them all.
    """
    path = trajectory(W, x)
    return given(cohesive=cohesive(W, C), later=s <= t).then(
        largest(path(t), C) <= largest(path(s), C), smallest(path(t), C) >= smallest(path(s), C)
    )


@claim(
    "proposition-10.step",
    title="Proposition 10's proof",
    where="Appendix C",
    kind="step",
    cause=Cause(
        title="Appendix C overlooks an outside weight of exactly 1/2",
        explanation=(
            "A member of a cohesive set may give exactly $1/2$ to outsiders. Some weighted medians "
            "may then lie outside the set's range, so Definition 1 alone does not give the bound."
        ),
        fix="Write $≤ 1/2$, and appeal to the tie-break of Definition 2.",
    ),
)
def outside_weight(W: Weights, C: Nodes, i: Node) -> Statement:
    """A member of a cohesive set gives less than $1/2$ to the nodes outside it."""
    return given(cohesive=cohesive(W, C), member=C.has(i)).then(mass(W, i, ~C) < HALF)


@outside_weight.repaired
def range_step(W: Weights, x: Opinions, C: Nodes, i: Node) -> Statement:
    """A member of a cohesive set gives at most $1/2$ to outsiders, and its median, with the
    tie-break, lies within the set's range of opinions.
    """
    m = med(W, x, i)
    return given(cohesive=cohesive(W, C), member=C.has(i)).then(
        mass(W, i, ~C) <= HALF, smallest(x, C) <= m, m <= largest(x, C)
    )
