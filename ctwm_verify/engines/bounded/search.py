"""Ask Z3 for a counterexample of one size, replay it exactly, and make its numbers small."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, product
from math import lcm
from typing import Any, Literal

from ctwm_verify.engines.bounded.clauses import Unencodable
from ctwm_verify.engines.bounded.encoding import Encoding, Style
from ctwm_verify.engines.bounded.products import Shares, landmarks
from ctwm_verify.engines.shrinking import shrink
from ctwm_verify.engines.smt import Z3
from ctwm_verify.kernel.smtlib import apply, numeral
from ctwm_verify.logic.exact import Undecidable, refutes, surely_refutes
from ctwm_verify.logic.statement import Case, Matrix, Statement
from ctwm_verify.logic.terms import MAIN, NETWORK, NODE, SET, VECTOR, Sort, parts, plain

BUDGET = 30_000_000
_GUESS_BUDGET = 3_000_000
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
    why: Literal["", "budget", "products", "unsupported", "replay"] = ""
    """If neither: the solver gave up; no linear facts settle the products; there is no query of
    a reasonable size; or the exact evaluator could not decide the solver's case."""

    @property
    def ruled_out(self) -> bool:
        return bool(self.query)


def search_size(
    statement: Statement, n: int, budget: int = BUDGET, excluded: Sequence[Matrix] = ()
) -> Outcome:
    """Look for a counterexample on exactly n nodes whose matrix is not among `excluded`."""
    has_products = any(t.op == "blend" for t in parts(plain(statement.formula)))
    why: Any = "products"
    for style in (Style.LEVELS, Style.REDUCED):
        try:
            encoding = Encoding(statement, n, style)
        except Unencodable:
            why = "unsupported"
            break
        solver = Z3(text := _excluding(excluded, encoding), budget)
        if (answer := solver.check()) == "unsat":
            return Outcome(n, style=style, query=text)
        if answer == "sat" and not has_products:
            try:
                if case := replayed(encoding, solver):
                    return Outcome(n, _plainest(case, encoding, excluded))
            except Undecidable:
                return Outcome(n, why="replay")
            if not encoding.weakened:
                raise EnginesDisagree(f"Z3's counterexample on {n} nodes fails its exact replay")
        if not encoding.weakened:
            why = "budget" if answer == "unknown" else why
            break
    for shares in [*grids(statement), "exact"] if has_products else ():
        if found := _guess(statement, n, shares, excluded):  # type: ignore[arg-type]
            return Outcome(n, _plainest(*found, excluded))
    return Outcome(n, why=why)


def has_counterexample(statement: Statement, n: int, context: Any = None) -> bool:
    """Whether a counterexample on n nodes is found and replayed. It is not made small."""
    return _guess(statement, n, grids(statement)[1], (), BUDGET, context) is not None


def grow(statement: Statement, most: int, budget: int = BUDGET) -> Iterator[Outcome]:
    """Search sizes 1, 2, ... until a witness is found, the solver gives up, or `most` is done."""
    for n in sizes(statement, most):
        outcome = search_size(statement, n, budget)
        yield outcome
        if outcome.witness or outcome.why == "budget":
            return


def sizes(statement: Statement, most: int) -> range:
    return range(statement.size, statement.size + 1) if statement.size else range(1, most + 1)


def grids(statement: Statement) -> list[list[Fraction]]:
    """Values to try for the shares in blends, from plain ones to very weak and very strong."""
    plainest = [Fraction(k, 2) for k in range(3)]
    simple = [Fraction(k, d) for d in (3, 4, 5) for k in range(1, d)]
    marks = landmarks(plain(statement.formula))
    between = [(a + b) / 2 for a, b in pairwise(marks)]
    weak = [Fraction(1, 10**k) for k in (1, 2, 3, 6)]
    fine = [*simple, *marks, *between, *weak, *(1 - share for share in weak)]
    return [sorted({*plainest, *more}) for more in ([], simple, fine)]


def _guess(
    statement: Statement,
    n: int,
    shares: Shares,
    excluded: Sequence[Matrix] = (),
    budget: int = _GUESS_BUDGET,
    context: Any = None,
) -> tuple[Case, Encoding] | None:
    """A witness, from a query that may miss some."""
    with suppress(Unencodable, Undecidable, ArithmeticError):  # the last: an irrational model
        encoding = Encoding(statement, n, shares=shares)
        solver = Z3(_excluding(excluded, encoding), budget, context)
        if solver.check() == "sat" and (case := replayed(encoding, solver)):
            return case, encoding
    return None


def replayed(encoding: Encoding, solver: Z3) -> Case | None:
    """The solver's model as a case, if in exact arithmetic that is a counterexample."""
    statement = encoding.statement

    def value(sort: Sort, unknown: Any) -> Any:
        if sort is NETWORK:
            return tuple(value(VECTOR, row) for row in unknown.W)
        if sort is SET:
            return frozenset(j for j in encoding.nodes if solver.truth(unknown[j]))
        return tuple(map(solver.real, unknown)) if sort is VECTOR else solver.real(unknown)

    values = {free: value(free.sort, unknown) for free, unknown in encoding.unknowns.items()}
    named = [free for free in statement.variables.values() if free.sort is NODE]
    for nodes in product(encoding.nodes, repeat=len(named)):
        values |= zip(named, nodes, strict=True)
        case = Case(values[MAIN], {name: values[v] for name, v in statement.variables.items()})
        if refutes(case, statement):
            return case
    return None


def _plainest(witness: Case, encoding: Encoding, excluded: Sequence[Matrix]) -> Case:
    """A witness whose weights have the least common denominator that a quick search finds."""
    statement, text = encoding.statement, _excluding(excluded, encoding)
    weights = [w for mass in encoding.networks for row in mass.W for w in row]
    known = lcm(*(w.denominator for row in witness.W for w in row))
    for denominator in _DENOMINATORS if "QF_L" in text else ():
        if denominator >= known and len(encoding.networks) == 1:
            break
        points = [numeral(Fraction(k, denominator)) for k in range(denominator + 1)]
        grid = (f"(assert {apply('or', [f'(= {w} {p})' for p in points])})" for w in weights)
        solver = Z3(text + "".join(grid), _GUESS_BUDGET)
        with suppress(Undecidable):
            if solver.check() == "sat" and (plainer := replayed(encoding, solver)):
                witness = plainer
                break
    fits = lambda case: len(case) == len(witness) and case.W not in excluded
    return shrink(witness, lambda case: fits(case) and surely_refutes(case, statement))


def _excluding(matrices: Sequence[Matrix], encoding: Encoding) -> str:
    links = list(product(encoding.nodes, repeat=2))
    is_it = lambda W: [f"(= {encoding.W[i][j]} {numeral(W[i][j])})" for i, j in links]
    return encoding.text + "".join(f"(assert (not {apply('and', is_it(W))}))\n" for W in matrices)
