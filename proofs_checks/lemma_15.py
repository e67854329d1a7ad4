"""Lemma 15: a state that is not an equilibrium is pushed up or down somewhere."""

from ctwm_verify.claims import (
    EVERYONE,
    HALF,
    Cause,
    Formula,
    Node,
    Nodes,
    Opinions,
    Outline,
    Real,
    Statement,
    Weights,
    above,
    at_or_above,
    claim,
    cohesive,
    definition,
    exists,
    exists_set,
    forall,
    given,
    holds_cohesive_set,
    just,
    largest,
    lemma,
    mass,
    maximal_cohesive,
    non_empty,
    some,
)
from proofs_checks.lemma_02 import core_exists, is_core
from proofs_checks.notions import in_x_eq, self_supporting


@definition("the one lowest member of {1} gives the rest of it a strict majority, at {0}")
def pushed_up(W: Weights, x: Opinions, C: Nodes) -> Formula:
    """The upward-repulsive class, with the set that shows it."""

    def lifted(i: Node) -> Formula:
        rest = C - just(i)
        return forall(lambda j: x[j] > x[i], among=rest) & (mass(W, i, rest) > HALF)

    return cohesive(W, C) & exists(lifted, among=C)


@definition("the highest members of {1} find no cohesive set with outsiders, at {0}")
def pushed_down(W: Weights, x: Opinions, M: Nodes) -> Formula:
    """The downward-repulsive class, with the set that shows it."""
    Θ = M & at_or_above(x, largest(x, M))
    shelters = lambda K: (K <= (Θ | ~M)) & cohesive(W, K) & non_empty(K & Θ)
    return maximal_cohesive(W, M) & ~exists_set(shelters)


@lemma
def joining_keeps_cohesion(W: Weights, S: Nodes, i: Node) -> Statement:
    C = S | just(i)
    return given(
        supporting=self_supporting(W, S), attracted=~S.has(i) & (mass(W, i, S) > HALF)
    ).then(cohesive(W, C), mass(W, i, C - just(i)) > HALF)


@lemma
def core_attracts(W: Weights, x: Opinions, v: Real, S: Nodes, i: Node) -> Statement:
    return given(
        core=is_core(W, S, at_or_above(x, v)), attracted=~S.has(i) & (mass(W, i, S) > HALF)
    ).then(pushed_up(W, x, S | just(i)))


@core_attracts.proof
def _(W: Weights, S: Nodes, i: Node) -> Outline:
    yield joining_keeps_cohesion(W, S, i)
    yield S | just(i)


@lemma
def core_leaves_some(W: Weights, x: Opinions, v: Real, S: Nodes, i: Node) -> Statement:
    return given(
        core=is_core(W, S, at_or_above(x, v)),
        attracts_none=forall(lambda j: mass(W, j, S) <= HALF, among=~S),
        left_out=~S.has(i) & (x[i] >= v),
    ).then(pushed_down(W, x, ~S))


@lemma
def full_core(W: Weights, S: Nodes, U: Nodes) -> Statement:
    return given(
        same=(S == U) & non_empty(U),
        supporting=self_supporting(W, S),
        attracts_none=forall(lambda j: mass(W, j, S) <= HALF, among=~S),
    ).then(maximal_cohesive(W, U))


@claim(
    "lemma-15",
    title="Lemma 15",
    where="Appendix D",
    cites=["theorem-9.equilibria", "lemma-2.1", "lemma-2.2"],
)
def two_classes(W: Weights, x: Opinions) -> Statement:
    """A state outside $X_(eq)$ is in one of two classes. Upward: the single lowest member of some
    cohesive set gives the other members more than $1/2$. Downward: in some maximal cohesive set,
    no highest member belongs to a cohesive set made of highest members and outsiders.
    """
    return given(not_equilibrium=~in_x_eq(W, x)).then(
        exists_set(lambda C: pushed_up(W, x, C)) | exists_set(lambda M: pushed_down(W, x, M))
    )


@two_classes.proof
def _(W: Weights, x: Opinions) -> Outline:
    """Take a level set U that is not maximal cohesive, and its largest cohesive subset S."""
    v = x[some(~in_x_eq(W, x))]
    U = at_or_above(x, v)
    S = some(exists_set(lambda S: is_core(W, S, U)))
    attracted = some(~forall(lambda j: mass(W, j, S) <= HALF, among=~S))
    yield core_exists(W, U)
    yield core_attracts(W, x, v, S, attracted)
    yield core_leaves_some(W, x, v, S, some(~(U <= S)))
    yield full_core(W, S, U)
    yield from (S | just(attracted), ~S)


@claim(
    "lemma-15.step",
    title="Lemma 15's proof",
    where="Appendix D",
    kind="step",
    cause=Cause(
        title="The set S in the proof of Lemma 15 may be empty",
        explanation=(
            "The proof treats $S$, the union of the cohesive subsets of a level set, as a cohesive "
            "set. A level set may have no such subset, once the empty set is not called cohesive."
        ),
        fix="If $S$ is empty, take $M = V$ in the downward class.",
    ),
)
def core_is_cohesive(W: Weights, x: Opinions, k: Node) -> Statement:
    """The first level set that is not maximal cohesive has a cohesive subset."""
    level = lambda j: at_or_above(x, x[j])
    return given(
        fails=~maximal_cohesive(W, level(k)),
        first=forall(lambda j: maximal_cohesive(W, level(j)), among=above(x, x[k])),
    ).then(holds_cohesive_set(W, level(k)))


@core_is_cohesive.repaired
def empty_core(W: Weights, x: Opinions, k: Node) -> Statement:
    """If a level set has no cohesive subset, the state is in the downward class with $M = V$."""
    return given(no_subset=~holds_cohesive_set(W, at_or_above(x, x[k]))).then(
        pushed_down(W, x, EVERYONE)
    )
