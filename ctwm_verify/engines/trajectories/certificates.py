"""Certify that a case refutes a statement: a close look suggests where, and a replay decides."""

from contextlib import suppress
from fractions import Fraction
from typing import Any

from ctwm_verify.engines.trajectories.floats import Blurred
from ctwm_verify.engines.trajectories.glance import Glance
from ctwm_verify.engines.trajectories.replay import Replay
from ctwm_verify.logic.exact import Evaluator, Undecidable
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.terms import NODE, SET, TIME, parts, plain

CERTIFICATES = ("closed form", "error bound")
UNCLEAR = (Blurred, Undecidable, ArithmeticError, ValueError)
"""What a first look raises when it cannot say: the last two on overflow, or a singular matrix."""

_MOST_HINTS = 6
_GRID = [Fraction(k, 64) for k in (0, 1, 16, 64, 128, 256, 512)]


def refutation(case: Case, statement: Statement, certificate: str) -> Replay | None:
    """A replay that refutes the statement; by closed forms alone if the certificate says so."""
    truth, replay = settled(case, statement, certificate)
    return replay if truth is False else None


def replays(case: Case, statement: Statement, certificate: str) -> bool:
    """Whether a stored witness stands. Those of format 1 failed at some time on a fixed grid."""
    truth, replay = settled(case, statement, certificate)
    if truth is None:
        numbers = (term.data for term in parts(plain(statement.formula)) if term.op == "number")
        marks = {Fraction(0), *map(abs, numbers)}
        named = (value for value in case.values.values() if isinstance(value, Fraction))
        replay.hints = sorted({*named, *(mark + t for mark in marks for t in _GRID)})
        truth = replay.truth(statement.formula)
    return truth is False


def settled(case: Case, statement: Statement, certificate: str) -> tuple[bool | None, Replay]:
    """Whether the statement is sure to hold on the case, sure to fail, or neither (None)."""
    replay = Replay(case, encloses=certificate == "error bound")
    if statement.size not in (None, len(case)):
        return True, replay
    terms = parts(statement.formula)
    sorts = {t.data[0] for t in terms if t.op == "forall" and t.temporal} - {NODE, SET}
    if not (replay.encloses and sorts):
        truth = replay.truth(statement.formula)
        if truth is not None or sorts <= {TIME}:
            return truth, replay
    replay.hints = _hints(case, statement)
    return replay.truth(statement.formula), replay


def certificate_for(case: Case, statement: Statement) -> str | None:
    return next((kind for kind in CERTIFICATES if refutation(case, statement, kind)), None)


def _hints(case: Case, statement: Statement) -> list[Any]:
    """The last few values at which a first look saw a quantifier fail."""
    hints = []
    with suppress(*UNCLEAR):
        hints = (glance := Glance(Evaluator(case), statement, 4)).hints
        glance.margin(statement.formula)
    return list(dict.fromkeys(map(_plain, reversed(hints))))[:_MOST_HINTS]


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(_plain(v.real + v.imag) for v in value)
    return Fraction(f"{value:.12g}")
