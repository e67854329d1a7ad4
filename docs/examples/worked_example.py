"""A worked example of our own, with a mistake of the usual kind: it overlooks a tie."""

from ctwm_verify.claims import *


def example(W, x):
    """Node 2 listens equally to nodes 1 and 3, which listen only to themselves."""
    rows = [[1, 0, 0], [HALF, 0, HALF], [0, 0, 1]]
    return given(network=is_network(W, rows), start=is_vector(x, [0, 1, 4]))


@claim("meets-in-the-middle")
def meets_in_the_middle(W: Weights, x: Opinions):
    """False: node 2 ends halfway between the others."""
    return example(W, x).then(trajectory(W, x).limit[node(2)] == 2)


@claim("stays-put")
def stays_put(W: Weights, x: Opinions):
    """Its own opinion is already a median, so it never moves."""
    return example(W, x).then(always(lambda t: trajectory(W, x)(t)[node(2)] == 1))
