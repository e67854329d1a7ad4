"""The hints and checks for figure_1.py."""

from pathlib import Path

import ctwm_verify
from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Experiment, Findings, Missing, equal

PRINTED = {
    ("median_inertia", "mean"): "0.1075",
    ("average_inertia", "mean"): "0.1121",
    ("median", "mean"): "0.1903",
    ("median_inertia", "median"): "0.0400",
    ("median", "median"): "0.0833",
}


def inertia(settings: Settings) -> Findings:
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


def redo(path: str) -> Findings:
    """The paper does not define its error, so other numbers alone leave the figure undecided."""
    result = ctwm_verify.reproduce_inertia(path)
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
