"""Statements as Coq text, in the words of library/Model.v. Part of the trusted core.

Coq checks everything else that is exported, but not that this text says what the claim says.
Whatever a user wrote reaches the text through `identifier` or `numeral` alone.
"""

import re
import textwrap
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from ctwm_verify.coq.library import SOURCES
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import (
    BINDERS,
    MAIN,
    MAP,
    NETWORK,
    NETWORKED,
    NODE,
    REAL,
    SET,
    TRUTH,
    VECTOR,
    Sort,
    Term,
    make,
    number,
    parts,
)

TYPES = {
    # sort: (its type, one value of it)
    TRUTH: ("Prop", "True"),
    REAL: ("R", "0"),
    NODE: ("Node", "(anyone Node)"),
    SET: ("Node -> Prop", "(fun _ : Node => True)"),
    VECTOR: ("Node -> R", "(fun _ : Node => 0)"),
    MAP: ("(Node -> R) -> Node -> R", "(fun x : Node -> R => x)"),
    NETWORK: ("network Node", "W"),
}

FORMS = {
    # word: (Coq's level for it, its text). `{:n}` brackets a part whose level is above n.
    # A word that is not here is a function of Model.v, applied to its arguments.
    "not": (75, "~ {:10}"),
    "<": (70, "{:50} < {:50}"),
    "<=": (70, "{:50} <= {:50}"),
    "=": (70, "{:50} = {:50}"),
    "same": (70, "{:50} = {:50}"),
    "at": (10, "{:10} {:0}"),
    "in": (10, "{:10} {:0}"),
    "if": (10, "ite {:0} {:0} {:0}"),
    "scale": (40, "{:40} * {:10}"),
    # A binder is given its variable, its type and its body.
    "forall": (200, "forall {} : {}, {}"),
    "function": (200, "fun {} : {} => {}"),
    # The words below stand for patterns that `Printer.sweetened` finds.
    "implies": (200, "{:85} -> {}"),
    "exists": (200, "exists {} : {}, {}"),
    "among": (200, "exists {} : {}, {:75} /\\ {:80}"),
    "weight": (10, "{:0} {:0} {:0}"),
}
_JOINED = {"and": (80, " /\\ ", "True"), "or": (85, " \\/ ", "False")}
_FLOWS = {(form, rule) for form in ("repaired", "printed") for rule in ("median", "average")}

_KEYWORDS = """as at by cofix else end exists exists2 fix for forall fun if IF in is let match mod
    of return then using where with Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop
    SProp Set Theorem Type Variable False Node R True W repaired printed median average anyone"""
_DEFINES = re.compile(r"^(?:Definition|Fixpoint|Inductive|Notation|Record) (\w+)", re.M)
RESERVED = frozenset(_KEYWORDS.split() + _DEFINES.findall(SOURCES["Model"]))


def identifier(text: str, *taken: Container[str]) -> str:
    """A Coq name, as like the text as it can be, that means nothing yet."""
    name = re.sub(r"[^A-Za-z0-9α-ωΑ-ΡΣ-Ω]+", "_", text).strip("_")[:80]
    if not name[:1].isalpha():
        name = f"v{name}"
    while name in RESERVED or any(name in names for names in taken):
        name += "'"
    return name


@dataclass(frozen=True)
class Text:
    """A Coq term, and how loosely it binds."""

    text: str
    level: int = 0

    def __format__(self, highest: str) -> str:
        return f"({self.text})" if highest and self.level > int(highest) else self.text


_ZEROS = Text("fun _ : Node => 0", 200)


def numeral(value: Fraction) -> Text:
    if value.denominator > 1:
        return Text(f"{value.numerator:d} / {value.denominator:d}", 40)
    return Text(f"{value.numerator:d}", 35 if value < 0 else 0)


def applied(function: Text, arguments: Sequence[Text]) -> Text:
    words = [f"{function:10}", *(f"{argument:0}" for argument in arguments)]
    return Text(" ".join(words), 10) if arguments else function


def type_of(sort: Sort) -> str:
    return TYPES[sort.base][0]


def children(term: Term) -> tuple[Term, ...]:
    """Its arguments, with the network written out and first."""
    return (term.network, *term.operands) if term.op in NETWORKED else term.args


@dataclass(frozen=True)
class Scope:
    """The names of the free variables, and of the bound ones from the innermost out."""

    free: Mapping[Term, str] = field(default_factory=dict)
    bound: tuple[str, ...] = ()

    def skipping(self, count: int) -> "Scope":
        """Under binders whose variables are not used."""
        return replace(self, bound=("_",) * count + self.bound)

    @property
    def binders(self) -> str:
        return "".join(f" ({name} : {type_of(term.sort)})" for term, name in self.free.items())


class Printer:
    """Prints statements. The notions that they use gather in `definitions`, each one once."""

    forms = FORMS

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.definitions: list[str] = []
        self._taken = set(taken)
        self._notions: dict[Term, Text] = {}

    def global_name(self, text: str) -> str:
        name = identifier(text, self._taken)
        self._taken.add(name)
        return name

    def scope_of(self, variables: Iterable[Term]) -> Scope:
        names: dict[Term, str] = {}
        for term in variables:
            names[term] = identifier(term.data[1], self._taken, names.values())
        return Scope(names)

    def statement(self, statement: Statement) -> str:
        """For every network and all values, the hypotheses imply the conclusion."""
        for part in parts(statement.formula):
            if part.op == "definition" and part not in self._notions:
                self._notions[part] = self._define(part)
        scope = self.scope_of(statement.variables.values())
        lines = [f"forall (Node : population) (W : network Node){scope.binders},"]
        labels = set(scope.free.values())
        for name, term in premises(statement):
            text = self.text(term, scope)
            if name:
                labels.add(label := identifier(name, self._taken, labels))
            lines.append(f"forall ({label} : {text})," if name else f"{text:85} ->")
        lines.append(self.text(statement.conclusion, scope).text)
        return "\n".join(map(_wrapped, lines))

    def _define(self, definition: Term) -> Text:
        body, *parameters = definition.args
        name = self.global_name(definition.data[0].replace("tends_to", "converges"))
        scope = self.scope_of(parameters)
        knows_nodes = any(p.sort.base not in (REAL, TRUTH) for p in parameters)
        reads_W = any(
            MAIN in (part, *children(part))
            or (part.op == "definition" and self._notions[part].text.endswith(" W"))
            or (not knows_nodes and (part.op in BINDERS or part.sort.base not in (REAL, TRUTH)))
            for part in parts(body)
        )
        head = " {Node : population}" * (knows_nodes or reads_W) + " (W : network Node)" * reads_W
        text = _wrapped(self.text(body, scope).text)
        self.definitions.append(f"Definition {name}{head}{scope.binders} :=\n{text}.")
        return applied(Text(name), [Text("W")] * reads_W)

    def notion(self, definition: Term) -> Text:
        return self._notions[definition]

    def text(self, term: Term, scope: Scope) -> Text:
        if term.op == "variable":
            return Text(scope.free[term])
        if term.op == "bound":
            return Text(scope.bound[term.data[1]])
        if term.op == "definition":
            return self.notion(term)
        if sweet := self.sweetened(term, scope):
            return sweet
        if term.op in BINDERS:
            return self.binder(term.op, term.data[0], *self.under(term, term.args, scope))
        return self.operation(term.op, term.data, [self.text(a, scope) for a in children(term)])

    def sweetened(self, term: Term, scope: Scope) -> Text | None:
        """`->`, `exists`, `W i j` and `limit`, which terms spell in other words."""
        args = term.args
        if term.op == "or" and len(args) == 2 and args[0].op == "not":
            return self.form("implies", *(self.text(a, scope) for a in (*args[0].args, args[1])))
        if term.op == "not" and args[0].op == "forall":
            body, kind = args[0].args[0], type_of(args[0].data[0])
            denied = body.args if body.op == "or" and len(body.args) == 2 else (body,)
            if all(part.op == "not" for part in denied):
                name, *texts = self.under(args[0], [part.args[0] for part in denied], scope)
                return self.form("among" if denied[1:] else "exists", name, kind, *texts)
        if term.op == "mass" and args[1].op == "set":
            test = args[1].args[0]
            if test.op == "same" and _is_bound(test.args[0], 0) and not test.args[1].loose & 1:
                W, i = (self.text(part, scope) for part in children(term)[:2])
                return self.form("weight", W, i, self.text(test.args[1], scope.skipping(1)))
        if term.op == "vector" and args[0].op == "limsup" and args[0].args[0].op == "at":
            state, node = args[0].args[0].args
            if state.op in ("flow", "orbit") and _is_bound(node, 1):
                *fixed, time = children(state)
                if _is_bound(time, 0) and not any(part.loose & 3 for part in fixed):
                    texts = [self.text(part, scope.skipping(2)) for part in fixed]
                    return applied(Text("limit"), [self.operation(state.op, state.data, texts)])
        return None

    def under(self, binder: Term, bodies: Sequence[Term], scope: Scope) -> list[Text]:
        """A name for the binder's variable, and then the bodies."""
        name = identifier(binder.data[1], self._taken, scope.free.values(), scope.bound)
        name = name if binder.args[0].loose & 1 else "_"
        inner = replace(scope, bound=(name, *scope.bound))
        return [Text(name), *(self.text(body, inner) for body in bodies)]

    def binder(self, op: str, sort: Sort, name: Text, body: Text) -> Text:
        text = self.form("forall" if op == "forall" else "function", name, type_of(sort), body)
        if op == "choice":
            return applied(Text("choose"), [Text(TYPES[sort.base][1]), text])
        return applied(Text("limsup"), [text]) if op == "limsup" else text

    def operation(self, op: str, data: Any, args: Sequence[Text]) -> Text:
        if op == "number":
            return numeral(data)
        if op == "network":
            return Text("W")
        if op == "node":
            return Text(f"numbered Node {data + 1:d}", 10)
        if op == "call":
            return applied(args[0], args[1:])
        if op in _JOINED:
            level, word, unit = _JOINED[op]
            return Text(word.join(f"{a:{level - 1}}" for a in args), level) if args else Text(unit)
        if op == "add":
            is_negated = lambda a: a.level == 35 and a.text.startswith("- ")
            later = (f" {a}" if is_negated(a) else f" + {a:40}" for a in args[1:])
            return Text(f"{args[0]:50}{''.join(later)}", 50) if args else Text("0")
        if op == "scale" and data == -1:
            return Text(f"- {args[0]:10}", 35)
        if op in ("scale", "decayed"):
            args = [numeral(data), *args]
        if op == "flow":
            if data not in _FLOWS:
                raise ValueError("a trajectory has an unknown form or rule")
            W, start, *rest = args
            if data == ("repaired", "median") and rest[:2] == [_ZEROS, _ZEROS]:
                return applied(Text("free"), [W, start, *rest[2:]])
            args = [W, *map(Text, data), start, *rest]
        return self.form(op, *args) if op in self.forms else applied(Text(op), args)

    def form(self, word: str, *pieces: Text | str) -> Text:
        level, template = self.forms[word]
        return Text(template.format(*pieces), level)


def premises(statement: Statement) -> list[tuple[str, Term]]:
    """The hypotheses. Those that go without saying have no name."""
    domain = statement.domain
    unnamed = list(domain.args) if domain.op == "and" else [domain]
    if statement.size is not None:
        everyone = make("set", make("and"), data=(NODE, "j"))
        unnamed.append(make("=", make("size", everyone), number(statement.size)))
    return [*(("", term) for term in unnamed), *statement.hypotheses.items()]


def _is_bound(term: Term, index: int) -> bool:
    return term.op == "bound" and term.data[1] == index


def _wrapped(line: str) -> str:
    whole_words: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.fill(line, 99, initial_indent="  ", subsequent_indent="    ", **whole_words)
