"""Figure 2: the fewest pins on random networks."""

from collections.abc import Iterator

from ctwm_verify.claims import Settings, claim
from ctwm_verify.engines.symbolic import Experiment, Finding


def redo(model: str, settings: Settings) -> Experiment:
    """The study under each reading of its set-up. It is reproduced only if all of them agree."""
    from ctwm_verify.experiments.pinning_study import PAPER_RUNS, study

    runs = PAPER_RUNS if settings.depth == "full" else 30
    result = study(model, runs=runs, seed=settings.seed)
    tests = result.pop("tests")
    held = [test["reading"] for test in tests if test["supported"]]
    opposite = [test["reading"] for test in tests if test["opposite"]]
    summary = (
        f"The trend holds in {len(held)} of {len(tests)} readings of the set-up and is reversed in "
        f"{len(opposite)}, by a one-sided Jonckheere–Terpstra test at level {tests[0]['level']:g} "
        "on exact minima. The paper does not say how weights are drawn; ours are uniform."
    )
    if runs < PAPER_RUNS:
        summary += f" This used {runs} runs a point, not the paper's {PAPER_RUNS}."
    return Experiment(summary, tuple(tests), result)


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
