"""Test a finite statement as a Hypothesis property, in exact arithmetic."""

import tempfile
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ctwm_verify.engines.generators import draw_case
from ctwm_verify.engines.shrinking import shrink
from ctwm_verify.logic.exact import Evaluator, refutes
from ctwm_verify.logic.statement import Case, Statement


@dataclass(frozen=True)
class Sample:
    cases: int
    met: int  # how many of the cases met the hypotheses
    witness: Case | None


class _Falsified(Exception):
    pass


def sample(statement: Statement, cases: int, seed: int, most_nodes: int = 5) -> Sample:
    import hypothesis
    from hypothesis import configuration, strategies

    met: list[bool] = []
    found: list[Case] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=cases,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate],  # `shrink` knows more about networks
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(strategies.data())
    def holds(data: Any) -> None:
        pick = lambda options: options[data.draw(strategies.integers(0, len(options) - 1))]
        case = draw_case(pick, statement, most_nodes)
        evaluate = Evaluator(case)
        premise = evaluate(statement.premise)
        if not found:
            met.append(premise)
        if premise and not evaluate(statement.conclusion):
            found.append(case)
            raise _Falsified

    with tempfile.TemporaryDirectory() as home, suppress(_Falsified):
        configuration.set_hypothesis_home_dir(home)  # leave nothing in the user's folder
        try:
            holds()
        finally:
            configuration.set_hypothesis_home_dir(None)
    witness = shrink(found[0], lambda case: refutes(case, statement)) if found else None
    return Sample(len(met), sum(met), witness)
