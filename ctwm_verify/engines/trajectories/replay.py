"""What a statement about trajectories or orbits is certain to be on one case.

Part of the trusted core. It only connects terms to the functions in `certain`, as a script does.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ctwm_verify.engines.trajectories.certain import quantifiers as over
from ctwm_verify.engines.trajectories.certain.flows import Flow, median_of
from ctwm_verify.engines.trajectories.certain.orbits import Orbit
from ctwm_verify.engines.trajectories.certain.sets import highest, nodes_where, weight_of
from ctwm_verify.engines.trajectories.certain.sums import (
    Unsettled,
    choose,
    exponential,
    key_of,
    monotone,
)
from ctwm_verify.logic.exact import Evaluator, Stack, Undecidable, meaning, updates_between
from ctwm_verify.logic.statement import Case
from ctwm_verify.logic.temporal import counts_steps, is_ceiling, is_finite, scope_of
from ctwm_verify.logic.terms import REAL, STEP, TIME, VECTOR, Term


@dataclass
class Findings:
    """The paths that a replay followed, and the values at which quantifiers failed."""

    flows: dict[Any, Flow] = field(default_factory=dict)
    orbits: dict[Any, Orbit] = field(default_factory=dict)
    exceptions: list[Any] = field(default_factory=list)


class Replay(Evaluator):
    """Hints are numbers and vectors that quantifiers try first. No answer rests on them."""

    def __init__(self, case: Case, hints: Sequence[Any] = (), *, encloses: bool = True) -> None:
        super().__init__(case)
        self.hints, self.encloses, self.findings = hints, encloses, Findings()
        self._exact: Evaluator | None = Evaluator(case)

    def __call__(self, term: Term, stack: Stack = ()) -> Any:
        return self._afresh(self._value, term, stack)

    def _afresh(self, question: Callable[[Term, Stack], Any], term: Term, stack: Stack) -> Any:
        """Each question from outside has the whole allowance of work."""
        for flow in self.findings.flows.values():
            if flow.chain:
                flow.chain.stretches = 0
        try:
            return question(term, stack)
        except Unsettled as doubt:
            raise Undecidable(str(doubt)) from None

    def truth(self, formula: Term) -> bool | None:
        with suppress(Undecidable):
            return bool(self(formula))
        return None

    def exception(self, universal: Term, stack: Stack = ()) -> Any:
        if self._exact and is_finite(universal):
            return self._exact.exception(universal, stack)
        return self._afresh(self._exception, universal, stack)

    def _exception(self, universal: Term, stack: Stack) -> Any:
        sort, least, claim = scope_of(universal)
        holds = lambda value: self._value(claim, (value, *stack))
        hints = [hint for hint in self.hints if isinstance(hint, tuple) == (sort is VECTOR)]
        if sort in (TIME, STEP):
            among = over.exception_among_times if sort is TIME else over.exception_among_steps
            found = among(holds, self._value(least, (None, *stack)), hints)
        elif sort in (REAL, VECTOR):
            found = (over.exception_among_numbers if sort is REAL else over.exception_among_hints)(
                holds, hints
            )
        else:
            return over.exception_in(self.range_of(sort), holds)
        if isinstance(found, Fraction | tuple) and found not in self.findings.exceptions:
            self.findings.exceptions.append(found)
        return found

    def _value(self, term: Term, stack: Stack) -> Any:
        if self._exact and is_finite(term):
            try:
                return self._exact(term, stack)
            except Undecidable as doubt:
                raise Unsettled(str(doubt)) from None
        later = [lambda part=part: self._value(part, stack) for part in term.args]
        body = lambda value: self._value(term.args[0], (value, *stack))
        match term.op:
            case "and":
                return over.all_hold(*later)
            case "or":
                return over.one_holds(*later)
            case "if":
                return choose(*later)
            case "forall":
                return self._exception(term, stack) is None
            case "vector":
                return tuple(map(body, self.nodes))
            case "set":
                return nodes_where(self.nodes, body)
            case "map":
                return body
            case "limsup":
                return over.as_real(over.limit_superior(body, of_steps=counts_steps(term)))
            case "<=" if is_ceiling(term):
                curve = lambda t: self._value(term.args[0].args[0], (t, *stack))
                limit = over.limit_superior(curve, of_steps=counts_steps(term.args[0]))
                return over.is_under(limit, later[1]())
            case "call":
                return self._notion(term.args[0], [value() for value in later[1:]])
            case "bound":
                return stack[term.data[1]]
            case "variable":
                return self.values[term.data[1]]
            case "number" | "node" | "network":
                return meaning(term)(self, stack)
        values = [value() for value in later[: len(term.operands)]]
        return self._applied(term, stack, self._value(term.network, stack), values)

    def _applied(self, term: Term, stack: Stack, W: Any, values: list[Any]) -> Any:
        operation: Any = (term.op, *values)
        match operation:
            case "not", p:
                return not p
            case "at", x, j:
                return x[j]
            case "in", S, j:
                return j in S
            case "<", a, b:
                return a < b
            case "<=", a, b:
                return a <= b
            case "=" | "same", a, b:
                return a == b
            case "add", *_:
                return sum(values, Fraction(0))
            case "scale", a:
                return a * term.data
            case "blend", share, a, b:
                return b + share * (a - b)
            case "decayed", a, t:
                return a * exponential(t, -term.data)
            case "whole", k:
                return over.is_whole(k)
            case "size", S:
                return weight_of([1] * len(W), S)
            case "mass", i, S:
                return weight_of(W[i], S)
            case "largest", x, S:
                return highest(x, S)
            case "med", x, i:
                return monotone(lambda y: median_of(W[i], y, i), x)
            case "reachable", x, y:
                return updates_between(W, x, y) is not None
            case "flow", x, γ, u, t:
                flow = lambda: Flow(W, x, γ, u, term.data[0], term.data[1], self.encloses)
                return _once(self.findings.flows, key_of((W, x, γ, u, term.data)), flow)(t)
            case "orbit", x, step, k:
                key = (_key(term.args[1], stack), key_of(x), key_of(dict(self.values)))
                return _once(self.findings.orbits, key, lambda: Orbit(x, step, self.encloses))(k)
        raise Unsettled(f"nothing can be certain of {term.op.replace('_', ' ')}")

    def _notion(self, definition: Term, arguments: list[Any]) -> Any:
        """Its arguments may not be fractions, so none of its body goes to the exact evaluator."""
        body, *parameters = definition.args
        inner = Replay(self.case, self.hints, encloses=self.encloses)
        inner.findings, inner._exact = self.findings, None
        inner.values = {p.data[1]: value for p, value in zip(parameters, arguments, strict=True)}
        return inner._value(body, ())


def _key(term: Term, stack: Stack) -> Any:
    return term, *(key_of(value) for k, value in enumerate(stack) if term.loose >> k & 1)


def _once(made: dict[Any, Any], key: Any, make: Callable[[], Any]) -> Any:
    if key not in made:
        made[key] = make()
    return made[key]
