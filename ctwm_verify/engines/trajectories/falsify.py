"""Attack a statement about trajectories with random cases, and shrink and certify a failure."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from random import Random

from ctwm_verify.engines.generators import draw_case, vary
from ctwm_verify.engines.shrinking import shrink
from ctwm_verify.engines.trajectories.enclosure import certainly_refutes
from ctwm_verify.engines.trajectories.observation import Observer
from ctwm_verify.engines.trajectories.solutions import Solutions, Unsettled, times_for
from ctwm_verify.logic.exact import Evaluator, Undecidable
from ctwm_verify.logic.statement import Case, Matrix, Statement
from ctwm_verify.logic.terms import SET, parts

TOLERANCES: dict[str, float | None] = {"closed form": None, "error bound": 1e-7}
_FIRST_LOOK = 1e-5


@dataclass
class Trials:
    cases: int = 0
    met: int = 0  # the cases that met the hypotheses, each followed along its trajectories
    unsettled: int = 0  # those of them that the integrator could not enclose
    most_nodes: int = 0
    largest_error: float = 0.0
    witness: Case | None = None
    certificate: str | None = None  # None: the witness is only numerical evidence

    @property
    def settled(self) -> int:
        return self.met - self.unsettled


def falsify(statement: Statement, wanted: int, seed: int, example: Case | None = None) -> Trials:
    """Follow `wanted` cases that meet the hypotheses, or stop at the first certified failure."""
    tallies = attempts(statement, seed, example)
    return next(trials for trials in tallies if trials.certificate or is_enough(trials, wanted))


def is_enough(trials: Trials, wanted: int) -> bool:
    return trials.settled >= wanted or trials.cases >= 40 * wanted or trials.unsettled >= 3 * wanted


def attempts(
    statement: Statement,
    seed: int,
    example: Case | None = None,
    most: int = 8,
    excluded: Container[Matrix] = (),
) -> Iterator[Trials]:
    """Yield the running tally after each case, and end at a certified failure.

    Small networks come first. Later, most cases vary one that met the hypotheses, and the more so
    the less often chance meets them.
    """
    random, trials = Random(seed), Trials()
    over_sets = any(t.op == "forall" and t.data[0] is SET for t in parts(statement.formula))
    most = min(most, 5) if over_sets else most
    premise = statement.vacuity().premise
    good = [Evaluator(example)] if example and len(example) <= (statement.size or most) else []
    seen, fresh, lucky = set(), 1, 1
    while trials.certificate is None:
        trials.cases += 1
        is_fresh = not good or trials.cases <= 200 or random.random() < 0.05 + 0.4 * lucky / fresh
        if is_fresh:
            exact = Evaluator(
                draw_case(random.choice, statement, min(most, 1 + trials.cases // 25))
            )
        else:
            parent = random.choice(good)
            exact = Evaluator(vary(random.choice, statement, parent.case), parent)
        case, settled = exact.case, trials.settled
        if exact(premise) and case.W not in excluded:
            if (key := (case.counts, *case.values.values())) not in seen:
                seen.add(key)
                _follow(exact, statement, trials, excluded)
            if trials.settled > settled or not good:
                good.append(exact)
        fresh, lucky = fresh + is_fresh, lucky + is_fresh * (trials.settled > settled)
        yield trials


def _follow(
    exact: Evaluator, statement: Statement, trials: Trials, excluded: Container[Matrix]
) -> None:
    case = exact.case
    observer = Observer(Solutions(case, _FIRST_LOOK, times_for(statement)), exact)
    try:
        if not all(observer(term) for term in statement.hypotheses.values() if term.temporal):
            return
        holds = observer(statement.conclusion)
    except (Unsettled, Undecidable):
        trials.unsettled += 1
        holds = True
    trials.met += 1
    trials.most_nodes = max(trials.most_nodes, len(case))
    trials.largest_error = max(trials.largest_error, observer.solutions.error)
    if holds:
        return
    if certificate_for(case, statement):
        trials.witness = _simplest(case, statement, excluded)
        trials.certificate = certificate_for(trials.witness, statement)
    elif trials.witness is None and seems_to_refute(case, statement):
        trials.witness = shrink(case, lambda smaller: seems_to_refute(smaller, statement))
        trials.certificate = certificate_for(trials.witness, statement)
    elif observer.close_call:
        trials.unsettled += 1


def _simplest(case: Case, statement: Statement, excluded: Container[Matrix]) -> Case:
    """Shrink a certified witness, keeping a closed form if it has one."""
    tol = TOLERANCES[certificate_for(case, statement) or "error bound"]
    return shrink(case, lambda c: c.W not in excluded and certainly_refutes(c, statement, tol))


def certificate_for(case: Case, statement: Statement) -> str | None:
    kinds = (kind for kind, tol in TOLERANCES.items() if certainly_refutes(case, statement, tol))
    return next(kinds, None)


def closer_look(case: Case, statement: Statement) -> Solutions:
    """The solutions with a tighter tolerance, and at more and later times."""
    return Solutions(case, 1e-8, times_for(statement, closer=True))


def seems_to_refute(case: Case, statement: Statement) -> bool:
    """Whether the failure is plain on a closer look."""
    try:
        observer = Observer(closer_look(case, statement))
        fails = statement.size in (None, len(case)) and not observer(statement.formula)
        return fails and not observer.close_call
    except (Unsettled, Undecidable):
        return False
