"""The hints and checks for remark_01.py."""

from ctwm_verify import theory
from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, identity, solves
from proofs_checks.remark_01 import is_the_example, open_consensus, remark


@lemma
def example_weights(W: Weights, a: Node, b: Node, c: Node, i: Node, S: Nodes) -> Statement:
    share = lambda j: if_else(S.has(j), W[i, j], 0)
    three = all_of(a != b, b != c, a != c, forall(lambda j: any_of(j == a, j == b, j == c)))
    return given(three=three).then(mass(W, i, S) == share(a) + share(b) + share(c))


@example_weights.proof
def _(a: Node, b: Node, c: Node, i: Node, S: Nodes) -> Outline:
    yield regions(i, S, just(a), just(b), just(c))


@lemma
def example_sets(W: Weights, a: Node, b: Node, c: Node) -> Statement:
    pair = lambda i, j: just(i) | just(j)
    return given(example=is_the_example(W, a, b, c)).then(
        maximal_cohesive(W, pair(a, c)), cohesive(W, pair(a, b)), cohesive(W, pair(b, c))
    )


@example_sets.proof
def _(W: Weights, a: Node, b: Node, c: Node) -> Outline:
    for i, j in ((a, c), (a, b), (b, c)):
        for row in (a, b, c):
            yield example_weights(W, a, b, c, row, just(i) | just(j))


@lemma
def example_medians(W: Weights, a: Node, b: Node, c: Node, y: Opinions, v: Real) -> Statement:
    return given(
        example=is_the_example(W, a, b, c), ordered=(y[a] <= v) & (y[b] == v) & (v <= y[c])
    ).then(medians(W, y) == v)


@example_medians.proof
def _(W: Weights, a: Node, b: Node, c: Node, y: Opinions, v: Real) -> Outline:
    i = some(~(medians(W, y) == v))
    yield example_sets(W, a, b, c)
    yield theory.med_balance(W, y, i, v)
    for row in (a, b, c):
        yield example_weights(W, a, b, c, row, below(y, v))
        yield example_weights(W, a, b, c, row, above(y, v))


@lemma
def same_limit(W: Weights, x: Opinions, v: Real) -> Statement:
    path = trajectory(W, x)
    return given(ends_there=path.limit == v).then(converges_to(path, v))


@same_limit.proof
def _(W: Weights, x: Opinions, v: Real) -> Outline:
    yield theory.flow_converges(W, x)


@remark.proof
def _(W: Weights, a: Node, b: Node, c: Node, x: Opinions, t: Time) -> Outline:
    """The cohesive pairs {1, 2} and {2, 3} keep the order, so the medians never change."""
    path = trajectory(W, x)
    yield from (example_sets(W, a, b, c), theory.flow_converges(W, x))
    for side in (just(a) | just(b), just(b) | just(c)):
        yield theory.cohesive_bound_persists(W, x, side, x[b])
        yield theory.cohesive_bound_in_limit(W, x, side, x[b])
    yield same_limit(W, x, x[b])
    for state in (path(t), path.limit):
        yield example_medians(W, a, b, c, state, x[b])


@open_consensus.proof
def _(W: Weights, a: Node, b: Node, c: Node, x: Opinions) -> Outline:
    yield remark(W, a, b, c, x, 0)


@remark.check
def closed_form() -> Findings:
    import sympy

    t = sympy.Symbol("t", positive=True)
    start, middle = sympy.symbols("x_i x_2", real=True)
    opinion = middle + (start - middle) * sympy.exp(-t)
    yield solves("each node moves straight to x₂", opinion, lambda x: middle - x, t, start)
    yield identity("its limit is x₂", sympy.limit(opinion, t, sympy.oo), middle)
