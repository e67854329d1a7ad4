"""Lemma 16: a node below its median rises, at first without passing anyone."""

from ctwm_verify.claims import *


@claim("lemma-16", title="Lemma 16", where="Appendix D", cites=["theorem-8"])
def rises(W: Weights, x: Opinions, i: Node) -> Statement:
    """If $Med_i(x) > x_i$, then at some later time node $i$ is higher than it was, and still below
    every node that was above it.
    """
    path = trajectory(W, x)
    still_below = lambda t: forall(lambda j: path(t)[i] < path(t)[j], among=above(x, x[i]))
    return given(pulled_up=med(W, x, i) > x[i]).then(
        sometime(lambda t: (path(t)[i] > x[i]) & still_below(t))
    )
