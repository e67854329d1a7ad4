"""The words for discrete time: orbits of a map, steps, and updates of one node at a time."""

from collections.abc import Callable
from dataclasses import dataclass

from ctwm_verify.logic.paths import Path, approaches
from ctwm_verify.logic.symbols import (
    Formula,
    Map,
    Number,
    Opinions,
    Real,
    StatementError,
    Step,
    Weights,
    binder,
)
from ctwm_verify.logic.terms import STEP, Term, instantiate, make, plain
from ctwm_verify.logic.vocabulary import definition, quantify

MOST_STEPS = 1000


@dataclass(frozen=True, eq=False)
class Orbit(Path):
    """x, f(x), f(f(x)), ... Call it with k to get the opinions after k steps."""

    start: Opinions
    map: Map

    def __call__(self, k: Number) -> Opinions:
        count = plain(Real.of(k).term)
        if not _is_whole(count):
            raise StatementError(
                "an orbit takes a whole number of steps: 0, 1, 2, a Step, a size or a sum of "
                "these. Instead of path(k - 1) and path(k), write path(k) and path(k + 1)"
            )
        if count.op == "number" and count.data > MOST_STEPS:
            raise StatementError(f"a constant number of steps may be at most {MOST_STEPS}")
        return self.at(k)

    def at(self, t: Number) -> Opinions:
        return Opinions(make("orbit", self.start.term, self.map.term, Real.of(t).term))

    def step(self, x: Opinions) -> Opinions:
        return Opinions(instantiate(self.map.term, x.term))

    def tends_to(self, z: Opinions) -> Formula:
        return orbit_tends_to(self.start, self.map, z)


@definition("the orbit of {} under {} tends to {}")
def orbit_tends_to(x: Opinions, f: Map, z: Opinions) -> Formula:
    return approaches(Orbit(x, f).at, z)


def orbit(start: Opinions, step: Callable[[Opinions], Opinions]) -> Orbit:
    """start, step(start), step(step(start)), ..."""
    return Orbit(Opinions.of(start), Map(binder("map", Opinions, step)))


def _is_whole(count: Term) -> bool:
    """Whether its form alone shows it to be one of 0, 1, 2, ..."""
    if count.op in ("number", "scale") and (count.data < 0 or count.data.denominator > 1):
        return False
    if count.op in ("number", "scale", "add", "if"):
        return all(map(_is_whole, count.args[count.op == "if" :]))
    return count.op == "size" or count.sort is STEP


def whole(k: Number) -> Formula:
    """Whether k is one of 0, 1, 2, ..."""
    return Formula(make("whole", Real.of(k).term))


def every_step(body: Callable[..., Formula], since: Number | None = None) -> Formula:
    """After every whole number of steps, or every one from `since` on."""
    return quantify(Step, body, _steps_from(since))


def some_step(body: Callable[..., Formula], since: Number | None = None) -> Formula:
    """After some whole number of steps."""
    return ~quantify(Step, body, _steps_from(since), negated=True)


def _steps_from(since: Number | None) -> Callable[[Step], Formula]:
    return whole if since is None else lambda k: whole(k) & (k >= since)


def reachable(W: Weights, x: Opinions, y: Opinions) -> Formula:
    """Whether none or more updates xᵢ ← Medᵢ(x), of one node at a time, lead from x to y."""
    network = Weights.of(W).term
    return Formula(make("reachable", Opinions.of(x).term, Opinions.of(y).term, network))
