"""How the library's facts are declared, once for an upper bound and once for a lower."""

from collections.abc import Callable
from functools import partial

from ctwm_verify.claims import *
from ctwm_verify.engines.prover.lemmas import Lemma

fact = partial(claim, kind="addition")

UP, DOWN = BOTH = 1, -1


def within(sign: int, x: Opinions, b: Real, among: Nodes) -> Formula:
    """x ≤ b on a set of nodes; or x ≥ b, if the sign is DOWN."""
    return forall(lambda j: x[j] <= b if sign == UP else x[j] >= b, among=among)


def both_ways(build: Callable[[int], Lemma]) -> dict[int, Lemma]:
    """A lemma about upper bounds, and its mirror image: every opinion is multiplied by a sign."""
    lemmas = {sign: build(sign) for sign in BOTH}
    lemmas[DOWN].key += "-mirrored"
    return lemmas
