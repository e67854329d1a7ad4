"""A query under construction, and connectives that fold constants as they write SMT-LIB."""

from collections import ChainMap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import Any, TypeVar

from ctwm_verify.kernel.smtlib import apply

HALF = "(/ 1.0 2.0)"
T = TypeVar("T")


class Unencodable(Exception):
    """No linear query of a reasonable size says this."""


@dataclass
class _Scope:
    unknowns: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)


class Clauses:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self.memo: ChainMap[Any, Any] = ChainMap()  # what has been written, in the open scopes
        self._scopes: list[_Scope] = []
        self._serial = count()

    @property
    def is_quantified(self) -> bool:
        return bool(self._scopes)

    def once(self, key: Any, write: Callable[[], T]) -> T:
        for known in self.memo.maps:
            if key in known:
                return known[key]  # type: ignore[no-any-return]
        value = self.memo[key] = write()
        return value

    def unknown(self, sort: str) -> str:
        name = f"v{next(self._serial)}"
        if self._scopes:
            self._scopes[-1].unknowns.append(f"({name} {sort})")
        else:
            self.lines.append(f"(declare-const {name} {sort})")
        return name

    def named(self, sort: str, text: str) -> str:
        """A short name for a compound expression; the same one each time."""
        return self.once(text, lambda: self._define(sort, text)) if text[0] == "(" else text

    def _define(self, sort: str, text: str) -> str:
        name = f"t{next(self._serial)}"
        if self._scopes:
            self._scopes[-1].names.append(f"(let (({name} {text})) ")
        else:
            self.lines.append(f"(define-fun {name} () {sort} {text})")
        return name

    def require(self, *alternatives: str) -> None:
        """Assert that at least one of these holds."""
        if (text := either(alternatives)) == "true":
            return
        if self._scopes:
            self._scopes[-1].conditions.append(text)
        else:
            self.lines.append(f"(assert {text})")

    def for_all(self, write: Callable[[], str]) -> str:
        """That a formula holds for all values of the unknowns that `write` makes for it.

        What it requires must only define some of those unknowns in terms of the others.
        """
        self._scopes.append(scope := _Scope())
        self.memo = self.memo.new_child()
        body = write()
        self.memo = self.memo.parents
        self._scopes.pop()
        inside = "".join(scope.names) + f"(=> {each(scope.conditions)} {body})"
        return f"(forall ({' '.join(scope.unknowns)}) {inside}{')' * len(scope.names)})"


def negation(text: str) -> str:
    return {"true": "false", "false": "true"}.get(text, f"(not {text})")


def each(texts: Sequence[str]) -> str:
    return "false" if "false" in texts else apply("and", [t for t in texts if t != "true"])


def either(texts: Sequence[str]) -> str:
    return "true" if "true" in texts else apply("or", [t for t in texts if t != "false"])


def choose(condition: str, then: str, otherwise: str) -> str:
    decided = {"true": then, "false": otherwise}
    return decided.get(condition, f"(ite {condition} {then} {otherwise})")


def in_order(values: Sequence[str]) -> str:
    return each([f"(<= {a} {b})" for a, b in pairwise(values)])
