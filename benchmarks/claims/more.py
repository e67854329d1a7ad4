"""True claims, without hints, written after the first round of tuning. Model-labelled."""

from ctwm_verify.claims import *


def twins(W: Weights, i: Node, j: Node) -> Formula:
    return forall(lambda k: W[i, k] == W[j, k])


def all_pinned_sets(W: Weights, g: Strengths) -> Formula:
    return forall_sets(lambda C: implies(cohesive(W, C), exists(lambda j: g[j] > 0, among=C)))


@claim("minimal-majority")
def minimal_majority(W: Weights, i: Node, S: Nodes):
    """Every strict majority holds one that can spare nobody."""
    tight = lambda T: forall(lambda j: mass(W, i, T - just(j)) <= HALF, among=T)
    return given(majority=mass(W, i, S) > HALF).then(
        exists_set(lambda T: (T <= S) & (mass(W, i, T) > HALF) & tight(T))
    )


@claim("grows-to-maximal")
def grows_to_maximal(W: Weights, C: Nodes, D: Nodes):
    """Two disjoint cohesive sets give a split."""
    return given(both=cohesive(W, C) & cohesive(W, D), apart=C <= ~D).then(~has_no_split(W))


@claim("peeling")
def peeling(W: Weights, S: Nodes):
    """A non-empty set with no cohesive subset has a member that mostly listens outside it."""
    return given(some=non_empty(S), none=~holds_cohesive_set(W, S)).then(
        exists(lambda i: mass(W, i, ~S) > HALF, among=S)
    )


@claim("decisive-exists")
def decisive_exists(W: Weights, i: Node):
    """Without ties, every node has a decisive link."""
    return given(no_ties=no_ties(W)).then(exists(lambda j: decisive(W, i, j)))


@claim("dictator-alone-decides")
def dictator_alone_decides(W: Weights, i: Node, j: Node, k: Node):
    """If one link has over half of the weight, no other is decisive."""
    return given(heavy=W[i, j] > HALF, other=k != j).then(~decisive(W, i, k))


@claim("twins-same-links")
def twins_same_links(W: Weights, i: Node, j: Node, k: Node):
    """Nodes with the same row have the same decisive links."""
    return given(twins=twins(W, i, j), decisive=decisive(W, i, k)).then(decisive(W, j, k))


@claim("swap-for-heavier")
def swap_for_heavier(W: Weights, S: Nodes, i: Node, j: Node, k: Node):
    """Swapping a member of a majority for a heavier outsider leaves a majority."""
    return given(
        majority=mass(W, i, S) > HALF, swap=S.has(k) & ~S.has(j), heavier=W[i, j] >= W[i, k]
    ).then(mass(W, i, (S - just(k)) | just(j)) > HALF)


@claim("median-of-minimum")
def median_of_minimum(W: Weights, x: Opinions, y: Opinions, i: Node):
    """The median of the lower of two states is at most the lower of their medians."""
    lower = opinions(lambda j: minimum(x[j], y[j]))
    return med(W, lower, i) <= minimum(med(W, x, i), med(W, y, i))


@claim("three-steps")
def three_steps(W: Weights, x: Opinions, y: Opinions):
    """Three synchronous steps do not expand distances."""
    thrice = lambda z: medians(W, medians(W, medians(W, z)))
    return distance(thrice(x), thrice(y)) <= distance(x, y)


@claim("threshold-of-rest")
def threshold_of_rest(W: Weights, x: Opinions, c: Real):
    """Cutting an equilibrium at a level gives an equilibrium."""
    return given(rests=equilibrium(W, x)).then(equilibrium(W, indicator(above(x, c))))


@claim("fixed-points-ordered")
def fixed_points_ordered(
    W: Weights, x: Opinions, y: Opinions, p: Opinions, q: Opinions, g: Strengths
):
    """Fixed points are no further apart than the prejudices."""
    fixed = lambda z, u: forall(lambda j: z[j] == blend(g[j], u[j], med(W, z, j)))
    return given(prejudiced=g > 0, fixed=fixed(x, p) & fixed(y, q)).then(
        distance(x, y) <= distance(p, q)
    )


@claim("some-pins-one-rest")
def some_pins_one_rest(W: Weights, x: Opinions, p: Opinions, g: Strengths, i: Node):
    """If each cohesive set has a prejudiced node, a fixed point is below the largest prejudice."""
    fixed = forall(lambda j: x[j] == blend(g[j], p[j], med(W, x, j)))
    return given(enough=all_pinned_sets(W, g), fixed=fixed).then(x[i] <= largest(p))


@claim("consensus-stays")
def consensus_stays(W: Weights, x: Opinions, t: Time):
    """A consensus lasts."""
    return given(agreed=consensus(x)).then(consensus(trajectory(W, x)(t)))


@claim("camps-stay-apart")
def camps_stay_apart(W: Weights, x: Opinions, A: Nodes, B: Nodes, i: Node, j: Node, t: Time):
    """Two cohesive sets that start apart never get closer."""
    y = trajectory(W, x)(t)
    return given(both=cohesive(W, A) & cohesive(W, B), members=A.has(i) & B.has(j)).then(
        y[j] - y[i] >= smallest(x, B) - largest(x, A)
    )


@claim("closed-set-alone")
def closed_set_alone(W: Weights, x: Opinions, y: Opinions, S: Nodes, i: Node, t: Time):
    """A set that no link leaves does not feel the others."""
    alike = forall(lambda j: x[j] == y[j], among=S)
    return given(closed=closed(W, linked, S), alike=alike, member=S.has(i)).then(
        trajectory(W, x)(t)[i] == trajectory(W, y)(t)[i]
    )


@claim("mutual-gap")
def mutual_gap(W: Weights, x: Opinions, i: Node, j: Node):
    """Two nodes that follow each other close three quarters of their gap by time 1."""
    y = trajectory(W, x)(1)
    return given(mutual=(W[i, j] > HALF) & (W[j, i] > HALF)).then(
        abs(y[i] - y[j]) <= abs(x[i] - x[j]) / 4
    )


@claim("nears-its-limit")
def nears_its_limit(W: Weights, x: Opinions, t: Time):
    """A trajectory never gets further from its limit."""
    path = trajectory(W, x)
    return distance(path(t), path.limit) <= distance(x, path.limit)


@claim("below-top-strictly")
def below_top_strictly(W: Weights, x: Opinions, i: Node, t: Time):
    """A node that starts below the highest opinion never reaches it."""
    return given(below=x[i] < largest(x)).then(trajectory(W, x)(t)[i] < largest(x))


@claim("pins-lift")
def pins_lift(W: Weights, x: Opinions, g: Strengths, u: Real, t: Time):
    """A target above everyone gives higher opinions than no pins."""
    return given(high=x <= u).then(trajectory(W, x)(t) <= trajectory(W, x, g, u)(t))


@claim("pinned-shift")
def pinned_shift(W: Weights, x: Opinions, g: Strengths, u: Real, v: Real, t: Time):
    """Moving the target moves nobody by more."""
    return distance(trajectory(W, x, g, u)(t), trajectory(W, x, g, v)(t)) <= abs(u - v)


@claim("no-split-agrees")
def no_split_agrees(W: Weights, x: Opinions):
    """Without a split, every start ends in consensus."""
    return given(no_split=has_no_split(W)).then(consensus(trajectory(W, x).limit))


@claim("ends-at-rest")
def ends_at_rest(W: Weights, x: Opinions):
    """Those who end highest are cohesive."""
    end = trajectory(W, x).limit
    return cohesive(W, at_or_above(end, largest(end)))


@claim("mirror-limit")
def mirror_limit(W: Weights, x: Opinions):
    """The limit is odd."""
    return trajectory(W, -x).limit == -trajectory(W, x).limit


@claim("full-pin-ends")
def full_pin_ends(W: Weights, x: Opinions, g: Strengths, u: Real, i: Node, j: Node):
    """The unpinned follower of a fully pinned node ends at the target."""
    return given(full=g[j] == 1, free=g[i] == 0, follows=W[i, j] > HALF).then(
        trajectory(W, x, g, u).limit[i] == u
    )


@claim("rising-limit")
def rising_limit(W: Weights, x: Opinions, t: Time):
    """If nobody starts by falling, nobody passes their limit."""
    path = trajectory(W, x)
    return given(up=medians(W, x) >= x).then(path(t) <= path.limit)


@claim("signs-last")
def signs_last(W: Weights, x: Opinions, t: Time):
    """Positive opinions stay positive."""
    return given(positive=x > 0).then(trajectory(W, x)(t) > 0)


@claim("prejudice-flow-converges")
def prejudice_flow_converges(W: Weights, x: Opinions, g: Strengths, p: Opinions):
    """If everyone is prejudiced, the trajectory converges."""
    path = trajectory(W, x, g, p)
    return given(prejudiced=g > 0).then(converges_to(path, path.limit))


@claim("rising-orbit")
def rising_orbit(W: Weights, x: Opinions, k: Step):
    """If the first synchronous step lowers nobody, none does."""
    path = orbit(x, lambda z: medians(W, z))
    return given(up=medians(W, x) >= x).then(path(k + 1) >= path(k))


@claim("orbit-range-shrinks")
def orbit_range_shrinks(W: Weights, x: Opinions, s: Strengths, k: Step, m: Step):
    """With inertia, the highest opinion never rises."""
    path = orbit(x, lambda z: opinions(lambda j: blend(s[j], z[j], med(W, z, j))))
    return given(later=k <= m).then(largest(path(m)) <= largest(path(k)))


@claim("one-update")
def one_update(W: Weights, x: Opinions, i: Node):
    """Some sequence of updates gives a node its median."""
    return exists_opinions(lambda y: reachable(W, x, y) & (y[i] == med(W, x, i)))


@claim("stubborn-in-updates")
def stubborn_in_updates(W: Weights, x: Opinions, y: Opinions, i: Node):
    """No sequence of updates moves a stubborn node."""
    return given(stubborn=W[i, i] >= HALF, later=reachable(W, x, y)).then(y[i] == x[i])


@claim("majorities-by-count")
def majorities_by_count(W: Weights, A: Nodes, B: Nodes):
    """Two sets with more than half of the nodes each have one in common."""
    large = lambda S: 2 * size(S) > size(EVERYONE)
    return given(large=large(A) & large(B)).then(non_empty(A & B))


@claim("equal-weights-count")
def equal_weights_count(W: Weights, C: Nodes, i: Node):
    """With equal weights, a member of a cohesive set has half of its neighbours inside."""
    heard = where(lambda j: linked(W, i, j))
    return given(equal=equal_weights(W), cohesive=cohesive(W, C), member=C.has(i)).then(
        2 * size(heard & C) >= size(heard)
    )


@claim("lazier-network")
def lazier_network(W: Weights, V: Weights, x: Opinions):
    """An equilibrium survives when weight moves from other nodes to oneself."""
    lazier = forall(lambda i, j: (i == j) | (V[i, j] <= W[i, j]))
    return given(lazier=lazier, rests=equilibrium(W, x)).then(equilibrium(V, x))


@claim("some-threshold")
def some_threshold(W: Weights, x: Opinions, i: Node):
    """Some level has at most half of a row's weight on each side."""
    halves = lambda c: (mass(W, i, below(x, c)) <= HALF) & (mass(W, i, above(x, c)) <= HALF)
    return exists_real(halves)


@claim("pair-example")
def pair_example(W: Weights, x: Opinions):
    """A worked example: two nodes that follow each other meet in the middle."""
    return given(network=is_network(W, [[0, 1], [1, 0]]), start=is_vector(x, [0, 4])).then(
        converges_to(trajectory(W, x), 2)
    )
