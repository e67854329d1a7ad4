"""A counterexample as a Python program that needs nothing but the standard library."""

import builtins
import inspect
import keyword
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from types import ModuleType
from typing import Any

from ctwm_verify.logic import linear
from ctwm_verify.logic.exact import start_of_range
from ctwm_verify.logic.notation import show_statement, unused
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.temporal import counts_steps, is_ceiling, is_finite, scope_of
from ctwm_verify.logic.terms import (
    BINDERS,
    MAIN,
    NODE,
    REAL,
    SET,
    STEP,
    TIME,
    VECTOR,
    Term,
    make,
    parts,
)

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
def reachable_from(x, W=W):
    """Where updates of one node at a time lead. They make no new opinion, so the list ends."""
    states = [x]
    for state in states:
        states += [s for i in V if (s := {**state, i: med(state, i, W)}) not in states]
    return states


def reachable(x, y, W=W):
    return y in reachable_from(x, W)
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
    "rows": """
def rows(W):
    return tuple(entries(row) for row in W.values())


def entries(x):
    return tuple(value + F(0) for value in x.values())
""",
    "median": """
def median(x, i, W=W):
    return monotone(lambda y: median_of(rows(W)[i - 1], y, i - 1), entries(x))
""",
    "flow": """
def flow(x, gamma, u, t, form, rule, W=W):
    problem = (rows(W), entries(x), entries(gamma), entries(u), form, rule)
    return dict(zip(V, PATHS.setdefault(key_of(problem), Flow(*problem))(t)))
""",
    "iterated": """
def iterated(x, step, k):
    key = key_of([x, step.__code__, *(cell.cell_contents for cell in step.__closure__ or ())])
    path = Orbit(entries(x), lambda y: entries(step(dict(zip(V, y)))))
    PATHS.setdefault(key, path).step = path.step  # an earlier copy's variables may have moved on
    return dict(zip(V, PATHS[key](k)))
""",
}
_NEEDS = {"reachable": "med", "median": "rows", "flow": "rows", "iterated": "rows"}
_QUANTIFIERS = {REAL: "for_all_reals", VECTOR: "for_all_opinions"}
_RESERVED = (*keyword.kwlist, *dir(builtins), *dir(linear), *_HELPERS, "entries", "reachable_from")
_RESERVED += ("F", "V", "W", "SETS", "HINTS", "STARTS", "PATHS")
_OWN_IMPORT = re.compile(r"^from ctwm_verify\S+ import (\([^)]*\)|.*)\n", re.MULTILINE)


def script(
    title: str,
    statement: Statement,
    case: Case,
    reasons: Sequence[str],
    library: Sequence[ModuleType] = (),
    hints: Sequence[Any] = (),
) -> str:
    """A program that asserts each hypothesis, and then that the conclusion is false.

    It carries the source of the `library`, which decides what is said about time.
    """
    writer = _Writer(statement, [name for module in library for name in vars(module)])
    checks = [
        f"assert {_wrapped(writer(term), 0)}\nprint({f'Hypothesis {name} holds.'!r})"
        for name, term in statement.hypotheses.items()
    ]
    conclusion = _wrapped(writer(statement.conclusion), 0)
    checks.append(f"assert not {conclusion}\nprint('The conclusion fails.')")
    used = writer.used | {_NEEDS[name] for name in writer.used & _NEEDS.keys()}
    rows = "".join(f"    {i + 1}: {_literal(row)},\n" for i, row in enumerate(case.W))
    data = [f"V = {list(range(1, len(case) + 1))}", f"W = {{\n{rows}}}"]
    data += [f"{writer.names[name]} = {_literal(value)}" for name, value in case.values.items()]
    data.append("assert all(sum(W[i].values()) == 1 and min(W[i].values()) >= 0 for i in V)")
    lists = {
        "SETS": "[{j for j in V if k >> (j - 1) & 1} for k in range(2 ** len(V))]",
        "HINTS": _listed(h for h in hints if not isinstance(h, tuple))
        + "  # tried before the rest",
        "STARTS": _listed(h for h in hints if isinstance(h, tuple)),
    }
    data += [f"{name} = {text}" for name, text in lists.items() if name in used]
    data += ["PATHS = {}"] * bool(library)
    shown = show_statement(statement)
    carried = [*library, *[linear] * bool(used & {*_QUANTIFIERS.values()})]
    preface = [
        f"A counterexample to {title}. Run it with Python 3{'.11 or later' * bool(carried)}.",
        *(f"Hypothesis {name}: {text}." for name, text in shown["hypotheses"].items()),
        f"Conclusion: {shown['conclusion']}.",
        *(f"Here {convention}." for convention in shown["where"]),
        *reasons,
        *["The case comes first and the checks last. Between them is the arithmetic."]
        * bool(carried),
    ]
    comment = "\n#\n".join(
        textwrap.fill(" ".join(text.split()), 98, initial_indent="# ", subsequent_indent="# ")
        for text in preface
    )
    helpers = [_OWN_IMPORT.sub("", inspect.getsource(module)).strip() for module in carried]
    helpers += [text.strip() for name, text in _HELPERS.items() if name in used]
    head = f"{comment}\n\nfrom fractions import Fraction as F\n\n" + "\n".join(data)
    return "\n\n\n".join([head, *helpers, *writer.functions, "\n".join(checks)]) + "\n"


def _listed(values: Iterable[Any]) -> str:
    return f"[{', '.join(map(_literal, values))}]"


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


@dataclass(frozen=True)
class _Scope:
    """Names for variables. In a `careful` scope, any number may be more than a fraction."""

    free: Mapping[str, str]
    bound: tuple[str, ...] = ()
    careful: bool = False


class _Writer:
    """Terms as Python expressions. Definitions become functions."""

    def __init__(self, statement: Statement, reserved: Iterable[str]) -> None:
        self._taken = {*_RESERVED, *reserved}
        self._is_temporal = not statement.is_finite
        self.names = {name: self._take(name) for name in statement.parameters}
        defined = [term for term in parts(statement.formula) if term.op == "definition"]
        self._titles = {(d, False): self._take(d.data[0].strip("_")) for d in defined}
        self._titles |= {
            (d, True): self._take(f"{self._titles[d, False]}_in_time") for d in defined
        }
        self._written: set[str] = set()
        self.functions: list[str] = []
        self.used: set[str] = set()

    def _take(self, name: str) -> str:
        self._taken.add(name := unused(_identifier(name), self._taken, "_"))
        return name

    def __call__(self, term: Term) -> str:
        return self._text(term, _Scope(self.names), careful=self._is_temporal)

    def _text(self, term: Term, scope: _Scope, *, careful: bool) -> str:
        if term is MAIN:
            return "W"
        careful = careful and (scope.careful or not is_finite(term))
        text = lambda part: self._text(part, scope, careful=careful)
        inner = term.args[0] if term.op == "not" else term
        if inner.op in BINDERS:
            return self._binder(inner, scope, careful=careful, negated=term is not inner)
        if term is not inner and inner.op == "or" and inner.args:
            return text(make("and", *(make("not", p) for p in inner.args)))
        if is_ceiling(term):
            limit = self._binder(term.args[0], scope, careful=True).removeprefix("as_real")
            return f"is_under({limit}, {text(term.args[1])})"
        if term.op == "call":
            return f"{self._function(term.args[0], careful)}({', '.join(map(text, term.args[1:]))})"
        args = [*map(text, term.operands)]
        network = text(term.network)
        match term.op:
            case "number" | "node":
                return _literal(term.data)
            case "variable":
                return scope.free[term.data[1]]
            case "bound":
                return scope.bound[term.data[1]]
            case "and" | "or" | "if" if careful and args:
                return f"{_PATIENT[term.op]}({', '.join(f'lambda: {arg}' for arg in args)})"
            case "and" | "or" | "add":
                sign = " + " if term.op == "add" else f" {term.op} "
                return f"({sign.join(args)})" if args else str(term.op == "and")
            case "scale":
                return f"({'-' if term.data == -1 else f'{_literal(term.data)} * '}{args[0]})"
            case "decayed":
                return f"({args[0]} * exponential({args[1]}, {_literal(-term.data)}))"
            case "flow":
                args += map(repr, term.data)
        if careful and term.op in _CAREFUL:
            return _CAREFUL[term.op].format(*args, W=network)
        if term.op in _TEMPLATES:
            return _TEMPLATES[term.op].format(*args)
        helper = (
            {"med": "median", "orbit": "iterated"}.get(term.op, term.op) if careful else term.op
        )
        self.used.add(helper)
        return f"{helper}({', '.join(args + [network] * (network != 'W'))})"

    def _binder(self, term: Term, scope: _Scope, *, careful: bool, negated: bool = False) -> str:
        sort, least, body = scope_of(term) if term.op == "forall" else (NODE, term, term.args[0])
        taken = {*scope.bound, *self._taken, *scope.free.values()}
        name = unused(_identifier(term.data[1]), taken, "_")
        text = partial(
            self._text, scope=replace(scope, bound=(name, *scope.bound)), careful=careful
        )
        among = "SETS" if sort is SET else "V"
        self.used.add(among)
        if term.op == "vector":
            return f"{{{name}: {text(body)} for {name} in V}}"
        if term.op == "set" and not careful:
            return f"{{{name} for {name} in V if {text(body)}}}"
        origin = start_of_range(term) if term.op == "forall" and not careful else None
        if origin:
            among = f"reachable_from({text(origin[1])}, {text(origin[0])})"
        if origin or (term.op == "forall" and sort in (NODE, SET) and not careful):
            claim = text(make("not", body) if negated else body)
            return f"{'any' if negated else 'all'}({claim} for {name} in {among})"
        function = f"lambda {name}: {text(body)}"
        if term.op != "forall":
            limit = f"as_real(limit_superior({function}, of_steps={counts_steps(term)}))"
            return {"map": f"({function})", "set": f"nodes_where(V, {function})"}.get(
                term.op, limit
            )
        if sort in (NODE, SET):
            holds = f"every({among}, {function})"
        elif careful:
            self.used.add(hints := "STARTS" if sort is VECTOR else "HINTS")
            since = f"{text(least)}, " if sort in (TIME, STEP) else ""
            holds = f"(exception_among_{_RANGES[sort]}({function}, {since}{hints}) is None)"
        else:
            self.used.add(_QUANTIFIERS[sort])
            holds = f"{_QUANTIFIERS[sort]}({function})"
        return f"(not {holds})" if negated else holds

    def _function(self, definition: Term, careful: bool) -> str:
        if (name := self._titles[definition, careful]) not in self._written:
            self._written.add(name)
            body, *parameters = definition.args
            local: dict[str, str] = {}
            for p in parameters:
                taken = {*(self._taken - {*self.names.values()}), *local.values()}
                local[p.data[1]] = unused(_identifier(p.data[1]), taken, "_")
            text = _wrapped(self._text(body, _Scope(local, (), careful), careful=careful), 4)
            self.functions.append(f"def {name}({', '.join(local.values())}):\n    return {text}")
        return name


_TEMPLATES = {
    "not": "(not {})",
    "<": "{} < {}",
    "<=": "{} <= {}",
    "=": "{} == {}",
    "same": "{} == {}",
    "in": "{1} in {0}",
    "at": "{}[{}]",
    "if": "({1} if {0} else {2})",
    "blend": "({2} + {0} * ({1} - {2}))",
    "size": "len({})",
    "whole": "({0} >= 0 and {0} == int({0}))",
    "largest": "max([{0}[j__] for j__ in {1}], default=0)",
}
_CAREFUL = {
    "mass": "weight_of({W}[{0}], {1})",
    "size": "weight_of(dict.fromkeys(V, 1), {0})",
    "whole": "is_whole({0})",
    "largest": "highest({0}, {1})",
}
_PATIENT = {
    "and": "all_hold",
    "or": "one_holds",
    "if": "choose",
}  # one unsettled part may not matter
_RANGES = {TIME: "times", STEP: "steps", REAL: "numbers", VECTOR: "hints"}


def _identifier(name: str) -> str:
    return name if name.isidentifier() else "j"
