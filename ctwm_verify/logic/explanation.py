"""Work a counterexample through for a reader: what holds, what fails, and the sums that say so."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ctwm_verify.logic.exact import Evaluator
from ctwm_verify.logic.notation import Names, Notation, show_value
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import NODE, REAL, SET, TIME, VECTOR, Term, make, unfold

Line = tuple[int, str]  # depth, text
Stack = tuple[Any, ...]
_MOST_LINES = 30


def explain(statement: Statement, evaluate: Evaluator) -> list[Line]:
    """An outline of true sentences, each backed by the deeper lines that follow it."""
    explainer = _Explainer(statement, evaluate)
    lines: list[Line] = []
    headed = [(f"Hypothesis {name} holds", term) for name, term in statement.hypotheses.items()]
    for heading, term in [*headed, ("The conclusion fails", statement.conclusion)]:
        reasons = list(explainer.reasons(term, (), 1))
        while len(reasons) > _MOST_LINES and (deepest := max(d for d, _ in reasons)) > 1:
            reasons = [line for line in reasons if line[0] < deepest]
        lines += [(0, f"{heading}."), *reasons]
    return lines


class _Explainer:
    def __init__(self, statement: Statement, evaluate: Evaluator) -> None:
        self.evaluate, self.taken = evaluate, tuple(statement.parameters)
        self.said: set[str] = set()

    def text(self, term: Term, stack: Stack) -> str:
        """The term, with the nodes and sets in it worked out."""

        def known(part: Term, names: Names) -> str | None:
            unknown = len(names) - len(stack)
            if part.sort not in (NODE, SET) or part.loose & ((1 << unknown) - 1):
                return None
            return show_value(self.evaluate(part, (None,) * unknown + stack))

        return Notation(self.taken, known)(term, tuple(map(show_value, stack)))

    def reasons(self, term: Term, stack: Stack, depth: int) -> Iterator[Line]:
        """Why `term` has the truth value that it has."""
        truth = self.evaluate(term, stack)
        if term.op == "not":
            yield from self.reasons(term.args[0], stack, depth)
        elif term.op in ("and", "or"):
            deciding = [part for part in term.args if self.evaluate(part, stack) == truth]
            needs_all = truth == (term.op == "and")
            for part in deciding if needs_all else deciding[:1]:
                yield from self.reasons(part, stack, depth)
        elif term.op == "forall":
            yield from self._universal(term, stack, depth, truth)
        elif term.op == "call":
            if (text := self._fact(term, stack, truth)) not in self.said:
                self.said.add(text)
                yield depth, text
                yield from self.reasons(unfold(term), stack, depth + 1)
        elif term.op in ("<", "<=", "="):
            workings = dict.fromkeys(w for arg in term.args for w in self._workings(arg, stack))
            if workings or any(arg.op == "variable" for arg in term.args):
                fact = self._fact(term, stack, truth)
                yield depth, f"{fact}, as {'; '.join(workings)}" if workings else fact

    def _fact(self, term: Term, stack: Stack, truth: bool) -> str:
        if term.op == "call" and not truth:
            return _negated(self.text(term, stack))
        return self.text(term if truth else make("not", term), stack)

    def _universal(self, term: Term, stack: Stack, depth: int, truth: bool) -> Iterator[Line]:
        sort, body = term.data[0], term.args[0]
        values = list(self.evaluate.range_of(sort))
        if not truth:
            exception = next(v for v in values if not self.evaluate(body, (v, *stack)))
            yield from self.reasons(body, (exception, *stack), depth)
        elif sort is NODE:
            for node in values:
                yield from self.reasons(body, (node, *stack), depth)
        elif sort is SET:
            yield depth, f"checked on each of the {len(values)} sets of nodes"

    def _workings(self, term: Term, stack: Stack) -> Iterator[str]:
        """'term = value' for the term and for the medians and sums inside it."""
        if term.op in ("number", "variable", "bound"):
            return
        value = self.evaluate(term, stack)
        if term.op in ("add", "scale", "blend", "call"):
            for part in term.args:
                if part.sort in (REAL, TIME) and part.op != "definition":
                    yield from self._workings(part, stack)
                elif part.sort is VECTOR and part.op != "variable":
                    yield f"{self.text(part, stack)} = {show_value(self.evaluate(part, stack))}"
        if term.op == "scale" and term.data == -1:
            return
        steps = [self.text(term, stack)]
        if term.op == "mass":
            row, members = (self.evaluate(arg, stack) for arg in term.args)
            weights = [self.evaluate.case.W[row][j] for j in sorted(members)]
            steps += [" + ".join(map(show_value, weights))] if len(weights) > 1 else []
        yield " = ".join([*steps, show_value(value)]) + self._remark(term, stack, value)

    def _remark(self, term: Term, stack: Stack, value: Fraction) -> str:
        if term.op == "largest" and not self.evaluate(term.args[1], stack):
            return " (by convention, for the empty set)"
        if term.op != "med":
            return ""
        x, i = (self.evaluate(arg, stack) for arg in term.args)
        weighted = list(zip(self.evaluate.case.W[i], x, strict=True))
        under = sum((w for w, v in weighted if v < value), Fraction(0))
        over = sum((w for w, v in weighted if v > value), Fraction(0))
        return f" (weight {under} below it, {over} above)"


def _negated(sentence: str) -> str:
    """
    >>> _negated("{1} is cohesive"), _negated("{1} is not empty"), _negated("no link leaves {1}")
    ('{1} is not cohesive', '{1} is empty', 'it is false that no link leaves {1}')
    """
    for old, new in ((" is not ", " is "), (" is ", " is not "), (" ⊆ ", " ⊈ ")):
        if sentence.count(old) == 1 and not sentence.startswith(("no ", "every ", "each ")):
            return sentence.replace(old, new)
    return f"it is false that {sentence}"
