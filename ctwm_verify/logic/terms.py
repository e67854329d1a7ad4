"""The syntax tree that every engine reads. Part of the trusted core.

A bound variable is a de Bruijn index: 0 names the nearest enclosing binder. Equal trees are one
object, so `is` compares them. The network W is implicit. An operation that reads another network
on the same nodes takes it as one more argument, the last.
"""

from collections.abc import Callable, Iterator, Mapping
from enum import StrEnum
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from typing import Any
from weakref import WeakValueDictionary


class Sort(StrEnum):
    TRUTH = "truth"
    REAL = "real"
    TIME = "time"  # a real number that serves as a time
    STEP = "step"  # a real number that counts steps; a quantifier says that it is `whole`
    NODE = "node"
    SET = "set"
    VECTOR = "vector"
    MAP = "map"  # from vectors to vectors
    NETWORK = "network"

    @cached_property
    def base(self) -> "Sort":
        return Sort.REAL if self in (Sort.TIME, Sort.STEP) else self


TRUTH, REAL, TIME, STEP, NODE, SET, VECTOR, MAP, NETWORK = Sort

SIGNATURES: dict[str, tuple[tuple[Sort, ...] | Sort, Sort]] = {
    # operation: (the sorts of its arguments, or one sort for any number of them; its own sort)
    "number": ((), REAL),
    "node": ((), NODE),  # at the position in `data`, from 0; the last node if there are too few
    "network": ((), NETWORK),  # W
    "add": (REAL, REAL),
    "scale": ((REAL,), REAL),  # by the fraction in `data`
    "if": ((TRUTH, REAL, REAL), REAL),
    "blend": ((REAL, REAL, REAL), REAL),  # γ, a, b ↦ γa + (1 − γ)b
    "at": ((VECTOR, NODE), REAL),
    "mass": ((NODE, SET), REAL),
    "med": ((VECTOR, NODE), REAL),
    "largest": ((VECTOR, SET), REAL),  # 0 on the empty set
    "size": ((SET,), REAL),
    "decayed": ((REAL, REAL), REAL),  # a, t ↦ a·exp(−rate·t), for the rate in `data`
    "and": (TRUTH, TRUTH),
    "or": (TRUTH, TRUTH),
    "not": ((TRUTH,), TRUTH),
    "<": ((REAL, REAL), TRUTH),
    "<=": ((REAL, REAL), TRUTH),
    "=": ((REAL, REAL), TRUTH),
    "same": ((NODE, NODE), TRUTH),
    "in": ((SET, NODE), TRUTH),
    "whole": ((REAL,), TRUTH),  # it is one of 0, 1, 2, ...
    "reachable": ((VECTOR, VECTOR), TRUTH),  # by none or more updates xᵢ ← Medᵢ(x)
    "forall": ((TRUTH,), TRUTH),
    "set": ((TRUTH,), SET),
    "vector": ((REAL,), VECTOR),
    "map": ((VECTOR,), MAP),
    "orbit": ((VECTOR, MAP, REAL), VECTOR),  # x, f, t ↦ f applied max(0, ⌊t⌋) times to x
    "flow": ((VECTOR, VECTOR, VECTOR, REAL), VECTOR),  # start, strengths, targets, time
    "limsup": ((REAL,), REAL),  # as t → ∞; some unspecified number where that is infinite
    "well_posed": ((VECTOR,), TRUTH),  # the free system has exactly one solution from this start
    "consensus_is_null": ((), TRUTH),  # the starts that end in consensus have measure zero
}
BINDERS = frozenset({"forall", "choice", "set", "vector", "map", "limsup"})  # data: (sort, name)
TEMPORAL = frozenset({"flow", "decayed", "limsup", "well_posed", "consensus_is_null"})
NETWORKED = frozenset({"mass", "med", "reachable", "flow", "well_posed", "consensus_is_null"})


class Term:
    """An immutable node of the tree. Build one with `make`.

    Besides `SIGNATURES` there are "variable" and "bound" (data: sort, and name or index),
    "choice" (some value that satisfies its body, if any does), and "call", which applies a
    "definition" (body, *parameters) to arguments, so that a reader sees its name.
    """

    __slots__ = ("__weakref__", "args", "data", "loose", "op", "sort", "temporal")

    def __init__(self, op: str, args: tuple["Term", ...], data: Any) -> None:
        self.op, self.args, self.data = op, args, data
        self.sort: Sort = _checked_sort(op, args, data)
        loose = 1 << data[1] if op == "bound" else 0
        temporal = op in TEMPORAL or (op == "bound" and self.sort in (TIME, STEP))
        temporal |= op == "orbit" and args[2].op != "number"
        temporal |= op == "forall" and data[0] in (TIME, STEP)
        for arg in args:
            loose |= arg.loose
            temporal |= arg.temporal
        self.loose: int = loose >> (op in BINDERS)  # bit k: index k is bound outside this term
        self.temporal: bool = temporal  # whether it speaks of time, or of any number of steps

    @property
    def network(self) -> "Term":
        """The network that one of the `NETWORKED` operations reads."""
        return self.args[-1] if self.args and self.args[-1].sort is NETWORK else MAIN

    @property
    def operands(self) -> tuple["Term", ...]:
        """Its other arguments."""
        return self.args if self.network is MAIN else self.args[:-1]

    def __reduce__(self) -> tuple[Any, ...]:
        return _intern, (self.op, self.args, self.data)


def _checked_sort(op: str, args: tuple[Term, ...], data: Any) -> Sort:
    if op in ("variable", "bound", "choice"):
        wanted, sort = (TRUTH,) * (op == "choice"), data[0]
    elif op == "definition":
        return args[0].sort
    elif op == "call":
        wanted, sort = tuple(part.sort.base for part in args[0].args), args[0].sort
    else:
        declared, sort = SIGNATURES[op]
        wanted = (declared,) * len(args) if isinstance(declared, Sort) else declared
        wanted += (NETWORK,) * (op in NETWORKED and len(args) > len(wanted))
    if wanted != tuple([arg.sort.base for arg in args]):
        raise TypeError(f"{op} takes ({', '.join(wanted)})")
    return sort


_TERMS: WeakValueDictionary[tuple[Any, ...], Term] = WeakValueDictionary()


def _intern(op: str, args: tuple[Term, ...], data: Any) -> Term:
    key = (op, args, data)
    term = _TERMS.get(key)
    if term is None:
        term = _TERMS[key] = Term(op, args, data)
    return term


MAIN = _intern("network", (), None)


def make(op: str, *args: Term, data: Any = None) -> Term:
    """Build a term, applying the few identities that keep equal things looking equal."""
    first = args[0] if args else None
    if first is None:
        return _intern(op, args, data)
    if args[-1] is MAIN and op in NETWORKED:
        return make(op, *args[:-1], data=data)
    if op == "flow" and args[2].sort.base is REAL:  # one target for all
        args = (*args[:2], make("vector", _lifted(args[2], 1), data=(NODE, "")), *args[3:])
    if op == "not" and first.op == "not":
        return first.args[0]
    if op in ("and", "or", "add") and len(args) == 1:
        return first
    if op in ("at", "in") and first.op in ("vector", "set"):
        return instantiate(first, args[1])
    if op == "scale":
        if first.op == "number":
            return number(data * first.data)
        if first.op == "scale":
            return make("scale", *first.args, data=data * first.data)
        if data == 1:
            return first
    if op == "blend" and first.op == "number":
        parts = zip((first.data, 1 - first.data), args[1:], strict=True)
        return make("add", *(make("scale", arg, data=share) for share, arg in parts if share))
    if op in ("vector", "set") and first.op in ("at", "in"):
        whole, index = first.args
        if index is bound(NODE, 0) and not whole.loose:
            return whole
    return _intern(op, args, data)


def number(value: int | Fraction) -> Term:
    return _intern("number", (), Fraction(value))


def variable(sort: Sort, name: str) -> Term:
    return _intern("variable", (), (sort, name))


@cache
def bound(sort: Sort, index: int) -> Term:
    return _intern("bound", (), (sort, index))


Rule = Callable[[Term, int], Term | None]


def rewrite(term: Term, rule: Rule) -> Term:
    """Rebuild from the top. `rule(part, binders above it)` replaces a part, or returns None."""
    return _rewritten(term, 0, rule, {})


def _rewritten(part: Term, depth: int, rule: Rule, done: dict[tuple[Term, int], Term]) -> Term:
    if (result := rule(part, depth)) is not None:
        return result
    if not part.args or part.op == "definition":
        return part
    if (result := done.get((part, depth))) is None:
        inner = depth + (part.op in BINDERS)
        args = tuple([_rewritten(arg, inner, rule, done) for arg in part.args])
        result = part if args == part.args else make(part.op, *args, data=part.data)
        done[part, depth] = result
    return result


def _lifted(term: Term, by: int) -> Term:
    """The same term, placed under `by` more binders."""

    def rule(part: Term, depth: int) -> Term | None:
        if not part.loose >> depth:
            return part
        return bound(part.sort, part.data[1] + by) if part.op == "bound" else None

    return rewrite(term, rule) if by and term.loose else term


@lru_cache(maxsize=1 << 16)
def instantiate(binder: Term, value: Term) -> Term:
    """The body of `binder`, with `value` for its variable."""
    if binder.data[0].base is not value.sort.base:
        raise TypeError(f"expected a {binder.data[0]}, not a {value.sort}")

    def rule(part: Term, depth: int) -> Term | None:
        if not part.loose >> depth:
            return part
        if part.op != "bound":
            return None
        index = part.data[1]
        return _lifted(value, depth) if index == depth else bound(part.sort, index - 1)

    return rewrite(binder.args[0], rule)


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    """Replace free variables, all at once."""
    if any(old.sort.base is not new.sort.base for old, new in values.items()):
        raise TypeError("a variable and its value have different sorts")
    return rewrite(term, lambda part, depth: values.get(part) and _lifted(values[part], depth))


def bind(op: str, free: Term, body: Term, name: str = "") -> Term:
    """Put `body`, which has no loose index, under a binder for the variable `free`."""
    return make(op, substitute(body, {free: bound(free.sort, 0)}), data=(free.sort, name))


@lru_cache(maxsize=1 << 14)
def unfold(call: Term) -> Term:
    """The meaning of one use of a definition."""
    body, *parameters = call.args[0].args
    return substitute(body, dict(zip(parameters, call.args[1:], strict=True)))


@lru_cache(maxsize=1 << 16)
def plain(term: Term) -> Term:
    """The term with every definition unfolded and the names of bound variables erased."""
    if term.op == "call":
        return plain(unfold(term))
    data = (term.data[0], "") if term.op in BINDERS else term.data
    return make(term.op, *map(plain, term.args), data=data)


def on(network: Term, term: Term) -> Term:
    """What a plain term says of W, said of another network."""

    def rule(part: Term, depth: int) -> Term | None:
        if part.op not in NETWORKED or part.network is not MAIN:
            return None
        return make(part.op, *(on(network, arg) for arg in part.args), network, data=part.data)

    return term if network is MAIN else rewrite(term, rule)


def parts(*terms: Term) -> Iterator[Term]:
    """Every distinct subterm, children before parents."""
    return iter(_gathered(terms, {}))


def _gathered(terms: tuple[Term, ...], found: dict[Term, None]) -> dict[Term, None]:
    for term in terms:
        if term not in found:
            _gathered(term.args, found)[term] = None
    return found


def free_variables(term: Term) -> list[Term]:
    found: dict[Term, None] = {}
    rewrite(term, lambda part, _: found.setdefault(part) if part.op == "variable" else None)
    return list(found)
