"""One way for a claim to fail: what a model of the solver's makes true, and what that is about.

A branch is grown in levels, from the formulas that are known. Only what the model needs in order
to satisfy them is taken up, so what other models brought in costs nothing. Each item remembers its
level, and a rule waits a number of levels (its cost) before it is applied to an item. Growth ends
with the first level at which the model breaks a step.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ctwm_verify.engines.prover.forms import body_at, denials, inside, linear, negation, remembered
from ctwm_verify.engines.prover.ground import Model
from ctwm_verify.kernel.axioms import exception_to
from ctwm_verify.kernel.proof import Step
from ctwm_verify.logic.terms import MAIN, NODE, TIME, TRUTH, Sort, Term, make

if TYPE_CHECKING:
    from ctwm_verify.engines.prover.problem import Problem

Levels = dict[Term, int]
CONNECTIVES = ("and", "or", "not")
DEFINED = frozenset({"mass", "med", "forall", "largest", "size", "reachable"})


class Branch:
    def __init__(self, problem: "Problem", model: Model) -> None:
        self.problem, self.setting, self.value = problem, problem.setting, model
        self.level = 0
        self.terms: dict[str, Levels] = defaultdict(dict)  # the closed terms in play, by operation
        self.named: dict[Sort, Levels] = defaultdict(dict)  # what quantifiers are applied to
        self.universals: dict[Sort, Levels] = defaultdict(dict)
        self.literals: Levels = {}  # the atoms and negated atoms that make the formulas true
        self.given: list[Term] = []  # those that come straight from what is known
        self.denied: list[Term] = []  # and those of them that come from the denial of the goal
        self.shown: list[Term] = []  # the conclusions of the cuts that apply
        self.steps: dict[Step, bool] = {}  # and whether the model agrees with each
        self.is_broken = False
        self.notes: dict[Any, Any] = {}  # what an expansion keeps from level to level
        self.noticed: set[Term] = set()
        self.led: set[Term] = set()  # the terms `largest` for which it matters who attains them
        self.incidental: set[Term] = set()  # universal formulas that came of applying one to a node
        self.held: set[Term] = set()
        self._classes: set[int] = set()

    def aged(self, items: Mapping[Term, int], cost: int) -> list[Term]:
        """The items that have waited for `cost` levels."""
        return [item for item, level in items.items() if level + cost <= self.level]

    def assume(self, *steps: Step) -> bool:
        """Use some steps, without taking up what they mention. Whether the model agrees."""
        for step in steps:
            if step not in self.steps:
                self.steps[step] = step in self.problem.steps or self.value(self.setting.says(step))
        agrees = all(self.steps[step] for step in steps)
        self.is_broken |= not agrees
        return agrees

    def take(self, step: Step) -> None:
        if self.assume(step):
            self.hold(self.setting.says(step))
        else:
            self._expect(self.setting.says(step), True)

    def apply(self, universal: Term, value: Term) -> None:
        if self.assume(Step("instance", (universal, value))):
            self.hold(body_at(universal, value), is_incidental=value.sort is NODE)
        else:
            self._expect(body_at(universal, value), True)

    def _expect(self, formula: Term, truth: bool) -> None:
        """Look ahead to what the next model will make of a broken step, to save it a round."""
        if formula in self.held:
            return
        if formula.op in CONNECTIVES:
            is_choice = formula.op != "not" and truth == (formula.op == "or")
            for part in formula.args[-1:] if is_choice else formula.args:
                self._expect(part, truth != (formula.op == "not"))
        elif formula.op != "forall":
            self.notice(formula)
        elif truth:
            self.universals[formula.data[0]].setdefault(formula, self.level)
        else:
            self.assume(Step("witness", (formula,)))
            self.noticed.add(exception := _exception_to(formula))
            self.named[exception.sort].setdefault(exception, self.level)
            self._expect(body_at(formula, exception), False)

    def hold(self, formula: Term, is_incidental: bool = False) -> None:
        """Take up what gives a formula its truth value in the model."""
        if formula in self.held:
            return
        self.held.add(formula)
        truth = self.value(formula)
        if formula.op in CONNECTIVES:
            parts: Iterable[Term] = formula.args
            if formula.op != "not" and truth == (formula.op == "or"):
                parts = [self._one_reason(formula, truth)]
            for part in parts:
                self.hold(part, is_incidental)
            return
        self.literals[literal := formula if truth else negation(formula)] = self.level
        if formula.op != "forall":
            self.notice(formula)
            if not is_incidental and _has_largest(formula):
                for excess, _ in denials(literal, self.value):
                    self.led.update(t for t, c in linear(excess, self.resolve).items() if c > 0)
        elif truth:
            self.universals[formula.data[0]][formula] = self.level
            self.incidental.update([formula] * is_incidental)
        elif self.assume(Step("witness", (formula,))):
            exception = _exception_to(formula)
            self.noticed.add(exception)
            self.name(exception)
            self.hold(body_at(formula, exception), is_incidental)

    def resolve(self, term: Term, _: object = None) -> Term:
        """What an `if` comes to in the model."""
        return term.args[1 if self.value(term.args[0]) else 2] if term.op == "if" else term

    def _one_reason(self, formula: Term, truth: bool) -> Term:
        for part in formula.args:
            is_held = (part.args[0] if part.op == "not" else part) in self.held
            if is_held and self.value(part) == truth:
                return part
        return next(part for part in lightest_first(formula) if self.value(part) == truth)

    def name(self, term: Term) -> None:
        """Offer a term to the quantifiers. Of nodes that the model makes equal, one will do."""
        if term.sort is NODE:
            if self.value(term) in self._classes:
                return
            self._classes.add(self.value(term))
        self.named[TIME if term.sort == "step" else term.sort].setdefault(term, self.level)

    def notice(self, term: Term) -> None:
        if term in self.noticed or term.data == "region":  # the rule `regions` says all of those
            return
        self.noticed.add(term)
        self.terms[term.op][term] = self.level
        if term.op in ("variable", "choice", "node"):
            self.name(term)
        elif term.op != "if":
            for part in _closed_parts(term):
                self.notice(part)
            if term.op in ("flow", "orbit", "decayed"):
                self.named[TIME].setdefault(term.operands[-1], self.level)


_exception_to = remembered(exception_to)


@remembered
def _has_largest(formula: Term) -> bool:
    return any(part.op == "largest" for part in inside(formula))


@remembered
def _closed_parts(term: Term) -> tuple[Term, ...]:
    """Its largest parts that are closed, and are not conditions."""
    found: dict[Term, None] = {}
    for arg in term.args:
        if arg is not MAIN:
            whole = not arg.loose and arg.sort is not TRUTH
            found.update(dict.fromkeys((arg,) if whole else _closed_parts(arg)))
    return tuple(found)


@remembered
def lightest_first(formula: Term) -> list[Term]:
    heavy = lambda part: sum(1 + 2 * (p.op == "forall") for p in inside(part) if p.op in DEFINED)
    return sorted(formula.args, key=heavy)


@remembered
def is_pointwise(universal: Term) -> bool:
    """Whether it speaks only of a node's opinions and memberships, and not of the node's row."""
    return not any(part.loose and part.op in DEFINED for part in inside(universal))


def apply_to_nodes(branch: Branch, cost: int) -> None:
    """Apply the pointwise universal formulas to the nodes, or, at a cost, the others."""
    nodes = branch.aged(branch.named[NODE], cost)
    waiting = [
        u for u in branch.aged(branch.universals[NODE], cost) if is_pointwise(u) != bool(cost)
    ]
    for universal in waiting:
        for node in nodes[branch.notes.get(universal, 0) :]:
            branch.apply(universal, node)
            inner = body_at(universal, node)
            while inner.op == "or" and inner.args:
                inner = inner.args[-1]
            if cost and inner in branch.universals[NODE] and not is_pointwise(inner):
                branch.universals[NODE][inner] = branch.level - cost  # ∀i ∀j is one quantifier
                waiting.append(inner)
        branch.notes[universal] = len(nodes)


def define(branch: Branch) -> None:
    """Say what the terms in play mean, where that needs no choice of ours."""
    for fork in list(branch.terms["if"]):
        branch.hold(fork.args[0], is_incidental=True)
        branch.notice(branch.resolve(fork))
    for choice in list(branch.terms["choice"]):
        branch.hold(make("forall", negation(choice.args[0]), data=choice.data))
    for largest, level in list(branch.terms["largest"].items()):
        if branch.assume(defining := Step("largest-opinion", largest.args)):
            bounds, attained = branch.setting.says(defining).args
            branch.hold(bounds)
            if largest in branch.led or level + 3 <= branch.level:
                branch.hold(attained, is_incidental=True)
    if not branch.named[NODE]:
        branch.name(make("choice", make("and"), data=(NODE, "")))
