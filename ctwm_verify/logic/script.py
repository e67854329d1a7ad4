"""A counterexample as a Python program that needs nothing but the standard library."""

import builtins
import inspect
import keyword
import textwrap
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ctwm_verify.logic import linear
from ctwm_verify.logic.notation import show_statement, unused
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.terms import NODE, REAL, SET, TIME, VECTOR, Term, make, parts

_HELPERS = {
    "mass": """
def mass(i, nodes, W=W):
    return sum(W[i][j] for j in nodes)
""",
    "med": '''
def med(x, i, W=W):
    """Of the weighted medians of row i, the nearest to x[i]."""
    below = lambda m: sum(W[i][j] for j in V if x[j] < m)
    above = lambda m: sum(W[i][j] for j in V if x[j] > m)
    medians = [m for m in x.values() if below(m) <= F(1, 2) and above(m) <= F(1, 2)]
    return min(medians, key=lambda m: abs(m - x[i]))
''',
    "reachable": '''
def reachable(x, y, W=W):
    """Whether updates of one node at a time lead from x to y. They make no new opinion."""
    states = [x]
    for state in states:
        states += [s for i in V if (s := {**state, i: med(state, i, W)}) not in states]
    return y in states
''',
    "orbit": """
def orbit(x, step, k):
    for _ in range(int(k)):
        x = step(x)
    return x
""",
    "for_all_reals": """
def for_all_reals(holds):
    return exception_among_reals(lambda v: holds(v[0]), 1) is None
""",
    "for_all_opinions": """
def for_all_opinions(holds):
    return exception_among_reals(lambda v: holds(dict(zip(V, v))), len(V)) is None
""",
    "flow": '''
def flow(x, gamma, u, t, form, rule):
    """The exact solution at time t, or its limit if t is None, where it has a closed form."""
    if t == 0:
        return x
    m = {i: med(x, i) if rule == "median" else sum(W[i][j] * x[j] for j in V) for i in V}
    if form == "printed":
        speeds = {gamma[i] * u[i] + (1 - gamma[i]) * (m[i] - x[i]) for i in V}
    else:
        speeds = {gamma[i] * u[i] + (1 - gamma[i]) * m[i] - x[i] for i in V}
    if speeds == {0}:  # nothing moves, so one time is as good as any other
        return x
    if t is not None:  # all move alike, and the printed form sees only differences
        assert form == "printed" and len(speeds) == 1
        return {i: x[i] + min(speeds) * t for i in V}
    # m + (x - m) exp(-t) solves it: the order is kept, and those who are followed do not move.
    assert rule == "median" and not any(gamma.values())
    assert all(m[i] <= m[j] for i in V for j in V if x[i] <= x[j])
    assert all(m[i] == x[i] for i in V if x[i] in m.values())
    return m
''',
}
_QUANTIFIERS = {REAL: "for_all_reals", VECTOR: "for_all_opinions"}
_RESERVED = (
    *keyword.kwlist,
    *_HELPERS,
    *dir(builtins),
    *dir(linear),
    *("F", "V", "W", "SETS", "TIMES"),
)


def script(
    title: str,
    statement: Statement,
    case: Case,
    reasons: Sequence[str],
    times: Sequence[Fraction] = (),
) -> str:
    """A program that asserts each hypothesis, and then that the conclusion is false."""
    writer = _Writer(statement)
    checks = [
        f"assert {_wrapped(writer(term), 0)}\nprint({f'Hypothesis {name} holds.'!r})"
        for name, term in statement.hypotheses.items()
    ]
    conclusion = _wrapped(writer(statement.conclusion), 0)
    checks.append(f"assert not {conclusion}\nprint('The conclusion fails.')")
    used = {part.op for part in parts(statement.formula)}
    used |= {"med"} if used & {"flow", "reachable"} else set()
    used |= (quantifiers := {_QUANTIFIERS[sort] for sort in writer.ranges & _QUANTIFIERS.keys()})
    rows = "".join(f"    {i + 1}: {_literal(row)},\n" for i, row in enumerate(case.W))
    data = [f"V = {list(range(1, len(case) + 1))}", f"W = {{\n{rows}}}"]
    data += [f"{writer.names[name]} = {_literal(value)}" for name, value in case.values.items()]
    data.append("assert all(sum(W[i].values()) == 1 and min(W[i].values()) >= 0 for i in V)")
    if SET in writer.ranges:
        data.append("SETS = [{j for j in V if k >> (j - 1) & 1} for k in range(2 ** len(V))]")
    if TIME in writer.ranges:
        data.append("# A sample of times. The audit also checked what must hold at every time.")
        data.append(f"TIMES = [{', '.join(map(_literal, times))}]")
    shown = show_statement(statement)
    preface = [
        f"A counterexample to {title}. Run it with Python 3.",
        *(f"Hypothesis {name}: {text}." for name, text in shown["hypotheses"].items()),
        f"Conclusion: {shown['conclusion']}.",
        *reasons,
    ]
    comment = "\n#\n".join(
        textwrap.fill(" ".join(text.split()), 98, initial_indent="# ", subsequent_indent="# ")
        for text in preface
    )
    helpers = [text.strip() for op, text in _HELPERS.items() if op in used]
    helpers += [inspect.getsource(linear).strip()] * bool(quantifiers)
    head = f"{comment}\n\nfrom fractions import Fraction as F\n\n" + "\n".join(data)
    return "\n\n\n".join([head, *helpers, *writer.functions, "\n".join(checks)]) + "\n"


def _wrapped(expression: str, indent: int) -> str:
    """A long expression, in brackets and on several lines."""
    if len(expression) < 84:
        return expression
    margin = " " * (indent + 4)
    lines = textwrap.wrap(expression, 92, break_long_words=False, break_on_hyphens=False)
    return "".join(["(\n", *(f"{margin}{line}\n" for line in lines), " " * indent, ")"])


def _literal(value: Any) -> str:
    if isinstance(value, tuple):
        return "{" + ", ".join(f"{j + 1}: {_literal(v)}" for j, v in enumerate(value)) + "}"
    if isinstance(value, frozenset):
        return "{" + ", ".join(map(_literal, sorted(value))) + "}" if value else "{*()}"
    if isinstance(value, int):
        return str(value + 1)
    return str(value) if value.denominator == 1 else f"F({value.numerator}, {value.denominator})"


class _Writer:
    """Terms as Python expressions. Definitions become functions."""

    def __init__(self, statement: Statement) -> None:
        self._taken = set(_RESERVED)
        self._defined: dict[Term, str] = {}
        self.names = {name: self._take(name) for name in statement.parameters}
        self.functions: list[str] = []
        self.ranges: set[Any] = set()

    def _take(self, name: str) -> str:
        self._taken.add(name := unused(_identifier(name), self._taken, "_"))
        return name

    def __call__(self, term: Term, scope: tuple[str, ...] = (), free: Any = None) -> str:
        free = self.names if free is None else free
        if term.op in ("forall", "set", "vector", "map", "limsup"):
            return self._binder(term, scope, free)
        if term.op == "not" and term.args[0].op == "forall":
            return self._binder(term.args[0], scope, free, negated=True)
        if term.op == "not" and term.args[0].op == "or" and term.args[0].args:
            return self(make("and", *(make("not", p) for p in term.args[0].args)), scope, free)
        if term.op == "call":
            arguments = (self(arg, scope, free) for arg in term.args[1:])
            return f"{self._function(term.args[0])}({', '.join(arguments)})"
        args = [self(arg, scope, free) for arg in term.args]
        match term.op:
            case "number" | "node":
                return _literal(term.data)
            case "variable":
                return str(free[term.data[1]])
            case "bound":
                return scope[term.data[1]]
            case "and" | "or" | "add":
                sign = " + " if term.op == "add" else f" {term.op} "
                return f"({sign.join(args)})" if args else str(term.op == "and")
            case "scale":
                return (
                    f"(-{args[0]})" if term.data == -1 else f"({_literal(term.data)} * {args[0]})"
                )
            case "flow":
                return f"flow({', '.join([*args, *map(repr, term.data)])})"
            case "mass" | "med" | "reachable" | "orbit":
                return f"{term.op}({', '.join(args)})"
        return _TEMPLATES[term.op].format(*args)

    def _binder(self, term: Term, scope: tuple[str, ...], free: Any, negated: bool = False) -> str:
        if term.op == "limsup":
            return self(term.args[0], ("None", *scope), free)
        sort = term.data[0]
        name = unused(_identifier(term.data[1]), {*scope, *self._taken, *free.values()}, "_")
        inner = make("not", *term.args) if negated else term.args[0]
        if term.op == "map":
            return f"(lambda {name}: {self(inner, (name, *scope), free)})"
        self.ranges.add(sort)
        if sort in _QUANTIFIERS:
            text = (
                f"{_QUANTIFIERS[sort]}(lambda {name}: {self(term.args[0], (name, *scope), free)})"
            )
            return f"(not {text})" if negated else text
        body = self(inner, (name, *scope), free)
        loop = f"for {name} in " + {NODE: "V", SET: "SETS", TIME: "TIMES"}[sort]
        if term.op == "set":
            return f"{{{name} {loop} if {body}}}"
        if term.op == "vector":
            return f"{{{name}: {body} {loop}}}"
        return f"{'any' if negated else 'all'}({body} {loop})"

    def _function(self, definition: Term) -> str:
        if definition not in self._defined:
            name = self._defined[definition] = self._take(definition.data[0].strip("_"))
            body, *parameters = definition.args
            functions = {*_RESERVED, *(p.data[0] for p in parts(body) if p.op == "definition")}
            local = {p.data[1]: unused(_identifier(p.data[1]), functions, "_") for p in parameters}
            text = _wrapped(self(body, (), local), 4)
            self.functions.append(f"def {name}({', '.join(local.values())}):\n    return {text}")
        return self._defined[definition]


_TEMPLATES = {
    "not": "(not {})",
    "<": "{} < {}",
    "<=": "{} <= {}",
    "=": "{} == {}",
    "same": "{} == {}",
    "in": "{1} in {0}",
    "at": "{}[{}]",
    "if": "({1} if {0} else {2})",
    "blend": "({0} * {1} + (1 - {0}) * {2})",
    "network": "W",
    "size": "len({})",
    "whole": "({0} >= 0 and {0} == int({0}))",
    "largest": "max([{0}[j__] for j__ in {1}], default=0)",
}


def _identifier(name: str) -> str:
    return name if name.isidentifier() else "j"
