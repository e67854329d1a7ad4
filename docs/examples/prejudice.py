"""Each node is drawn to a prejudice p[j] of its own, with strength g[j].

The model is that of Zhang, Liu, Chen and Mei (arXiv:2408.01899). The statements are ours.
"""

from ctwm_verify.claims import *


def update(W, g, p):
    """One synchronous step."""
    return lambda x: opinions(lambda j: blend(g[j], p[j], med(W, x, j)))


@claim("one-fixed-point")
def one_fixed_point(W: Weights, x: Opinions, y: Opinions, p: Opinions, g: Strengths):
    """If everyone is prejudiced, there is at most one fixed point."""
    step = update(W, g, p)
    return given(prejudiced=g > 0, first=step(x) == x, second=step(y) == y).then(x == y)


@claim("stays-below")
def stays_below(W: Weights, x: Opinions, p: Opinions, g: Strengths, b: Real):
    """A bound on the start and on the prejudices holds for ever, in steps and in time."""
    steps, path = orbit(x, update(W, g, p)), trajectory(W, x, g, p)
    return given(start=x <= b, prejudices=p <= b).then(
        every_step(lambda k: steps(k) <= b), always(lambda t: path(t) <= b)
    )


@claim("one-is-enough")
def one_is_enough(W: Weights, x: Opinions, p: Opinions, g: Strengths, i: Node):
    """False: one prejudiced node is enough for the steps to converge."""
    steps = orbit(x, update(W, g, p))
    return given(prejudiced=g[i] > 0).then(converges_to(steps, steps.limit))
