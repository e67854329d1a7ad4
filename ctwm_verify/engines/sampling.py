"""Try a finite statement on random cases that meet its hypotheses, in exact arithmetic."""

from collections import Counter
from dataclasses import dataclass, field

from ctwm_verify.engines.cases import Cases
from ctwm_verify.engines.shrinking import shrink
from ctwm_verify.logic.exact import Undecidable, surely_refutes
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.terms import REAL, SET, VECTOR, Term, parts, plain

_AFFORDABLE = 2000  # values of bound sets and vectors, for one case


@dataclass
class Sample:
    cases: int = 0  # drawn
    settled: Counter[int] = field(default_factory=Counter)  # by size: seen to hold, or to fail
    unsettled: int = 0
    excluded: set[int] = field(default_factory=set)  # sizes at which nothing meets the hypotheses
    witness: Case | None = None

    @property
    def met(self) -> int:
        return self.settled.total() + self.unsettled


def sample(statement: Statement, cases: int, seed: int, most_nodes: int = 6) -> Sample:
    """Sizes take turns. One whose cases are dear to evaluate gets fewer, or even none."""
    source = Cases(statement, seed, most_nodes)
    found = Sample(excluded=source.excluded)
    costs = {n: max(1, _work(plain(statement.formula), n) / _AFFORDABLE) for n in source.sizes}
    turns = {n: 0.0 for n in costs if costs[n] <= 10 * cases}
    while turns and found.met < cases and found.witness is None:
        n = min(turns, key=turns.__getitem__)
        turns[n] += costs[n] * (3 if n == 1 else 1)
        if turns[n] > cases + costs[n] or (evaluate := source.of_size(n)) is None:
            del turns[n]
            continue
        try:
            if not evaluate(statement.conclusion):
                found.witness = shrink(evaluate.case, lambda case: surely_refutes(case, statement))
            found.settled[n] += 1
        except Undecidable:
            found.unsettled += 1
            del turns[n]
    found.cases = source.drawn
    return found


def _work(formula: Term, n: int) -> float:
    """Roughly, how many values its nested quantifiers range over on n nodes."""
    ranges = {SET: 2**n, REAL: 100 * n, VECTOR: 500 * n**n}
    work: dict[Term, float] = {}
    for term in parts(formula):
        own = ranges.get(term.data[0], 1) if term.op == "forall" else 1
        own *= n**n if term.op == "reachable" else 1
        work[term] = own * max((work[arg] for arg in term.args), default=1)
    return work[formula]
