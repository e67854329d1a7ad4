"""The flow keeps order and does not expand distances: more than the paper says."""

from ctwm_verify.claims import (
    EVERYONE,
    Formula,
    Nodes,
    Opinions,
    Outline,
    Real,
    Statement,
    Time,
    Weights,
    at_most,
    claim,
    closed,
    distance,
    essential,
    given,
    largest,
    lemma,
    some,
    trajectory,
)
from ctwm_verify.engines.prover.hints import maximum_principle
from proofs_checks.essential_links import order_within
from proofs_checks.theorem_11 import approaches_its_limit, settles_near


def sealed(W: Weights, A: Nodes) -> Formula:
    return closed(W, essential, A)


@lemma
def flow_keeps_order(W: Weights, x: Opinions, y: Opinions, A: Nodes, c: Real, t: Time) -> Statement:
    return given(sealed=sealed(W, A), ordered=at_most(x, y + c, among=A)).then(
        at_most(trajectory(W, x)(t), trajectory(W, y)(t) + c, among=A)
    )


@flow_keeps_order.proof
def _(W: Weights, x: Opinions, y: Opinions, A: Nodes, c: Real, t: Time) -> Outline:
    p, q = trajectory(W, x), trajectory(W, y)
    r, j, principle = maximum_principle(lambda t: p(t) - q(t), A, c, 0, t)
    yield principle
    yield order_within(W, p(r), q(r), p(r)[j] - q(r)[j], j, A)


@lemma
def limit_keeps_order(W: Weights, x: Opinions, y: Opinions, A: Nodes, c: Real) -> Statement:
    return given(sealed=sealed(W, A), ordered=at_most(x, y + c, among=A)).then(
        at_most(trajectory(W, x).limit, trajectory(W, y).limit + c, among=A)
    )


@limit_keeps_order.proof
def _(W: Weights, x: Opinions, y: Opinions, A: Nodes, c: Real) -> Outline:
    p, q = trajectory(W, x), trajectory(W, y)
    ε = (largest(p.limit - q.limit, A) - c) / 3
    late = some(settles_near(p, p.limit, ε)) + some(settles_near(q, q.limit, ε))
    yield from (approaches_its_limit(W, x, ε), approaches_its_limit(W, y, ε))
    yield flow_keeps_order(W, x, y, A, c, late)


@claim("flow-monotone", title="The flow keeps order", kind="addition")
def monotone_flow(W: Weights, x: Opinions, y: Opinions, t: Time) -> Statement:
    """If $x ≤ y$ entry by entry, their trajectories stay in that order, and so do their limits."""
    p, q = trajectory(W, x), trajectory(W, y)
    return given(ordered=x <= y).then(p(t) <= q(t), p.limit <= q.limit)


@monotone_flow.proof
def _(W: Weights, x: Opinions, y: Opinions, t: Time) -> Outline:
    yield from (flow_keeps_order(W, x, y, EVERYONE, 0, t), limit_keeps_order(W, x, y, EVERYONE, 0))


@claim("flow-non-expansive", title="The flow does not expand distances", kind="addition")
def non_expansive_flow(W: Weights, x: Opinions, y: Opinions, t: Time) -> Formula:
    """Two trajectories are never further apart in the sup norm than their starts, and nor are
    their limits. This gives Theorem 9's stability, and for this model it sharpens Proposition 13
    from continuous to 1-Lipschitz.
    """
    p, q, d = trajectory(W, x), trajectory(W, y), distance(x, y)
    return (abs(p(t) - q(t)) <= d) & (abs(p.limit - q.limit) <= d)


@non_expansive_flow.proof
def _(W: Weights, x: Opinions, y: Opinions, t: Time) -> Outline:
    for first, second in ((x, y), (y, x)):
        yield flow_keeps_order(W, first, second, EVERYONE, distance(x, y), t)
        yield limit_keeps_order(W, first, second, EVERYONE, distance(x, y))
