"""Certify that a case refutes a statement: a close look suggests where, and a replay decides."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ctwm_verify.engines.trajectories.floats import Blurred
from ctwm_verify.engines.trajectories.glance import CLOSE, Glance
from ctwm_verify.engines.trajectories.replay import Replay
from ctwm_verify.logic.exact import Evaluator, Undecidable
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.terms import REAL, STEP, TIME, VECTOR, parts

CERTIFICATES = ("closed form", "error bound")
UNCLEAR = (Blurred, Undecidable, ArithmeticError)
"""What a first look raises when it cannot say."""

_MOST_HINTS = 6
_GRID = [Fraction(k, 64) for k in (1, 16, 64, 128, 256, 512)]


def refutation(case: Case, statement: Statement, certificate: str) -> Replay | None:
    """A replay that refutes the statement; by closed forms alone if the certificate says so."""
    for hints in _hints(case, statement, certificate):
        replay = Replay(case, hints, encloses=certificate == "error bound")
        if statement.size not in (None, len(case)) or (truth := replay.truth(statement.formula)):
            break
        if truth is False:
            return replay
    return None


def certificate_for(case: Case, statement: Statement) -> str | None:
    return next((kind for kind in CERTIFICATES if refutation(case, statement, kind)), None)


def _hints(case: Case, statement: Statement, certificate: str) -> Iterator[list[Any]]:
    terms = list(parts(statement.formula))
    sorts = {term.data[0] for term in terms if term.op == "forall" and term.temporal}
    if certificate == "closed form" or not sorts & {TIME, STEP, REAL, VECTOR}:
        yield []
    if sorts & {TIME, STEP, REAL, VECTOR}:
        hints = []
        with suppress(*UNCLEAR):
            hints = (glance := Glance(Evaluator(case), statement, CLOSE)).hints
            glance.margin(statement.formula)
        if hints or certificate == "error bound":
            yield list(dict.fromkeys(map(_plain, reversed(hints))))[:_MOST_HINTS]
    if TIME in sorts and certificate == "error bound":  # witnesses in format 1 failed on this grid
        marks = {Fraction(0), *(abs(term.data) for term in terms if term.op == "number")}
        named = (value for value in case.values.values() if isinstance(value, Fraction))
        yield sorted({*named, *marks, *(mark + t for mark in marks for t in _GRID)})


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(_plain(v.real + v.imag) for v in value)
    return Fraction(value).limit_denominator(10**8)
