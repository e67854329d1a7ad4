"""The words for trajectories: states at a time, limits, and quantifiers over time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from ctwm_verify.logic.symbols import (
    Formula,
    Node,
    Number,
    Opinions,
    Real,
    StatementError,
    Time,
    Weights,
    binder,
    entry,
)
from ctwm_verify.logic.terms import make
from ctwm_verify.logic.vocabulary import (
    blend,
    definition,
    maximum,
    med,
    opinions,
    quantify,
)
from ctwm_verify.model.pinned import Form

Rule = Literal["median", "average"]
Curve = Callable[[Number], Opinions]
"""Opinions that change with time: a trajectory, or a linear combination of trajectories."""

UNPINNED = opinions(lambda j: 0)


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A solution of the dynamics. Call it with a time to get the opinions at that time."""

    start: Opinions
    strengths: Opinions
    target: Real
    form: Form
    rule: Rule

    def __call__(self, t: Number) -> Opinions:
        terms = (self.start.term, self.strengths.term, self.target.term, Real.of(t).term)
        return Opinions(make("flow", *terms, data=(self.form, self.rule)))

    @property
    def limit(self) -> Opinions:
        """Where it ends. This is defined as the limit superior, so it presumes no convergence."""
        return limit_superior(self)

    def field(self, x: Opinions, i: Node) -> Real:
        """ẋᵢ at the state x, under the median rule."""
        γ, m = self.strengths[i], med(Weights(), x, i)
        if self.form == "printed":
            return blend(γ, self.target, m - x[i])
        return blend(γ, self.target, m) - x[i]


def trajectory(
    W: Weights,
    start: Opinions,
    strengths: Opinions | None = None,
    target: Number = 0,
    *,
    form: Form = "repaired",
    rule: Rule = "median",
) -> Trajectory:
    """The solution from `start`: free, or pinned to `target` with the given strengths."""
    Weights.of(W)
    if form not in ("repaired", "printed") or rule not in ("median", "average"):
        raise StatementError("form is 'repaired' or 'printed', and rule is 'median' or 'average'")
    strengths = UNPINNED if strengths is None else Opinions.of(strengths)
    return Trajectory(Opinions.of(start), strengths, Real.of(target), form, rule)


def always(body: Callable[..., Formula], since: Number = 0) -> Formula:
    """At all times t ≥ since."""
    return quantify(Time, body, lambda t: t >= since)


def sometime(body: Callable[..., Formula], since: Number = 0) -> Formula:
    """At some time t ≥ since."""
    return ~quantify(Time, body, lambda t: t >= since, negated=True)


def _limsup(value: Callable[[Time], Real]) -> Real:
    return Real(binder("limsup", Time, value))


def limit_superior(curve: Curve) -> Opinions:
    return opinions(lambda i: _limsup(lambda t: curve(t)[i]))


def ceiling(curve: Curve, floor: Opinions | Number) -> Opinions:
    """limsup max(curve, floor), entry by entry. It is finite when the curve is bounded above."""
    return opinions(lambda i: _limsup(lambda t: maximum(curve(t)[i], entry(floor, i))))


def mirrored(curve: Curve) -> Curve:
    return lambda t: -curve(t)


def converges_to(path: Trajectory, z: Opinions | Number) -> Formula:
    """Whether every opinion tends to z, which is a vector or one number for all."""
    if not isinstance(path, Trajectory):
        raise StatementError("converges_to takes a trajectory, as in trajectory(W, x)")
    variant = "".join(
        f", {word}" for word in (path.form, path.rule) if word in ("printed", "average")
    )
    is_free = not variant and path.strengths.term is UNPINNED.term

    @definition("φ(t, {0}" + ("" if is_free else "; {1}, {2}" + variant) + ") tends to {3}")
    def tends_to(x: Opinions, γ: Opinions, u: Real, z: Opinions) -> Formula:
        curve = Trajectory(x, γ, u, path.form, path.rule)
        return (ceiling(curve, z) <= z) & (ceiling(mirrored(curve), -z) <= -z)

    return tends_to(path.start, path.strengths, path.target, opinions(lambda j: entry(z, j)))


@definition("exactly one solution starts from {}")
def has_unique_solution(W: Weights, x: Opinions) -> Formula:
    return Formula(make("well_posed", x.term))


@definition("almost every start ends in disagreement")
def almost_always_disagrees(W: Weights) -> Formula:
    return Formula(make("consensus_is_null"))
