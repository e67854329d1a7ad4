"""A finite statement at a fixed size n, as linear real arithmetic over all real weights.

The query is satisfiable whenever the statement has a counterexample on n nodes. So `unsat` rules
that size out, while a model counts only after its exact replay. `recheck` rebuilds stored queries
from their style, so a change to the text that a style gives needs a new style.
"""

from collections.abc import Iterator
from enum import StrEnum
from itertools import product
from typing import Any

from ctwm_verify.engines.bounded.clauses import (
    HALF,
    Clauses,
    choose,
    each,
    either,
    in_order,
    negation,
)
from ctwm_verify.engines.bounded.masses import Masses
from ctwm_verify.kernel.smtlib import apply, numeral, query
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import NODE, SET, VECTOR, Term, bind, bound, make, plain

Stack = tuple[Any, ...]


class Style(StrEnum):
    """Each style adds to the one before. The first two are baselines for tests and benchmarks."""

    DIRECT = "direct"  # every row and every case, with Med as Definitions 1 and 2 give it
    BALANCED = "balanced"  # Med in its balance form, which is proved from them for every n
    REDUCED = "reduced"  # up to relabelling, with clauses that help to compare masses
    LEVELS = "levels"  # "for all sets" weakened to "for all level sets"


class Encoding:
    """Nodes are Python integers; other values are SMT-LIB text, or tuples of it by node."""

    def __init__(self, statement: Statement, n: int, style: Style = Style.REDUCED) -> None:
        self.statement, self.nodes, self.style = statement, range(n), style
        self.weakened = False  # whether a model may be spurious because of Style.LEVELS
        self._values: dict[tuple[Any, ...], Any] = {}
        self._medians: dict[tuple[Any, ...], str] = {}
        self._singled_out = 0
        self._clauses = Clauses()
        self._mass = Masses(self._clauses, n)
        self.W = self._mass.W
        free = statement.variables.values()
        self.unknowns = {v: self._parameter(v) for v in free if v.sort is not NODE}

        # With one vector of opinions, the nodes are relabelled to sort it. Otherwise they are
        # relabelled to put those where the statement fails first.
        opinions = [v for v in free if statement.parameters[v.data[1]] == "Opinions"]
        reduced = style in (Style.REDUCED, Style.LEVELS)
        symmetric = reduced and not statement.nodes_named
        self._x: Stack = self.unknowns[opinions[0]] if opinions else ()
        self._sorted = opinions[0] if symmetric and len(opinions) == 1 else None
        self._failing_first = symmetric and not self._sorted
        if self._sorted:
            self._clauses.require(in_order(self._x))

        goal = plain(statement.formula)
        for node in (v for v in free if v.sort is NODE):
            goal = bind("forall", node, goal)
        self._clauses.require(*self._failures(goal, (), [], 0))
        for i in range(self._singled_out * reduced):
            self._mass.compare_node_by_node(i)
        self.text = query("QF_LRA", self._clauses.lines)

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
        if key not in self._values:
            self._values[key] = self._encode(term, stack, wanted)
        return self._values[key]

    def _encode(self, term: Term, stack: Stack, wanted: bool | None) -> Any:
        named = self._clauses.named
        match term.op:
            case "variable":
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
                values = self.nodes if term.data[0] is NODE else self._sets(wanted)
                cases = [self._value(term.args[0], (v, *stack), wanted) for v in values]
                return named("Bool", each(cases))
            case "set" | "vector":
                entries = tuple(self._value(term.args[0], (j, *stack)) for j in self.nodes)
                if self._sorted and (under := _is_under(term.args[0], self._sorted)) is not None:
                    self._mass.note_stretch(entries, first=under)
                return entries
        return self._operation(term, [self._value(arg, stack) for arg in term.args])

    def _operation(self, term: Term, arguments: list[Any]) -> str:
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
            case "mass", i, members:
                return self._mass(i, members)
            case "med", x, i:
                if (x, i) not in self._medians:
                    self._medians[x, i] = self._median(x, i)
                return self._medians[x, i]
            case "largest", x, members:
                return self._largest(x, members)
            case "blend", share, a, b:
                return self._blend(share, a, b)
        raise TypeError(f"{term.op} has no finite encoding")

    def _compare(self, op: str, a: str, b: str) -> str:
        x = self._x if self._sorted else ()
        at_most = lambda p, q: p == q or (p in x and q in x and x.index(p) < x.index(q))
        if op == "<" and at_most(b, a):
            return "false"
        return "true" if a == b or (op == "<=" and at_most(a, b)) else f"({op} {a} {b})"

    def _sets(self, wanted: bool | None) -> list[Stack]:
        if wanted is False:  # one exception is enough, and the solver can choose it
            return [tuple(self._clauses.unknown("Bool") for _ in self.nodes)]
        if wanted and self.style is Style.LEVELS and self._x:
            self.weakened = True
            return [side for level in self._x for side in self._sides(self._x, "<=", level)]
        return list(product(("false", "true"), repeat=len(self.nodes)))

    def _sides(self, x: Stack, sign: str, level: str) -> tuple[Stack, Stack]:
        """The nodes under a level, and those over it."""
        under = tuple(self._compare(sign, v, level) for v in x)
        over = tuple(self._compare(sign, level, v) for v in x)
        if self._sorted and x == self._x:
            self._mass.note_stretch(under, first=True)
            self._mass.note_stretch(over, first=False)
        return under, over

    def _median(self, x: Stack, i: int) -> str:
        m, require = self._clauses.unknown("Real"), self._clauses.require
        light = lambda side, sign: f"({sign} {self._mass(i, side)} {HALF})"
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

    def _blend(self, γ: str, a: str, b: str) -> str:
        """Exact at γ = 0, 1/2 and 1. For other γ in (0, 1) it is only known to lie between."""
        v, require = self._clauses.unknown("Real"), self._clauses.require
        between = (f"(< {a} {v} {b})", f"(< {b} {v} {a})", f"(= {a} {v} {b})")
        require(f"(not (< 0.0 {γ} 1.0))", *between)
        for share, value in (("0.0", b), ("1.0", a), (HALF, f"(* {HALF} (+ {a} {b}))")):
            require(f"(not (= {γ} {share}))", f"(= {v} {value})")
        return v

    def _parameter(self, free: Term) -> Any:
        unknown = lambda: self._clauses.unknown("Bool" if free.sort is SET else "Real")
        return tuple(unknown() for _ in self.nodes) if free.sort in (SET, VECTOR) else unknown()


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
