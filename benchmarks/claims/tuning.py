"""True claims, without hints, on which the prover was tuned. Model-labelled."""

from ctwm_verify.claims import *


@claim("minimal-cohesive")
def minimal_cohesive(W: Weights, C: Nodes):
    """Every cohesive set holds a minimal one."""
    smallest_one = lambda K: forall_sets(lambda D: implies(D < K, ~cohesive(W, D)))
    return given(cohesive=cohesive(W, C)).then(
        exists_set(lambda K: (K <= C) & cohesive(W, K) & smallest_one(K))
    )


@claim("least-closed")
def least_closed(W: Weights, i: Node):
    """There is a least set around a node that no link leaves."""
    around = lambda S: S.has(i) & closed(W, linked, S)
    return exists_set(lambda S: around(S) & forall_sets(lambda T: implies(around(T), S <= T)))


@claim("heavier-is-decisive")
def heavier_is_decisive(W: Weights, i: Node, j: Node, k: Node):
    """A link that is at least as heavy as a decisive one is decisive."""
    return given(decisive=decisive(W, i, k), heavier=W[i, j] >= W[i, k]).then(decisive(W, i, j))


@claim("heavier-is-essential")
def heavier_is_essential(W: Weights, i: Node, j: Node, k: Node):
    """A link to another node that is at least as heavy as an essential one is essential."""
    return given(essential=essential(W, i, k), heavier=W[i, j] >= W[i, k], other=j != i).then(
        essential(W, i, j)
    )


@claim("essential-is-linked")
def essential_is_linked(W: Weights, i: Node, j: Node):
    """An essential link has weight, and is no self-loop."""
    return given(essential=essential(W, i, j)).then(linked(W, i, j), i != j)


@claim("stubborn-or-listens")
def stubborn_or_listens(W: Weights, i: Node):
    """A node has an essential link exactly when it gives itself less than half."""
    return iff(W[i, i] < HALF, exists(lambda j: essential(W, i, j)))


@claim("twins-agree")
def twins_agree(W: Weights, x: Opinions, i: Node, j: Node):
    """Without ties, nodes with the same row have the same median."""
    return given(no_ties=no_ties(W), twins=forall(lambda k: W[i, k] == W[j, k])).then(
        med(W, x, i) == med(W, x, j)
    )


@claim("twin-joins")
def twin_joins(W: Weights, C: Nodes, i: Node, j: Node):
    """A cohesive set stays cohesive when a member's twin joins it."""
    return given(
        cohesive=cohesive(W, C), member=C.has(i), twins=forall(lambda k: W[i, k] == W[j, k])
    ).then(cohesive(W, C | just(j)))


@claim("two-steps-narrow")
def two_steps_narrow(W: Weights, x: Opinions):
    """Two synchronous steps leave no wider a range than one."""
    once = medians(W, x)
    twice = medians(W, once)
    return largest(twice) - smallest(twice) <= largest(once) - smallest(once)


@claim("rising-twice")
def rising_twice(W: Weights, x: Opinions):
    """If one synchronous step lowers nobody, nor does the next."""
    y = medians(W, x)
    return given(up=y >= x).then(medians(W, y) >= y)


@claim("inertia-same-rest")
def inertia_same_rest(W: Weights, x: Opinions, s: Strengths):
    """Inertia below 1 does not change the fixed points."""
    step = opinions(lambda j: blend(s[j], x[j], med(W, x, j)))
    return given(moves=s < 1).then(iff(step == x, equilibrium(W, x)))


@claim("inertia-non-expansive")
def inertia_non_expansive(W: Weights, x: Opinions, y: Opinions, s: Strengths):
    """A step with inertia does not expand distances."""
    step = lambda z: opinions(lambda j: blend(s[j], z[j], med(W, z, j)))
    return distance(step(x), step(y)) <= distance(x, y)


@claim("indicator-rests")
def indicator_rests(W: Weights, M: Nodes):
    """A non-empty set is maximal cohesive exactly when its indicator is an equilibrium."""
    return given(some=non_empty(M)).then(iff(equilibrium(W, indicator(M)), maximal_cohesive(W, M)))


@claim("top-is-cohesive")
def top_is_cohesive(W: Weights, x: Opinions):
    """If the holders of the highest opinion do not move, they are cohesive."""
    top = at_or_above(x, largest(x))
    return given(kept=forall(lambda j: med(W, x, j) == x[j], among=top)).then(cohesive(W, top))


@claim("three-heavy-sets")
def three_heavy_sets(W: Weights, i: Node, A: Nodes, B: Nodes, C: Nodes):
    """Three sets that each weigh more than 2/3 in a row have a neighbour in common."""
    heavy = lambda S: mass(W, i, S) > Fraction(2, 3)
    return given(heavy=heavy(A) & heavy(B) & heavy(C)).then(
        exists(lambda j: linked(W, i, j), among=A & B & C)
    )


@claim("stubborn-stays")
def stubborn_stays(W: Weights, x: Opinions, i: Node):
    """A node that gives itself half never moves."""
    return given(stubborn=W[i, i] >= HALF).then(always(lambda t: trajectory(W, x)(t)[i] == x[i]))


@claim("spread-shrinks")
def spread_shrinks(W: Weights, x: Opinions, s: Time, t: Time):
    """The range of opinions never widens."""
    spread = lambda z: largest(z) - smallest(z)
    path = trajectory(W, x)
    return given(later=s <= t).then(spread(path(t)) <= spread(path(s)))


@claim("mutual-sum")
def mutual_sum(W: Weights, x: Opinions, i: Node, j: Node, t: Time):
    """Two nodes that follow each other keep their sum."""
    y = trajectory(W, x)(t)
    return given(mutual=(W[i, j] > HALF) & (W[j, i] > HALF)).then(y[i] + y[j] == x[i] + x[j])


@claim("mutual-meet")
def mutual_meet(W: Weights, x: Opinions, i: Node, j: Node):
    """Two nodes that follow each other end at their mean."""
    end = trajectory(W, x).limit
    return given(mutual=(W[i, j] > HALF) & (W[j, i] > HALF)).then(end[i] == (x[i] + x[j]) / 2)


@claim("affine-flow")
def affine_flow(W: Weights, x: Opinions, c: Real, t: Time):
    """The flow commutes with doubling and shifting."""
    return trajectory(W, 2 * x + c)(t) == 2 * trajectory(W, x)(t) + c


@claim("twins-keep-order")
def twins_keep_order(W: Weights, x: Opinions, i: Node, j: Node, t: Time):
    """Nodes with the same row never cross."""
    y = trajectory(W, x)(t)
    return given(twins=forall(lambda k: W[i, k] == W[j, k]), ordered=x[i] <= x[j]).then(
        y[i] <= y[j]
    )


@claim("speed-limit")
def speed_limit(W: Weights, x: Opinions, i: Node):
    """By time 1 nobody has moved more than 2/3 of the initial range."""
    moved = abs(trajectory(W, x)(1)[i] - x[i])
    return moved <= (largest(x) - smallest(x)) * Fraction(2, 3)


@claim("pinned-non-expansive")
def pinned_non_expansive(W: Weights, x: Opinions, y: Opinions, g: Strengths, u: Real, t: Time):
    """The pinned flow does not expand distances."""
    return distance(trajectory(W, x, g, u)(t), trajectory(W, y, g, u)(t)) <= distance(x, y)


@claim("stronger-pins")
def stronger_pins(W: Weights, x: Opinions, g: Strengths, h: Strengths, u: Real, t: Time):
    """From below the target, stronger pins give higher opinions."""
    return given(below=x <= u, stronger=g <= h).then(
        trajectory(W, x, g, u)(t) <= trajectory(W, x, h, u)(t)
    )


@claim("half-pins-halve")
def half_pins_halve(W: Weights, x: Opinions, g: Strengths, u: Real, i: Node):
    """With every strength at least 1/2, the distance to the target has halved by time 2."""
    return given(strong=g >= HALF).then(
        abs(trajectory(W, x, g, u)(2)[i] - u) <= largest(abs(x - u)) / 2
    )


@claim("dictator-wins")
def dictator_wins(W: Weights, x: Opinions, k: Node):
    """If everyone gives one node more than half, all tend to its opinion."""
    return given(dictator=forall(lambda i: W[i, k] > HALF)).then(
        converges_to(trajectory(W, x), x[k])
    )


@claim("comes-close")
def comes_close(W: Weights, x: Opinions, i: Node, j: Node, e: Real):
    """A follower comes as close as one likes to the node that it follows."""
    path = trajectory(W, x)
    return given(follows=W[i, j] > HALF, positive=e > 0).then(
        sometime(lambda t: abs(path(t)[i] - path(t)[j]) < e)
    )


@claim("prejudice-forgets")
def prejudice_forgets(W: Weights, x: Opinions, y: Opinions, g: Strengths, p: Opinions):
    """If everyone is prejudiced, the limit does not depend on the start."""
    return given(prejudiced=g > 0).then(
        trajectory(W, x, g, p).limit == trajectory(W, y, g, p).limit
    )


@claim("prejudice-rate")
def prejudice_rate(W: Weights, x: Opinions, y: Opinions, g: Strengths, p: Opinions, t: Time):
    """With every strength at least 1/3, two trajectories near each other at rate 1/3."""
    gap = distance(trajectory(W, x, g, p)(t), trajectory(W, y, g, p)(t))
    return given(strong=g >= Fraction(1, 3)).then(gap <= decayed(distance(x, y), t, Fraction(1, 3)))


@claim("mutual-rate")
def mutual_rate(W: Weights, x: Opinions, i: Node, j: Node, t: Time):
    """The gap between two nodes that follow each other decays at rate 2."""
    y = trajectory(W, x)(t)
    return given(mutual=(W[i, j] > HALF) & (W[j, i] > HALF)).then(
        y[i] - y[j] == decayed(x[i] - x[j], t, 2)
    )


@claim("no-faster-than-one")
def no_faster_than_one(W: Weights, x: Opinions, i: Node, t: Time):
    """Nobody closes the gap to the highest start faster than at rate 1."""
    return largest(x) - trajectory(W, x)(t)[i] >= decayed(largest(x) - x[i], t)


@claim("synchronous-values")
def synchronous_values(W: Weights, x: Opinions):
    """Synchronous updates invent no opinion."""
    path = orbit(x, lambda z: medians(W, z))
    return every_step(lambda k: forall(lambda i: exists(lambda j: path(k)[i] == x[j])))


@claim("inertia-keeps-order")
def inertia_keeps_order(W: Weights, x: Opinions, y: Opinions, s: Strengths, k: Step):
    """Steps with inertia keep two orbits in order."""
    step = lambda z: opinions(lambda j: blend(s[j], z[j], med(W, z, j)))
    return given(ordered=x <= y).then(orbit(x, step)(k) <= orbit(y, step)(k))


@claim("steps-shorten")
def steps_shorten(W: Weights, x: Opinions, k: Step):
    """No synchronous step is longer than the first."""
    path = orbit(x, lambda z: medians(W, z))
    return distance(path(k + 1), path(k)) <= distance(path(1), x)


@claim("updates-keep-range")
def updates_keep_range(W: Weights, x: Opinions, y: Opinions, C: Nodes):
    """Updates of one node at a time never raise a cohesive set's highest opinion."""
    return given(later=reachable(W, x, y), cohesive=cohesive(W, C)).then(
        largest(y, C) <= largest(x, C)
    )


@claim("reachable-transitive")
def reachable_transitive(W: Weights, x: Opinions, y: Opinions, z: Opinions):
    """Sequences of updates can be joined."""
    return given(first=reachable(W, x, y), second=reachable(W, y, z)).then(reachable(W, x, z))


@claim("small-side")
def small_side(W: Weights):
    """A network with a split has a maximal cohesive set of at most half of the nodes."""
    return given(split=~has_no_split(W)).then(
        exists_set(lambda M: maximal_cohesive(W, M) & (2 * size(M) <= size(EVERYONE)))
    )


@claim("inner-weights-grow")
def inner_weights_grow(W: Weights, V: Weights, C: Nodes):
    """A cohesive set stays cohesive if no weight inside it falls."""
    kept = forall(lambda i, j: V[i, j] >= W[i, j], among=C)
    return given(cohesive=cohesive(W, C), kept=kept).then(cohesive(V, C))


@claim("same-medians-same-flow")
def same_medians_same_flow(W: Weights, V: Weights, x: Opinions, t: Time):
    """Networks with the same medians have the same trajectories."""
    alike = forall_opinions(lambda z: medians(W, z) == medians(V, z))
    return given(alike=alike).then(trajectory(W, x)(t) == trajectory(V, x)(t))


@claim("chain-example")
def chain_example(W: Weights, x: Opinions):
    """A worked example: a chain of followers ends at its stubborn head."""
    rows = [[1, 0, 0], [Fraction(2, 3), Fraction(1, 3), 0], [0, Fraction(3, 4), Fraction(1, 4)]]
    return given(network=is_network(W, rows), start=is_vector(x, [5, 1, 2])).then(
        trajectory(W, x).limit[node(3)] == 5
    )
