"""Assertions that would close a branch about motion, each with the step that would prove it.

Most are invariants: a comparison that the branch denies at one time, said of all times and of a set
of nodes. The maximum principle proves one for trajectories, and induction for orbits and updates.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from itertools import combinations, islice, product

from ctwm_verify.engines.prover import guesses, limits
from ctwm_verify.engines.prover.branch import Branch
from ctwm_verify.engines.prover.forms import (
    ALL,
    ONE,
    ZERO,
    Linear,
    body_at,
    combined,
    denials,
    difference,
    entry,
    found_in,
    inside,
    linear,
    negation,
    only,
    over_nodes,
    replaced,
    sole_member,
    step,
    term_of,
)
from ctwm_verify.engines.prover.hints import leader, short_time
from ctwm_verify.engines.prover.limits import Conjecture, J
from ctwm_verify.engines.prover.motions import (
    STATES,
    Side,
    at_time,
    bounds_of,
    ending,
    paths_in,
    time_of,
)
from ctwm_verify.kernel.axioms import exception_to
from ctwm_verify.kernel.kinds import CLOCK, Curve
from ctwm_verify.kernel.proof import Step
from ctwm_verify.logic.paths import decayed
from ctwm_verify.logic.statement import conjuncts
from ctwm_verify.logic.symbols import Nodes, Opinions, Real
from ctwm_verify.logic.terms import NODE, REAL, SET, TIME, VECTOR, Term, bind, make, variable
from ctwm_verify.logic.vocabulary import maximum, minimum

_STATE = variable(VECTOR, "#state")

Batch = Sequence[Conjecture | Step | Term]


@dataclass(frozen=True)
class Motion:
    """A way to see some terms as moving: they become terms in the clock, or in a state."""

    changes: Mapping[Term, Term]
    start: Term = ZERO  # the first value of the clock or of the state
    reached: Term | None = None  # the formula reachable(x, y), if it is y that moves
    ends: Sequence[
        Term
    ] = ()  # the paths whose limits stand for their states, and take their bounds

    @property
    def hole(self) -> Term:
        return CLOCK if self.reached is None else _STATE

    @property
    def is_at_a_fixed_time(self) -> bool:
        return any(old.op in STATES for old in self.changes)

    def moves(self, term: Term) -> bool:
        followed = paths_in([term], for_all_time=True) if self.ends else []
        is_moving = lambda part: part in self.changes or part is self.hole
        return any(map(is_moving, inside(term))) or any(path in self.ends for path in followed)

    def at_start(self, term: Term) -> Term:
        begun = replaced(term, {self.hole: self.start})
        states = found_in([begun], lambda part: part.op in STATES and time_of(part) is ZERO)
        return replaced(begun, {state: state.args[0] for state in states if not state.loose})

    def induction(self, holds: Term) -> Conjecture:
        """That a formula always holds, by induction."""
        if self.reached is not None:
            x, network = self.start, self.reached.network
            later = make("reachable", x, _STATE, network)
            formula = bind("forall", _STATE, make("or", negation(later), holds))
            invariant = bind("forall", _STATE, holds)
            return Conjecture(
                formula, (step("update-induction", invariant, x, exception_to(formula), network),)
            )
        if any(old.sort == "step" for old in self.changes):
            holds = make("or", negation(make("whole", CLOCK)), holds)
        return limits.by_induction(holds, self.start)

    def bound(self, excess: Term, nodes: Term) -> Iterator[Conjecture]:
        """That `excess`, a term in the node J, is never positive on a set."""
        holds = over_nodes("forall", make("or", negation(entry(nodes, J)), _below_zero(excess)), J)
        if self.reached is not None or found_in(
            [excess], lambda p: p.op == "orbit" and self.moves(p)
        ):
            found = self.induction(holds)
        else:
            curve = over_nodes("vector", excess, J)
            try:
                Curve(curve)
            except TypeError:
                return
            formula = limits.from_then_on(holds, self.start)
            principle = step(
                "maximum-principle", curve, nodes, 0, self.start, exception_to(formula)
            )
            found = Conjecture(formula, (principle,))
        if self.ends:
            found = replace(
                found, sequels=tuple(limits.passed(found.formula, excess, nodes, self.start))
            )
        yield found


def _below_zero(excess: Term) -> Term:
    """excess ≤ 0, with each summand on the side where it is positive."""
    form = linear(excess)
    sides = ({t: sign * c for t, c in form.items() if sign * c > 0} for sign in (1, -1))
    return make("<=", *map(combined, sides))


def situation(branch: Branch) -> object:
    """All that the conjectures depend on. Another branch with the same one needs no new ones."""
    forms = [tuple(t.form.items()) for motion in _motions(branch) for t in _targets(branch, motion)]
    return frozenset(branch.given), frozenset(forms)


def conjectures(branch: Branch) -> Iterator[Batch]:
    """Batches, from the most direct. The branch is worth another look after each."""
    yield from ([c] for c in _examples(branch))
    yield list(_bounded(limits.ending_paths(branch)))
    yield from limits.about_ends(branch)
    motions = list(_motions(branch))
    targets = [target for motion in motions for target in _targets(branch, motion)]
    ends = (target for target in targets if target.motion.ends and target.motion.start is ZERO)
    yield from ([c] for target in ends for c in limits.at_rest(target.form))
    nodes = [node for node in branch.named[NODE] if node.op != "choice"]
    if branch.setting.size:
        unite = lambda members: term_of(reduce(Nodes.__or__, map(Nodes, map(only, members))))
        yield list(_barriers(branch, map(unite, _cohesive_sets(branch))))
    elif len(nodes) > 1 or any(
        node not in _named_nodes(t.moving) for node in nodes for t in targets
    ):
        yield list(_barriers(branch, map(only, nodes)))
    direct = [[c] for motion in motions for c in _whole_goal(branch, motion)]
    direct += [[c] for target in targets for c in target.as_it_stands()]
    is_fixed = any(motion.is_at_a_fixed_time for motion in motions)
    yield from direct * (not is_fixed)
    for motion in (motion for motion in motions if motion.start is not ZERO or motion.reached):
        yield [c for t in targets if t.motion is motion for c in t.one_summand_at_a_time()]
    sets = [S for S, level in branch.named[SET].items() if not level]
    yield list(_barriers(branch, [ALL, *sets]))
    yield from ([c] for target in targets for c in (*target.with_decay(), *target.conserved()))
    yield list(_barriers(branch, (term_of(~Nodes(S)) for S in sets)))
    yield from direct
    if paths := paths_in(branch.given, for_all_time=True):
        yield list(_soon(branch))
        yield list(_bounded(paths))
        yield from limits.late_times(branch, paths)


def _soon(branch: Branch) -> Iterator[Step | Term]:
    """What is said of all times is said of one so early that comparisons follow their slopes."""
    times: list[Real] = []
    for universal in (f for f in branch.given if f.op == "forall" and f.data[0] is TIME):
        for atom in found_in(
            [body_at(universal, CLOCK)], lambda p: p.op in ("<", "<=", "=") and p.loose < 2
        ):
            for sign in (1, -1) * bool(paths_in([atom])):
                curve = make("vector", (sign * Real(difference(*atom.args))).term, data=(NODE, ""))
                with suppress(TypeError):
                    time, cited = short_time(Opinions(curve))
                    times.append(time)
                    yield cited.step
    if times:
        yield term_of(reduce(minimum, times))


def _bounded(paths: Iterable[Term]) -> Iterator[Conjecture]:
    for sides in ((Side(path, 1), Side(path, -1)) for path in paths):
        roofs = [c for side in sides for c in _under(Motion({}), side, term_of(side.roof()), ALL)]
        yield from (replace(roof, rests_on=(), is_general=True) for roof in roofs)
        both = tuple(roof.formula for roof in roofs)
        yield from (
            Conjecture(bounds_of(side)[-1], (), rests_on=both, is_general=True) for side in sides
        )


def _under(motion: Motion, side: Side, roof: Term, nodes: Term) -> Iterator[Conjecture]:
    return motion.bound(difference(entry(term_of(side.course), J), roof), nodes)


def _examples(branch: Branch) -> Iterator[Conjecture]:
    """Where a set is asked for, the least or the greatest of its kind may do."""
    for denial in branch.denied[-1:]:
        if denial.op == "forall" and denial.data[0] is SET:
            for example, principle in guesses.extremes_for(denial):
                yield Conjecture(negation(body_at(denial, example)), (principle,), deeper=3)


def _motions(branch: Branch) -> Iterator[Motion]:
    value, given = branch.value, branch.given[::-1]
    states = found_in(given, lambda p: p.op in STATES and p.temporal and not p.loose)
    times = list(dict.fromkeys(map(time_of, states)))
    clocks = list(dict.fromkeys(t for time in times for t in linear(time) if t is not ONE))
    earlier = [atom.args[0] for atom in given if atom.op in ("<", "<=") and atom.args[1] in clocks]

    def starts(now: Term | None) -> list[Term]:
        found = dict.fromkeys([*earlier, *times])
        before = lambda s: now is None or (now not in inside(s) and value(s) <= value(now))
        return [*[s for s in found if s is not ZERO and before(s)][:2], ZERO]

    for clock in sorted(clocks, key=lambda clock: clock in earlier):
        yield from (Motion({clock: CLOCK}, start) for start in starts(clock))
    for time in (time for time in times if time.op == "number" and time.data > 0):
        changes = {s: at_time(s, CLOCK) for s in states if time_of(s) is time}
        yield from (Motion(changes, start) for start in starts(time))
    paths = limits.ending_paths(branch)
    for chosen in [paths] * bool(paths) + [[path] for path in paths] * (len(paths) > 1):
        yield from (Motion({}, start, ends=chosen) for start in starts(None))
    for literal in given:
        if literal.op == "reachable":
            yield Motion({literal.args[1]: _STATE}, literal.args[0], literal)


def _named_nodes(terms: Iterable[Term]) -> list[Term]:
    return found_in(terms, lambda part: part.sort is NODE and not part.loose)


def _whole_goal(branch: Branch, motion: Motion) -> Iterator[Conjecture]:
    """In discrete time, the goal is its own invariant: for all nodes, or those that it names."""
    known = [part for formula in branch.problem.known for part in conjuncts(formula)]
    is_state = lambda part: (
        part.op == "orbit" or (motion.reached is not None and part in motion.changes)
    )
    moving = [
        f for f in known if motion.moves(f) and found_in([f], is_state) and f is not motion.reached
    ]
    if motion.ends or not moving:
        return
    moving = moving if motion.reached is None else [f for f in moving if f.op != "reachable"]
    nodes = _named_nodes(moving)
    guards = [f for f in known if not motion.moves(f) and set(_named_nodes([f])) & set(nodes)]
    holds = replaced(negation(make("and", *moving)), motion.changes)
    general = make("or", *map(negation, guards), holds)
    for node in nodes:
        general = over_nodes("forall", general, node)
    yield from map(motion.induction, dict.fromkeys([general if nodes else holds, holds]))


@dataclass(frozen=True)
class Target:
    """A combination that is positive in the branch (or zero, if `strict`), and should not be."""

    branch: Branch
    motion: Motion
    form: Linear
    strict: bool
    homes: Mapping[Term, Term]  # for a node that leads a set, that set

    @property
    def moving(self) -> Linear:
        return {part: c for part, c in self.form.items() if self.motion.moves(part)}

    def _spread(self, moving: Linear) -> Iterator[tuple[dict[Term, Term], Term]]:
        """Ways to say it of a set of nodes: which node becomes J, and the set."""
        nodes = list(dict.fromkeys(part.args[1] for part in moving if part.op == "at"))
        if len(nodes) != 1:
            yield {}, only((nodes or list(self.branch.named[NODE]))[0])
            return
        node, branch = nodes[0], self.branch
        facts = [f for f in branch.given if node in inside(f) and not self.motion.moves(f)]
        like_it = [over_nodes("set", make("and", *facts), node)] if facts else []
        named = [
            S
            for S, level in branch.named[SET].items()
            if not level and branch.value(entry(S, node))
        ]
        others = [only(node), *like_it, ALL] if facts else [ALL, only(node)]
        for S in dict.fromkeys([*filter(None, [self.homes.get(node)]), *named, *others]):
            if S is not only(node) or (node not in self.homes and (facts or node.op != "choice")):
                yield {} if S is only(node) else {node: J}, S

    def as_it_stands(self) -> Iterator[Conjecture]:
        for changes, nodes in self._spread(self.moving):
            if not (self.motion.is_at_a_fixed_time and self.strict):
                yield from self.motion.bound(replaced(combined(self.form), changes), nodes)

    def one_summand_at_a_time(self) -> Iterator[Conjecture]:
        """No summand gets above the highest that it starts from."""
        for part, c in self.moving.items():
            for changes, nodes in self._spread({part: c}):
                if changes and part.op == "at":
                    summand = replaced(combined({part: 1 if c > 0 else -1}), changes)
                    yield from self.motion.bound(
                        difference(summand, self._highest(summand, nodes)), nodes
                    )

    def conserved(self) -> Iterator[Conjecture]:
        """A sum of the starts that it names may be kept; or, in an example, that of a pair."""
        for path in paths_in(self.moving):
            is_start = lambda part: part.op == "at" and part.args[0] is path.args[0]  # noqa: B023
            sums = [{part.args[1]: c for part, c in self.form.items() if is_start(part)}]
            pairs = (members for members in _cohesive_sets(self.branch) if len(members) == 2)
            sums += [dict.fromkeys(pair, Fraction(sign)) for pair in pairs for sign in (1, -1)]
            for factors in (factors for factors in sums if len(factors) > 1):
                total = {entry(path.args[0], j): c for j, c in factors.items()}
                total |= {entry(path, j): -c for j, c in factors.items()}
                yield from self.motion.bound(combined(total), only(next(iter(factors))))

    def _highest(self, excess: Term, nodes: Term) -> Term:
        start = self.motion.at_start(excess)
        return (
            make("largest", over_nodes("vector", start, J), nodes) if J in inside(start) else start
        )

    def with_decay(self) -> Iterator[Conjecture]:
        """Its excess over some level decays. That gives strict bounds, and those at one time."""
        branch, motion, moving = self.branch, self.motion, self.moving
        is_fixed = motion.is_at_a_fixed_time or bool(
            motion.changes.keys() & branch.setting.times_near
        )
        if motion.ends or any(part.op != "at" or part.args[0].op != "flow" for part in moving):
            return
        excesses = [combined(self.form)] * self.strict
        if is_fixed:
            factor = sum(moving.values())
            levels = _levels(branch, self.form, 1 if factor > 0 else -1) if factor else []
            excesses += [difference(combined(moving), combined({b: factor})) for b in levels]
            excesses.append(combined(moving))
        elapsed = Real(difference(CLOCK, motion.start))
        rates = dict.fromkeys(
            [*branch.setting.shares, Fraction(1), *[Fraction(2)] * (len(moving) > 1)]
        )
        for rate, excess in product(rates, excesses):
            ways = sorted(self._spread(moving), key=lambda way: bool(way[0]) == (rate >= 1))
            for changes, nodes in ways[:2]:
                general = replaced(excess, changes)
                gap = Real(self._highest(general, nodes))
                roof = term_of(decayed(gap if rate >= 1 else maximum(gap, 0), elapsed, rate))
                yield from motion.bound(difference(general, roof), nodes)


def _levels(branch: Branch, form: Linear, sign: int) -> list[Term]:
    """Values that an opinion may be drawn towards, those in the comparison first."""
    is_level = lambda p: (
        not p.loose and not p.temporal and (p.op == "at" or (p.op == "variable" and p.sort is REAL))
    )
    named = found_in([*form, *branch.given], is_level)
    named = [p for p in named if not set(p.args) & branch.setting.strengths]
    roofs = [sign * Side(path, sign).roof() for path in paths_in(form)]
    reals = [p for p in named if p.op == "variable"]
    vectors = [
        x
        for x, level in branch.named[VECTOR].items()
        if not level and x not in branch.setting.strengths
    ]
    entries = [entry(x, j) for x in vectors for j in _named_nodes(branch.given) if j.op != "choice"]
    return list(dict.fromkeys([*reals, *map(term_of, roofs), *named, *entries]))[:6]


def _targets(branch: Branch, motion: Motion) -> Iterator[Target]:
    homes: dict[Term, Term] = {}

    def resolve(part: Term, factor: Fraction) -> Term:
        """See through a choice that moves, as the model does."""
        if not motion.moves(part):
            return part
        if part.op == "if" and motion.moves(part.args[0]):
            return part.args[1 if branch.value(part.args[0]) else 2]
        if part.op == "largest" and factor > 0 and not motion.moves(part.args[1]):
            node = term_of(leader(Opinions(part.args[0]), Nodes(part.args[1])))
            homes[node] = part.args[1]
            return entry(part.args[0], node)
        if part.op == "limsup" and (end := ending(part)) and end[0].path in motion.ends:
            return entry(term_of(end[0].course), end[1])
        return part

    for literal in branch.given[::-1]:
        if motion.moves(literal):
            for excess, strict in denials(literal, branch.value):
                form = linear(replaced(combined(linear(excess, resolve)), motion.changes))
                if found_in(form, lambda p: p is _STATE or (p.op in STATES and motion.moves(p))):
                    yield Target(branch, motion, form, strict, homes)


def _cohesive_sets(branch: Branch) -> list[tuple[Term, ...]]:
    """In a worked example, the members of the smallest sets that the model calls cohesive."""
    n = branch.setting.size or 0
    nodes = [make("node", data=k) for k in range(n)]
    weight = lambda i, members: sum(branch.value(make("mass", i, only(j))) for j in members)
    sets = islice((members for k in range(n) for members in combinations(nodes, k + 1)), 256)
    return [members for members in sets if all(2 * weight(i, members) >= 1 for i in members)][:8]


def _barriers(branch: Branch, sets: Iterable[Term]) -> Iterator[Conjecture]:
    """No member of a set gets above the highest value that goes into the set."""
    motion = Motion({}, ends=limits.ending_paths(branch))
    for S, path, sign in product(sets, paths_in(branch.given), (1, -1)):
        side, member = Side(path, sign), sole_member(S)
        start = term_of(sign * Opinions(path.args[0]))
        roofs = (
            [make("largest", start, S), term_of(side.roof(S))]
            if member is None
            else [entry(start, member)]
        )
        for roof in dict.fromkeys(roofs[S is ALL :]):
            for barrier in _under(motion, side, roof, S):
                yield replace(barrier, rests_on=(), is_general=True) if S is ALL else barrier
