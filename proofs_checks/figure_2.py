"""Figure 2: the fewest pins on random networks."""

from collections.abc import Iterator

from ctwm_verify.claims import Settings, claim
from ctwm_verify.engines.symbolic import Experiment, Finding


def redo(model: str, settings: Settings) -> Experiment:
    """The study under each reading of its set-up.

    The authors ran one reading and do not say which, so the trend is reproduced if it holds in any.
    The tests' level is divided by the number of readings to allow for that.
    """
    from ctwm_verify.experiments.pinning_study import PAPER_RUNS, study

    runs = PAPER_RUNS if settings.depth == "full" else 30
    result = study(model, runs=runs, seed=settings.seed)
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
        "ours are uniform."
    )
    if runs < PAPER_RUNS:
        summary += f" This used {runs} runs a point, not the paper's {PAPER_RUNS}."
    return Experiment(summary, tuple(tests), result, any_suffices=True)


@claim(
    "figure-2a", title="Figure 2A", where="Section 4", kind="experiment", cites=["proposition-14"]
)
def density(settings: Settings) -> Iterator[Finding]:
    """On Erdős–Rényi networks of 30 nodes, denser networks need more pins."""
    yield redo("er", settings)


@claim(
    "figure-2b", title="Figure 2B", where="Section 4", kind="experiment", cites=["proposition-14"]
)
def clustering(settings: Settings) -> Iterator[Finding]:
    """On Watts–Strogatz networks of 30 nodes and degree 6, less clustered ones need more pins."""
    yield redo("ws", settings)
