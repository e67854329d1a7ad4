"""From facts that a solver finds contradictory to a certificate that library/Checker.v accepts.

Z3 picks out the few clauses that matter. Clause learning then refutes those in propositional logic
and linear arithmetic. Whenever it finds a model instead, that model forgets something that a
solver knows, such as that equal arguments give equal values. This is added as one more fact.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ctwm_verify.coq.arithmetic import COMPARISONS, Arithmetic
from ctwm_verify.coq.errors import Rejected
from ctwm_verify.coq.learning import Clause, Learner
from ctwm_verify.coq.printer import type_of
from ctwm_verify.coq.script import POSITION, Script, applied_to_equals
from ctwm_verify.kernel.abstraction import Abstraction, shape
from ctwm_verify.logic.terms import BINDERS, NODE, TRUTH, Term, bound, make

Reason = Callable[[], str]
"""Writes the proof of a fact. It is called only if the fact turns out to be needed."""

_CONSISTENT = "its steps do not contradict the claim's negation"


class Contradiction:
    """A clause's origin is a fact, or the number of the gate that it defines, or a `Farkas`."""

    def __init__(self, script: Script, facts: Mapping[Term, Reason]) -> None:
        self.script, self.facts = script, dict(facts)
        self.formulas: dict[int, Term] = {}
        self._numbers: dict[Term, int] = {}
        self._arithmetic = Arithmetic(self._notice)
        self._learner = Learner(self._arithmetic)
        self._known: dict[int, Term] = {}  # the formulas that the learner has met
        self._waiting: list[Term] = []
        self._uses: dict[Any, list[tuple[Term, list[Term]]]] = defaultdict(list)

    def literal(self, formula: Term) -> int:
        if formula.op == "not":
            return -self.literal(formula.args[0])
        number = self._numbers.setdefault(formula, len(self._numbers) + 1)
        self.formulas[number] = formula
        return number

    def refutation(self) -> Clause:
        """The empty clause, with its derivation."""
        defined: set[Term] = set()
        clauses = [clause for fact in self.facts for clause in self._clauses(fact, defined)]
        for clause in self._core(clauses):
            self._add(clause)
        defined.clear()
        while True:
            while self._waiting:
                for clause in self._clauses(self._waiting.pop(), defined):
                    self._add(clause)
            self._learner.search()
            if self._learner.empty:
                return self._learner.empty
            self._split_false_equations()
            self._equate_equal_uses()
            if not self._waiting:
                raise Rejected(_CONSISTENT)

    def _clauses(self, fact: Term, defined: set[Term]) -> Iterator[Clause]:
        """The fact, and what defines each "and" and "or" in it (Tseitin's encoding)."""
        yield Clause([self.literal(fact)], fact)
        waiting = [fact]
        while waiting:
            formula = self.formulas[gate := abs(self.literal(waiting.pop()))]
            if formula.op in ("and", "or") and formula not in defined:
                defined.add(formula)
                sign = 1 if formula.op == "and" else -1
                parts = list(dict.fromkeys(sign * self.literal(part) for part in formula.args))
                yield Clause([sign * gate, *(-part for part in parts)], gate)
                yield from (Clause([-sign * gate, part], gate) for part in parts)
                waiting += formula.args

    def _core(self, clauses: list[Clause]) -> list[Clause]:
        import z3

        abstraction, lines = Abstraction(), []
        for number, formula in self.formulas.items():
            lines.append(f"(declare-const p{number} Bool)")
            if formula.op not in ("and", "or"):
                lines.append(f"(assert (= p{number} {abstraction(formula)}))")
        for k, clause in enumerate(clauses):
            literals = " ".join(f"p{p}" if p > 0 else f"(not p{-p})" for p in clause.literals)
            lines.append(f"(declare-const c{k} Bool)(assert (or (not c{k}) {literals}))")
        solver = z3.SimpleSolver(ctx=(context := z3.Context()))
        solver.from_string("\n".join([*abstraction.declarations, *lines]))
        needed = list(range(len(clauses)))
        switches = [z3.Bool(f"c{k}", context) for k in needed]
        numbers = {switch.get_id(): k for k, switch in enumerate(switches)}
        while True:
            answer = solver.check([switches[k] for k in needed])
            if answer == z3.sat:
                raise Rejected(_CONSISTENT)
            if answer != z3.unsat:
                return clauses
            core = sorted(numbers[switch.get_id()] for switch in solver.unsat_core())
            if len(core) >= 0.9 * len(needed):
                return [clauses[k] for k in core]
            needed = core

    def _add(self, clause: Clause) -> None:
        for number in map(abs, clause.literals):
            if number not in self._known:
                formula = self._known[number] = self.formulas[number]
                if formula.op in COMPARISONS:
                    self._arithmetic.declare(number, formula)
                elif formula.op not in ("and", "or"):
                    self._notice(formula)
        self._learner.add(clause)

    def _cite(self, fact: Term, lemma: str, *arguments: Term) -> None:
        text = lambda: " ".join([lemma, *(f"{self.script(term):0}" for term in arguments)])
        self._state(fact, lambda: f"({text()})")

    def _state(self, fact: Term, reason: Reason) -> None:
        self.facts.setdefault(fact, reason)
        self._waiting.append(fact)

    def _notice(self, term: Term) -> None:
        """Get ready for a term that the checker does not look into."""
        if term.op == "if":
            test, a, b = term.args
            lemma = "by_cases" if test.op != "not" else "by_opposite_cases"
            is_a, is_b = make("=", term, a), make("=", term, b)
            fact = make("and", _unless(test, is_a), make("or", test, is_b))
            self._cite(fact, lemma, self.formulas[abs(self.literal(test))], a, b)
        elif term.op == "same":
            equal = make("=", *map(_as_number, term.args))
            fact = make("and", _unless(term, equal), make("or", term, make("not", equal)))
            self._cite(fact, "same_position", *term.args)
        elif POSITION not in term.args:
            arguments: list[Term] = []
            self._uses[shape(term, arguments)].append((term, arguments))
            for argument in arguments:
                self._arithmetic.form(_as_number(argument))

    def _value(self, term: Term) -> Any:
        if term.sort is TRUTH:
            return self.literal(term) in self._learner.true
        return self._arithmetic.value_of(_as_number(term))

    def _split_false_equations(self) -> None:
        for formula in self._known.values():
            if formula.op == "=" and not self._value(formula):
                a, b = formula.args
                if self._value(a) == self._value(b):
                    fact = make("or", formula, make("<", a, b), make("<", b, a))
                    self._cite(fact, "trichotomy", a, b)

    def _equate_equal_uses(self) -> None:
        for uses in self._uses.values():
            first: dict[Any, tuple[Term, list[Term]]] = {}
            for b, ys in uses if uses[1:] else ():
                a, xs = first.setdefault(tuple(map(self._value, ys)), (b, ys))
                if self._value(a) != self._value(b):
                    pairs = {(x, y): None for x, y in zip(xs, ys, strict=True) if x is not y}
                    if a.sort is TRUTH and self._value(b):
                        self._equate(b, a, [(y, x) for x, y in pairs])
                    else:
                        self._equate(a, b, list(pairs))

    def _equate(self, a: Term, b: Term, pairs: list[tuple[Term, Term]]) -> None:
        """If each pair is equal then a equals b; or, for formulas, a implies b."""
        fact = _unless(a, b) if a.sort is TRUTH else make("=", a, b)
        for x, y in reversed(pairs):
            fact = _unless(make("same" if x.sort is NODE else "=", x, y), fact)

        def common(x: Term, y: Term, depth: int) -> Term:
            if (x, y) in pairs:
                return bound(x.sort, depth + len(pairs) - 1 - pairs.index((x, y)))
            if x is y:
                return x
            inner = depth + (x.op in BINDERS)
            parts = (common(p, q, inner) for p, q in zip(x.args, y.args, strict=True))
            return make(x.op, *parts, data=x.data)

        def reason() -> str:
            holes = "".join(f" (b{k} : {type_of(x.sort)})" for k, (x, _) in enumerate(pairs))
            function = f"fun{holes} => {self.script(common(a, b, 0), len(pairs))}"
            proof = applied_to_equals(function, [f"e{k}" for k in range(len(pairs))])
            proof = f"(equal_formulas {proof})" if a.sort is TRUTH else proof
            for k, (x, y) in reversed([*enumerate(pairs)]):
                equation = f"{self.script(x):50} = {self.script(y):50}"
                proof = f"(equal_or_not (fun e{k} : {equation} => {proof}))"
            return proof

        self._state(fact, reason)


def _unless(condition: Term, conclusion: Term) -> Term:
    return make("or", make("not", condition), conclusion)


def _as_number(term: Term) -> Term:
    return make("at", POSITION, term) if term.sort is NODE else term
