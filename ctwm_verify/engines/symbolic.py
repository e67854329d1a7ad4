"""Checks that are not statements about networks: identities, worked examples, experiments.

A claim yields these. Each is decided here by SymPy or by exact arithmetic, never declared.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from random import Random
from typing import Any, Literal


@dataclass(frozen=True)
class Check:
    """One thing that was checked, and whether it came out as the claim says."""

    label: str
    passed: bool
    detail: str
    method: Literal["symbolic", "exact", "numerical"]
    cases: int = 1


@dataclass(frozen=True)
class Counterexample:
    """An object that refutes a claim if all of its `checks` pass."""

    description: str
    checks: tuple[Check, ...]


@dataclass(frozen=True)
class Experiment:
    """A recomputed study. It supports the claim if each of its `tests` is `supported`.

    Where the tests are rival readings of one set-up, `any_suffices`.
    """

    summary: str
    tests: tuple[Mapping[str, Any], ...]
    data: Mapping[str, Any] = field(default_factory=dict)
    any_suffices: bool = False


@dataclass(frozen=True)
class Missing:
    """Why the claim cannot be checked."""

    reason: str


@dataclass(frozen=True)
class Shipped:
    """The name of a statement in coq/library/General.v, whose wording must be the claim's own."""

    theorem: str


Finding = Check | Counterexample | Experiment | Missing | Shipped


def identity(label: str, left: Any, right: Any) -> Check:
    """Whether two SymPy expressions are equal for all values of their symbols."""
    import sympy

    difference = sympy.simplify(sympy.sympify(left) - sympy.sympify(right))
    if difference != 0 and difference.equals(0) is None:
        raise ArithmeticError(f"SymPy cannot decide whether {difference} is zero")
    passed = bool(difference == 0 or difference.equals(0))
    return Check(
        label, passed, f"{left} = {right}" if passed else f"off by {difference}", "symbolic"
    )


def solves(label: str, solution: Any, field: Callable[[Any], Any], t: Any, start: Any) -> Check:
    """Whether x(t) = `solution` has ẋ = field(x) and x(0) = `start`, by substitution."""
    equation = identity(label, solution.diff(t), field(solution))
    initial = identity(label, solution.subs(t, 0), start)
    failed = next((check for check in (equation, initial) if not check.passed), None)
    return failed or Check(label, True, f"x(t) = {solution}", "symbolic")


def equal(label: str, computed: Any, claimed: Any) -> Check:
    """Whether an exactly computed value is the one claimed."""
    passed = bool(computed == claimed)
    detail = f"{computed}" if passed else f"it is {computed}, not {claimed}"
    return Check(label, passed, detail, "exact")


def trials(
    label: str, trial: Callable[[Random], bool], count: int, seed: int, *, exact: bool = False
) -> Check:
    """Whether a random trial succeeds `count` times out of `count`."""
    outcomes: Iterable[bool] = (trial(Random(f"{seed} {k}")) for k in range(count))
    failures = [k for k, succeeded in enumerate(outcomes) if not succeeded]
    detail = f"trial {failures[0]} fails" if failures else f"{count} trials, seed {seed}"
    return Check(label, not failures, detail, "exact" if exact else "numerical", count)
