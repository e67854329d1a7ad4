"""Notions that several of the paper's results share."""

from collections.abc import Callable
from dataclasses import replace

from ctwm_verify.claims import (
    HALF,
    Formula,
    Nodes,
    Opinions,
    Statement,
    Strengths,
    Weights,
    at_or_above,
    cohesive,
    definition,
    exists,
    forall,
    forall_sets,
    implies,
    lemma,
    mass,
    maximal_cohesive,
    non_empty,
    where,
)
from ctwm_verify.engines.prover.lemmas import Lemma

UP, DOWN = 1, -1


def variant(tag: str) -> Callable[[Callable[..., Statement | Formula]], Lemma]:
    """Like `lemma`, for one of several lemmas that a function builds under the same name."""

    def decorate(function: Callable[..., Statement | Formula]) -> Lemma:
        built = lemma(function)
        return replace(built, key=f"{built.key}-{tag}")

    return decorate


def both_ways(build: Callable[[int], Lemma]) -> dict[int, Lemma]:
    """A lemma about upper bounds, and its mirror image: every opinion is multiplied by a sign."""
    lemmas = {sign: build(sign) for sign in (UP, DOWN)}
    lemmas[DOWN].key += "-mirrored"
    return lemmas


@definition("{} is in X_eq")
def in_x_eq(W: Weights, x: Opinions) -> Formula:
    """Theorem 9's set: for every r, the holders of the r highest opinions are maximal cohesive."""
    return forall(lambda k: maximal_cohesive(W, at_or_above(x, x[k])))


def pinned(γ: Opinions) -> Nodes:
    return where(lambda j: γ[j] > 0)


@definition("every cohesive set has a node with {} > 0")
def pins_every_cohesive_set(W: Weights, γ: Strengths) -> Formula:
    return forall_sets(lambda C: implies(cohesive(W, C), exists(lambda j: γ[j] > 0, among=C)))


@definition("{} is cohesive or empty")
def self_supporting(W: Weights, C: Nodes) -> Formula:
    return forall(lambda i: mass(W, i, C) >= HALF, among=C)


@definition("{} is literally cohesive")
def literally_cohesive(W: Weights, C: Nodes) -> Formula:
    """Definition 3 with ⊂ proper, as Section 2.2 defines it: V is excluded, and ∅ is not."""
    return non_empty(~C) & self_supporting(W, C)


@definition("{} is literally maximal cohesive")
def literally_maximal(W: Weights, M: Nodes) -> Formula:
    return literally_cohesive(W, M) & forall(lambda i: mass(W, i, M) <= HALF, among=~M)


@definition("{} is literally in X_eq")
def literally_in_x_eq(W: Weights, x: Opinions) -> Formula:
    return forall(lambda k: literally_maximal(W, at_or_above(x, x[k])))
