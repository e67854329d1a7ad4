"""Remark 1: a network that can split, but on which an open set of starts ends in consensus."""

from collections.abc import Iterator

from ctwm_verify.claims import (
    Formula,
    Fraction,
    Node,
    Nodes,
    Opinions,
    Outline,
    Real,
    Statement,
    Time,
    Weights,
    above,
    all_of,
    any_of,
    below,
    claim,
    cohesive,
    forall,
    given,
    if_else,
    just,
    lemma,
    mass,
    maximal_cohesive,
    medians,
    regions,
    some,
    trajectory,
)
from ctwm_verify.engines.symbolic import Finding, identity, solves
from proofs_checks.median_facts import balance
from proofs_checks.notions import DOWN, UP
from proofs_checks.proposition_10 import bound_persists
from proofs_checks.theorem_09 import equilibria
from proofs_checks.theorem_11 import bound_holds_in_the_limit, convergence

ROWS = [[Fraction(k, 10) for k in row] for row in ((4, 2, 4), (0, 10, 0), (3, 3, 4))]


def is_the_example(W: Weights, *nodes: Node) -> Formula:
    """Whether the network has just these three nodes, with the remark's weights."""
    a, b, c = nodes
    weights = (W[i, j] == ROWS[r][k] for r, i in enumerate(nodes) for k, j in enumerate(nodes))
    return all_of(
        a != b, b != c, a != c, forall(lambda j: any_of(j == a, j == b, j == c)), *weights
    )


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
    yield balance(W, y, i, v)
    for row in (a, b, c):
        yield example_weights(W, a, b, c, row, below(y, v))
        yield example_weights(W, a, b, c, row, above(y, v))


@claim("remark-1", title="Remark 1", where="Section 3.2")
def remark(W: Weights, a: Node, b: Node, c: Node, x: Opinions, t: Time) -> Statement:
    """Let $W$ have the rows $(0.4, 0.2, 0.4)$, $(0, 1, 0)$ and $(0.3, 0.3, 0.4)$. Then ${1, 3}$ is
    maximal cohesive. Yet from any start with $x_1 ≤ x_2 ≤ x_3$, every median is $x_2$ at all
    times, and all opinions tend to $x_2$.
    """
    path = trajectory(W, x)
    return given(example=is_the_example(W, a, b, c), ordered=(x[a] <= x[b]) & (x[b] <= x[c])).then(
        maximal_cohesive(W, just(a) | just(c)), medians(W, path(t)) == x[b], path.limit == x[b]
    )


@remark.proof
def _(W: Weights, a: Node, b: Node, c: Node, x: Opinions, t: Time) -> Outline:
    """The cohesive pairs {1, 2} and {2, 3} keep the order, so the medians never change."""
    path = trajectory(W, x)
    yield from (example_sets(W, a, b, c), convergence(W, x), equilibria(W, path.limit))
    for sign, side in ((UP, just(a) | just(b)), (DOWN, just(b) | just(c))):
        yield bound_persists[sign](W, x, side, sign * x[b])
        yield bound_holds_in_the_limit[sign](W, x, side, sign * x[b])
    for state in (path(t), path.limit):
        yield example_medians(W, a, b, c, state, x[b])


@remark.check
def closed_form() -> Iterator[Finding]:
    import sympy

    t = sympy.Symbol("t", positive=True)
    start, middle = sympy.symbols("x_i x_2", real=True)
    opinion = middle + (start - middle) * sympy.exp(-t)
    yield solves("each node moves straight to x₂", opinion, lambda x: middle - x, t, start)
    yield identity("its limit is x₂", sympy.limit(opinion, t, sympy.oo), middle)
