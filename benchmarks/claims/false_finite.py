"""False claims without trajectories, as a researcher might write them. Model-labelled."""

from ctwm_verify.claims import *


def prejudiced_step(W, g, p):
    return lambda z: opinions(lambda j: blend(g[j], p[j], med(W, z, j)))


@claim("any-prejudice-contracts")
def any_prejudice_contracts(W: Weights, x: Opinions, y: Opinions, p: Opinions, g: Strengths):
    """Any prejudice at all shrinks distances by a thousandth. A weaker one does not."""
    step = prejudiced_step(W, g, p)
    return given(some=g > 0).then(
        distance(step(x), step(y)) <= distance(x, y) * Fraction(999, 1000)
    )


@claim("narrow-strength")
def narrow_strength(x: Opinions, g: Strengths, u: Real, i: Node):
    """The share of the gap that is closed avoids (0.37, 0.371). It is the strength itself."""
    moved, gap = blend(g[i], u, x[i]) - x[i], u - x[i]
    return given(below=gap > 0).then((100 * moved <= 37 * gap) | (1000 * moved >= 371 * gap))


@claim("twice-is-half")
def twice_is_half(x: Opinions, g: Strengths, i: Node):
    """Two pulls towards 0 never leave between 0.49 and 0.4901 of an opinion. γ = 3/10 does."""
    twice = blend(g[i], 0, blend(g[i], 0, x[i]))
    return given(unit=x[i] == 1).then((100 * twice < 49) | (10000 * twice > 4901))


@claim("stronger-is-nearer")
def stronger_is_nearer(W: Weights, x: Opinions, p: Opinions, g: Strengths, i: Node, j: Node):
    """At a fixed point, the more prejudiced of two nodes is nearer to its prejudice."""
    return given(fixed=prejudiced_step(W, g, p)(x) == x, weak=g < HALF, more=g[i] > g[j]).then(
        abs(x[i] - p[i]) <= abs(x[j] - p[j])
    )


@claim("self-weight-inertia")
def self_weight_inertia(W: Weights, x: Opinions, i: Node):
    """With its own weight as inertia, a node moves at least two thirds of the way."""
    m = med(W, x, i)
    return 3 * abs(blend(W[i, i], x[i], m) - m) <= abs(x[i] - m)


@claim("split-needs-five")
def split_needs_five(W: Weights):
    """Without self-loops, a split needs five nodes. Two pairs do."""
    return given(loopless=no_self_loops(W), split=~has_no_split(W)).then(size(EVERYONE) >= 5)


@claim("cohesive-sets-are-large")
def cohesive_sets_are_large(W: Weights, C: Nodes):
    """With light links, a cohesive set is a strict majority. On six nodes a triangle is not."""
    light = forall(lambda i, j: W[i, j] < HALF)
    return given(light=light, loopless=no_self_loops(W), cohesive=cohesive(W, C)).then(
        2 * size(C) > size(EVERYONE)
    )


@claim("values-dwindle")
def values_dwindle(W: Weights, x: Opinions):
    """A synchronous step never adds to those who hold the top opinion."""
    top = largest(x)
    return size(at_or_above(medians(W, x), top)) <= size(at_or_above(x, top))


@claim("same-support-same-median")
def same_support_same_median(W: Weights, V: Weights, x: Opinions):
    """Networks with the same links have the same medians."""
    alike = forall(lambda i, j: iff(linked(W, i, j), linked(V, i, j)))
    return given(alike=alike).then(medians(W, x) == medians(V, x))


@claim("close-weights")
def close_weights(W: Weights, V: Weights, C: Nodes):
    """Cohesion survives a change of a millionth in the weights. A tie does not."""
    close = forall(lambda i, j: abs(W[i, j] - V[i, j]) <= Fraction(1, 10**6))
    return given(close=close, cohesive=cohesive(W, C)).then(cohesive(V, C))


@claim("order-does-not-matter")
def order_does_not_matter(W: Weights, x: Opinions, y: Opinions, z: Opinions):
    """All orders of updates end in the same equilibrium."""
    return given(
        first=reachable(W, x, y) & equilibrium(W, y), second=reachable(W, x, z) & equilibrium(W, z)
    ).then(y == z)


@claim("synchronous-is-reachable")
def synchronous_is_reachable(W: Weights, x: Opinions):
    """One-at-a-time updates can imitate a synchronous step. They cannot swap two opinions."""
    return reachable(W, x, medians(W, x))


@claim("consensus-is-reachable")
def consensus_is_reachable(W: Weights, x: Opinions):
    """On a strongly connected network, some order of updates ends in consensus."""
    return given(connected=strongly_connected(W)).then(
        exists_opinions(lambda y: reachable(W, x, y) & consensus(y))
    )


@claim("always-a-disagreement")
def always_a_disagreement(W: Weights):
    """Three nodes or more always have an equilibrium that is no consensus."""
    return given(three=size(EVERYONE) >= 3).then(
        exists_opinions(lambda x: equilibrium(W, x) & ~consensus(x))
    )


@claim("med-is-onto")
def med_is_onto(W: Weights, y: Opinions):
    """Every vector is the medians of some vector."""
    return exists_opinions(lambda x: medians(W, x) == y)


@claim("linear-means-stubborn")
def linear_means_stubborn(W: Weights, i: Node):
    """A node whose median is additive keeps its opinion. It may follow one other."""
    adds = forall_opinions(lambda x, y: med(W, x + y, i) == med(W, x, i) + med(W, y, i))
    return given(adds=adds).then(W[i, i] >= HALF)


@claim("a-level-halves")
def a_level_halves(W: Weights, x: Opinions, i: Node):
    """Some level has exactly half of a row's weight below it."""
    return given(several=~consensus(x)).then(exists_real(lambda c: mass(W, i, below(x, c)) == HALF))


@claim("three-steps-settle")
def three_steps_settle(W: Weights, x: Opinions):
    """From the second step on, synchronous updates have period at most 2."""
    path = orbit(x, lambda y: medians(W, y))
    return path(4) == path(2)


@claim("example-with-a-tie")
def example_with_a_tie(W: Weights, x: Opinions):
    """A worked example in which node 2 is said to adopt 1. Between two tied halves it stays."""
    rows = [[1, 0, 0], [HALF, 0, HALF], [0, 0, 1]]
    return given(network=is_network(W, rows), start=is_vector(x, [1, 2, 5])).then(
        med(W, x, node(2)) == 1
    )


@claim("few-steps")
def few_steps(W: Weights, C: Nodes, k: Step):
    """A cohesive set without self-loops has an even number of members."""
    return given(loopless=no_self_loops(W), cohesive=cohesive(W, C)).then(size(C) != 2 * k + 1)


@claim("huge-gap")
def huge_gap(W: Weights, x: Opinions, i: Node):
    """No median is further than 10³²⁰ from one's own opinion."""
    return abs(med(W, x, i) - x[i]) <= 10**320
