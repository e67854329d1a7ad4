"""A finite statement at a fixed size n, as linear real arithmetic over all real weights.

The query is satisfiable whenever the statement has a counterexample on n nodes. So `unsat` rules
that size out, while a model counts only after its exact replay.
"""

from collections.abc import Iterator
from enum import StrEnum
from itertools import product
from typing import Any

from ctwm_verify.engines.bounded.clauses import (
    HALF,
    Clauses,
    Unencodable,
    choose,
    each,
    either,
    in_order,
    negation,
)
from ctwm_verify.engines.bounded.masses import Masses
from ctwm_verify.engines.bounded.products import Products, Shares, landmarks
from ctwm_verify.engines.bounded.updates import reached_from
from ctwm_verify.kernel.smtlib import apply, numeral, query
from ctwm_verify.logic.exact import start_of_range
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import (
    MAIN,
    NETWORK,
    NODE,
    SET,
    VECTOR,
    Sort,
    Term,
    bind,
    bound,
    make,
    plain,
)

Stack = tuple[Any, ...]
_MOST_STEPS = 30
_MOST_LISTED = 5  # nodes, for a quantifier over sets inside another
_TRUTHS = ("false", "true")


class Style(StrEnum):
    """Each style adds to the one before. The first two are baselines for tests and benchmarks."""

    DIRECT = "direct"  # every row and every case, with Med as Definitions 1 and 2 give it
    BALANCED = "balanced"  # Med in its balance form, which is proved from them for every n
    REDUCED = "reduced"  # up to relabelling, with clauses that help to compare masses
    LEVELS = "levels"  # "for all" weakened to level sets, and to a few vectors and numbers


class Encoding:
    """Nodes are Python integers; other values are SMT-LIB text, or tuples of it by node."""

    def __init__(
        self, statement: Statement, n: int, style: Style = Style.REDUCED, shares: Shares = "relaxed"
    ) -> None:
        self.statement, self.nodes, self.style, self.shares = statement, range(n), style, shares
        self.weakened = False  # whether a model may be spurious because of Style.LEVELS
        self._singled_out = 0
        self._clauses = Clauses()
        goal, free = plain(statement.formula), statement.variables.values()
        self._product = Products(self._clauses, shares, landmarks(goal))
        self.unknowns = {v: self._unknown(v.sort) for v in (MAIN, *free) if v.sort is not NODE}
        self.networks: list[Masses] = [u for v, u in self.unknowns.items() if v.sort is NETWORK]
        self.W = self.networks[0].W
        for name, kind in statement.parameters.items():
            for γ in self.unknowns[statement.variables[name]] if kind == "Strengths" else ():
                self._product.confine(γ)

        # With one vector of opinions, the nodes are relabelled to sort it. Otherwise they are
        # relabelled to put those where the statement fails first.
        opinions = [v for v in free if statement.parameters[v.data[1]] == "Opinions"]
        reduced = style in (Style.REDUCED, Style.LEVELS)
        symmetric = reduced and not statement.uses("node")
        self._x: Stack = self.unknowns[opinions[0]] if opinions else ()
        self._sorted = opinions[0] if symmetric and len(opinions) == 1 else None
        self._failing_first = symmetric and not self._sorted
        if self._sorted:
            self._clauses.require(in_order(self._x))

        for node in (v for v in free if v.sort is NODE):
            goal = bind("forall", node, goal)
        self._clauses.require(*self._failures(goal, (), [], 0))
        for mass, i in product(self.networks, range(self._singled_out * reduced)):
            mass.compare_node_by_node(i)
        lines = self._clauses.lines
        quantifiers, integers = (any(w in line for line in lines) for w in ("(forall", "(is_int"))
        arithmetic = ("N" if shares == "exact" else "L") + "I" * integers + "RA"
        self.text = query("QF_" * (not quantifiers) + arithmetic, lines)

    def _failures(self, goal: Term, stack: Stack, known: list[str], used: int) -> Iterator[str]:
        """The ways for the goal to fail. With failing nodes first, each new node takes the next
        free place, and those that are left are sorted by their first opinions.
        """
        if goal.op == "and":
            for part in goal.args:
                yield from self._failures(part, stack, known, used)
        elif goal.op == "or" and goal.args:
            others = [negation(self._value(part, stack, False)) for part in goal.args[:-1]]
            yield from self._failures(goal.args[-1], stack, known + others, used)
        elif goal.op == "forall" and goal.data[0] is NODE:
            for node in self.nodes[: used + 1] if self._failing_first else self.nodes:
                yield from self._failures(goal.args[0], (node, *stack), known, max(used, node + 1))
        else:
            self._singled_out = max(self._singled_out, used)
            order = in_order(self._x[used:] if self._failing_first else ())
            yield each([*known, negation(self._value(goal, stack, False)), order])

    def _value(self, term: Term, stack: Stack, wanted: bool | None = None) -> Any:
        """`wanted` is the truth value that a counterexample needs here, if only one can help."""
        if term.op == "bound":
            return stack[term.data[1]]
        key = (term, wanted, *(v for k, v in enumerate(stack) if term.loose >> k & 1))
        return self._clauses.once(key, lambda: self._encode(term, stack, wanted))

    def _encode(self, term: Term, stack: Stack, wanted: bool | None) -> Any:
        named = self._clauses.named
        match term.op:
            case "variable" | "network":
                return self.unknowns[term]
            case "number":
                return numeral(term.data)
            case "node":
                return min(term.data, self.nodes[-1])
            case "not":
                return negation(self._value(term.args[0], stack, _opposite(wanted)))
            case "and" | "or":
                join = each if term.op == "and" else either
                return named("Bool", join([self._value(p, stack, wanted) for p in term.args]))
            case "forall":
                return named("Bool", self._universal(term, stack, wanted))
            case "orbit":
                return self._orbit(term, stack)
            case "set" | "vector":
                entries = tuple(self._value(term.args[0], (j, *stack)) for j in self.nodes)
                if self._sorted and (under := _is_under(term.args[0], self._sorted)) is not None:
                    self._note_stretch(entries, first=under)
                return entries
        arguments = [self._value(arg, stack) for arg in term.operands]
        return self._operation(term, arguments, self._value(term.network, stack))

    def _operation(self, term: Term, arguments: list[Any], mass: Masses) -> str:
        operation: Any = (term.op, *arguments)
        match operation:
            case "at" | "in", whole, j:
                return str(whole[j])
            case "same", i, j:
                return "true" if i == j else "false"
            case "<" | "<=" | "=", a, b:
                return self._compare(term.op, a, b)
            case "add", *summands:
                return self._clauses.named("Real", apply("+", summands))
            case "scale", a:
                return f"(* {numeral(term.data)} {a})"
            case "if", p, a, b:
                return self._clauses.named("Real", choose(p, a, b))
            case "size", members:
                return apply("+", [choose(inside, "1.0", "0.0") for inside in members])
            case "whole", k:
                return f"(and (is_int {k}) (>= {k} 0.0))"
            case "mass", i, members:
                return mass(i, members)
            case "med", x, i:
                return self._clauses.once(("med", mass, x, i), lambda: self._median(mass, x, i))
            case "largest", x, members:
                return self._largest(x, members)
            case "blend", γ, a, b:
                return self._clauses.named("Real", f"(+ {b} {self._product(γ, f'(- {a} {b})')})")
            case "reachable", x, y:
                reached = self._reached(mass, x)
                is_y = lambda state: [f"(= {a} {b})" for a, b in zip(state, y, strict=True)]
                return reached.get(y) or either([each([p, *is_y(s)]) for s, p in reached.items()])
        raise Unencodable(term.op)

    def _reached(self, mass: Masses, x: Stack) -> dict[Stack, str]:
        return self._clauses.once(("from", mass, x), lambda: reached_from(self._clauses, mass, x))

    def _orbit(self, term: Term, stack: Stack) -> Any:
        start, step, count = term.args
        if count.op != "number" or count.data > _MOST_STEPS:
            raise Unencodable(f"an orbit of more than {_MOST_STEPS} steps")
        state = self._value(start, stack)
        for _ in range(int(count.data)):
            state = self._value(step.args[0], (state, *stack))
        return state

    def _universal(self, term: Term, stack: Stack, wanted: bool | None) -> str:
        sort = term.data[0]
        at = lambda value, wanted=wanted: self._value(term.args[0], (value, *stack), wanted)
        if sort is NODE:
            values: Any = self.nodes
        elif sort is SET and len(self.nodes) <= _MOST_LISTED and any(map(_is_listed, stack)):
            values = product(_TRUTHS, repeat=len(self.nodes))  # these share their masses
        elif wanted is False:  # one exception is enough, and the solver can choose it
            values = [self._unknown(sort)]
        elif (origin := start_of_range(term)) is not None:
            values = self._reached(*(self._value(part, (None, *stack)) for part in origin))
        elif wanted and self.style is Style.LEVELS and (values := self._instances(sort)):
            self.weakened = True
        elif sort is SET:
            values = product(_TRUTHS, repeat=len(self.nodes))
        else:
            return self._clauses.for_all(lambda: at(self._unknown(sort), None))
        return each([at(value) for value in values])

    def _instances(self, sort: Sort) -> list[Any]:
        """The values at which a universal formula is most often used."""
        if sort is SET:
            return [side for level in self._x for side in self._sides(self._x, "<=", level)]
        given = [unknown for free, unknown in self.unknowns.items() if free.sort is sort]
        if sort is VECTOR:
            return [*given, *product(("0.0", "1.0"), repeat=len(self.nodes))]
        return [*given, *self._x, "0.0"]

    def _compare(self, op: str, a: str, b: str) -> str:
        x = self._x if self._sorted else ()
        at_most = lambda p, q: p == q or (p in x and q in x and x.index(p) < x.index(q))
        if op == "<" and at_most(b, a):
            return "false"
        return "true" if a == b or (op == "<=" and at_most(a, b)) else f"({op} {a} {b})"

    def _sides(self, x: Stack, sign: str, level: str) -> tuple[Stack, Stack]:
        """The nodes under a level, and those over it."""
        under = tuple(self._compare(sign, v, level) for v in x)
        over = tuple(self._compare(sign, level, v) for v in x)
        if self._sorted and x == self._x:
            self._note_stretch(under, first=True)
            self._note_stretch(over, first=False)
        return under, over

    def _note_stretch(self, members: Stack, *, first: bool) -> None:
        for mass in self.networks:
            mass.note_stretch(members, first=first)

    def _median(self, mass: Masses, x: Stack, i: int) -> str:
        m, require = self._clauses.unknown("Real"), self._clauses.require
        light = lambda side, sign: f"({sign} {mass(i, side)} {HALF})"
        is_median = lambda v: each([light(side, "<=") for side in self._sides(x, "<", v)])
        require(*(f"(= {m} {v})" for v in x))
        require(is_median(m))
        if self.style is Style.DIRECT:
            distance = lambda v: f"(ite (< {v} {x[i]}) (- {x[i]} {v}) (- {v} {x[i]}))"
            for v in x:
                require(negation(is_median(v)), f"(<= {distance(m)} {distance(v)})")
        else:
            for side in self._sides(x, "<", m):
                require(negation(side[i]), light(side, "<"))
        return m

    def _largest(self, x: Stack, members: Stack) -> str:
        top, pairs = self._clauses.unknown("Real"), list(zip(members, x, strict=True))
        for inside, v in pairs:
            self._clauses.require(negation(inside), f"(<= {v} {top})")
        attained = [each([inside, f"(= {v} {top})"]) for inside, v in pairs]
        self._clauses.require(*attained, each([*map(negation, members), f"(= {top} 0.0)"]))
        return top

    def _unknown(self, sort: Sort) -> Any:
        if sort is NETWORK:
            return Masses(self._clauses, len(self.nodes))
        unknown = lambda: self._clauses.unknown("Bool" if sort is SET else "Real")
        return tuple(unknown() for _ in self.nodes) if sort in (SET, VECTOR) else unknown()


def _is_listed(value: Any) -> bool:
    """Whether it is a set that is spelt out, and not left to the solver."""
    return isinstance(value, tuple) and all(member in _TRUTHS for member in value)


def _is_under(condition: Term, x: Term) -> bool | None:
    """Whether a condition on node j says that xⱼ is under a level, or over one; else None."""
    if condition.op == "not":
        return _opposite(_is_under(condition.args[0], x))
    if condition.op in ("<", "<="):
        own = make("at", x, bound(NODE, 0))
        for under, (entry, level) in ((True, condition.args), (False, condition.args[::-1])):
            if entry is own and not level.loose & 1:
                return under
    return None


def _opposite(wanted: bool | None) -> bool | None:
    return None if wanted is None else not wanted
