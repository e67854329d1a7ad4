"""Equilibria, and the states that are not."""

from ctwm_verify.claims import *
from ctwm_verify.theory.cohesion import core_exists, is_core
from ctwm_verify.theory.declaring import auxiliary, fact


def levels_are_maximal(W: Weights, x: Opinions) -> Formula:
    return forall(lambda k: maximal_cohesive(W, at_or_above(x, x[k])))


@fact("equilibrium-levels", title="Equilibria by their level sets")
def equilibrium_levels(W: Weights, x: Opinions) -> Formula:
    """A state is an equilibrium exactly when the nodes at or above each of its opinions are
    maximal cohesive.
    """
    return iff(equilibrium(W, x), levels_are_maximal(W, x))


@fact("equilibrium-is-consensus", title="Without a split, only consensus rests")
def equilibrium_is_consensus(W: Weights, z: Opinions) -> Statement:
    """If $V$ is the only maximal cohesive set, every equilibrium is a consensus."""
    return given(no_split=has_no_split(W), rests=equilibrium(W, z)).then(consensus(z))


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


@auxiliary
def core_attracts(W: Weights, x: Opinions, v: Real, S: Nodes, i: Node) -> Statement:
    return given(
        core=is_core(W, S, at_or_above(x, v)), attracted=~S.has(i) & (mass(W, i, S) > HALF)
    ).then(pushed_up(W, x, S | just(i)))


@auxiliary
def core_leaves_some(W: Weights, x: Opinions, v: Real, S: Nodes, i: Node) -> Statement:
    return given(
        core=is_core(W, S, at_or_above(x, v)),
        attracts_none=forall(lambda j: mass(W, j, S) <= HALF, among=~S),
        left_out=~S.has(i) & (x[i] >= v),
    ).then(pushed_down(W, x, ~S))


@fact("unrest-is-pushed", title="A state that does not rest is pushed somewhere")
def unrest_is_pushed(W: Weights, x: Opinions) -> Statement:
    """Away from equilibrium, some cohesive set is pushed up, or some maximal one is pushed down."""
    return given(unrest=~equilibrium(W, x)).then(
        exists_set(lambda C: pushed_up(W, x, C)) | exists_set(lambda M: pushed_down(W, x, M))
    )


@unrest_is_pushed.proof
def _(W: Weights, x: Opinions) -> Outline:
    """Take a level set U that is not maximal cohesive, and its largest cohesive subset S."""
    v = x[some(~levels_are_maximal(W, x))]
    U = at_or_above(x, v)
    S = some(exists_set(lambda S: is_core(W, S, U)))
    attracted = some(~forall(lambda j: mass(W, j, S) <= HALF, among=~S))
    yield from (equilibrium_levels(W, x), core_exists(W, U))
    yield core_attracts(W, x, v, S, attracted)
    yield core_leaves_some(W, x, v, S, some(~(U <= S)))
    yield from (S | just(attracted), ~S)
