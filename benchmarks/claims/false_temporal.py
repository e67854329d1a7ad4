"""False claims about trajectories and orbits, each with its counterexample. Model-labelled."""

from ctwm_verify.claims import *


def synchronous(W):
    return lambda y: medians(W, y)


def with_inertia(W, share):
    return lambda y: opinions(lambda j: blend(share, y[j], med(W, y, j)))


def prejudiced(W, g, p):
    return lambda y: opinions(lambda j: blend(g[j], p[j], med(W, y, j)))


@claim("faint-pins-do-nothing")
def faint_pins_do_nothing(W: Weights, x: Opinions, g: Strengths, u: Real, i: Node):
    """Pins under 1/1000 cannot take anyone above the initial range. One node tends to u."""
    path = trajectory(W, x, g, u)
    return given(faint=g < Fraction(1, 1000)).then(path.limit[i] <= largest(x) + 1)


@claim("pins-act-by-1000")
def pins_act_by_1000(W: Weights, x: Opinions, g: Strengths, u: Real):
    """If all are pinned, the gap to u halves by time 1000. Not with a strength of 1/10000."""
    target = opinions(lambda j: u)
    gap = distance(trajectory(W, x, g, u)(1000), target)
    return given(pinned=g > 0).then(gap <= distance(x, target) / 2)


@claim("odd-strength")
def odd_strength(W: Weights, x: Opinions, g: Strengths, u: Real, i: Node):
    """A node with a strength between 0.61 and 0.62 ends at u. Not if it follows a free node."""
    narrow = (g[i] > Fraction(61, 100)) & (g[i] < Fraction(62, 100))
    return given(narrow=narrow).then(trajectory(W, x, g, u).limit[i] == u)


@claim("never-meet")
def never_meet(W: Weights, x: Opinions, i: Node, j: Node):
    """Different opinions never meet. Two followers of different leaders cross, for a moment."""
    path = trajectory(W, x)
    return given(apart=x[i] != x[j]).then(always(lambda t: path(t)[i] != path(t)[j]))


@claim("skips-the-middle")
def skips_the_middle(W: Weights, x: Opinions, i: Node):
    """Nobody passes through a level that is not an initial opinion. It does at t = ln 3."""
    level = (x[i] + 2 * med(W, x, i)) / 3
    return given(moves=med(W, x, i) != x[i]).then(always(lambda t: trajectory(W, x)(t)[i] != level))


@claim("small-overshoot")
def small_overshoot(W: Weights, x: Opinions, i: Node, t: Time):
    """Nobody strays from between its start and its limit by over 36% of the range.

    A node that follows a falling follower, and starts at their limit, peaks at 1/e = 0.368.
    """
    path = trajectory(W, x)
    room = (largest(x) - smallest(x)) * Fraction(36, 100)
    short = size(EVERYONE) <= 3
    return given(short=short).then(path(t)[i] <= maximum(x[i], path.limit[i]) + room)


@claim("settled-by-100")
def settled_by_100(W: Weights, x: Opinions):
    """By time 100 the opinions rest. A follower is still exp(-100) away."""
    return equilibrium(W, trajectory(W, x)(100))


@claim("arrives")
def arrives(W: Weights, x: Opinions, g: Strengths, u: Real, i: Node):
    """A fully pinned node gets to its target. It only tends to it."""
    path = trajectory(W, x, g, u)
    return given(full=g[i] == 1).then(sometime(lambda t: path(t)[i] == u))


@claim("order-freezes-early")
def order_freezes_early(W: Weights, x: Opinions, i: Node, j: Node):
    """Nobody overtakes after time 10. Gaps of 1 and 1/100000 give a crossing at 11.5."""
    path = trajectory(W, x)
    return given(ahead=path(10)[i] > path(10)[j]).then(
        always(lambda t: path(t)[i] >= path(t)[j], since=10)
    )


@claim("brief-window")
def brief_window(W: Weights):
    """No time lies just after 1234. But 1234.0005 does."""
    return always(lambda t: (t <= 1234) | (1000 * t >= 1234001))


@claim("no-time-between")
def no_time_between(W: Weights, s: Time, t: Time):
    """Between two times that are close there is no other. There is their mean."""
    return given(close=t < s + Fraction(1, 100)).then(always(lambda r: (r <= s) | (r >= t)))


@claim("printed-is-bounded")
def printed_is_bounded(W: Weights, x: Opinions, g: Strengths, u: Real, i: Node):
    """Equation (2), as printed, stays under 10^320. One pinned node is at x + t."""
    path = trajectory(W, x, g, u, form="printed")
    return given(low=x <= 1).then(always(lambda t: path(t)[i] <= 10**320))


@claim("tiny-bias")
def tiny_bias(W: Weights, x: Opinions, i: Node):
    """A follower ends at least 10^-30 above the lowest opinion. It may end on it."""
    path = trajectory(W, x)
    return given(moves=med(W, x, i) != x[i]).then(
        path.limit[i] >= smallest(x) + Fraction(1, 10**30)
    )


@claim("restart-is-idle")
def restart_is_idle(W: Weights, x: Opinions, g: Strengths, u: Real, s: Time):
    """Pins that are lifted at time s leave no trace. One node keeps what it has gained."""
    released = trajectory(W, trajectory(W, x, g, u)(s))
    return released.limit == trajectory(W, x).limit


@claim("limit-is-an-opinion")
def limit_is_an_opinion(W: Weights, x: Opinions, i: Node):
    """Every limit is an initial opinion or the mean of two. A 3-cycle ends at the mean of three."""
    end = trajectory(W, x).limit[i]
    return exists(lambda j, k: 2 * end == x[j] + x[k])


@claim("monotone-paths")
def monotone_paths(W: Weights, x: Opinions, i: Node):
    """Each opinion moves one way only. A follower of a follower may turn back."""
    at = lambda t: trajectory(W, x)(t)[i]
    rises = always(lambda s: always(lambda t: at(s) <= at(t), since=s))
    falls = always(lambda s: always(lambda t: at(s) >= at(t), since=s))
    return rises | falls


@claim("falling-means-lowest")
def falling_means_lowest(W: Weights, x: Opinions, i: Node):
    """A node that always falls ends at the lowest opinion. It may follow a middle one."""
    at = lambda t: trajectory(W, x)(t)[i]
    falls = always(lambda s: always(lambda t: implies(s < t, at(t) < at(s)), since=s))
    return given(falls=falls).then(trajectory(W, x).limit[i] == smallest(x))


@claim("eventually-still")
def eventually_still(W: Weights, x: Opinions):
    """From some time on nothing moves. A follower moves for ever."""
    path = trajectory(W, x)
    return sometime(lambda s: always(lambda t: path(t) == path(s), since=s))


@claim("thin-weights-agree")
def thin_weights_agree(W: Weights, x: Opinions):
    """Symmetric weights of at most 1/3 give consensus. Two pairs, with self-loops, rest apart."""
    thin = forall(lambda i, j: W[i, j] <= Fraction(1, 3))
    return given(symmetric=symmetric(W), thin=thin).then(consensus(trajectory(W, x).limit))


@claim("average-is-faster")
def average_is_faster(W: Weights, x: Opinions, t: Time):
    """Averaging narrows the range at least as fast. Not with a light self-loop."""
    spread = lambda y: largest(y) - smallest(y)
    return spread(trajectory(W, x, rule="average")(t)) <= spread(trajectory(W, x)(t))


@claim("flow-is-additive")
def flow_is_additive(W: Weights, x: Opinions, y: Opinions):
    """Limits add. Medians do not."""
    return trajectory(W, x + y).limit == trajectory(W, x).limit + trajectory(W, y).limit


@claim("own-target")
def own_target(W: Weights, x: Opinions, g: Strengths, p: Opinions, i: Node):
    """A prejudiced node ends nearer to its prejudice than it starts. It may start on it."""
    end = trajectory(W, x, g, p).limit[i]
    return given(prejudiced=g > 0).then(abs(end - p[i]) <= abs(x[i] - p[i]))


@claim("some-constant")
def some_constant(W: Weights, x: Opinions):
    """Up to a constant, every trajectory converges at rate 1. A chain of three has t·exp(-t)."""
    path = trajectory(W, x)
    return exists_real(lambda c: always(lambda t: distance(path(t), path.limit) <= decayed(c, t)))


@claim("rate-a-half")
def rate_a_half(W: Weights, x: Opinions, t: Time):
    """Every trajectory nears its limit like 3·exp(-t/2). A long chain is slower."""
    path = trajectory(W, x)
    bound = decayed(3 * distance(x, path.limit), t, rate=HALF)
    return distance(path(t), path.limit) <= bound


@claim("same-links-same-end")
def same_links_same_end(W: Weights, V: Weights, x: Opinions):
    """Networks with the same links have the same limits. The majorities may differ."""
    alike = forall(lambda i, j: iff(linked(W, i, j), linked(V, i, j)))
    return given(alike=alike).then(trajectory(W, x).limit == trajectory(V, x).limit)


@claim("camps-only-grow")
def camps_only_grow(W: Weights, x: Opinions, t: Time):
    """The number of positive opinions never falls by two. Two followers of a negative node."""
    positive = lambda y: size(above(y, 0))
    return positive(trajectory(W, x)(t)) >= positive(x) - 1


@claim("limit-is-reachable")
def limit_is_reachable(W: Weights, x: Opinions):
    """Single updates can reach the limit of the flow. Mutual followers meet half way."""
    return reachable(W, x, trajectory(W, x).limit)


@claim("every-start-agrees")
def every_start_agrees(W: Weights):
    """A strongly connected network agrees from every start. Two nodes with self-loops do not."""
    agrees = forall_opinions(lambda x: consensus(trajectory(W, x).limit))
    return given(connected=strongly_connected(W)).then(agrees)


@claim("period-two")
def period_two(W: Weights, x: Opinions):
    """Synchronous updates end with period 1 or 2. A 3-cycle has period 3."""
    path = orbit(x, synchronous(W))
    return some_step(lambda k: path(k + 2) == path(k))


@claim("inertia-stops")
def inertia_stops(W: Weights, x: Opinions):
    """With inertia 1/2 an orbit comes to rest. A follower halves its gap for ever."""
    path = orbit(x, with_inertia(W, HALF))
    return some_step(lambda k: path(k + 1) == path(k))


@claim("inertia-keeps-hull")
def inertia_keeps_hull(W: Weights, x: Opinions, i: Node):
    """With inertia 1/3 each limit is an initial opinion. Mutual followers meet half way."""
    end = orbit(x, with_inertia(W, Fraction(1, 3))).limit[i]
    return exists(lambda j: end == x[j])


@claim("one-prejudice-is-enough")
def one_prejudice_is_enough(W: Weights, x: Opinions, g: Strengths, p: Opinions):
    """One prejudiced node makes synchronous updates converge. Two others may swap for ever."""
    path = orbit(x, prejudiced(W, g, p))
    return given(some=exists(lambda j: g[j] > 0)).then(converges_to(path, path.limit))


@claim("prejudice-is-quick")
def prejudice_is_quick(W: Weights, x: Opinions, g: Strengths, p: Opinions, k: Step):
    """With prejudice, 50 steps halve the distance to the limit. Not with a strength of 1/100."""
    path = orbit(x, prejudiced(W, g, p))
    gap = lambda y: distance(y, path.limit)
    return given(prejudiced=g > 0, late=k >= 50).then(gap(path(k)) <= gap(x) / 2)


@claim("overshoot-is-bounded")
def overshoot_is_bounded(W: Weights, x: Opinions, i: Node):
    """Stepping twice as far as the median stays bounded. Mutual followers grow like 3^k."""
    path = orbit(x, lambda y: 2 * medians(W, y) - y)
    return exists_real(lambda c: every_step(lambda k: path(k)[i] <= c))


@claim("worked-chain")
def worked_chain(W: Weights, x: Opinions):
    """On this chain node 1 is above 3/4 at time 1. It is at 2/e = 0.736."""
    rows = [[0, 1, 0], [0, 0, 1], [0, 0, 1]]
    return given(network=is_network(W, rows), start=is_vector(x, [1, 1, 0])).then(
        trajectory(W, x)(1)[node(1)] > Fraction(3, 4)
    )


@claim("worked-switch")
def worked_switch(W: Weights, x: Opinions):
    """In this example node 1 never gets back down to 1. It turns round, and tends to 0."""
    third = Fraction(1, 3)
    rows = [[0, third, third, third], [0, 1, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0]]
    path = trajectory(W, x)
    return given(network=is_network(W, rows), start=is_vector(x, [1, 0, 9, 8])).then(
        always(lambda t: path(t)[node(1)] >= 1)
    )


@claim("worked-never")
def worked_never(W: Weights, x: Opinions):
    """From another start node 1 gets to 5. It follows node 3, and then turns round below 2."""
    third = Fraction(1, 3)
    rows = [[0, third, third, third], [0, 1, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0]]
    path = trajectory(W, x)
    return given(network=is_network(W, rows), start=is_vector(x, [1, 0, 2, 20])).then(
        sometime(lambda t: path(t)[node(1)] >= 5)
    )
