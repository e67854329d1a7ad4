"""True claims about time that rounding or a grid would misjudge. Model-labelled."""

from ctwm_verify.claims import *


@claim("follower-never-arrives")
def follower_never_arrives(W: Weights, x: Opinions, i: Node, j: Node):
    """A follower of a stubborn node never gets there: its gap is a multiple of exp(-t)."""
    path = trajectory(W, x)
    return given(follows=W[i, j] > HALF, firm=W[j, j] >= HALF, apart=x[i] < x[j]).then(
        always(lambda t: path(t)[i] < x[j])
    )


@claim("passes-half-way")
def passes_half_way(W: Weights, x: Opinions, i: Node, j: Node):
    """It is half way at some moment, namely ln 2."""
    path = trajectory(W, x)
    return given(follows=W[i, j] > HALF, firm=W[j, j] >= HALF).then(
        sometime(lambda t: 2 * path(t)[i] == x[i] + x[j])
    )


@claim("shift")
def shift(W: Weights, x: Opinions, c: Real, t: Time):
    """The flow commutes with a shift, as Med does."""
    return trajectory(W, x + c)(t) == trajectory(W, x)(t) + c


@claim("semigroup")
def semigroup(W: Weights, x: Opinions, s: Time, t: Time):
    """Restarting changes nothing, as solutions are unique."""
    path = trajectory(W, x)
    return trajectory(W, path(s))(t) == path(s + t)


@claim("limit-rests")
def limit_rests(W: Weights, x: Opinions, t: Time):
    """The limit is an equilibrium, so the trajectory from it rests."""
    end = trajectory(W, x).limit
    return trajectory(W, end)(t) == end


@claim("any-pins-win")
def any_pins_win(W: Weights, x: Opinions, g: Strengths, u: Real):
    """If everyone is pinned, however weakly, everyone tends to the target."""
    return given(pinned=g > 0).then(converges_to(trajectory(W, x, g, u), u))


@claim("start-is-forgotten")
def start_is_forgotten(W: Weights, x: Opinions, y: Opinions, g: Strengths, p: Opinions):
    """If everyone is prejudiced the flow contracts, so the limit does not depend on the start."""
    return given(prejudiced=g > 0).then(
        trajectory(W, x, g, p).limit == trajectory(W, y, g, p).limit
    )


@claim("gets-close")
def gets_close(W: Weights, x: Opinions):
    """Convergence, spelled out."""
    path = trajectory(W, x)
    near = lambda e, s: always(lambda t: distance(path(t), path.limit) < e, since=s)
    return forall_reals(lambda e: implies(e > 0, sometime(lambda s: near(e, s))))


@claim("is-bounded")
def is_bounded(W: Weights, x: Opinions, g: Strengths, u: Real):
    """A trajectory stays below the largest of its start and its target."""
    return exists_real(lambda c: always(lambda t: trajectory(W, x, g, u)(t) <= c))


@claim("drift-gets-anywhere")
def drift_gets_anywhere(W: Weights, x: Opinions, g: Strengths, i: Node):
    """As printed, a node that is fully pinned to 1 is at x + t, which passes 10^320."""
    path = trajectory(W, x, g, 1, form="printed")
    return given(full=g[i] == 1).then(sometime(lambda t: path(t)[i] > 10**320))


@claim("overshoot")
def overshoot(W: Weights, x: Opinions, i: Node, j: Node, k: Node, t: Time):
    """The end of a chain of three is at (a + bt)·exp(-t), and t·exp(-t) ≤ 1/e < 0.368."""
    chain = (W[i, j] > HALF) & (W[j, k] > HALF) & (W[k, k] > HALF)
    return given(chain=chain, level=x[i] == x[k]).then(
        abs(trajectory(W, x)(t)[i] - x[k]) <= abs(x[j] - x[k]) * Fraction(368, 1000)
    )


@claim("some-late-time")
def some_late_time(W: Weights, s: Time):
    """Some time lies just after 1000 + s."""
    return sometime(lambda t: (t > s + 1000) & (1000 * t < 1000 * s + 1000001))


@claim("averaging-stays-inside")
def averaging_stays_inside(W: Weights, x: Opinions, i: Node):
    """An average is at most the largest value."""
    path = trajectory(W, x, rule="average")
    return always(lambda t: path(t)[i] <= largest(x)) & converges_to(path, path.limit)


@claim("synchronous-repeats")
def synchronous_repeats(W: Weights, x: Opinions):
    """Synchronous updates make no new opinion, so some state comes back."""
    path = orbit(x, lambda y: medians(W, y))
    return some_step(lambda k: some_step(lambda m: path(m) == path(k), since=k + 1))


@claim("inertia-never-arrives")
def inertia_never_arrives(W: Weights, x: Opinions, i: Node, j: Node):
    """With inertia 1/2, a follower of a stubborn node halves its gap at every step."""
    path = orbit(x, lambda y: (y + medians(W, y)) / 2)
    return given(follows=W[i, j] > HALF, firm=W[j, j] >= HALF, apart=x[i] < x[j]).then(
        every_step(lambda k: path(k)[i] < x[j]) & (path.limit[i] == x[j])
    )


@claim("inertia-converges")
def inertia_converges(W: Weights, x: Opinions):
    """The mean of the identity and a non-expansive map converges to a fixed point (Ishikawa)."""
    path = orbit(x, lambda y: (y + medians(W, y)) / 2)
    return converges_to(path, path.limit) & equilibrium(W, path.limit)


@claim("prejudice-has-one-limit")
def prejudice_has_one_limit(W: Weights, x: Opinions, y: Opinions, g: Strengths, p: Opinions):
    """If everyone is prejudiced, a synchronous step contracts."""
    step = lambda z: opinions(lambda j: blend(g[j], p[j], med(W, z, j)))
    return given(prejudiced=g > 0).then(converges_to(orbit(x, step), orbit(y, step).limit))
