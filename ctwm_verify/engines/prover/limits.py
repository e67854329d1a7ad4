"""Conjectures about where paths end. Each is proved at a time that is late enough.

Nothing presumes convergence. The limit superior of a bounded path is at most what the dynamics make
of it, and the limit inferior at least; and a bound that always holds passes to both.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ctwm_verify.engines.prover.branch import Branch
from ctwm_verify.engines.prover.forms import (
    ALL,
    ONE,
    ZERO,
    Linear,
    combined,
    entry,
    found_in,
    inside,
    linear,
    negation,
    over_nodes,
    replaced,
    step,
    term_of,
)
from ctwm_verify.engines.prover.motions import STATES, Side, bounds_of, is_free, paths_in, time_of
from ctwm_verify.kernel.axioms import exception_to
from ctwm_verify.kernel.kinds import CLOCK
from ctwm_verify.kernel.proof import Step, formula_of
from ctwm_verify.logic.paths import trajectory_of
from ctwm_verify.logic.symbols import Node, Opinions, Real
from ctwm_verify.logic.terms import NODE, TIME, Term, bind, instantiate, make, variable

J = variable(NODE, "#node")


@dataclass(frozen=True)
class Conjecture:
    formula: Term
    steps: tuple[Step, ...]  # what its proof is likely to turn on
    sequels: tuple["Conjecture", ...] = ()  # worth trying once it is proved
    rests_on: tuple[Term, ...] | None = None  # the only earlier conjectures that it needs
    is_general: bool = False  # whether it needs none of the hypotheses
    deeper: int = 0  # how many more levels than usual its proof may take

    @property
    def is_induction(self) -> bool:
        return any(step.rule.endswith("induction") for step in self.steps)


def from_then_on(holds: Term, start: Term) -> Term:
    return bind("forall", CLOCK, make("or", negation(make("<=", start, CLOCK)), holds))


def by_induction(holds: Term, start: Term) -> Conjecture:
    invariant = bind("forall", CLOCK, holds)
    return Conjecture(from_then_on(holds, start), (step("induction", invariant, start),))


def ending_paths(branch: Branch) -> list[Term]:
    return paths_in(found_in(branch.given, lambda part: part.op == "limsup"), for_all_time=True)


def about_ends(branch: Branch) -> Iterator[list[Conjecture]]:
    """Each path whose end is in question ends near rest. For free ones the library says more."""
    for path in ending_paths(branch):
        up, down = Side(path, 1), Side(path, -1)
        crossed = -up.limit[Node(J)] - down.limit[Node(J)]
        rests = (
            [] if is_free(path) or "average" in (path.data or ()) else [_rests(up), _rests(down)]
        )
        yield [*rests, _when_late(term_of(crossed), ALL, [(up, J), (down, J)], 2)]


def _late_time(side: Side, since: Term, ε: Term, node: Term) -> tuple[Step, Term]:
    late = Step("late-time", (*bounds_of(side)[:3], since, ε, node))
    return late, exception_to(negation(formula_of(late, {}).args[-1]))


def _at_most_zero(excess: Term, nodes: Term, parts: int | Fraction) -> tuple[Term, Term, Term]:
    """The formula, a node at which it would fail, and a part of the margin by which it would."""
    formula = over_nodes(
        "forall", make("or", negation(entry(nodes, J)), make("<=", excess, ZERO)), J
    )
    node = exception_to(formula)
    return formula, node, make("scale", replaced(excess, {J: node}), data=1 / Fraction(2 * parts))


def _when_late(
    excess: Term,
    nodes: Term,
    sides: Sequence[tuple[Side, Term]],
    weight: int | Fraction,
    since: Term = ZERO,
    *granted: Term,
) -> Conjecture:
    """Look at a time when all sides have settled, and the last is near its limit superior."""
    formula, node, ε = _at_most_zero(excess, nodes, weight)
    steps = []
    for side, at in sides:
        late, since = _late_time(side, since, ε, node if at is J else at)
        steps.append(late)
    bounds = (bounds_of(side)[-1] for side, _ in sides)
    return Conjecture(formula, tuple(steps), rests_on=(*bounds, *granted), is_general=True)


def _rests(side: Side) -> Conjecture:
    """The limit superior is not pulled down."""
    path, z, j = side.path, side.sign * side.limit, Node(J)
    if path.op == "orbit":
        pull = Opinions(instantiate(path.args[1], z.term))[j] - z[j]
    else:
        pull = trajectory_of(path).field(z, j)
    bounds = (bounds_of(side)[-1],)
    formula, node, ε = _at_most_zero(term_of(-side.sign * pull), ALL, 3)
    if path.op == "flow":
        floor = -side.opposite.roof() - 1
        returns = step("fluctuation", side.course, floor, side.roof(), 0, ε, node)
        return Conjecture(formula, (returns,), rests_on=bounds, is_general=True)
    settled, since = _late_time(side, ZERO, ε, node)
    returned, now = _late_time(side, (Real(since) + 1).term, ε, node)
    last = step("orbit-step", *path.args[:2], Real(now) - 1, now)
    return Conjecture(formula, (settled, returned, last), rests_on=bounds, is_general=True)


def at_rest(form: Linear) -> Iterator[Conjecture]:
    """A sum of states is at most 0 in the end, since the limits superior are not pulled down."""
    moving = _states_in(form)
    nodes = {part.args[1] for part in moving}
    if len(nodes) == 1 and not any(is_free(part.args[0]) for part in moving):
        sides = {part: Side(part.args[0], 1 if c > 0 else -1) for part, c in moving.items()}
        ends = {entry(term_of(sides[part].limit), J): abs(c) for part, c in moving.items()}
        excess = combined({part: c for part, c in form.items() if part not in moving} | ends)
        formula, *_ = _at_most_zero(replaced(excess, dict.fromkeys(nodes, J)), ALL, 1)
        yield Conjecture(
            formula, (), (), tuple(_rests(side).formula for side in sides.values()), deeper=4
        )


def _states_in(form: Linear) -> Linear:
    """The summands that move, if each is an opinion on a path."""
    moving = {part: c for part, c in form.items() if CLOCK in inside(part)}
    is_opinion = lambda p: p.op == "at" and p.args[0].op in STATES and time_of(p.args[0]) is CLOCK
    return (
        moving
        if all(is_opinion(p) and "average" not in (p.args[0].data or ()) for p in moving)
        else {}
    )


def passed(invariant: Term, excess: Term, nodes: Term, since: Term) -> Iterator[Conjecture]:
    """If a sum is never positive, nor is one limit superior plus the other limits inferior."""
    form = linear(excess)
    moving = _states_in(form)
    for chosen in moving:
        ends, sides = {part: c for part, c in form.items() if part not in moving}, []
        for part in sorted(moving, key=lambda part: part is chosen):
            way = 1 if part is chosen else -1
            side = Side(part.args[0], way if moving[part] > 0 else -way)
            limit = entry(term_of(side.limit), part.args[1])
            ends[limit] = ends.get(limit, 0) + way * abs(moving[part])
            sides.append((side, part.args[1]))
        yield _when_late(
            combined(ends), nodes, sides, sum(map(abs, moving.values())), since, invariant
        )


def late_times(branch: Branch, paths: Sequence[Term]) -> Iterator[list[Step]]:
    """What is said of all times is said of a time at which every path is near its end."""
    for_ever = [f for f in branch.given if f.op == "forall" and f.data[0] is TIME]
    node = next(iter(branch.named[NODE]))
    for margin in _margins(branch, for_ever):
        steps, since = list[Step](), ZERO
        for side in (Side(path, sign) for path in paths for sign in (1, -1)):
            late, since = _late_time(side, since, make("scale", margin, data=Fraction(1, 8)), node)
            steps.append(late)
        yield steps


def _margins(branch: Branch, for_ever: Sequence[Term]) -> list[Term]:
    """Positive numbers by which a comparison might fail in the end."""
    found: list[Term] = []
    for atom in found_in(for_ever, lambda part: part.op in ("<", "<=") and part.temporal):
        form = linear((Real(atom.args[0]) - Real(atom.args[1])).term)
        still = {part: c for part, c in form.items() if not part.loose}
        ends = dict(still)
        for part in (part for part in form if part.loose):
            paths = paths_in([part.args[0]]) if part.op == "at" and not part.args[1].loose else []
            limit = entry(term_of(Side(paths[0], 1).limit), part.args[1]) if paths else ONE
            ends[limit] = ends.get(limit, 0) + form[part] * bool(paths)
        found += [
            combined({p: sign * c for p, c in f.items() if c})
            for f in (still, ends)
            for sign in (1, -1)
        ]
    return [margin for margin in dict.fromkeys(found) if branch.value(margin) > 0][:4]
