"""The rules of analysis: textbook facts about differentiable curves and Lipschitz systems."""

from ctwm_verify.kernel.kinds import Course, Curve
from ctwm_verify.logic.definitions import consensus, distance, indicator, non_empty
from ctwm_verify.logic.paths import (
    Trajectory,
    almost_always_disagrees,
    always,
    ceiling,
    has_unique_solution,
    limit_superior,
    sometime,
    trajectory,
)
from ctwm_verify.logic.symbols import Formula, Node, Nodes, Opinions, Real, Weights, binder
from ctwm_verify.logic.vocabulary import all_of, at_most, exists, forall, implies, maximum, quantify


def initial_value(path: Trajectory) -> Formula:
    """At time 0 a trajectory is at its start."""
    return path(0) == path.start


def picard_lindelof(W: Weights, x: Opinions) -> Formula:
    """A globally Lipschitz field has exactly one solution from each start."""
    field = trajectory(W, x).field
    moves_little = lambda p, q: forall(
        lambda i: abs(field(p, i) - field(q, i)) <= 2 * distance(p, q)
    )
    return implies(quantify(Opinions, moves_little), has_unique_solution(W, x))


def maximum_principle(g: Curve, C: Nodes, b: Real, s: Real, t: Real) -> Formula:
    """If the highest of some curves gets above b, then at some moment it is above b and rising."""
    leads = lambda r, j: at_most(g(r), g(r)[j], C) & (g(r)[j] > b) & (g.slope(r)[j] > 0)
    return implies(
        (s <= t) & at_most(g(s), b, C) & ~at_most(g(t), b, C),
        sometime(lambda r: (r <= t) & exists(lambda j: leads(r, j), among=C), since=s),
    )


def short_time(g: Curve, s: Real) -> Formula:
    """The curves that are negative, or are at 0 and falling, are all negative for a while."""
    sinks = lambda j: (g(s)[j] < 0) | ((g(s)[j] <= 0) & (g.slope(s)[j] < 0))
    negative = lambda t: forall(lambda j: implies(sinks(j), g(t)[j] < 0))
    until = lambda T: always(lambda t: implies((t > s) & (t <= T), negative(t)), since=s)
    return sometime(lambda T: (s < T) & until(T), since=s)


def integrating_factor(g: Curve, i: Node, b: Real, t: Real) -> Formula:
    """If g′ + g ≤ b then eᵗ(g − b) never rises. So g reaches b only by resting there from 0."""
    held_down = always(lambda r: g.slope(r)[i] + g(r)[i] <= b)
    return implies(
        all_of(t > 0, held_down, g(0)[i] <= b, g(t)[i] >= b),
        all_of(g(0)[i] == b, g.slope(0)[i] == 0, g.slope(t)[i] == 0),
    )


def fluctuation(g: Curve, floor: Real, roof: Real, T: Real, ε: Real, i: Node) -> Formula:
    """Curves that are bounded above end below their limits superior, give or take ε, and each keeps
    returning to its own with a slope of at least −ε (the fluctuation lemma).
    """
    z = ceiling(g, floor)
    returns = lambda t: all_of(g(t) <= z + ε, g(t)[i] >= z[i] - ε, g.slope(t)[i] >= -ε)
    bounded = always(lambda t: g(t) <= roof, since=T)
    return implies(all_of(ε > 0, bounded, z[i] > floor), sometime(returns, since=T))


def tail_bounds(g: Course, a: Opinions, b: Opinions, T: Real, c: Opinions) -> Formula:
    """Bounds on the tail of a course are bounds on its limit superior."""
    z = limit_superior(g)
    bounded = lambda i: all_of(a[i] <= z[i], z[i] <= b[i], ceiling(g, c)[i] == maximum(z[i], c[i]))
    return implies(always(lambda t: (g(t) >= a) & (g(t) <= b), since=T), forall(bounded))


def late_time(g: Course, a: Opinions, b: Opinions, since: Real, ε: Real, i: Node) -> Formula:
    """A bounded course keeps coming within ε of its limit superior, and ends at most ε above."""
    z = limit_superior(g)
    late = lambda T: (g(T)[i] >= z[i] - ε) & always(lambda t: g(t) <= z + ε, since=T)
    bounded = always(lambda t: (g(t) >= a) & (g(t) <= b))
    return implies((ε > 0) & bounded, sometime(late, since=since))


def limit_point_of(W: Weights, start: Opinions) -> Opinions:
    """An ω-limit point of the free trajectory from `start`, if it has one."""
    path = trajectory(W, start)
    visits = lambda z, ε: always(lambda s: sometime(lambda t: abs(path(t) - z) <= ε, since=s))
    is_one = lambda z: quantify(Real, lambda ε: visits(z, ε), lambda ε: ε > 0)
    return Opinions(binder("choice", Opinions, is_one))


def limit_point(W: Weights, x: Opinions, roof: Real, delay: Real, ε: Real, T: Real) -> Formula:
    """A bounded trajectory has an ω-limit point z, and each later state of z is one too."""
    path, later = trajectory(W, x), trajectory(W, limit_point_of(W, x))(delay)
    return implies(
        (ε > 0) & (delay >= 0) & always(lambda t: abs(path(t)) <= roof),
        sometime(lambda t: abs(path(t) - later) <= ε, since=T),
    )


def ends_in_consensus(W: Weights, x: Opinions) -> Formula:
    return consensus(trajectory(W, x).limit)


def fubini(W: Weights, A: Nodes) -> Formula:
    """A Borel set that meets each line of one direction at most once has measure zero."""
    twice = lambda x, c: ends_in_consensus(W, x) & ends_in_consensus(W, x + indicator(A, c))
    once = quantify(Opinions, lambda x: quantify(Real, lambda c: ~twice(x, c), lambda c: c > 0))
    return implies(non_empty(A) & once, almost_always_disagrees(W))


RULES = (
    *(initial_value, picard_lindelof, maximum_principle, short_time, integrating_factor),
    *(fluctuation, tail_bounds, late_time, limit_point, fubini),
)
