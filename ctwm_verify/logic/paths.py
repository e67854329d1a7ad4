"""The words for trajectories: states at a time, limits, and quantifiers over time."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Literal

from ctwm_verify.logic.symbols import (
    Formula,
    Incomparable,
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
from ctwm_verify.logic.terms import Term, make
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


class Path(Incomparable, ABC):
    """Opinions that change, with time or step by step."""

    described = "a whole trajectory (path(t) is its state, and path.limit its end)"

    @abstractmethod
    def at(self, t: Number) -> Opinions:
        """The opinions at any real time."""

    @abstractmethod
    def tends_to(self, z: Opinions) -> Formula: ...

    @property
    def limit(self) -> Opinions:
        """Where it ends. This is defined as the limit superior, so it presumes no convergence."""
        return limit_superior(self.at)


@dataclasses.dataclass(frozen=True, eq=False)
class Trajectory(Path):
    """A solution of the dynamics. Call it with a time to get the opinions at that time."""

    start: Opinions
    strengths: Opinions
    target: Any  # a Real for all nodes, or Opinions
    form: Form
    rule: Rule
    W: Weights = dataclasses.field(default_factory=Weights)

    def at(self, t: Number) -> Opinions:
        terms = (self.start.term, self.strengths.term, self.target.term, Real.of(t).term)
        return Opinions(make("flow", *terms, self.W.term, data=(self.form, self.rule)))

    __call__ = at

    def field(self, x: Opinions, i: Node) -> Real:
        """ẋᵢ at the state x, under the median rule."""
        γ, u, m = self.strengths[i], entry(self.target, i), med(self.W, x, i)
        return blend(γ, u, m - x[i]) if self.form == "printed" else blend(γ, u, m) - x[i]

    def tends_to(self, z: Opinions) -> Formula:
        form, rule = self.form, self.rule
        variant = "".join(f", {word}" for word in (form, rule) if word in ("printed", "average"))
        is_free = not variant and self.strengths.term is UNPINNED.term

        @definition("φ(t, {0}" + ("" if is_free else "; {1}, {2}" + variant) + ") tends to {3}")
        def tends_to(W: Weights, x: Opinions, γ: Opinions, u: Opinions, z: Opinions) -> Formula:
            return approaches(Trajectory(x, γ, u, form, rule, W), z)

        return tends_to(self.W, self.start, self.strengths, vector_of(self.target), z)


def trajectory(
    W: Weights,
    start: Opinions,
    strengths: Opinions | None = None,
    target: Opinions | Number = 0,
    *,
    form: Form = "repaired",
    rule: Rule = "median",
) -> Trajectory:
    """The solution from `start`: free, or pinned with strengths γ to a target u, or one for each.

    It solves ẋᵢ = γᵢuᵢ + (1 − γᵢ)Medᵢ(x) − xᵢ, which is the system that the paper analyses. With
    form="printed" it solves equation (2) as printed, ẋᵢ = γᵢuᵢ + (1 − γᵢ)(Medᵢ(x) − xᵢ).
    """
    W = Weights.of(W)
    if form not in ("repaired", "printed") or rule not in ("median", "average"):
        raise StatementError("form is 'repaired' or 'printed', and rule is 'median' or 'average'")
    strengths = UNPINNED if strengths is None else Opinions.of(strengths)
    aim = target if isinstance(target, Opinions) else Real.of(target)
    return Trajectory(Opinions.of(start), strengths, aim, form, rule, W)


def trajectory_of(state: Term) -> Trajectory:
    """The trajectory that a state lies on."""
    if state.op != "flow":
        raise TypeError("expected the state of a trajectory")
    start, strengths, targets = map(Opinions, state.args[:3])
    form, rule = state.data
    return Trajectory(start, strengths, targets, form, rule, Weights(state.network))


def vector_of(value: Opinions | Number) -> Opinions:
    """The vector itself, or the one that has this number for every node."""
    return opinions(lambda j: entry(value, j))


def decayed(a: Any, t: Number, rate: Number = 1) -> Any:
    """a·e^(−rate·t), for a number or a vector a and a constant rate."""
    if isinstance(a, Opinions):
        return opinions(lambda j: decayed(a[j], t, rate))
    amount, time, constant = (Real.of(value).term for value in (a, t, rate))
    if constant.op != "number":
        raise StatementError("the rate must be a constant, such as Fraction(1, 2)")
    return Real(make("decayed", amount, time, data=constant.data) if constant.data else amount)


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


def ceiling(curve: Curve | Path, floor: Opinions | Number) -> Opinions:
    """limsup max(curve, floor), entry by entry. It is finite when the curve is bounded above."""
    state = curve.at if isinstance(curve, Path) else curve
    return opinions(lambda i: _limsup(lambda t: maximum(state(t)[i], entry(floor, i))))


def mirrored(curve: Curve) -> Curve:
    return lambda t: -curve(t)


def approaches(curve: Curve, z: Opinions) -> Formula:
    return (ceiling(curve, z) <= z) & (ceiling(mirrored(curve), -z) <= -z)


def converges_to(path: Path, z: Opinions | Number) -> Formula:
    """Whether every opinion tends to z, which is a vector or one number for all."""
    if not isinstance(path, Path):
        raise StatementError("converges_to takes a trajectory or an orbit, as in trajectory(W, x)")
    return path.tends_to(vector_of(z))


@definition("exactly one solution starts from {}")
def has_unique_solution(W: Weights, x: Opinions) -> Formula:
    return Formula(make("well_posed", x.term, W.term))


@definition("almost every start ends in disagreement")
def almost_always_disagrees(W: Weights) -> Formula:
    return Formula(make("consensus_is_null", W.term))
