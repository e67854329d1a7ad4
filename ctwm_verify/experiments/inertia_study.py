"""Figure 1: does the median with inertia predict how people revise their estimates?"""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from fractions import Fraction
from statistics import fmean, median
from typing import Any

import numpy as np

from ctwm_verify.errors import InputError
from ctwm_verify.experiments import protocol as steps
from ctwm_verify.experiments.answers import Answers, read_answers
from ctwm_verify.experiments.columns import find_columns
from ctwm_verify.experiments.protocol import CENTRES, MODELS, Fit, Owner, Prediction, Protocol
from ctwm_verify.experiments.statistics import LEVEL, wilcoxon
from ctwm_verify.files import read_table

COMPARISONS = {
    "median_vs_average": ("median_inertia", "average_inertia"),
    "inertia_vs_none": ("median_inertia", "median"),
    "median_vs_average_without_inertia": ("median", "average"),
    "inertia_vs_none_for_average": ("average_inertia", "average"),
}
"""Each asks whether its first model beats its second. The paper makes the first two."""

Record = dict[str, Any]


def study(
    path: str | os.PathLike[str],
    *,
    group: str | None = None,
    person: str | None = None,
    question: str | None = None,
    round: str | None = None,
    estimate: str | None = None,
    rounds: Sequence[str] = (),
    where: Sequence[str] = (),
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    **choices: Any,
) -> Record:
    """Run Section 2.1's protocol on a table of estimates.

    Parameters
    ----------
    group, person, question : str, optional
        Column names; the usual ones are recognised. ``group="none"`` makes everyone one group.
    round, estimate : str, optional
        The columns of a long table, which has a row for each round.
    rounds : sequence of str
        The columns of a wide table, in order; or the labels in a long table's `round` column.
    where : sequence of str
        Conditions on rows, ``"COLUMN=VALUE"`` or ``"COLUMN!=VALUE"``.
    pool : {"none", "group", "all"}
        Fit one inertia for each person, for each group, or for everyone.
    error : {"relative", "absolute", "log"}
        |predicted − actual| over |actual|; undivided; or with every estimate replaced by its log₁₀.
    clip : bool
        Keep inertia within [0, 1].
    even_median : {"midpoint", "nearest"}
        The median of an even number of estimates; "nearest" is Definition 2's tie-break.
    train : int, optional
        How many of each group's questions to fit on, instead of two thirds.
    order : {"number", "file"}
        Whether questions come in the order of their numbers, if they have any, or of the rows.

    Returns
    -------
    dict
        Plain JSON: `errors` per model, `tests` per comparison, `groups`, `inertia`, `histogram`,
        `dropped` rows and `omitted` revisions with the reasons, `notes`, and every `coefficients`
        and `predictions` entry. In a test, `supported` means that the first model has the lower
        mean error and that the ranks favour it with a two-sided p-value under 0.05; `by_group`
        repeats the test with one pair of mean errors for each group.
    """
    protocol = Protocol(**choices)
    table = read_table(path, encoding=encoding, decimal=decimal, sheet=sheet)
    names = {"group": group, "person": person, "question": question, "round": round}
    columns = find_columns(table, **names, estimate=estimate, rounds=rounds)
    data = read_answers(table, columns, where, rounds)
    try:
        findings = _findings(data, protocol, table.path)
    except OverflowError:
        raise InputError(f"{table.path}: the estimates or their errors exceed 1e308") from None
    spellings = table.spelling_notes((columns.group, columns.person, columns.question))
    return {
        "data": table.path,
        "columns": columns.names(table),
        "rounds": data.rounds,
        "protocol": asdict(protocol),
        "rows_read": len(table.rows),
        **findings,
        "notes": [*table.notes, *spellings, *findings["notes"]],
    }


def _findings(data: Answers, protocol: Protocol, path: str) -> Record:
    omitted: steps.Omissions = defaultdict(list)
    revisions, used = steps.revisions(data, protocol, omitted)
    first = steps.training_questions(data.answers, protocol)
    training = {(group, question) for group in first for question in first[group]}
    fitted = [one for one in revisions if (one.group, one.question) in training]
    held_out = [one for one in revisions if (one.group, one.question) not in training]
    fits = steps.fit(fitted, protocol)
    predictions = list(steps.predict(held_out, fits, protocol, omitted))
    if not predictions:
        reasons = "".join(f"; {reason} ({len(lines)} times)" for reason, lines in omitted.items())
        raise InputError(
            f"{path}: nothing can be predicted: {len(fitted)} revisions are on the first "
            f"questions and {len(held_out)} on the rest{reasons}; see --train, --pool and --error"
        )
    groups = defaultdict(list)
    for prediction in predictions:
        groups[prediction.revision.group].append(prediction)
    dropped = _dropped(data, used)
    return {
        "rows_dropped": sum(map(len, dropped.values())),
        "dropped": _tally(dropped),
        "omitted": _tally(omitted),
        "people": len({(one.group, one.person) for one in revisions}),
        "fitted": len(fitted),
        "predicted": len(predictions),
        "errors": _errors(predictions),
        "tests": {
            name: _comparison(*models, list(groups.values()), protocol)
            for name, models in COMPARISONS.items()
        },
        "inertia": {centre: _typical_inertia(fits.values(), centre) for centre in CENTRES},
        "groups": [_group(name, first[name], groups[name], protocol) for name in groups],
        "histogram": _histogram(predictions),
        "notes": _notes(fits, len(groups), protocol),
        "coefficients": [_coefficients(owner, fit) for owner, fit in fits.items()],
        "predictions": list(map(_prediction, predictions)),
    }


def _comparison(
    model: str, rival: str, groups: Sequence[Sequence[Prediction]], protocol: Protocol
) -> Record:
    gains = [
        [protocol.settled(one.errors[rival] - one.errors[model]) for one in group]
        for group in groups
    ]
    everyone = [gain for group in gains for gain in group]
    return {
        "model": model,
        "rival": rival,
        **_judged(everyone),
        "by_group": _judged([protocol.settled(steps.precise_mean(group)) for group in gains]),
    }


def _judged(gains: Sequence[Fraction]) -> Record:
    test, mean_gain = wilcoxon(gains), steps.precise_mean(gains)
    supported = test["p_value"] < LEVEL and test["effect"] > 0 and mean_gain > 0
    return {**test, "mean_gain": float(mean_gain), "supported": supported}


def _group(
    name: str, training: list[str], predictions: Sequence[Prediction], protocol: Protocol
) -> Record:
    def within(model: str, rival: str) -> Record:
        gains = [one.errors[rival] - one.errors[model] for one in predictions]
        return _judged(list(map(protocol.settled, gains)))

    return {
        "group": name,
        "training_questions": training,
        "predicted": len(predictions),
        "errors": _errors(predictions),
        "tests": {test: within(*models) for test, models in COMPARISONS.items()},
    }


def _errors(predictions: Sequence[Prediction]) -> Record:
    errors = {model: [float(one.errors[model]) for one in predictions] for model in MODELS}
    return {model: {"mean": fmean(each), "median": median(each)} for model, each in errors.items()}


def _typical_inertia(fits: Iterable[Fit], centre: str) -> Record:
    values = [float(value) for fit in fits if (value := fit.inertia[centre]) is not None]
    return {
        "count": len(values),
        "mean": fmean(values),
        "median": median(values),
        "outside_0_1": sum(not 0 <= value <= 1 for value in values),
    }


def _histogram(predictions: Sequence[Prediction], bins: int = 10) -> Record:
    """Equal bins up to a round number near the 90th percentile, and one for all larger errors."""
    errors = {model: [float(one.errors[model]) for one in predictions] for model in MODELS}
    pooled = np.concatenate(list(errors.values()))
    top = float(f"{np.quantile(pooled, 0.9) or pooled.max() or 1:.1g}")
    edges = [float(f"{top / bins * k:.3g}") for k in range(bins + 1)]
    counts = {
        model: np.bincount(np.searchsorted(edges, each, "right") - 1, minlength=bins + 1).tolist()
        for model, each in errors.items()
    }
    return {"left_edges": edges, "counts": counts}


def _dropped(data: Answers, used: set[int]) -> dict[str, list[int]]:
    unused = {answer.line for answer in data.answers} - used
    incomplete = {answer.line for answer in data.answers if answer.value is None}
    return data.dropped | {
        "with a missing estimate": sorted(unused & incomplete),
        "that no usable revision draws on": sorted(unused - incomplete),
    }


def _tally(lines_by_reason: dict[str, list[int]]) -> list[Record]:
    return [
        {"reason": reason, "count": len(lines), "lines": sorted(set(lines))}
        for reason, lines in lines_by_reason.items()
        if lines
    ]


def _notes(fits: dict[Owner, Fit], groups: int, protocol: Protocol) -> list[str]:
    notes = []
    scant = sum(fit.revisions < 3 for fit in fits.values())
    if scant and protocol.pool != "all":
        notes.append(
            f"{scant} of {len(fits)} inertia coefficients rest on fewer than 3 revisions; "
            "--pool shares them among people."
        )
    if groups < 6:
        notes.append(f"The test by group needs 6 groups to reach p < {LEVEL}; it has {groups}.")
    return notes


def _coefficients(owner: Owner, fit: Fit) -> Record:
    return {
        **dict(zip(("group", "person", "round"), owner, strict=True)),
        "revisions": fit.revisions,
        **{name: None if value is None else float(value) for name, value in fit.inertia.items()},
    }


def _prediction(prediction: Prediction) -> Record:
    revision = prediction.revision
    return {
        **{name: getattr(revision, name) for name in ("group", "person", "question", "round")},
        "estimate": float(revision.own),
        "revised": float(revision.revised),
        **{model: float(prediction.values[model]) for model in MODELS},
        **{f"error_{model}": float(prediction.errors[model]) for model in MODELS},
    }
