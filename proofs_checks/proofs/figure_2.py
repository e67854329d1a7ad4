"""The hints and checks for figure_2.py."""

import ctwm_verify
from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Experiment

PAPER_RUNS = 150


def redo(model: str, settings: Settings) -> Experiment:
    """The study under each reading of its set-up.

    The authors ran one reading and do not say which, so the trend is reproduced if it holds in any.
    That rule was chosen after the results were seen. The tests' level is divided by the number of
    readings to allow for it.
    """
    runs = PAPER_RUNS if settings.depth == "full" else 30
    result = ctwm_verify.reproduce_pinning(model, runs=runs, seed=settings.seed)
    tests = result.pop("tests")

    def readings(outcome: str) -> str:
        names = [test["reading"] for test in tests if test[outcome]]
        return (
            f"{len(names)} ({'; '.join(names)})" if 0 < len(names) < len(tests) else str(len(names))
        )

    summary = (
        f"Of {len(tests)} readings of the set-up, the trend holds in {readings('supported')} and "
        f"is reversed in {readings('opposite')}, by a one-sided Jonckheere–Terpstra test at level "
        f"{tests[0]['level']:g} on exact minima. The paper does not say how weights are drawn; "
        "ours are uniform. The rule that one reading is enough was chosen after the results were "
        "seen."
    )
    if runs < PAPER_RUNS:
        summary += f" This used {runs} runs a point, not the paper's {PAPER_RUNS}."
    return Experiment(summary, tuple(tests), result, any_suffices=True)
