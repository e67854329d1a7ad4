"""The text of a query, in SMT-LIB. It holds only generated names, never a user's text."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Literal

Answer = Literal["sat", "unsat", "unknown"]


def numeral(value: int | Fraction) -> str:
    """
    >>> numeral(Fraction(-1, 3))
    '(- (/ 1.0 3.0))'
    """
    if value < 0:
        return f"(- {numeral(-value)})"
    top, bottom = value.as_integer_ratio()
    return f"{top}.0" if bottom == 1 else f"(/ {top}.0 {bottom}.0)"


def apply(op: str, arguments: Sequence[str]) -> str:
    """An application, also of `and`, `or` and `+` to fewer than two arguments."""
    if op in ("and", "or", "+") and len(arguments) < 2:
        return arguments[0] if arguments else {"and": "true", "or": "false", "+": "0.0"}[op]
    return f"({op} {' '.join(arguments)})" if arguments else op


def query(logic: str, lines: Iterable[str]) -> str:
    return "\n".join([f"(set-logic {logic})", *lines, "(check-sat)", ""])
