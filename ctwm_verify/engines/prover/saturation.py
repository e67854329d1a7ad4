"""Choose the axiom instances that a proof is likely to need. Nothing here is trusted."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations
from typing import Literal

from ctwm_verify.engines.prover.balance import med_is_balanced
from ctwm_verify.kernel.axioms import exception_to
from ctwm_verify.kernel.proof import Proof, Step, formula_of
from ctwm_verify.logic.definitions import at_or_above
from ctwm_verify.logic.symbols import Node, Nodes, Opinions
from ctwm_verify.logic.terms import (
    NODE,
    SET,
    TIME,
    TRUTH,
    VECTOR,
    Sort,
    Term,
    instantiate,
    make,
    number,
    plain,
)
from ctwm_verify.logic.vocabulary import EVERYONE, largest


@dataclass(frozen=True)
class Effort:
    rounds: int  # how often universal formulas are applied to the objects named so far
    diagram: int  # a row with at most this many sets gets one Venn diagram; else one per pair
    guess: Literal["", "levels", "top", "support"] = ""  # what else to consider
    most_steps: int = 4000


EFFORTS = (
    Effort(0, 2),
    Effort(1, 0),
    Effort(2, 0),
    Effort(1, 2),
    Effort(3, 0),
    Effort(2, 3),
    Effort(1, 5, "levels"),
    Effort(3, 2),
    Effort(2, 2, "top", 1500),
    Effort(2, 2, "support", 1500),
)
"""From cheap to dear. With no diagram, masses and medians are left to the cited lemmas."""

QUICK_EFFORTS = tuple(replace(effort, most_steps=400) for effort in EFFORTS[:4])


class TooLarge(Exception):
    """The instances multiply faster than they can help."""


class Saturation:
    """A growing list of steps, with the objects and universal formulas that they mention."""

    def __init__(self, lemmas: Mapping[str, Proof], effort: Effort, from_definitions: bool) -> None:
        self.steps: dict[Step, Term] = {}
        self._lemmas = {key: proof.statement for key, proof in lemmas.items()}
        self._effort, self._from_definitions = effort, from_definitions
        self._named: dict[Sort, dict[Term, None]] = defaultdict(dict)
        self._rows: dict[Term, dict[Term, None]] = defaultdict(dict)
        self._universals: list[Term] = []
        self._members: dict[Term, None] = {}  # the nodes that stand for Venn regions
        self._opened: set[tuple[Term, bool]] = set()
        self._noticed: set[Term] = set()

    def add(self, step: Step) -> Term:
        if step not in self.steps:
            if len(self.steps) >= self._effort.most_steps:
                raise TooLarge
            self.steps[step] = formula_of(step, self._lemmas)
        return self.steps[step]

    def cite(self, step: Step) -> None:
        if step.rule == "regions":
            self._diagram(*step.arguments)
        else:
            self.open(self.add(step), True)

    def take_witness(self, witness: Step) -> None:
        """Name the exception to a universal formula."""
        self.add(witness)
        exception = exception_to(*witness.arguments)
        self._noticed.add(exception)
        self._name(exception)

    def consider(self, term: Term) -> None:
        if term.sort is TRUTH:
            self.open(term, True)
            self.open(term, False)
        else:
            self._name(term)
            self._notice(term)

    def open(self, formula: Term, truth: bool) -> None:
        """Prepare for `formula` to have this truth value."""
        if (formula, truth) in self._opened:
            return
        self._opened.add((formula, truth))
        if formula.op in ("and", "or", "not"):
            for part in formula.args:
                self.open(part, truth != (formula.op == "not"))
            return
        self._notice(formula)
        if formula.op == "forall" and truth:
            self._universals.append(formula)
        elif formula.op == "forall":
            self.take_witness(Step("witness", (formula,)))
            self.open(instantiate(formula, exception_to(formula)), False)

    def saturate(self) -> None:
        effort = self._effort
        if not self._named[NODE]:
            self._name(make("choice", make("and"), data=(NODE, "")))  # there is at least one node
        if effort.guess == "support":
            self._weigh_members()
        for _ in range(effort.rounds):
            for guess in list(self._guesses()):
                self._name(guess)
            named = {sort: list(terms) for sort, terms in self._named.items()}
            for universal in self._universals:  # the list grows as nested ones come out
                for value in named.get(universal.data[0], ()):
                    self.open(self.add(Step("instance", (universal, value))).args[-1], True)
        everywhere = {nodes: None for sets in self._rows.values() for nodes in sets}
        for row, sets in list(self._rows.items()):
            shared = effort.guess == "levels" and len(everywhere) <= 8
            for family in _families(list(everywhere if shared else sets), effort.diagram):
                self._diagram(row, *family)
        nodes = [*self._named[NODE], *self._members]
        for universal in filter(_is_pointwise, list(self._universals)):
            for node in nodes:
                self.add(Step("instance", (universal, node)))

    def _diagram(self, row: Term, *sets: Term) -> None:
        for fact in self.add(Step("regions", (row, *sets))).args:
            if fact.op == "or":  # "the region is weightless, or it holds its chosen node"
                region = fact.args[0].args[0].args[1]
                condition = region.args[0] if region.op == "set" else _membership(region)
                self._members[make("choice", condition, data=(NODE, ""))] = None

    def _guesses(self) -> Iterator[Term]:
        """Sets that the statement does not name, but that its proof may need."""
        vectors = [Opinions(vector) for vector in self._named[VECTOR]]
        nodes = [Node(node) for node in self._named[NODE]]
        sets: list[Nodes] = []
        match self._effort.guess:
            case "levels":
                yield from (nodes for weighed in self._rows.values() for nodes in weighed)
                sets = [at_or_above(y, y[j]) for x in vectors for j in nodes for y in (x, -x)]
            case "top":
                sets = [EVERYONE, *(at_or_above(x, largest(x)) for x in vectors)]
        yield from (plain(guess.term) for guess in sets)

    def _weigh_members(self) -> None:
        """In each named row, name a weighty member of V, and of each side of a named set."""
        sets = [Nodes(nodes) for nodes in self._named[SET]]
        for row in list(self._named[NODE]):
            for nodes in [EVERYONE, *sets, *(~S for S in sets)]:
                self.cite(Step("support", (row, plain(nodes.term))))

    def _name(self, term: Term) -> None:
        self._named[term.sort][term] = None

    def _notice(self, term: Term) -> None:
        """Bring in what is known about each closed part of a term."""
        if term in self._noticed:
            return
        self._noticed.add(term)
        if term.op == "choice":
            if not term.loose:
                self._choose(term)
            return
        for part in term.args:
            self._notice(part)
        if term.op == "flow" and not any(part.loose for part in term.args[:3]):
            state = make("flow", *term.args[:3], number(0), data=term.data)
            self.cite(Step("initial-value", (state,)))
        if not term.loose:
            self._define(term)

    def _choose(self, choice: Term) -> None:
        none = make("forall", make("not", *choice.args), data=choice.data)
        self._name(choice)
        self.open(none, False)
        self.open(none, True)

    def _define(self, term: Term) -> None:
        if term.op == "variable":
            self._name(term)
        elif term.op == "flow":
            self._named[TIME][term.args[3]] = None
        elif term.op in ("mass", "med") and not self._effort.diagram:
            return
        elif term.op == "mass":
            self._rows[term.args[0]][term.args[1]] = None
        elif term.op == "med" and self._from_definitions:
            self.cite(Step("med-definition", term.args))
        elif term.op == "med":
            self.cite(Step("lemma", term.args, lemma=med_is_balanced.key))
        elif term.op == "largest":
            self.cite(Step("largest-opinion", term.args))
        elif term.op == "blend":
            self.add(Step("blend-range", term.args))
        elif term.op == "if":
            self.consider(term.args[0])


def _membership(nodes: Term) -> Term:
    return make("in", nodes, make("bound", data=(NODE, 0)))


def _families(sets: list[Term], most: int) -> Iterable[tuple[Term, ...]]:
    if len(sets) <= most:
        return [tuple(sets)]
    return combinations(sets, 3 if most > 3 and len(sets) <= 8 else 2)


@lru_cache(maxsize=1 << 12)
def _is_pointwise(universal: Term) -> bool:
    """Whether it speaks of a node's opinions and memberships only, and not of the node's row."""

    def light(term: Term) -> bool:
        simple = term.op not in ("mass", "med", "forall")
        return not term.loose or (simple and all(map(light, term.args)))

    return universal.data[0] is NODE and light(universal.args[0])


Case = tuple[tuple[Term, ...], tuple[Step, ...]]


def cases(goal: Term, known: tuple[Term, ...] = (), steps: tuple[Step, ...] = ()) -> Iterator[Case]:
    """The separate ways for a goal to fail: what holds in each, and the witnesses that it names."""
    if goal.op == "and":
        for part in goal.args:
            yield from cases(part, known, steps)
    elif goal.op == "or" and goal.args:
        *others, last = goal.args
        yield from cases(last, (*known, *(make("not", part) for part in others)), steps)
    elif goal.op == "forall":
        step = Step("witness", (goal,))
        yield from cases(instantiate(goal, exception_to(goal)), known, (*steps, step))
    else:
        yield (*known, make("not", goal)), steps
