"""How the library's facts are declared, once for an upper bound and once for a lower."""

from collections.abc import Callable

from ctwm_verify.claims import *
from ctwm_verify.claims.declaration import Claim
from ctwm_verify.engines.prover.lemmas import Lemma

UP, DOWN = BOTH = 1, -1


def fact(id: str, title: str) -> Callable[[Callable[..., Statement | Formula]], Claim]:
    """A public fact. Its proof is filed apart from that of any user's claim with the same id."""

    def decorate(function: Callable[..., Statement | Formula]) -> Claim:
        made = claim(id, title=title, kind="addition")(function)
        assert made.lemma is not None
        made.lemma.key = f"theory.{made.key}"
        return made

    return decorate


def auxiliary(function: Callable[..., Statement | Formula]) -> Lemma:
    made = lemma(function)
    made.key = f"theory.{made.key}"
    return made


def within(sign: int, x: Opinions, b: Real, among: Nodes) -> Formula:
    """x ≤ b on a set of nodes; or x ≥ b, if the sign is DOWN."""
    return forall(lambda j: x[j] <= b if sign == UP else x[j] >= b, among=among)


def both_ways(build: Callable[[int], Lemma]) -> dict[int, Lemma]:
    """A lemma about upper bounds, and its mirror image: every opinion is multiplied by a sign."""
    lemmas = {sign: build(sign) for sign in BOTH}
    lemmas[DOWN].key += "-mirrored"
    return lemmas
