"""Theorem 8: Med does not expand distances, so solutions exist and are unique."""

from collections.abc import Iterator
from random import Random

from ctwm_verify.claims import (
    Formula,
    Opinions,
    Outline,
    Real,
    Settings,
    Statement,
    Weights,
    claim,
    distance,
    forall,
    given,
    lemma,
    med,
    medians,
)
from ctwm_verify.engines.generators import draw_network
from ctwm_verify.engines.prover.hints import picard_lindelof
from ctwm_verify.engines.symbolic import Finding, trials
from ctwm_verify.logic.paths import has_unique_solution


@claim("theorem-8", title="Theorem 8", where="Section 3.2", cites=["lemma-1.2"])
def non_expansive(W: Weights, x: Opinions, y: Opinions, d: Real) -> Statement:
    """Med does not expand distances in the sup norm: $‖Med(x) − Med(y)‖_∞ ≤ ‖x − y‖_∞$."""
    close = forall(lambda j: abs(x[j] - y[j]) <= d)
    return given(close=close).then(forall(lambda i: abs(med(W, x, i) - med(W, y, i)) <= d))


@lemma
def field_is_lipschitz(W: Weights, p: Opinions, q: Opinions) -> Formula:
    return abs((medians(W, p) - p) - (medians(W, q) - q)) <= 2 * distance(p, q)


@field_is_lipschitz.proof
def _(W: Weights, p: Opinions, q: Opinions) -> Outline:
    yield non_expansive(W, p, q, distance(p, q))


@claim("theorem-8.solution", title="Theorem 8, solutions", where="Section 3.2", cites=["theorem-8"])
def solution(W: Weights, x: Opinions) -> Formula:
    """From every start, $ẋ = Med(x) − x$ has exactly one solution, defined for all time."""
    return has_unique_solution(W, x)


@solution.proof
def _(W: Weights, x: Opinions, p: Opinions, q: Opinions) -> Outline:
    yield picard_lindelof(x)
    yield field_is_lipschitz(W, p, q)


@solution.check
def agrees_with_scipy(settings: Settings) -> Iterator[Finding]:
    from ctwm_verify.dynamics import reference, simulate

    def agree(random: Random) -> bool:
        n = random.randint(2, 8)
        W, x = draw_network(random.choice, n), [random.uniform(-1, 1) for _ in range(n)]
        ours = simulate(W, x, until=3, tol=1e-4)
        theirs = reference.integrate(W, x, [3])[-1]
        return bool(abs(ours.state - theirs).max() - 1e-7 <= ours.error_bound)

    yield trials("SciPy's solution lies within our error bound", agree, 20, settings.seed)
