"""One node at a time adopts its median, in any order.

The model is that of Mei, Hendrickx, Chen, Bullo and Dörfler (arXiv:2212.08808). The statements
are ours.
"""

from ctwm_verify.claims import *


@claim("camps-hold")
def camps_hold(W: Weights, x: Opinions, y: Opinions, C: Nodes, b: Real):
    """No order of updates lifts a member of a cohesive set above a bound on that set."""
    return given(later=reachable(W, x, y), camp=cohesive(W, C), low=at_most(x, b, C)).then(
        at_most(y, b, C)
    )


@claim("order-is-irrelevant")
def order_is_irrelevant(W: Weights, x: Opinions, y: Opinions, z: Opinions):
    """False: all orders that come to rest do so in the same place."""
    rests_at = lambda end: reachable(W, x, end) & equilibrium(W, end)
    return given(first=rests_at(y), second=rests_at(z)).then(y == z)
