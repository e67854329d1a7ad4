"""The facts of analysis behind the kernel's rules for trajectories. Their proofs ship, in Coq.

Where a rule's formula can be evaluated, it is also tried on trajectories.
"""

import math
from collections.abc import Callable, Iterator
from random import Random
from typing import Any

from ctwm_verify.claims import *
from ctwm_verify.engines.prover import hints
from ctwm_verify.engines.prover.lemmas import Citation
from ctwm_verify.engines.symbolic import Check, Finding, Shipped, identity, trials
from ctwm_verify.engines.trajectories.falsify import falsify
from ctwm_verify.kernel.proof import formula_of
from ctwm_verify.logic.statement import statement_of
from ctwm_verify.logic.terms import make


def solve(f: Callable[[Any], Any], start: Any, times: list[float]) -> Any:
    from scipy.integrate import solve_ivp

    return solve_ivp(
        lambda _, x: f(x), (0, times[-1]), start, "DOP853", times, rtol=1e-10, atol=1e-12
    ).y.T


def as_statement(step: Citation) -> Statement:
    """A rule's implication, with its premise as the hypothesis."""
    denied, conclusion = formula_of(step.step, {}).args
    return given(premise=Formula(make("not", denied))).then(Formula(conclusion))


def tried(instance: Callable[..., Statement], settings: Settings) -> Check:
    found = falsify(statement_of(instance), 100, settings.seed)
    passed = (settled := found.settled.total()) > 1 and found.witness is None
    label = "the rule's formula holds on trajectories of the model"
    return Check(label, passed, f"{settled} cases met it", "numerical", settled)


def wave(random: Random) -> tuple[Callable[[Any], Any], Callable[[Any], Any]]:
    """A random bounded smooth curve, and its derivative."""
    import numpy as np

    a, b, c, ω = (random.uniform(-2, 2) for _ in range(4))
    ω += math.copysign(0.5, ω)
    return (
        lambda t: a * np.sin(ω * t + b) + c * np.exp(-t),
        lambda t: a * ω * np.cos(ω * t + b) - c * np.exp(-t),
    )


@claim("picard-lindelof", title="Picard–Lindelöf", kind="analysis")
def picard_lindelof_step(settings: Settings) -> Iterator[Finding]:
    """A globally Lipschitz system has exactly one solution from each start, for all time."""
    yield Shipped("picard_lindelof")

    def iterates_converge(random: Random) -> bool:
        import numpy as np
        from scipy.integrate import cumulative_trapezoid

        normal = np.random.default_rng(random.getrandbits(32)).normal
        A, start, t = normal(size=(3, 3)), normal(size=3), np.linspace(0, 1, 2001)
        f = lambda x: np.abs(x @ A) - x
        guess = np.outer(np.cos(9 * t), normal(size=3))
        for _ in range(40):
            guess = start + cumulative_trapezoid(f(guess), t, axis=0, initial=0)
        return bool(np.allclose(guess[-1], solve(f, start, [1])[0], rtol=1e-4, atol=1e-4))

    label = "Picard's iteration finds SciPy's solution from any first guess"
    yield trials(label, iterates_converge, 20, settings.seed)


@claim("maximum-principle", title="The maximum principle", kind="analysis")
def maximum_principle_step(settings: Settings) -> Iterator[Finding]:
    """If the highest of finitely many differentiable curves starts at or below $b$ and gets above
    it, then at some moment in between a highest curve is above $b$ and rising.
    """
    yield Shipped("maximum_principle")

    def rises(random: Random) -> bool:
        import numpy as np

        t = np.linspace(0, 5, 5001)
        while True:
            values, slopes = np.array([[f(t) for f in wave(random)] for _ in range(3)]).swapaxes(
                0, 1
            )
            top, slope = values.max(axis=0), slopes[values.argmax(axis=0), range(len(t))]
            if top[-1] > top[0] + 0.1:
                return bool(np.any((top > (top[0] + top[-1]) / 2) & (slope > 0)))

    def instance(W: Weights, x: Opinions, γ: Strengths, C: Nodes, b: Real, t: Time) -> Statement:
        *_, step = hints.maximum_principle(trajectory(W, x, γ, 1), C, b, 0, t)
        return as_statement(step)

    yield trials("such a moment is found on random curves", rises, 100, settings.seed)
    yield tried(instance, settings)


@claim("integrating-factor", title="The integrating factor", kind="analysis")
def integrating_factor_step(settings: Settings) -> Iterator[Finding]:
    """If $g′ + g ≤ b$ then $e^t (g − b)$ never rises. So a curve that starts at or below $b$ and
    later reaches it has rested at $b$ all along.
    """
    import sympy

    yield Shipped("integrating_factor")
    t, b = sympy.symbols("t b", real=True)
    g = sympy.Function("g")(t)
    scaled = sympy.exp(t) * (g - b)
    yield identity("its derivative", scaled.diff(t), sympy.exp(t) * (g.diff(t) + g - b))

    def instance(W: Weights, x: Opinions, γ: Strengths, i: Node, b: Real, t: Time) -> Statement:
        return as_statement(hints.integrating_factor(trajectory(W, x, γ, 1), i, b, t))

    yield tried(instance, settings)


@claim("limit-superior", title="The limit superior", kind="analysis")
def limit_superior_step(settings: Settings) -> Iterator[Finding]:
    """Bounds on the tail of a curve bound its limit superior. A differentiable curve with a finite
    limit superior keeps returning to within $ε$ of it, with slope at least $−ε$.
    """
    yield Shipped("limit_superior")

    def returns(random: Random) -> bool:
        import numpy as np

        (g, slope), ε = wave(random), 0.05
        top = g(np.linspace(100, 120, 20_001)).max()
        t = np.linspace(20, 40, 20_001)
        return bool(np.all(g(t) <= top + ε) and np.any((g(t) >= top - ε) & (slope(t) >= -ε)))

    def bounds(W: Weights, x: Opinions, γ: Strengths, a: Real, b: Real, c: Real) -> Statement:
        return as_statement(hints.tail_bounds(trajectory(W, x, γ, 1), a, b, since=40, floor=c))

    def fluctuation(W: Weights, x: Opinions, γ: Strengths, c: Real, ε: Real, i: Node) -> Statement:
        _, step = hints.fluctuation(trajectory(W, x, γ, 1), c, 5, 40, ε, i)
        return as_statement(step)

    yield trials("random curves return in this way", returns, 100, settings.seed)
    yield from (tried(instance, settings) for instance in (bounds, fluctuation))


@claim("limit-point", title="The limit set", kind="analysis")
def limit_point_step(settings: Settings) -> Iterator[Finding]:
    """A bounded trajectory of a Lipschitz system has an $ω$-limit point, and every later state of
    that point is an $ω$-limit point too.
    """
    yield Shipped("limit_point")

    def revisits(random: Random) -> bool:
        """Van der Pol's oscillator, whose limit set is a cycle."""
        μ = random.uniform(0.5, 1.5)
        f = lambda x: [x[1], μ * (1 - x[0] ** 2) * x[1] - x[0]]
        z, *tail = solve(f, [1, random.uniform(-1, 1)], [30 + k / 200 for k in range(2000)])
        later = solve(f, z, [random.uniform(11, 15)])[0]
        return min(math.dist(later, state) for state in tail) < 0.03

    yield trials("the trajectory comes back to later states", revisits, 5, settings.seed)


@claim("fubini", title="Fubini's theorem", kind="analysis")
def fubini_step(settings: Settings) -> Iterator[Finding]:
    """A closed set has measure zero if each of its points leaves it whenever the opinions of
    certain fixed nodes are all raised by the same amount.
    """
    yield Shipped("fubini")

    def thin(random: Random) -> bool:
        """The band of half-width h around a graph has area 2h, so the graph itself has none."""
        import numpy as np

        g, _ = wave(random)
        x, y = np.random.default_rng(random.getrandbits(32)).random((2, 100_000))
        area = lambda h: 10 * np.mean(np.abs(10 * y - 5 - g(x)) < h)
        return all(abs(area(h) / (2 * h) - 1) < 0.4 for h in (0.5, 0.1, 0.02))

    yield trials("bands around a graph shrink to nothing", thin, 10, settings.seed)
