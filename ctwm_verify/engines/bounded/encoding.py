"""A finite statement at a fixed size n, as linear real arithmetic over all real weights.

The query is satisfiable whenever the statement has a counterexample on n nodes. So `unsat` rules
that size out, while a model counts only after its exact replay.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import combinations, pairwise, product
from typing import Any

from ctwm_verify.engines.smt import apply, numeral, query
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import NODE, SET, VECTOR, Term, bind, plain

Stack = tuple[Any, ...]
HALF = "(/ 1.0 2.0)"


class Style(StrEnum):
    DIRECT = "direct"  # every row and every case, as written; the benchmark's baseline
    REDUCED = "reduced"  # up to relabelling, with clauses that compare masses node by node
    LEVELS = "levels"  # reduced, and "for all sets" weakened to "for all level sets"


class Encoding:
    """Nodes are Python integers; other values are SMT-LIB text, or tuples of it by node."""

    def __init__(self, statement: Statement, n: int, style: Style = Style.REDUCED) -> None:
        self.statement, self.nodes, self.style = statement, range(n), style
        self._lines: list[str] = []
        self._names: dict[str, str] = {}
        self._values: dict[tuple[Any, ...], Any] = {}
        self._medians: dict[tuple[Any, ...], str] = {}
        self._rows: dict[int, dict[Stack, tuple[str, ...]]] = defaultdict(dict)
        self._singled_out = 0
        self.weakened = False  # whether a model may be spurious because of Style.LEVELS

        self.W = [[self._unknown("Real", f"w_{i}_{j}") for j in self.nodes] for i in self.nodes]
        for row in self.W:
            self._assert(_all([f"(= {apply('+', row)} 1.0)", *(f"(>= {w} 0.0)" for w in row)]))
        free = statement.variables.values()
        self.unknowns = {v: self._parameter(v) for v in free if v.sort is not NODE}
        self._vectors = [self.unknowns[v] for v in free if v.sort is VECTOR]

        goal = plain(statement.formula)
        for node in (v for v in free if v.sort is NODE):
            goal = bind("forall", node, goal)
        self._assert(_any(list(self._failures(goal, (), [], 0))))
        if style is not Style.DIRECT:
            self._compare_masses()
        self.text = query("QF_LRA", self._lines)

    def _failures(self, goal: Term, stack: Stack, known: list[str], used: int) -> Iterator[str]:
        """The ways for the goal to fail. Relabelling lets each new node take the next free place,
        and sorts the nodes that are left by their first opinions.
        """
        symmetric = self.style is not Style.DIRECT and self.statement.size is None
        if goal.op == "and":
            for part in goal.args:
                yield from self._failures(part, stack, known, used)
        elif goal.op == "or" and goal.args:
            others = [_not(self._value(part, stack, False)) for part in goal.args[:-1]]
            yield from self._failures(goal.args[-1], stack, known + others, used)
        elif goal.op == "forall" and goal.data[0] is NODE:
            for node in self.nodes[: used + 1] if symmetric else self.nodes:
                yield from self._failures(goal.args[0], (node, *stack), known, max(used, node + 1))
        else:
            self._singled_out = max(self._singled_out, used)
            rest = self._vectors[0][used:] if symmetric and self._vectors else ()
            order = [f"(<= {a} {b})" for a, b in pairwise(rest)]
            yield _all([*known, _not(self._value(goal, stack, False)), *order])

    def _value(self, term: Term, stack: Stack, wanted: bool | None = None) -> Any:
        """`wanted` is the truth value that a counterexample needs here, if only one can help."""
        if term.op == "bound":
            return stack[term.data[1]]
        key = (term, wanted, *(v for k, v in enumerate(stack) if term.loose >> k & 1))
        if key not in self._values:
            self._values[key] = self._encode(term, stack, wanted)
        return self._values[key]

    def _encode(self, term: Term, stack: Stack, wanted: bool | None) -> Any:
        match term.op:
            case "variable":
                return self.unknowns[term]
            case "number":
                return numeral(term.data)
            case "node":
                return term.data
            case "not":
                return _not(self._value(term.args[0], stack, _opposite(wanted)))
            case "and" | "or":
                join = _all if term.op == "and" else _any
                return self._named("Bool", join([self._value(p, stack, wanted) for p in term.args]))
            case "forall":
                values = self.nodes if term.data[0] is NODE else self._sets(wanted)
                cases = [self._value(term.args[0], (v, *stack), wanted) for v in values]
                return self._named("Bool", _all(cases))
            case "set" | "vector":
                return tuple(self._value(term.args[0], (j, *stack)) for j in self.nodes)
        return self._operation(term, [self._value(arg, stack) for arg in term.args])

    def _operation(self, term: Term, arguments: list[Any]) -> str:
        operation: Any = (term.op, *arguments)
        match operation:
            case "at" | "in", whole, j:
                return str(whole[j])
            case "same", i, j:
                return "true" if i == j else "false"
            case "<" | "<=" | "=", a, b:
                return _compare(term.op, a, b)
            case "add", *summands:
                return self._named("Real", apply("+", summands))
            case "scale", a:
                return f"(* {numeral(term.data)} {a})"
            case "if", p, a, b:
                return self._named("Real", _if(p, a, b))
            case "mass", i, members:
                return self._mass(i, members)
            case "med", x, i:
                return self._median(x, i)
            case "largest", x, members:
                return self._largest(x, members)
            case "blend", share, a, b:
                return self._blend(share, a, b)
        raise TypeError(f"{term.op} has no finite encoding")

    def _sets(self, wanted: bool | None) -> list[Stack]:
        if wanted is False:  # one exception is enough, and the solver can choose it
            return [tuple(self._unknown("Bool") for _ in self.nodes)]
        if wanted and self.style is Style.LEVELS and self._vectors:
            self.weakened = True
            x = self._vectors[0]
            ups = [tuple(_compare("<=", level, v) for v in x) for level in x]
            return ups + [tuple(_compare("<=", v, level) for v in x) for level in x]
        return list(product(("false", "true"), repeat=len(self.nodes)))

    def _mass(self, i: int, members: Stack) -> str:
        pairs = zip(members, self.W[i], strict=True)
        shares = tuple(self._named("Real", _if(inside, w, "0.0")) for inside, w in pairs)
        if not set(members) <= {"true", "false"}:
            self._rows[i][members] = shares
        return self._named("Real", apply("+", [share for share in shares if share != "0.0"]))

    def _median(self, x: Stack, i: int) -> str:
        """Med in its balance form, which is proved from Definitions 1 and 2 for every n."""
        if (x, i) not in self._medians:
            m = self._medians[x, i] = self._unknown("Real")
            self._assert(_any([f"(= {m} {v})" for v in x]))
            for side in (tuple(f"(< {v} {m})" for v in x), tuple(f"(< {m} {v})" for v in x)):
                weight = self._mass(i, side)
                self._assert(f"(and (<= {weight} {HALF}) (=> {side[i]} (< {weight} {HALF})))")
        return self._medians[x, i]

    def _largest(self, x: Stack, members: Stack) -> str:
        top, pairs = self._unknown("Real"), list(zip(members, x, strict=True))
        self._assert(_all([_any([_not(inside), f"(<= {v} {top})"]) for inside, v in pairs]))
        attained = [_all([inside, f"(= {v} {top})"]) for inside, v in pairs]
        self._assert(_any([*attained, _all([*map(_not, members), f"(= {top} 0.0)"])]))
        return top

    def _blend(self, γ: str, a: str, b: str) -> str:
        """Exact at γ = 0, 1/2 and 1. For other γ in (0, 1) it is only known to lie between."""
        v = self._unknown("Real")
        between = f"(or (< {a} {v} {b}) (< {b} {v} {a}) (= {a} {v} {b}))"
        self._assert(f"(=> (< 0.0 {γ} 1.0) {between})")
        for share, value in (("0.0", b), ("1.0", a), (HALF, f"(* {HALF} (+ {a} {b}))")):
            self._assert(f"(=> (= {γ} {share}) (= {v} {value}))")
        return v

    def _compare_masses(self) -> None:
        """Add true clauses that let the solver compare two masses one node at a time, where it
        would otherwise try every subset. Only the rows that the failure singles out get them.
        """
        for i in range(self._singled_out):
            for (A, shares), (B, others) in combinations(self._rows[i].items(), 2):
                for p, q, a, b, w in zip(A, B, shares, others, self.W[i], strict=True):
                    self._assert(_any([_all([p, _not(q)]), f"(<= {a} {b})"]))
                    self._assert(_any([_all([q, _not(p)]), f"(<= {b} {a})"]))
                    self._assert(_any([_all([p, q]), f"(<= (+ {a} {b}) {w})"]))
                    self._assert(_any([_all([_not(p), _not(q)]), f"(>= (+ {a} {b}) {w})"]))

    def _parameter(self, free: Term) -> Any:
        if free.sort in (SET, VECTOR):
            return tuple(self._unknown("Bool" if free.sort is SET else "Real") for _ in self.nodes)
        return self._unknown("Real")

    def _unknown(self, sort: str, name: str = "") -> str:
        name = name or f"v{len(self._lines)}"
        self._lines.append(f"(declare-const {name} {sort})")
        return name

    def _named(self, sort: str, text: str) -> str:
        if not text.startswith("("):
            return text
        if text not in self._names:
            self._names[text] = f"t{len(self._lines)}"
            self._lines.append(f"(define-fun {self._names[text]} () {sort} {text})")
        return self._names[text]

    def _assert(self, text: str) -> None:
        if text != "true":
            self._lines.append(f"(assert {text})")


def _opposite(wanted: bool | None) -> bool | None:
    return None if wanted is None else not wanted


def _not(text: str) -> str:
    return {"true": "false", "false": "true"}.get(text, f"(not {text})")


def _all(texts: Sequence[str]) -> str:
    return "false" if "false" in texts else apply("and", [t for t in texts if t != "true"])


def _any(texts: Sequence[str]) -> str:
    return "true" if "true" in texts else apply("or", [t for t in texts if t != "false"])


def _if(condition: str, then: str, otherwise: str) -> str:
    decided = {"true": then, "false": otherwise}
    return decided.get(condition, f"(ite {condition} {then} {otherwise})")


def _compare(op: str, a: str, b: str) -> str:
    if a == b:
        return "false" if op == "<" else "true"
    return f"({op} {a} {b})"
