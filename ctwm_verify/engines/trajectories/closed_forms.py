"""The trajectories that fractions give exactly. Part of the trusted core."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ctwm_verify.logic.exact import med_by_definition
from ctwm_verify.logic.paths import Rule
from ctwm_verify.logic.statement import Counts
from ctwm_verify.model.pinned import Form, pinned_velocity

Vector = tuple[Fraction, ...]


@dataclass(frozen=True)
class Problem:
    """One initial-value problem, with exact data."""

    W: Counts
    start: Vector
    strengths: Vector
    target: Vector
    form: Form
    rule: Rule

    @classmethod
    def free(cls, W: Counts, start: Vector) -> "Problem":
        """The median dynamics with no node pinned."""
        zeros = (Fraction(0),) * len(start)
        return cls(W, start, zeros, zeros, "repaired", "median")

    def pull(self, i: int) -> Fraction:
        """Medᵢ(x), or (Wx)ᵢ under the average rule, at the start."""
        x, row = self.start, self.W[i]
        if self.rule == "average":
            return Fraction(sum(w * v for w, v in zip(row, x, strict=True)), sum(row))
        return med_by_definition(row, x, x[i])

    @cached_property
    def drift(self) -> Fraction | None:
        """The common speed v, if x(t) = x(0) + v·t solves the system.

        It does at rest. The printed form depends only on differences of opinions, so there it
        does whenever all nodes start with the same velocity.
        """
        speeds = (
            pinned_velocity(x, self.pull(i), γ, self.target[i], self.form)
            for i, (x, γ) in enumerate(zip(self.start, self.strengths, strict=True))
        )
        first = next(speeds)
        if (first == 0 or self.form == "printed") and all(speed == first for speed in speeds):
            return Fraction(first)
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
        pulls = tuple(map(self.pull, range(len(self.start))))
        ends = list(zip(self.start, pulls, strict=True))
        keeps_order = all(m <= n for x, m in ends for y, n in ends if x <= y)
        leaders_rest = all(m == x for x, m in ends if x in pulls)
        return pulls if keeps_order and leaders_rest else None
