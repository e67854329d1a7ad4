"""Ask Z3 for a counterexample of one size, replay it exactly, and make its numbers small."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

from ctwm_verify.engines.bounded.encoding import Encoding, Style
from ctwm_verify.engines.shrinking import shrink
from ctwm_verify.engines.smt import Z3
from ctwm_verify.kernel.smtlib import apply, numeral
from ctwm_verify.logic.exact import refutes
from ctwm_verify.logic.statement import Case, Matrix, Statement
from ctwm_verify.logic.terms import NODE, SET, VECTOR

BUDGET = 30_000_000
_POLISH_BUDGET = 3_000_000
_DENOMINATORS = (1, 2, 3, 4, 5, 6, 8, 12)


class EnginesDisagree(Exception):
    """Two engines gave answers that cannot both be right. This is a fault in the toolkit."""


@dataclass(frozen=True)
class Outcome:
    """What is known about one size: a witness, an unsatisfiable query, or neither."""

    n: int
    witness: Case | None = None
    style: Style | None = None
    query: str = ""

    @property
    def ruled_out(self) -> bool:
        return bool(self.query)


def search_size(
    statement: Statement, n: int, budget: int = BUDGET, excluded: Sequence[Matrix] = ()
) -> Outcome:
    """Look for a counterexample on exactly n nodes whose matrix is not among `excluded`."""
    for style in (Style.LEVELS, Style.REDUCED):
        encoding = Encoding(statement, n, style)
        text = encoding.text + "".join(_exclusion(encoding, W) for W in excluded)
        solver = Z3(text, budget)
        answer = solver.check()
        if answer == "unsat":
            return Outcome(n, style=style, query=text)
        if not encoding.weakened:
            break
    if answer == "unknown":
        return Outcome(n)
    witness = _polished(encoding, text) or _replayed(encoding, solver)
    if witness is None:
        if statement.uses("blend"):  # its encoding admits models that are not real
            return Outcome(n)
        raise EnginesDisagree(f"Z3's counterexample on {n} nodes fails its exact replay")
    keeps = lambda case: len(case) == n and case.W not in excluded and refutes(case, statement)
    return Outcome(n, shrink(witness, keeps))


def has_counterexample(statement: Statement, n: int) -> bool:
    """Whether a counterexample on n nodes is found and replayed. It is not made small."""
    encoding = Encoding(statement, n)
    solver = Z3(encoding.text, BUDGET)
    return solver.check() == "sat" and _replayed(encoding, solver) is not None


def grow(statement: Statement, most: int, budget: int = BUDGET) -> Iterator[Outcome]:
    """Search sizes 1, 2, ... until a witness is found, the solver gives up, or `most` is done."""
    for n in sizes(statement, most):
        outcome = search_size(statement, n, budget)
        yield outcome
        if not outcome.ruled_out:
            return


def sizes(statement: Statement, most: int) -> range:
    return range(statement.size, statement.size + 1) if statement.size else range(1, most + 1)


def _replayed(encoding: Encoding, solver: Z3) -> Case | None:
    statement = encoding.statement
    W = tuple(tuple(map(solver.real, row)) for row in encoding.W)
    values: dict[str, Any] = {}
    for free, unknown in encoding.unknowns.items():
        if free.sort is SET:
            values[free.data[1]] = frozenset(j for j in encoding.nodes if solver.truth(unknown[j]))
        elif free.sort is VECTOR:
            values[free.data[1]] = tuple(map(solver.real, unknown))
        else:
            values[free.data[1]] = solver.real(unknown)
    named = [name for name, free in statement.variables.items() if free.sort is NODE]
    for nodes in product(encoding.nodes, repeat=len(named)):
        chosen = values | dict(zip(named, nodes, strict=True))
        case = Case(W, {name: chosen[name] for name in statement.parameters})
        if refutes(case, statement):
            return case
    return None


def _polished(encoding: Encoding, text: str) -> Case | None:
    """A witness whose weights have the smallest common denominator that a quick search finds."""
    statement = encoding.statement
    halves = []
    for name, kind in statement.parameters.items():
        if kind == "Strengths":
            halves += [_on_grid(γ, 2) for γ in encoding.unknowns[statement.variables[name]]]
    for denominator in _DENOMINATORS:
        grid = [_on_grid(w, denominator) for row in encoding.W for w in row]
        solver = Z3(text + "".join(grid + halves), _POLISH_BUDGET)
        if solver.check() == "sat" and (witness := _replayed(encoding, solver)):
            return witness
    return None


def _on_grid(name: str, denominator: int) -> str:
    points = (numeral(Fraction(k, denominator)) for k in range(denominator + 1))
    return f"(assert {apply('or', [f'(= {name} {point})' for point in points])})\n"


def _exclusion(encoding: Encoding, W: Matrix) -> str:
    entries = [(encoding.W[i][j], W[i][j]) for i in encoding.nodes for j in encoding.nodes]
    return f"(assert (not {apply('and', [f'(= {w} {numeral(v)})' for w, v in entries])}))\n"
