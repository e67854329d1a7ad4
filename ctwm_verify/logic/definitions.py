"""The model's notions, each defined once in the primitive vocabulary."""

from collections.abc import Callable

from ctwm_verify.logic.symbols import Formula, Node, Nodes, Number, Opinions, Real, Weights
from ctwm_verify.logic.vocabulary import (
    all_of,
    definition,
    exists,
    exists_set,
    forall,
    forall_sets,
    if_else,
    implies,
    just,
    largest,
    mass,
    med,
    opinions,
    where,
)
from ctwm_verify.model.numbers import HALF

Link = Callable[[Weights, Node, Node], Formula]


def below(x: Opinions, level: Number) -> Nodes:
    return where(lambda j: x[j] < level)


def above(x: Opinions, level: Number) -> Nodes:
    return where(lambda j: x[j] > level)


def at_or_above(x: Opinions, level: Number) -> Nodes:
    return where(lambda j: x[j] >= level)


def indicator(nodes: Nodes, height: Number = 1) -> Opinions:
    """The opinions that are `height` on a set and 0 off it."""
    return opinions(lambda j: if_else(nodes.has(j), height, 0))


def medians(W: Weights, x: Opinions) -> Opinions:
    """The vector Med(x; W)."""
    return opinions(lambda i: med(W, x, i))


@definition("‖{} − {}‖∞")
def distance(x: Opinions, y: Opinions) -> Real:
    return largest(abs(x - y))


@definition("{} is not empty")
def non_empty(S: Nodes) -> Formula:
    return exists(lambda j: S.has(j))


@definition("{2} is a weighted median of {0} for node {1}")
def is_median(W: Weights, x: Opinions, i: Node, m: Real) -> Formula:
    """Definition 1. Opinions of weight zero are candidates too."""
    return all_of(
        exists(lambda j: x[j] == m),
        mass(W, i, below(x, m)) <= HALF,
        mass(W, i, above(x, m)) <= HALF,
    )


@definition("{0}[{2}] is a weighted median for node {1}")
def holds_median(W: Weights, x: Opinions, i: Node, k: Node) -> Formula:
    """Definition 1, for the opinion of node k."""
    return (mass(W, i, below(x, x[k])) <= HALF) & (mass(W, i, above(x, x[k])) <= HALF)


@definition("{} is cohesive")
def cohesive(W: Weights, C: Nodes) -> Formula:
    """Definition 3, for a non-empty set that may be all of V."""
    return non_empty(C) & forall(lambda i: mass(W, i, C) >= HALF, among=C)


@definition("{} is maximal cohesive")
def maximal_cohesive(W: Weights, M: Nodes) -> Formula:
    return cohesive(W, M) & forall(lambda i: mass(W, i, M) <= HALF, among=~M)


@definition("{} holds a cohesive set")
def holds_cohesive_set(W: Weights, S: Nodes) -> Formula:
    return exists_set(lambda C: (C <= S) & cohesive(W, C))


@definition("V is the only maximal cohesive set")
def has_no_split(W: Weights) -> Formula:
    return forall_sets(lambda M: implies(maximal_cohesive(W, M), forall(lambda j: M.has(j))))


@definition("{} is an equilibrium")
def equilibrium(W: Weights, x: Opinions) -> Formula:
    return forall(lambda i: med(W, x, i) == x[i])


@definition("{} is a consensus")
def consensus(x: Opinions) -> Formula:
    return forall(lambda i, j: x[i] == x[j])


@definition("the link {} → {} is decisive")
def decisive(W: Weights, i: Node, j: Node) -> Formula:
    """Definition 4. Letting θ hold nodes of weight zero changes nothing."""
    return exists_set(
        lambda θ: θ.has(j) & (mass(W, i, θ) > HALF) & (mass(W, i, θ - just(j)) < HALF)
    )


@definition("the link {} → {} is essential")
def essential(W: Weights, i: Node, j: Node) -> Formula:
    """Some strict majority that leaves out i is no longer one without j."""
    return exists_set(
        lambda θ: ~θ.has(i) & (mass(W, i, θ) > HALF) & (mass(W, i, θ - just(j)) <= HALF)
    )


def linked(W: Weights, i: Node, j: Node) -> Formula:
    return W[i, j] > 0


def closed(W: Weights, link: Link, S: Nodes) -> Formula:
    """No link of the given kind leaves S."""
    return forall(lambda i: forall(lambda j: ~link(W, i, j), among=~S), among=S)


def has_reachable_node(W: Weights, link: Link) -> Formula:
    """Whether the graph of these links has a globally reachable node.

    The nodes that a walk can reach from a given node form the least closed set around it. So r
    can be reached from everywhere exactly when every non-empty closed set holds r.
    """

    @definition(f"no {link.__name__} link leaves {{}}")
    def is_closed(W: Weights, S: Nodes) -> Formula:
        return closed(W, link, S)

    @definition(f"node {{}} is globally reachable by {link.__name__} links")
    def reachable(W: Weights, r: Node) -> Formula:
        return forall_sets(lambda S: implies(non_empty(S) & is_closed(W, S), S.has(r)))

    return exists(lambda r: reachable(W, r))


@definition("no set weighs exactly 1/2 in any row")
def no_ties(W: Weights) -> Formula:
    return forall(lambda i: forall_sets(lambda S: mass(W, i, S) != HALF))


@definition("no node listens to itself")
def no_self_loops(W: Weights) -> Formula:
    return forall(lambda i: W[i, i] == 0)


@definition("W is symmetric")
def symmetric(W: Weights) -> Formula:
    return forall(lambda i, j: W[i, j] == W[j, i])


@definition("each node weighs its neighbours equally")
def equal_weights(W: Weights) -> Formula:
    alike = lambda i, j, k: implies(linked(W, i, j) & linked(W, i, k), W[i, j] == W[i, k])
    return forall(lambda i, j, k: (j == k) | alike(i, j, k))


@definition("the network is strongly connected")
def strongly_connected(W: Weights) -> Formula:
    leaks = lambda S: exists(lambda i: mass(W, i, S) < 1, among=S)
    return forall_sets(lambda S: implies(non_empty(S) & non_empty(~S), leaks(S)))
