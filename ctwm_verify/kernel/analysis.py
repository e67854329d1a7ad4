"""The steps of analysis that a conditional proof may assume. Part of the trusted core.

Each is a textbook fact about differentiable curves or Lipschitz systems. Of the median they use
only that the field is Lipschitz, which `theorem-8` and `pinned-lipschitz` prove.

A curve is passed as its value at the variable `CLOCK`; its derivative is read off
the differential equation by `_slope`.
"""

from collections.abc import Callable

from ctwm_verify.logic.definitions import consensus, distance, indicator, non_empty
from ctwm_verify.logic.paths import (
    Curve,
    almost_always_disagrees,
    always,
    ceiling,
    has_unique_solution,
    limit_superior,
    sometime,
    trajectory,
    trajectory_of,
)
from ctwm_verify.logic.symbols import Formula, Node, Nodes, Opinions, Real, Weights, binder
from ctwm_verify.logic.terms import TIME, Term, make, parts, substitute, variable
from ctwm_verify.logic.vocabulary import (
    all_of,
    at_most,
    exists,
    forall,
    implies,
    maximum,
    opinions,
    quantify,
)

W = Weights()
CLOCK = variable(TIME, "#clock")


def initial_value(state: Term) -> Formula:
    """A trajectory exists, and at time 0 it is at its start."""
    path = trajectory_of(state)
    return path(0) == path.start


def picard_lindelof(start: Term) -> Formula:
    """A globally Lipschitz field has exactly one solution from each start."""
    field = trajectory(W, Opinions(start)).field
    moves_little = lambda p, q: forall(
        lambda i: abs(field(p, i) - field(q, i)) <= 2 * distance(p, q)
    )
    return implies(quantify(Opinions, moves_little), has_unique_solution(W, Opinions(start)))


def maximum_principle(curve: Term, nodes: Term, level: Term, since: Term, until: Term) -> Formula:
    """If the highest of some curves gets above b, then at some moment it is above b and rising."""
    g, slope = _curve(curve)
    C, b, s, t = Nodes(nodes), Real(level), Real(since), Real(until)
    leads = lambda r, j: at_most(g(r), g(r)[j], C) & (g(r)[j] > b) & (slope(r)[j] > 0)
    return implies(
        (s <= t) & at_most(g(s), b, C) & ~at_most(g(t), b, C),
        sometime(lambda r: (r <= t) & exists(lambda j: leads(r, j), among=C), since=s),
    )


def integrating_factor(curve: Term, node: Term, level: Term, until: Term) -> Formula:
    """If g′ + g ≤ b then eᵗ(g − b) never rises. So g reaches b only by resting there from 0."""
    g, slope = _curve(curve)
    i, b, t = Node(node), Real(level), Real(until)
    held_down = always(lambda r: slope(r)[i] + g(r)[i] <= b)
    return implies(
        all_of(t > 0, held_down, g(0)[i] <= b, g(t)[i] >= b),
        all_of(g(0)[i] == b, slope(0)[i] == 0, slope(t)[i] == 0),
    )


def fluctuation(
    curve: Term, floor: Term, roof: Term, since: Term, margin: Term, node: Term
) -> Formula:
    """Curves that are bounded above end below their limits superior, give or take ε, and each keeps
    returning to its own with a slope of at least −ε (the fluctuation lemma).
    """
    g, slope = _curve(curve)
    i, ε, T, z = Node(node), Real(margin), Real(since), ceiling(g, Real(floor))
    returns = lambda t: all_of(g(t) <= z + ε, g(t)[i] >= z[i] - ε, slope(t)[i] >= -ε)
    bounded = always(lambda t: g(t) <= Real(roof), since=T)
    return implies(all_of(ε > 0, bounded, z[i] > Real(floor)), sometime(returns, since=T))


def tail_bounds(curve: Term, low: Term, high: Term, since: Term, floor: Term) -> Formula:
    """Bounds on the tail of a curve are bounds on its limit superior."""
    g, _ = _curve(curve)
    a, b, c = Opinions(low), Opinions(high), Opinions(floor)
    z = limit_superior(g)
    bounded = lambda i: all_of(a[i] <= z[i], z[i] <= b[i], ceiling(g, c)[i] == maximum(z[i], c[i]))
    between = always(lambda t: (g(t) >= a) & (g(t) <= b), since=Real(since))
    return implies(between, forall(bounded))


def limit_point_of(start: Opinions) -> Opinions:
    """An ω-limit point of the free trajectory from `start`, if it has one."""
    return Opinions(binder("choice", Opinions, lambda z: _keeps_nearing(start, z)))


def _keeps_nearing(start: Opinions, z: Opinions) -> Formula:
    path = trajectory(W, start)
    visits = lambda ε: always(lambda s: sometime(lambda t: abs(path(t) - z) <= ε, since=s))
    return quantify(Real, visits, lambda ε: ε > 0)


def limit_point(start: Term, roof: Term, delay: Term, margin: Term, since: Term) -> Formula:
    """A bounded trajectory has an ω-limit point z, and each later state of z is one too."""
    x, ε = Opinions(start), Real(margin)
    path, later = trajectory(W, x), trajectory(W, limit_point_of(x))(Real(delay))
    return implies(
        (ε > 0) & (Real(delay) >= 0) & always(lambda t: abs(path(t)) <= Real(roof)),
        sometime(lambda t: abs(path(t) - later) <= ε, since=Real(since)),
    )


def ends_in_consensus(x: Opinions) -> Formula:
    return consensus(trajectory(W, x).limit)


def fubini(nodes: Term) -> Formula:
    """A Borel set that meets each line of one direction at most once has measure zero."""
    A = Nodes(nodes)
    twice = lambda x, c: ends_in_consensus(x) & ends_in_consensus(x + indicator(A, c))
    once = quantify(Opinions, lambda x: quantify(Real, lambda c: ~twice(x, c), lambda c: c > 0))
    return implies(non_empty(A) & once, almost_always_disagrees(W))


def _curve(term: Term) -> tuple[Curve, Curve]:
    """The curve and its derivative, as functions of time."""
    slope = opinions(lambda j: Real(_slope(Opinions(term)[j].term))).term
    at = lambda whole, t: Opinions(substitute(whole, {CLOCK: Real.of(t).term}))
    return (lambda t: at(term, t)), (lambda t: at(slope, t))


def _slope(term: Term) -> Term:
    if term.op in ("add", "scale"):
        return make(term.op, *map(_slope, term.args), data=term.data)
    if CLOCK not in parts(term):
        return Real.of(0).term
    if term.op == "at" and (state := term.args[0]).op == "flow":
        *fixed, time = state.operands
        if time is CLOCK and CLOCK not in parts(*fixed, term.args[1]) and "median" in state.data:
            return trajectory_of(state).field(Opinions(state), Node(term.args[1])).term
    raise TypeError("a curve must be a linear combination of median trajectories and constants")


ASSUMED: dict[str, tuple[str, Callable[..., Formula]]] = {
    # rule: (the name under which a verdict lists it, its formula)
    "initial-value": ("picard-lindelof", initial_value),
    "picard-lindelof": ("picard-lindelof", picard_lindelof),
    "maximum-principle": ("maximum-principle", maximum_principle),
    "integrating-factor": ("integrating-factor", integrating_factor),
    "fluctuation": ("limit-superior", fluctuation),
    "tail-bounds": ("limit-superior", tail_bounds),
    "limit-point": ("limit-point", limit_point),
    "fubini": ("fubini", fubini),
}
