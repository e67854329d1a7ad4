"""Terms as text that a mathematician can read."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from ctwm_verify.logic.paths import UNPINNED
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import (
    MAIN,
    NETWORK,
    NODE,
    REAL,
    SET,
    STEP,
    TIME,
    VECTOR,
    Term,
    bound,
    free_variables,
    make,
    parts,
    plain,
)
from ctwm_verify.logic.vocabulary import EVERYONE

Names = tuple[str, ...]
_SIGNS = {"<": "<", "<=": "≤", "=": "=", "same": "="}
_MIRRORED = {"<": ">", "≤": "≥", "=": "=", "≠": "≠"}
_OPPOSITES = {
    "is not": "is",
    "is": "is not",
    "⊆": "⊈",
    "holds a": "holds no",
    "tends to": "does not tend to",
}
_ONE_THING = r"(the link \S+ → |node )?\{\d?\}\S*|φ\(.*\)|V|W|the network"
_SIMPLE_SENTENCE = re.compile(rf"({_ONE_THING}) (?P<verb>{'|'.join(_OPPOSITES)}) ")


def show_value(value: Any) -> str:
    """A value from the evaluator. Nodes count from 1, as in the paper.

    >>> from fractions import Fraction
    >>> show_value(frozenset({2, 0})), show_value((Fraction(1, 2), Fraction(-1)))
    ('{1, 3}', '(1/2, −1)')
    """
    if isinstance(value, frozenset):
        return "{" + ", ".join(map(show_value, sorted(value))) + "}" if value else "∅"
    if isinstance(value, tuple):
        return "(" + ", ".join(map(show_value, value)) + ")"
    if isinstance(value, int):
        return str(value + 1)
    return (f"{value:.6g}" if isinstance(value, float) else str(value)).replace("-", "−")


def unused(name: str, taken: Iterable[str], mark: str = "′") -> str:
    names = set(taken)
    while name in names:
        name += mark
    return name


class Notation:
    """Shows terms. `known` may give the text of a part, such as its value on some case."""

    def __init__(
        self, taken: Iterable[str], known: Callable[[Term, Names], str | None] | None = None
    ) -> None:
        self._taken, self._known = tuple(taken), known

    def __call__(self, term: Term, names: Names = ()) -> str:
        if self._known and (text := self._known(term, names)):
            return text
        args = term.args
        show = lambda part: self(part, names)
        tight = lambda part: self._tight(part, names)
        other = "" if term.network is MAIN or term.op == "call" else f"; {show(term.network)}"
        match term.op:
            case "number" | "node":
                return show_value(term.data)
            case "network":
                return "W"
            case "variable":
                return str(term.data[1])
            case "bound":
                return names[term.data[1]]
            case "add":
                return " + ".join(map(show, args)).replace("+ −", "− ")
            case "scale":
                return ("−" if term.data == -1 else f"{show_value(term.data)}·") + tight(args[0])
            case "if":
                return "({1} if {0}, else {2})".format(*map(show, args))
            case "blend":
                return "({0}·{1} + (1 − {0})·{2})".format(*map(tight, args))
            case "at":
                return "{}[{}]".format(*map(tight, args))
            case "mass":
                return f"w({show(args[0])}, {show(args[1])}{other})"
            case "med":
                return f"Med({show(args[0])}{other})[{show(args[1])}]"
            case "largest":
                return self._extreme("max", args, names)
            case "call" if args[0].data == ("_smallest", "min({}, {})"):
                return self._extreme("min", args[1:], names)
            case "size":
                return (
                    "n" if show(args[0]) == "V" and "n" not in self._taken else f"#{tight(args[0])}"
                )
            case "decayed":
                rate = {1: "−", -1: ""}.get(term.data, f"{show_value(-term.data)}·")
                return f"{tight(args[0])}·e^({rate}{tight(args[1])})"
            case "orbit":
                return f"{show(args[1])}^{tight(args[2])}({show(args[0])})"
            case "flow":
                return self._flow(term, names)
            case "call":
                return self._call(term, names, args[0].data[1])
            case "set" | "vector" | "map" | "limsup" | "choice":
                return self._abstraction(term, names)
        return self._formula(term, names, truth=True)

    def _extreme(self, word: str, args: tuple[Term, ...], names: Names) -> str:
        x, among = args
        nodes = "" if among is EVERYONE.term else f" on {self(among, names)}"
        return f"{word}({self(x, names)}{nodes})"

    def _call(self, call: Term, names: Names, wording: str) -> str:
        """The networks other than W come last, and the wording has no place for them."""
        others = [self(arg, names) for arg in call.args[1:] if arg.sort is NETWORK]
        if len(others) == 1 and re.search(r"\bW\b", wording):
            wording = re.sub(r"\bW\b", others.pop(), wording)
        text = wording.format(*(self(arg, names) for arg in call.args[1:]))
        return f"{text} (in {', '.join(others)})" if others else text

    def _tight(self, term: Term, names: Names) -> str:
        text = self(term, names)
        inner = term.args[0] if term.op == "not" else term
        compound = inner.op in ("add", "and", "or", "forall") and inner.args
        return f"({text})" if compound or (term.op == "vector" and text[0] != "(") else text

    def _fresh(self, binder: Term, names: Names) -> str:
        return unused(binder.data[1] or "j", (*names, *self._taken))

    def _formula(self, term: Term, names: Names, *, truth: bool) -> str:
        args = term.args
        if term.op == "not":
            return self._formula(args[0], names, truth=not truth)
        if term.op in _SIGNS:
            left, right, sign = args[0], args[1], _SIGNS[term.op]
            if not truth and sign == "=":
                sign = "≠"
            elif not truth:
                left, right, sign = right, left, "≤" if sign == "<" else "<"
            if left.op == "number":
                left, right, sign = right, left, _MIRRORED[sign]
            return f"{self(left, names)} {sign} {self(right, names)}"
        if term.op == "in":
            return f"{self(args[1], names)} {'∈' if truth else '∉'} {self(args[0], names)}"
        if term.op == "forall":
            name = self._fresh(term, names)
            kind = {SET: " ⊆ V", VECTOR: " ∈ ℝⁿ", REAL: " ∈ ℝ"}.get(term.data[0], "")
            inner, body = (name, *names), args[0]
            if body.op == "or" and len(body.args) == 2 and _is_guard(body.args[0], term):
                guard, body = body.args
                if term.data[0] is TIME:
                    name = f"{name} ≥ {self(guard.args[0].args[0], inner)}"
                elif term.data[0] is STEP:
                    name = self(guard.args[0], inner)
                else:
                    name = self._formula(guard, inner, truth=False)
            return f"{'∀' if truth else '∃'}{name}{kind}: {self._formula(body, inner, truth=truth)}"
        if term.op == "whole":
            return f"{self(args[0], names)} {'∈' if truth else '∉'} ℕ"
        if term.op == "reachable":
            x, y, *other = (self(arg, names) for arg in args)
            return " in ".join([f"{y} is{'' if truth else ' not'} reachable from {x}", *other])
        if term.op not in ("and", "or"):
            wording = args[0].data[1] if term.op == "call" else term.op.replace("_", " ")
            return self._call(term, names, wording if truth else _negated(wording))
        if not args:
            return "true" if (term.op == "and") == truth else "false"
        part = lambda p, value: self._operand(p, names, truth=value)
        if term.op == "and" and truth and (sides := _equivalent(*args)):
            return " ⇔ ".join(part(side, True) for side in sides)
        if term.op == "or" and truth and len(args) == 2 and args[0].op == "not":
            return f"{part(args[0], False)} ⇒ {part(args[1], True)}"
        word = " and " if (term.op == "and") == truth else " or "
        return word.join(part(arg, truth) for arg in args)

    def _operand(self, term: Term, names: Names, *, truth: bool) -> str:
        text = self._formula(term, names, truth=truth)
        inner = term.args[0] if term.op == "not" else term
        return f"({text})" if inner.op in ("and", "or", "forall") and inner.args else text

    def _abstraction(self, term: Term, names: Names) -> str:
        name, body = self._fresh(term, names), term.args[0]
        text = self(body, (name, *names))
        if term.op == "limsup":
            return f"limsup({name}→∞) {text}"
        if term.op == "map":
            return f"({name} ↦ {text})"
        if term.op == "choice":
            return f"(some {name}: {text})"
        if term.op == "vector":
            entrywise = text.replace(f"[{name}]", "")
            return f"({text} for each {name})" if _mentions(entrywise, name) else entrywise
        if text == "true":
            return "V"
        if body.op == "same" and body.args[0] is bound(NODE, 0):
            return "{" + self(body.args[1], (name, *names)) + "}"
        if text.startswith(f"{name} ∉ ") and body.op == "not" and body.args[0].op == "in":
            outside = text.removeprefix(f"{name} ∉ ")
            return f"{{{name} : {text}}}" if _mentions(outside, name) else f"(V ∖ {outside})"
        return f"{{{name} : {text}}}"

    def _flow(self, term: Term, names: Names) -> str:
        start, strengths, target, time, *other = (self(arg, names) for arg in term.args)
        variant = [word for word in term.data if word in ("printed", "average")]
        pinned = [] if strengths == "0" else [strengths, target]
        details = ", ".join(pinned + variant + other)
        return f"φ({time}, {start}{'; ' + details if details else ''})"


def _negated(wording: str) -> str:
    """
    >>> [_negated(w) for w in ("{} is cohesive", "no link leaves {}", "some node of {} is pinned")]
    ['{} is not cohesive', 'some link leaves {}', 'not (some node of {} is pinned)']
    """
    if not re.search(r" (and|or|if|unless|but) ", wording):
        if wording.startswith("no "):
            return "some " + wording.removeprefix("no ")
        if found := _SIMPLE_SENTENCE.match(wording):
            return f"{found[1]} {_OPPOSITES[found['verb']]} {wording[found.end() :]}"
    return f"not ({wording})"


def _equivalent(first: Term, *others: Term) -> tuple[Term, Term] | None:
    """The two sides, if these are the halves of an `iff`."""
    if first.op != "or" or len(first.args) != 2 or len(others) != 1:
        return None
    left, right = make("not", first.args[0]), first.args[1]
    return (left, right) if others[0] is make("or", make("not", right), left) else None


def _is_guard(term: Term, binder: Term) -> bool:
    """Whether `term` only says that the bound variable is outside its range."""
    inner, own = term.args[0] if term.op == "not" else term, bound(binder.data[0], 0)
    if binder.data[0] is TIME:
        return term.op == "not" and inner.op == "<=" and inner.args[1] is own
    if binder.data[0] is STEP:
        return term.op == "not" and "whole" in (part.op for part in (inner, *inner.args[:1]))
    return inner.op == "in" and inner.args[1] is own


def _mentions(text: str, name: str) -> bool:
    return name in "".join(c if c.isalnum() or c in "′_" else " " for c in text).split()


def show(term: Term) -> str:
    return Notation(v.data[1] for v in free_variables(term))(term)


def show_statement(statement: Statement) -> dict[str, Any]:
    """The parameters, named hypotheses and conclusion as text, and what its symbols stand for."""
    notation = Notation(statement.parameters)
    where = [*map(_convention, parts(plain(statement.formula)))]
    if statement.nodes_named > 1:
        where.append(f"the network has at least {statement.nodes_named} nodes")
    return {
        "parameters": dict(statement.parameters),
        "hypotheses": {name: notation(term) for name, term in statement.hypotheses.items()},
        "conclusion": notation(statement.conclusion),
        "where": list(dict.fromkeys(filter(None, where))),
    }


def _convention(term: Term) -> str | None:
    """What a reader could not tell from the symbol alone."""
    if term.op == "largest" and term.args[1] is not plain(EVERYONE.term):
        return "max and min over no nodes are 0"
    if term.op == "limsup":
        return (
            "a limit is the limit superior, so writing one does not say that it exists; "
            "an infinite one counts as some real number"
        )
    if term.op != "flow":
        return None
    form, rule = term.data
    pull = "Med(x)[i]" if rule == "median" else "(Wx)[i]"
    marks = "".join(f", {word}" for word in term.data if word in ("printed", "average"))
    if term.args[1] is plain(UNPINNED.term):
        return f"φ(t, x{marks.replace(',', ';', 1)}) solves ẋ[i] = {pull} − x[i]"
    rest, which = (
        (f"({pull} − x[i])", "as printed")
        if form == "printed"
        else (f"{pull} − x[i]", "with its bracket moved")
    )
    return f"φ(t, x; γ, u{marks}) solves equation (2) {which}: ẋ[i] = γ[i]·u[i] + (1 − γ[i])·{rest}"
