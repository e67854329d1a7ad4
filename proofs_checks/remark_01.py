"""Remark 1: a network that can split, but on which an open set of starts ends in consensus."""

from ctwm_verify.claims import *

ROWS = [[Fraction(k, 10) for k in row] for row in ((4, 2, 4), (0, 10, 0), (3, 3, 4))]


def is_the_example(W: Weights, *nodes: Node) -> Formula:
    """Whether the network has just these three nodes, with the remark's weights."""
    a, b, c = nodes
    weights = (W[i, j] == ROWS[r][k] for r, i in enumerate(nodes) for k, j in enumerate(nodes))
    return all_of(
        a != b, b != c, a != c, forall(lambda j: any_of(j == a, j == b, j == c)), *weights
    )


@claim("remark-1", title="Remark 1", where="Section 3.2")
def remark(W: Weights, a: Node, b: Node, c: Node, x: Opinions, t: Time) -> Statement:
    """Let $W$ have the rows $(0.4, 0.2, 0.4)$, $(0, 1, 0)$ and $(0.3, 0.3, 0.4)$. Then ${1, 3}$ is
    maximal cohesive. Yet from any start with $x_1 ≤ x_2 ≤ x_3$, every median is $x_2$ at all
    times, and all opinions tend to $x_2$.
    """
    path = trajectory(W, x)
    return given(example=is_the_example(W, a, b, c), ordered=(x[a] <= x[b]) & (x[b] <= x[c])).then(
        maximal_cohesive(W, just(a) | just(c)),
        medians(W, path(t)) == x[b],
        converges_to(path, x[b]),
    )


@claim("remark-1.measure", title="Remark 1, positive measure", where="Section 3.2")
def open_consensus(W: Weights, a: Node, b: Node, c: Node, x: Opinions) -> Statement:
    """On that network, the starts that converge to a consensus have positive measure: they include
    the unit cube around $(0, 1, 2)$.
    """
    near = (abs(x[i] - k) <= HALF for k, i in enumerate((a, b, c)))
    return given(example=is_the_example(W, a, b, c), in_the_cube=all_of(*near)).then(
        converges_to(trajectory(W, x), x[b])
    )
