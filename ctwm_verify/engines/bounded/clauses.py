"""A query under construction, and connectives that fold constants as they write SMT-LIB."""

from collections.abc import Sequence
from itertools import pairwise

from ctwm_verify.kernel.smtlib import apply

HALF = "(/ 1.0 2.0)"


class Clauses:
    def __init__(self) -> None:
        self.lines: list[str] = []
        self._names: dict[str, str] = {}

    def unknown(self, sort: str, name: str = "") -> str:
        name = name or f"v{len(self.lines)}"
        self.lines.append(f"(declare-const {name} {sort})")
        return name

    def named(self, sort: str, text: str) -> str:
        """A short name for a compound expression; the same one each time."""
        if not text.startswith("("):
            return text
        if text not in self._names:
            self._names[text] = f"t{len(self.lines)}"
            self.lines.append(f"(define-fun {self._names[text]} () {sort} {text})")
        return self._names[text]

    def require(self, *alternatives: str) -> None:
        """Assert that at least one of these holds."""
        if (text := either(alternatives)) != "true":
            self.lines.append(f"(assert {text})")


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
