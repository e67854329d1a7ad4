"""What a rule takes besides the kinds of a claim's parameters. Each is built from one term."""

from fractions import Fraction

from ctwm_verify.logic.paths import trajectory_of
from ctwm_verify.logic.symbols import Formula, Node, Nodes, Number, Opinions, Real, Symbol, Weights
from ctwm_verify.logic.terms import (
    BINDERS,
    TIME,
    TRUTH,
    Term,
    instantiate,
    make,
    number,
    parts,
    substitute,
    variable,
)
from ctwm_verify.logic.vocabulary import blend, if_else, opinions

CLOCK = variable(TIME, "#clock")


def constant(term: Term) -> Fraction:
    if term.op != "number":
        raise TypeError("expected a constant")
    return Fraction(term.data)


class Property:
    """The condition under a binder. Call it on a value."""

    def __init__(self, binder: Term) -> None:
        if binder.op not in BINDERS or binder.args[0].sort is not TRUTH:
            raise TypeError("expected a universal formula")
        self.universal = Formula(make("forall", *binder.args, data=binder.data))

    def __call__(self, value: Symbol) -> Formula:
        return Formula(instantiate(self.universal.term, value.term))


class Course:
    """Opinions that depend on the variable `CLOCK`. Call it on a time."""

    def __init__(self, value: Term) -> None:
        self.value = Opinions.of(Opinions(value)).term

    def __call__(self, t: Number) -> Opinions:
        return Opinions(substitute(self.value, {CLOCK: Real.of(t).term}))


class Curve(Course):
    """A course with a derivative, which is read off the differential equation."""

    def __init__(self, value: Term) -> None:
        super().__init__(value)
        self.slope = Course(opinions(lambda j: Real(_slope(Opinions(value)[j].term))).term)


def _slope(term: Term) -> Term:
    op, args = term.op, term.args
    if op in ("add", "scale"):
        return make(op, *map(_slope, args), data=term.data)
    if _is_still(term):
        return number(0)
    if term is CLOCK:
        return number(1)
    if op in ("if", "blend") and _is_still(args[0]):
        return make(op, args[0], *map(_slope, args[1:]))
    if op == "blend" and args[0] is CLOCK and _is_still(*args[1:]):
        return (Real(args[1]) - Real(args[2])).term
    if op == "decayed" and _is_still(args[0]) and _keeps_pace(args[1]):
        return make("scale", term, data=-term.data)
    if op == "at" and (state := args[0]).op == "flow" and "median" in state.data:
        *fixed, time = state.operands
        if _is_still(*fixed, args[1]) and _keeps_pace(time):
            return trajectory_of(state).field(Opinions(state), Node(args[1])).term
    raise TypeError("a curve must be a linear combination of median trajectories and constants")


def _is_still(*terms: Term) -> bool:
    return CLOCK not in parts(*terms)


def _keeps_pace(time: Term) -> bool:
    """Whether it is the clock, plus any constants."""
    if time.op != "add":
        return time is CLOCK
    moving = [part for part in time.args if not _is_still(part)]
    return len(moving) == 1 and _keeps_pace(moving[0])


class Total:
    """A linear combination of masses and sizes. Call it on a node for that node's share of it."""

    def __init__(self, value: Term) -> None:
        self.value = Real(value)

    def __call__(self, j: Node) -> Real:
        return _share(self.value.term, j)


def _share(term: Term, j: Node) -> Real:
    op, args = term.op, term.args
    if op in ("add", "scale"):
        return Real(make(op, *(_share(part, j).term for part in args), data=term.data))
    if op == "blend" and args[2] is number(0):
        return blend(Real(args[0]), _share(args[1], j), 0)
    if op == "mass":
        return if_else(Nodes(args[1]).has(j), Weights(term.network)[Node(args[0]), j], 0)
    if op == "size":
        return if_else(Nodes(args[0]).has(j), 1, 0)
    raise TypeError("a total must be a linear combination of masses and sizes")
