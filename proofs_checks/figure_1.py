"""Figure 1: the median with inertia against its rivals, on human estimates."""

from collections.abc import Iterator
from pathlib import Path

from ctwm_verify.claims import Fraction, Settings, claim
from ctwm_verify.engines.symbolic import Experiment, Finding, Missing, equal

PRINTED = {
    ("median_inertia", "mean"): "0.1075",
    ("average_inertia", "mean"): "0.1121",
    ("median", "mean"): "0.1903",
    ("median_inertia", "median"): "0.0400",
    ("median", "median"): "0.0833",
}


@claim("figure-1", title="Figure 1", where="Section 2.1", kind="experiment")
def inertia(settings: Settings) -> Iterator[Finding]:
    """On the data of Vande Kerckhove et al. (2016), the median with inertia has a mean error of
    0.1075. That is 4.1% below the average with inertia, at 0.1121, and also below the median
    without inertia, at 0.1903.
    """
    median, average = (Fraction(PRINTED[m, "mean"]) for m in ("median_inertia", "average_inertia"))
    reduction = round(100 * (average - median) / average, 1)
    yield equal("the relative reduction is 4.1%", reduction, Fraction("4.1"))
    if settings.data is None:
        yield Missing(
            "The paper's data is not at hand; pass it with `audit --data FILE`. Only the "
            "arithmetic of the 4.1% was checked."
        )
    else:
        yield from redo(settings.data)


def redo(path: str) -> Iterator[Finding]:
    """The paper does not define its error, so other numbers alone leave the figure undecided."""
    from ctwm_verify.experiments.inertia_study import study

    result = study(path)
    result["data"] = Path(path).name
    for bulky in ("coefficients", "predictions"):
        del result[bulky]
    comparisons = result.pop("tests")
    tests = (comparisons["median_vs_average"], comparisons["inertia_vs_none"])
    held = sum(test["supported"] for test in tests)
    summary = (
        f"On {result['data']}, taken to be the paper's data, {held} of the {len(tests)} "
        "comparisons favour the median with inertia, by a Wilcoxon test at level 0.05."
    )
    yield Experiment(summary, tests, result)
    if held == len(tests):
        ours = (f"{result['errors'][model][kind]:.4f}" for model, kind in PRINTED)
        label = "both comparisons hold, and the errors should be the printed ones"
        yield equal(label, ", ".join(ours), ", ".join(PRINTED.values()))
        yield equal("the median beats the average with p < 1e-7", tests[0]["p_value"] < 1e-7, True)
