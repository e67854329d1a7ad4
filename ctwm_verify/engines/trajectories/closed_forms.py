"""The trajectories that fractions give exactly. Part of the trusted core."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ctwm_verify.logic.exact import med_by_definition
from ctwm_verify.logic.paths import Rule
from ctwm_verify.logic.statement import Matrix
from ctwm_verify.model.pinned import Form, pinned_velocity

Vector = tuple[Fraction, ...]


@dataclass(frozen=True)
class Problem:
    """One initial-value problem, with exact data."""

    W: Matrix
    start: Vector
    strengths: Vector
    target: Fraction
    form: Form
    rule: Rule

    @cached_property
    def pulls(self) -> Vector:
        """Med(x), or Wx under the average rule, at the start."""
        x = self.start
        if self.rule == "average":
            return tuple(sum(map(Fraction.__mul__, row, x), Fraction(0)) for row in self.W)
        return tuple(med_by_definition(row, x, own) for row, own in zip(self.W, x, strict=True))

    @cached_property
    def drift(self) -> Fraction | None:
        """The common speed v, if x(t) = x(0) + v·t solves the system.

        It does at rest. The printed form depends only on differences of opinions, so there it
        does whenever all nodes start with the same velocity.
        """
        nodes = zip(self.start, self.pulls, self.strengths, strict=True)
        speeds = {pinned_velocity(x, m, γ, self.target, self.form) for x, m, γ in nodes}
        if speeds == {0} or (len(speeds) == 1 and self.form == "printed"):
            return Fraction(speeds.pop())
        return None

    def state(self, t: Fraction) -> Vector | None:
        if t == 0:
            return self.start
        return None if self.drift is None else tuple(x + self.drift * t for x in self.start)

    @cached_property
    def limit(self) -> Vector | None:
        """The start, at rest. For the free system also m = Med(x), if m + (x − m)e⁻ᵗ solves it.

        That curve is a solution when it keeps the order of the opinions, so that each node keeps
        following the same neighbour, and the neighbours that are followed do not move.
        """
        if self.drift == 0:
            return self.start
        if any(self.strengths) or self.rule == "average":
            return None
        ends = list(zip(self.start, self.pulls, strict=True))
        keeps_order = all(m <= n for x, m in ends for y, n in ends if x <= y)
        leaders_rest = all(m == x for x, m in ends if x in self.pulls)
        return self.pulls if keeps_order and leaders_rest else None
