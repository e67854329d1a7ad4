"""True claims, without hints, that a seeded shuffle set aside before tuning. Model-labelled."""

from ctwm_verify.claims import *


@claim("cohesive-expands")
def cohesive_expands(W: Weights, C: Nodes):
    """Every cohesive set lies in a least maximal cohesive set."""
    least = lambda M: forall_sets(lambda N: implies((C <= N) & maximal_cohesive(W, N), M <= N))
    return given(cohesive=cohesive(W, C)).then(
        exists_set(lambda M: (C <= M) & maximal_cohesive(W, M) & least(M))
    )


@claim("median-of-maximum")
def median_of_maximum(W: Weights, x: Opinions, c: Real, i: Node):
    """Med commutes with raising every opinion to a floor."""
    floored = opinions(lambda j: maximum(x[j], c))
    return med(W, floored, i) == maximum(med(W, x, i), c)


@claim("halfway-keeps-median")
def halfway_keeps_median(W: Weights, x: Opinions, i: Node):
    """A node that moves halfway to its median still has that median."""
    m = med(W, x, i)
    return med(W, opinions(lambda j: if_else(j == i, (x[j] + m) / 2, x[j])), i) == m


@claim("one-fixed-point")
def one_fixed_point(W: Weights, x: Opinions, y: Opinions, p: Opinions, g: Strengths):
    """If everyone is prejudiced, there is at most one fixed point."""
    fixed = lambda z: forall(lambda j: z[j] == blend(g[j], p[j], med(W, z, j)))
    return given(prejudiced=g > 0, first=fixed(x), second=fixed(y)).then(x == y)


@claim("semigroup")
def semigroup(W: Weights, x: Opinions, s: Time, t: Time):
    """Restarting from a later state gives the same trajectory."""
    path = trajectory(W, x)
    return trajectory(W, path(s))(t) == path(s + t)


@claim("no-overshoot")
def no_overshoot(W: Weights, x: Opinions, i: Node, j: Node, t: Time):
    """A follower that starts below a stubborn leader stays strictly below."""
    y = trajectory(W, x)(t)
    return given(follows=W[i, j] > HALF, firm=W[j, j] >= HALF, below=x[i] < x[j]).then(y[i] < y[j])


@claim("rising-for-ever")
def rising_for_ever(W: Weights, x: Opinions, s: Time, t: Time):
    """If nobody starts by falling, every opinion is non-decreasing."""
    path = trajectory(W, x)
    return given(up=medians(W, x) >= x, later=s <= t).then(path(s) <= path(t))


@claim("pinned-mirror")
def pinned_mirror(W: Weights, x: Opinions, g: Strengths, u: Real, t: Time):
    """Negating the start and the target negates the trajectory."""
    return trajectory(W, -x, g, -u)(t) == -trajectory(W, x, g, u)(t)


@claim("target-nears")
def target_nears(W: Weights, x: Opinions, g: Strengths, u: Real, s: Time, t: Time):
    """The greatest distance to the target never grows."""
    path = trajectory(W, x, g, u)
    return given(later=s <= t).then(largest(abs(path(t) - u)) <= largest(abs(path(s) - u)))


@claim("limit-in-hull")
def limit_in_hull(W: Weights, x: Opinions, i: Node):
    """Every opinion ends within the initial range."""
    end = trajectory(W, x).limit[i]
    return (smallest(x) <= end) & (end <= largest(x))


@claim("limit-shifts")
def limit_shifts(W: Weights, x: Opinions, c: Real):
    """Shifting the start shifts the limit."""
    return trajectory(W, x + c).limit == trajectory(W, x).limit + c


@claim("limit-of-limit")
def limit_of_limit(W: Weights, x: Opinions):
    """The limit is its own limit."""
    end = trajectory(W, x).limit
    return trajectory(W, end).limit == end


@claim("all-pinned-arrive")
def all_pinned_arrive(W: Weights, x: Opinions, g: Strengths, u: Real):
    """If everyone is pinned, everyone tends to the target."""
    return given(pinned=g > 0).then(converges_to(trajectory(W, x, g, u), u))


@claim("prejudice-flow-hull")
def prejudice_flow_hull(W: Weights, x: Opinions, g: Strengths, p: Opinions, t: Time):
    """No opinion rises above all starts and all prejudices."""
    return trajectory(W, x, g, p)(t) <= maximum(largest(x), largest(p))


@claim("synchronous-cohesive")
def synchronous_cohesive(W: Weights, x: Opinions, C: Nodes, i: Node, k: Step):
    """Under synchronous updates a cohesive set stays within its range."""
    y = orbit(x, lambda z: medians(W, z))(k)
    return given(cohesive=cohesive(W, C), member=C.has(i)).then(
        smallest(x, C) <= y[i], y[i] <= largest(x, C)
    )


@claim("common-prejudice")
def common_prejudice(W: Weights, x: Opinions, g: Strengths, u: Real):
    """If everyone has the same prejudice, synchronous steps tend to it."""
    step = lambda z: opinions(lambda j: blend(g[j], u, med(W, z, j)))
    return given(prejudiced=g > 0).then(converges_to(orbit(x, step), u))


@claim("rest-is-final")
def rest_is_final(W: Weights, x: Opinions, y: Opinions):
    """Nothing else can be reached from an equilibrium."""
    return given(rests=equilibrium(W, x), later=reachable(W, x, y)).then(y == x)


@claim("light-links-need-many")
def light_links_need_many(W: Weights, C: Nodes):
    """If every weight is under 1/4, a cohesive set has at least three members."""
    light = forall(lambda i, j: W[i, j] < Fraction(1, 4))
    return given(light=light, cohesive=cohesive(W, C)).then(size(C) >= 3)


@claim("no-split-iff")
def no_split_iff(W: Weights):
    """A network has no split exactly when each of its equilibria is a consensus."""
    agree = forall_opinions(lambda x: implies(equilibrium(W, x), consensus(x)))
    return iff(has_no_split(W), agree)


@claim("square-example")
def square_example(W: Weights, x: Opinions, t: Time):
    """A worked example: on the 4-cycle, node 2 lies between its neighbours and never moves."""
    rows = [[0, 0, HALF, HALF], [0, 0, HALF, HALF], [HALF, HALF, 0, 0], [HALF, HALF, 0, 0]]
    return given(network=is_network(W, rows), start=is_vector(x, [1, 3, 0, 5])).then(
        trajectory(W, x)(t)[node(2)] == 3
    )
