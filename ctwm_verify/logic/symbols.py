"""The objects that a claim computes with. Python's operators on them build terms."""

import inspect
from collections.abc import Callable
from fractions import Fraction
from itertools import count
from numbers import Rational
from typing import Any, ClassVar, NoReturn, Self

from ctwm_verify.logic.terms import (
    MAIN,
    MAP,
    NETWORK,
    NODE,
    REAL,
    SET,
    STEP,
    TIME,
    TRUTH,
    VECTOR,
    Sort,
    Term,
    bind,
    make,
    number,
    variable,
)


class StatementError(TypeError):
    """A mistake in how a claim is written. The loader adds the file and the line."""


class Unasked:
    """What stands for all cases at once. Python may not ask whether it is true."""

    def __bool__(self) -> NoReturn:
        raise StatementError(
            "this has no truth value until a case is chosen, so `and`, `or`, `not`, `if`, "
            "`a < b < c`, `max` and `min` do not work on it. To state two things, write "
            "(first) & (second), for conditions and for given(...).then(...) alike; there are "
            "also `|`, `~`, implies(p, q), if_else(p, a, b), maximum(a, b) and minimum(a, b)"
        )


class Incomparable(Unasked):
    """What is no term, so that `==` could only compare the Python objects."""

    def __eq__(self, other: object) -> NoReturn:
        raise StatementError(
            f"`==` and `!=` do not work on {_described(self)}; use iff(p, q) on conditions, and "
            "always(lambda t: path(t) == other(t)) on trajectories"
        )

    __hash__ = object.__hash__


class Symbol(Unasked):
    sort: ClassVar[Sort]
    described: ClassVar[str]
    __array_ufunc__ = None  # NumPy's scalars then leave `scalar * symbol` to us

    def __init__(self, term: Term) -> None:
        self.term = term

    @classmethod
    def of(cls, value: object) -> Self:
        """`value` as this kind of symbol, or an error that says what it is instead."""
        if isinstance(value, Symbol) and value.sort.base is cls.sort.base:
            return cls(value.term)
        raise StatementError(f"expected {cls.described}, but got {_described(value)}")

    def __iter__(self) -> NoReturn:
        raise StatementError(
            "the number of nodes is not fixed, so they cannot be looped over; "
            "use forall, exists, size, mass, largest or smallest"
        )

    __len__ = __iter__

    def __eq__(self, other: object) -> "Formula":  # type: ignore[override]
        raise StatementError(f"{self.described} cannot be compared")

    def __ne__(self, other: object) -> "Formula":  # type: ignore[override]
        return ~(self == other)


def _described(value: object) -> str:
    if isinstance(value, Unasked):
        return getattr(value, "described", f"a {type(value).__name__.lower()}")
    return "None (is a `return` missing?)" if value is None else repr(value)


class Formula(Symbol):
    """A condition. Combine conditions with `&`, `|` and `~`."""

    sort, described = TRUTH, "a condition"

    def __and__(self, other: "Formula") -> "Formula":
        return NotImplemented if hasattr(other, "conclusion") else _connect("and", self, other)

    def __or__(self, other: "Formula") -> "Formula":
        return _connect("or", self, other)

    def __invert__(self) -> "Formula":
        return Formula(make("not", self.term))

    def __eq__(self, other: object) -> "Formula":  # type: ignore[override]
        raise StatementError("use iff(p, q) to say that two conditions are equivalent")


def _connect(op: str, *operands: Formula) -> Formula:
    terms = [Formula.of(operand).term for operand in operands]
    return Formula(make(op, *(part for t in terms for part in (t.args if t.op == op else (t,)))))


def _is_rounded(value: Fraction) -> bool:
    """Whether it is a plain fraction that went through a float, as Fraction(1 / 3) has."""
    if value.denominator.bit_count() > 1 or not 2**40 < abs(value.numerator) < 2**53:
        return False
    meant = value.limit_denominator(10**6)
    return meant != value and float(meant) == value


class Real(Symbol):
    """A real number. It may be added, compared, and multiplied by a constant fraction."""

    sort, described = REAL, "a number"

    @classmethod
    def of(cls, value: object) -> Self:
        if isinstance(value, Rational) and not isinstance(value, bool):
            exact = Fraction(int(value.numerator), int(value.denominator))
            if not _is_rounded(exact):
                return cls(number(exact))
            value = float(exact)
        if isinstance(value, float):
            meant = Fraction(value).limit_denominator(10**6) if abs(value) < 1e300 else Fraction(1)
            raise StatementError(
                f"{value!r} is a float, and floats blur ties; "
                f"write Fraction({meant.numerator}, {meant.denominator})"
            )
        return super().of(value)

    def __add__(self, other: "Number") -> "Real":
        return Real(make("add", self.term, Real.of(other).term))

    def __mul__(self, other: "Number") -> "Real":
        left, right = self.term, Real.of(other).term
        if "number" not in (left.op, right.op):
            self._refuse_non_linear()
        factor, rest = (left, right) if left.op == "number" else (right, left)
        return Real(make("scale", rest, data=factor.data))

    def __truediv__(self, other: "Number") -> "Real":
        divisor = Real.of(other).term
        if divisor.op != "number":
            self._refuse_non_linear()
        if not divisor.data:
            raise StatementError("this divides by zero")
        return self * (1 / divisor.data)

    def __neg__(self) -> "Real":
        return self * -1

    def __sub__(self, other: "Number") -> "Real":
        return self + -Real.of(other)

    def __rsub__(self, other: "Number") -> "Real":
        return Real.of(other) - self

    def __abs__(self) -> "Real":
        return Real(make("call", _ABSOLUTE, self.term))

    def __lt__(self, other: "Number") -> Formula:
        return Formula(make("<", self.term, Real.of(other).term))

    def __le__(self, other: "Number") -> Formula:
        return Formula(make("<=", self.term, Real.of(other).term))

    def __gt__(self, other: "Number") -> Formula:
        return Real.of(other).__lt__(self)

    def __ge__(self, other: "Number") -> Formula:
        return Real.of(other).__le__(self)

    def __eq__(self, other: object) -> Formula:  # type: ignore[override]
        return Formula(make("=", self.term, Real.of(other).term))

    def _refuse_non_linear(self, *_: object) -> NoReturn:
        raise StatementError(
            "this term is non-linear; unknowns may be multiplied or divided only by constants"
        )

    def _refuse_connective(self, _: object) -> NoReturn:
        raise StatementError("`&` and `|` bind tighter than `<`; write (a < b) & (c < d)")

    __radd__, __rmul__ = __add__, __mul__
    __pow__ = __rpow__ = __rtruediv__ = __float__ = _refuse_non_linear
    __and__ = __rand__ = __or__ = __ror__ = _refuse_connective


Number = Real | int | Fraction

_A = Real(variable(REAL, "a"))
_ABSOLUTE = make(
    "definition", make("if", (_A < 0).term, (-_A).term, _A.term), _A.term, data=("absolute", "|{}|")
)


class Time(Real):
    """A time, t ≥ 0."""

    sort = TIME


class Step(Real):
    """A whole number of steps: 0, 1, 2, ..."""

    sort = STEP


class Node(Symbol):
    """One node of the network."""

    sort = NODE
    described = "a node (a Node parameter, the variable of forall or exists, or node(1))"

    def __eq__(self, other: object) -> Formula:  # type: ignore[override]
        return Formula(make("same", self.term, Node.of(other).term))


class Nodes(Symbol):
    """A set of nodes, possibly empty. It has `|`, `&`, `-`, `~`, `<=` and `<`, as sets do."""

    sort, described = SET, "a set of nodes"

    def has(self, node: Node) -> Formula:
        return Formula(make("in", self.term, Node.of(node).term))

    def __contains__(self, node: object) -> NoReturn:
        raise StatementError("`in` does not work on symbolic sets; write S.has(j)")

    def __or__(self, other: "Nodes") -> "Nodes":
        return Nodes(binder("set", Node, lambda j: self.has(j) | Nodes.of(other).has(j)))

    def __and__(self, other: "Nodes") -> "Nodes":
        return Nodes(binder("set", Node, lambda j: self.has(j) & Nodes.of(other).has(j)))

    def __invert__(self) -> "Nodes":
        return Nodes(binder("set", Node, lambda j: ~self.has(j)))

    def __sub__(self, other: "Nodes") -> "Nodes":
        return self & ~Nodes.of(other)

    def __le__(self, other: "Nodes") -> Formula:
        return Formula(make("call", _SUBSET, self.term, Nodes.of(other).term))

    def __lt__(self, other: "Nodes") -> Formula:
        return (self <= other) & ~(other <= self)

    def __eq__(self, other: object) -> Formula:  # type: ignore[override]
        return (self <= Nodes.of(other)) & (Nodes.of(other) <= self)


class Opinions(Symbol):
    """One number per node. `x[j]` is an entry; arithmetic and comparisons go entry by entry.

    A comparison must hold for every entry, but `x != y` denies `x == y`: some entry differs.
    """

    sort, described = VECTOR, "opinions"

    def __getitem__(self, node: Node) -> Real:
        return Real(make("at", self.term, Node.of(node).term))

    def __add__(self, other: "Opinions | Number") -> "Opinions":
        return Opinions(binder("vector", Node, lambda j: self[j] + entry(other, j)))

    def __sub__(self, other: "Opinions | Number") -> "Opinions":
        return Opinions(binder("vector", Node, lambda j: self[j] - entry(other, j)))

    def __mul__(self, factor: Number) -> "Opinions":
        return Opinions(binder("vector", Node, lambda j: self[j] * entry(factor, j)))

    def __truediv__(self, divisor: Number) -> "Opinions":
        return Opinions(binder("vector", Node, lambda j: self[j] / entry(divisor, j)))

    def __neg__(self) -> "Opinions":
        return self * -1

    def __rsub__(self, other: Number) -> "Opinions":
        return -self + other

    def __abs__(self) -> "Opinions":
        return Opinions(binder("vector", Node, lambda j: abs(self[j])))

    def __le__(self, other: "Opinions | Number") -> Formula:
        return Formula(binder("forall", Node, lambda j: self[j] <= entry(other, j)))

    def __ge__(self, other: "Opinions | Number") -> Formula:
        return Formula(binder("forall", Node, lambda j: self[j] >= entry(other, j)))

    def __eq__(self, other: object) -> Formula:  # type: ignore[override]
        return Formula(binder("forall", Node, lambda j: self[j] == entry(other, j)))

    def __lt__(self, other: "Opinions | Number") -> Formula:
        return Formula(binder("forall", Node, lambda j: self[j] < entry(other, j)))

    def __gt__(self, other: "Opinions | Number") -> Formula:
        return Formula(binder("forall", Node, lambda j: self[j] > entry(other, j)))

    __radd__, __rmul__ = __add__, __mul__


class Strengths(Opinions):
    """The pinning strengths, 0 ≤ γⱼ ≤ 1. A node is pinned when its strength is positive."""


def entry(value: object, node: Node) -> Real:
    """An entry of a vector; a number stands for the constant vector."""
    return value[node] if isinstance(value, Opinions) else Real.of(value)


class Map(Symbol):
    """A function from opinions to opinions."""

    sort, described = MAP, "a function of opinions"


class Weights(Symbol):
    """The influence matrix: any row-stochastic W, of any size. `W[i, j]` is one weight."""

    sort, described = NETWORK, "the claim's weights"

    def __init__(self, term: Term = MAIN) -> None:
        super().__init__(term)

    def __getitem__(self, link: tuple[Node, Node]) -> Real:
        if not isinstance(link, tuple) or len(link) != 2:
            raise StatementError("a weight is written W[i, j]")
        i, j = map(Node.of, link)
        return Real(make("mass", i.term, binder("set", Node, lambda k: k == j), self.term))

    def __eq__(self, other: object) -> Formula:  # type: ignore[override]
        V = Weights.of(other)
        same_row = lambda i: Formula(binder("forall", Node, lambda j: self[i, j] == V[i, j]))
        return Formula(binder("forall", Node, same_row))


_fresh = count()


def fresh(sort: Sort) -> Term:
    """A variable that no other term mentions."""
    return variable(sort, f"#{next(_fresh)}")


def binder(op: str, kind: type[Symbol], body: Callable[[Any], object], name: str = "") -> Term:
    """Turn a Python function of one symbol into a term with a bound variable."""
    free = fresh(kind.sort)
    result: Any = {"vector": Real, "limsup": Real, "map": Opinions}.get(op, Formula)
    return bind(op, free, result.of(body(kind(free))).term, name or argument_names(body)[0])


def argument_names(function: Callable[..., object]) -> list[str]:
    if not callable(function):
        raise StatementError(f"expected `lambda j: ...`, but got {_described(function)}")
    parameters = inspect.signature(function).parameters.values()
    if not (names := [p.name for p in parameters if p.default is p.empty]):
        raise StatementError("the function must take a variable, as in `lambda j: ...`")
    return names


_S, _T = Nodes(variable(SET, "S")), Nodes(variable(SET, "T"))
_SUBSET = make(
    "definition",
    binder("forall", Node, lambda j: ~_S.has(j) | _T.has(j)),
    _S.term,
    _T.term,
    data=("subset", "{} ⊆ {}"),
)
