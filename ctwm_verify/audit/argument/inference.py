"""What follows from what, among the formulas of one proof."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from ctwm_verify.engines.smt import Z3
from ctwm_verify.kernel.abstraction import Abstraction
from ctwm_verify.kernel.axioms import exception_to
from ctwm_verify.kernel.proof import Proof, Step, formula_of
from ctwm_verify.logic.terms import Term, instantiate, make, plain, substitute

_BUDGET = 2_000_000


class Fact:
    """A step of a proof, with the values that the proof was cited for put in."""

    def __init__(self, step: Step, whole: Proof, values: Mapping[Term, Term]) -> None:
        self._step, self._values = step, values
        self.rule = step.lemma or step.rule
        self.proof = whole.lemmas.get(step.lemma)  # of the lemma that it cites
        self.is_general = bool(step.generalised)

    @cached_property
    def arguments(self) -> tuple[Term, ...]:
        return tuple(map(self._put, self._step.arguments))

    @cached_property
    def formula(self) -> Term:
        cited = {self.rule: self.proof.statement} if self.proof else {}
        return self._put(formula_of(self._step, cited))

    def _put(self, term: Term) -> Term:
        return plain(substitute(term, self._values)) if self._values else term


def facts_of(proof: Proof, values: Mapping[Term, Term]) -> list[Fact]:
    changes = {old: new for old, new in values.items() if old is not new}
    return [Fact(step, proof, changes) for step in proof.steps]


class Oracle:
    """The kernel's own abstraction, kept in one solver for many small questions."""

    def __init__(self) -> None:
        self._abstraction, self._declared = Abstraction(), 0
        self._solver = Z3("", _BUDGET)
        self._switches: dict[Term, str] = {}

    def clash(self, formulas: Iterable[Term]) -> bool:
        return self._solver.check([*map(self._switch, formulas)]) == "unsat"

    def needed(self, fixed: Sequence[Term], optional: Sequence[Term]) -> list[Term]:
        """A minimal part of `optional` that clashes with `fixed`; all of it if none does."""
        kept = list(dict.fromkeys(optional))
        if not self.clash([*fixed, *kept]):
            return kept
        for formula in kept[::-1]:
            if formula in kept and self.clash([*fixed, *(f for f in kept if f is not formula)]):
                core = self._solver.core()
                kept = [f for f in kept if f is not formula and self._switches[f] in core]
        return kept

    def _switch(self, formula: Term) -> str:
        if formula not in self._switches:
            name = self._switches[formula] = f"on_{len(self._switches)}"
            text, declarations = self._abstraction(formula), self._abstraction.declarations
            new, self._declared = declarations[self._declared :], len(declarations)
            self._solver.add(
                f"{' '.join(new)} (declare-const {name} Bool) (assert (=> {name} {text}))"
            )
        return self._switches[formula]


def negation(formula: Term) -> Term:
    return make("not", formula)


def joined_by(op: str, formula: Term) -> list[Term]:
    """The parts of a conjunction or a disjunction, which may be written as a negation."""
    if formula.op == op:
        return list(formula.args)
    if formula.op == "not" and formula.args[0].op == {"and": "or", "or": "and"}[op]:
        return [*map(negation, formula.args[0].args)]
    return [formula]


def conjuncts(formula: Term) -> list[Term]:
    each = joined_by("and", formula)
    return each if each == [formula] else [part for p in each for part in conjuncts(p)]


def example_of(formula: Term) -> tuple[Term, Term] | None:
    """If the formula says that something exists: that thing, and what is said of it."""
    if formula.op != "not" or (universal := formula.args[0]).op != "forall":
        return None
    choice = exception_to(universal)
    return choice, negation(instantiate(universal, choice))


def about(choice: Term) -> Term:
    """What a chosen object is meant to satisfy."""
    return instantiate(choice, choice)


def visible(*terms: Term) -> list[Term]:
    """The parts that a reader sees, children first. A chosen object shows only its name."""
    found: dict[Term, None] = {}

    def visit(term: Term) -> None:
        if term not in found:
            for arg in term.args if term.op != "choice" or term.loose else ():
                visit(arg)
            found[term] = None

    for term in terms:
        visit(term)
    return list(found)


def choices_in(*terms: Term) -> list[Term]:
    return [term for term in visible(*terms) if term.op == "choice" and not term.loose]


def failures(goal: Term) -> Iterator[Term]:
    """The separate ways in which a goal can fail, as one formula for each."""
    if goal.op == "and":
        for part in goal.args:
            yield from failures(part)
    elif goal.op == "or" and goal.args:
        *others, last = goal.args
        yield from (make("and", *map(negation, others), way) for way in failures(last))
    elif (
        goal.op == "forall" and len(ways := [*failures(instantiate(goal, exception_to(goal)))]) > 1
    ):
        yield from ways
    elif goal.op == "=":
        yield from (make("<", *goal.args), make("<", *reversed(goal.args)))
    else:
        yield negation(goal)
