"""Trajectories, orbits and updates: their parts, and the steps that a branch may need for them.

A *path* is a state of a trajectory or an orbit, at the time `CLOCK`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

from ctwm_verify.engines.prover.branch import Branch
from ctwm_verify.engines.prover.forms import (
    ALL,
    ONE,
    ZERO,
    body_at,
    combined,
    difference,
    found_in,
    linear,
    remembered,
    step,
    term_of,
)
from ctwm_verify.engines.prover.glance import Glance
from ctwm_verify.kernel.kinds import CLOCK, Course
from ctwm_verify.kernel.proof import Step
from ctwm_verify.logic.paths import UNPINNED, always, limit_superior, vector_of
from ctwm_verify.logic.symbols import Nodes, Opinions, Real
from ctwm_verify.logic.terms import NODE, REAL, VECTOR, Term, make
from ctwm_verify.logic.vocabulary import largest, maximum

STATES = ("flow", "orbit")


def time_of(state: Term) -> Term:
    return state.operands[-1]


def at_time(state: Term, time: Term) -> Term:
    elsewhere = state.args[len(state.operands) :]
    return make(state.op, *state.operands[:-1], time, *elsewhere, data=state.data)


def is_free(state: Term) -> bool:
    return state.op == "flow" and state.args[1] is term_of(UNPINNED)


def paths_in(terms: Iterable[Term], *, for_all_time: bool = False) -> list[Term]:
    """The paths whose states are mentioned; or only those that a binder follows through time."""
    fixed = lambda state: not any(part.loose for part in state.operands[:-1])
    states = found_in(terms, lambda part: part.op in STATES and part.temporal and fixed(part))
    return list(dict.fromkeys(at_time(s, CLOCK) for s in states if s.loose or not for_all_time))


@dataclass(frozen=True)
class Side:
    """A path, or its negative. What is said of upper bounds then serves for lower ones too."""

    path: Term
    sign: int

    @property
    def course(self) -> Opinions:
        return self.sign * Opinions(self.path)

    @property
    def opposite(self) -> "Side":
        return Side(self.path, -self.sign)

    @property
    def limit(self) -> Opinions:
        return limit_superior(Course(self.course.term))

    def roof(self, nodes: Term = ALL) -> Real:
        """The highest of the values that go into the path, on a set: its start, and any targets."""
        start, *rest = self.path.args
        if self.path.op == "flow":
            others = [] if is_free(self.path) else [rest[1]]
        else:
            shares = found_in((b.args[0] for b in found_in(rest[:1], _is_blend)), _is_value)
            others = [value for value in found_in(rest[:1], _is_value) if value not in shares]
        return reduce(maximum, (self._highest(x, nodes) for x in dict.fromkeys([start, *others])))

    def _highest(self, x: Term, nodes: Term) -> Real:
        x = x.args[0] if x.op == "vector" and not x.args[0].loose else x
        if x.sort is VECTOR:
            return largest(self.sign * Opinions(x), Nodes(nodes))
        return self.sign * Real(x)


def _is_blend(term: Term) -> bool:
    return term.op == "blend"


def _is_value(term: Term) -> bool:
    return term.op in ("variable", "choice") and term.sort in (VECTOR, REAL)


@remembered
def bounds_of(side: Side) -> tuple[Term, Term, Term, Term]:
    """The course, its bounds as vectors, and the formula that it stays between them."""
    g, a, b = Course(side.course.term), vector_of(-side.opposite.roof()), vector_of(side.roof())
    bounded = always(lambda t: (g(t) >= a) & (g(t) <= b))
    return term_of(side.course), term_of(a), term_of(b), term_of(bounded)


@remembered
def ending(limsup: Term) -> tuple[Side, Term, Term | None] | None:
    """The side and the node of a limit superior, and its floor if it is a `ceiling`."""
    value, floor = body_at(limsup, CLOCK), None
    if value.op == "if" and value.args[0] is make("<", value.args[2], value.args[1]):
        floor, value = value.args[1:]
    sign, value = (-1, value.args[0]) if value.op == "scale" and value.data == -1 else (1, value)
    if value.op == "at" and value.args[0].op in STATES and time_of(value.args[0]) is CLOCK:
        return Side(value.args[0], sign), value.args[1], floor
    return None


@remembered
def _tail_bounds(side: Side, floor: Term) -> Step:
    course, low, high, _ = bounds_of(side)
    return step("tail-bounds", course, low, high, 0, vector_of(Real(floor)))


def follow(branch: Branch) -> None:
    """Tie states to their starts and to earlier states, and a ceiling to its limit superior."""
    for state in list(branch.terms["flow"]):
        if branch.value(time_of(state)) == 0:
            branch.take(Step("initial-value", (at_time(state, ZERO),)))
    for state in list(branch.terms["orbit"]):
        now = time_of(state)
        branch.take(Step("orbit-step", (*state.args[:2], _before(branch, now), now)))
    for limsup in list(branch.terms["limsup"]):
        if (end := ending(limsup)) and end[2] and bounds_of(end[0])[-1] in branch.literals:
            bounding = _tail_bounds(end[0], end[2])
            if branch.assume(bounding):
                branch.apply(branch.setting.says(bounding).args[-1], end[1])


def _before(branch: Branch, now: Term) -> Term:
    """The time one unit earlier, if `now` is written as a later time; else `now` itself."""
    if (form := linear(now)).get(ONE, 0) < 1:
        return now
    known = (time_of(state) for state in branch.terms["orbit"])
    earlier = (time for time in known if linear(difference(now, time)) == {ONE: 1})
    return next(earlier, None) or combined(
        {t: c - (t is ONE) for t, c in form.items() if c - (t is ONE)}
    )


def update(branch: Branch) -> None:
    """Reach what the model denies, from the start or by one update of a state that is reached."""
    atoms = branch.aged(branch.terms["reachable"], 1)
    for denied in (atom for atom in atoms if not branch.value(atom)):
        x, z = denied.operands
        here = [a.args[1] for a in atoms if a.args[0] is x and a.network is denied.network]
        for y in dict.fromkeys([x, *(y for y in here if y is not z)]):
            for node in list(branch.named[NODE]):
                reaching = Step("update", (x, y, node, z, denied.network))
                if Glance(branch)(branch.setting.says(reaching)) is not True:
                    branch.take(reaching)
        branch.hold(make("reachable", x, x, denied.network))
