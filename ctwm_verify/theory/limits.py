"""Where trajectories end."""

from ctwm_verify.claims import *
from ctwm_verify.engines.prover.hints import fubini
from ctwm_verify.kernel.analysis import ends_in_consensus
from ctwm_verify.theory.convergence import flow_nears_limit, settles_near
from ctwm_verify.theory.declaring import BOTH, auxiliary, fact, within
from ctwm_verify.theory.flow import flow_restarts
from ctwm_verify.theory.links import two_essential_groups, two_groups


@fact("cohesive-bound-in-limit", title="A cohesive set keeps its bounds in the limit")
def cohesive_bound_in_limit(W: Weights, x: Opinions, C: Nodes, b: Real) -> Statement:
    """A bound that a cohesive set obeys at the start holds in the limit."""
    limit = trajectory(W, x).limit
    return given(cohesive=cohesive(W, C)).then(
        *(implies(within(sign, x, b, C), within(sign, limit, b, C)) for sign in BOTH)
    )


@fact("limit-keeps-order", title="Limits keep order, up to a constant")
def limit_keeps_order(W: Weights, x: Opinions, y: Opinions, A: Nodes, c: Real) -> Statement:
    """If $x ≤ y + c$ on a set that no essential link leaves, their limits are so too."""
    return given(closed=closed(W, essential, A), ordered=at_most(x, y + c, among=A)).then(
        at_most(trajectory(W, x).limit, trajectory(W, y).limit + c, among=A)
    )


@fact("flow-monotone", title="The flow keeps order")
def flow_monotone(W: Weights, x: Opinions, y: Opinions, t: Time) -> Statement:
    """If $x ≤ y$ entry by entry, their trajectories stay in that order, and so do their limits."""
    p, q = trajectory(W, x), trajectory(W, y)
    return given(ordered=x <= y).then(p(t) <= q(t), p.limit <= q.limit)


@fact("flow-non-expansive", title="The flow does not expand distances")
def flow_non_expansive(W: Weights, x: Opinions, y: Opinions, t: Time) -> Formula:
    """Two trajectories are never further apart in the sup norm than their starts, and nor are
    their limits. This gives Theorem 9's stability, and for this model it sharpens Proposition 13
    from continuous to 1-Lipschitz.
    """
    p, q, d = trajectory(W, x), trajectory(W, y), distance(x, y)
    return (abs(p(t) - q(t)) <= d) & (abs(p.limit - q.limit) <= d)


@fact("limit-is-conserved", title="The limit is the same all along a trajectory")
def limit_is_conserved(W: Weights, x: Opinions, s: Time) -> Formula:
    """Every state of a trajectory has the same limit."""
    path = trajectory(W, x)
    return trajectory(W, path(s)).limit == path.limit


@limit_is_conserved.proof
def _(W: Weights, x: Opinions, s: Time) -> Outline:
    both = trajectory(W, x), trajectory(W, trajectory(W, x)(s))
    ε = distance(both[0].limit, both[1].limit) / 3
    yield from (flow_nears_limit(W, path.start, ε) for path in both)
    yield flow_restarts(W, x, s, sum(some(settles_near(path, path.limit, ε)) for path in both))


@auxiliary
def one_consensus_per_line(W: Weights, A: Nodes, B: Nodes, x: Opinions, c: Real) -> Statement:
    """Raising A's start by c raises its limit by c, and leaves B's where it was."""
    return given(groups=two_groups(W, essential, A, B), raised=c > 0).then(
        ~(ends_in_consensus(W, x) & ends_in_consensus(W, x + indicator(A, c)))
    )


@one_consensus_per_line.proof
def _(W: Weights, A: Nodes, B: Nodes, x: Opinions, c: Real) -> Outline:
    raised = x + indicator(A, c)
    yield limit_keeps_order(W, x, raised, A, -c)
    yield limit_keeps_order(W, raised, x, B, 0)


@fact("rootless-disagrees", title="With no root, almost every start disagrees")
def rootless_disagrees(W: Weights) -> Statement:
    """If no node is globally reachable by essential links, the starts that end in consensus have
    measure zero.
    """
    return given(no_root=~has_reachable_node(W, essential)).then(almost_always_disagrees(W))


@rootless_disagrees.proof
def _(W: Weights) -> Outline:
    A = some(exists_set(lambda A: exists_set(lambda B: two_groups(W, essential, A, B))))
    yield from (two_essential_groups(W), fubini(A))
    yield one_consensus_per_line(W, A, some(exists_set(lambda B: two_groups(W, essential, A, B))))
