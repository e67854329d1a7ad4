"""Remark 1: a network that can split, but on which an open set of starts ends in consensus."""

from ctwm_verify.claims import *

ROWS = [[Fraction(k, 10) for k in row] for row in ((4, 2, 4), (0, 10, 0), (3, 3, 4))]
a, b, c = node(1), node(2), node(3)


@claim("remark-1", title="Remark 1", where="Section 3.2")
def remark(W: Weights, x: Opinions, t: Time) -> Statement:
    """Let $W$ have the rows $(0.4, 0.2, 0.4)$, $(0, 1, 0)$ and $(0.3, 0.3, 0.4)$. Then ${1, 3}$ is
    maximal cohesive. Yet from any start with $x_1 ≤ x_2 ≤ x_3$, every median is $x_2$ at all
    times, and all opinions tend to $x_2$.
    """
    path = trajectory(W, x)
    return given(example=is_network(W, ROWS), ordered=(x[a] <= x[b]) & (x[b] <= x[c])).then(
        maximal_cohesive(W, just(a) | just(c)),
        medians(W, path(t)) == x[b],
        converges_to(path, x[b]),
    )


@claim("remark-1.measure", title="Remark 1, positive measure", where="Section 3.2")
def open_consensus(W: Weights, x: Opinions) -> Statement:
    """On the network of Remark 1, the starts that converge to a consensus have positive measure:
    they include the unit cube around $(0, 1, 2)$.
    """
    near = (abs(x[i] - k) <= HALF for k, i in enumerate((a, b, c)))
    return given(example=is_network(W, ROWS), in_the_cube=all_of(*near)).then(
        converges_to(trajectory(W, x), x[b])
    )
