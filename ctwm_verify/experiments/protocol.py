"""Section 2.1's protocol: fit inertia on the first questions, and predict the rest.

Each rule has the form x(t + 1) = γ x(t) + (1 − γ) c(t), where c is the median or the average of
the group's estimates, the person's own included. Predictions and errors are fractions, because
rounding would break the ties that Wilcoxon's ranks depend on.
"""

import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ctwm_verify.errors import InputError
from ctwm_verify.experiments.answers import Answer, Answers, in_numeric_order

CENTRES = ("median", "average")
MODELS = {
    "median_inertia": "median with inertia",
    "average_inertia": "average with inertia",
    "median": "median without inertia",
    "average": "average without inertia",
}
OPTIONS = {
    "pool": ("none", "group", "all"),
    "error": ("relative", "absolute", "log"),
    "even_median": ("midpoint", "nearest"),
    "order": ("number", "file"),
}

Omissions = dict[str, list[int]]
"""For each reason, the lines of the revisions that were left out."""


@dataclass(frozen=True)
class Protocol:
    """The choices that the paper leaves open; see `inertia_study.study`."""

    pool: str = "none"
    error: str = "relative"
    clip: bool = False
    even_median: str = "midpoint"
    train: int | None = None
    order: str = "number"

    def __post_init__(self) -> None:
        for name, allowed in OPTIONS.items():
            if (value := getattr(self, name)) not in allowed:
                raise InputError(f"{name} must be one of {', '.join(allowed)}, not {value!r}")
        if self.train is not None and self.train < 1:
            raise InputError(f"train must be at least 1 question, not {self.train}")

    def settled(self, difference: Fraction) -> Fraction:
        """The difference without the noise of logarithms, which alone are not exact."""
        return round(difference, 30) if self.error == "log" else difference


class Revision(NamedTuple):
    """One person's move from the estimate `own`, made in `round`, to `revised`."""

    group: str
    person: str
    question: str
    round: str
    own: Fraction
    revised: Fraction
    centres: dict[str, Fraction]
    line: int


class Prediction(NamedTuple):
    revision: Revision
    values: dict[str, Fraction]
    errors: dict[str, Fraction]


class Fit(NamedTuple):
    """The inertia for each centre (None if the data do not determine it), and the sample size."""

    inertia: dict[str, Fraction | None]
    revisions: int


Owner = tuple[str | None, str | None, str]
"""Whose inertia it is: a group, a person and a round, with None for whatever is pooled."""


def revisions(
    data: Answers, protocol: Protocol, omitted: Omissions
) -> tuple[list[Revision], set[int]]:
    """Every revision that can be studied, and the lines that these draw on."""
    shown: dict[tuple[str, ...], dict[str, tuple[Fraction, int]]] = defaultdict(dict)
    for answer in data.answers:
        if answer.value is not None and (protocol.error != "log" or answer.value > 0):
            value = _log10(answer.value) if protocol.error == "log" else answer.value
            shown[answer[:3]][answer.person] = (value, answer.line)
    unusable = "missing or not positive" if protocol.error == "log" else "missing"
    found: list[Revision] = []
    used = set()
    for (group, question), people in _attendance(data.answers).items():
        for now, then in pairwise(data.rounds):
            before, after = shown[group, question, now], shown[group, question, then]
            values = sorted(value for value, _ in before.values())
            average = statistics.mean(values) if values else Fraction(0)
            count = len(found)
            for person, first_line in people.items():
                if person not in before or person not in after:
                    omitted[f"an estimate is {unusable}"].append(first_line)
                elif len(before) == 1:
                    omitted["nobody else in the group gave an estimate"].append(first_line)
                else:
                    own, (revised, line) = before[person][0], after[person]
                    centres = {"median": _median(values, own, protocol), "average": average}
                    found.append(
                        Revision(group, person, question, now, own, revised, centres, line)
                    )
                    used.add(line)
            if len(found) > count:
                used.update(line for _, line in before.values())
    return found, used


def training_questions(answers: Iterable[Answer], protocol: Protocol) -> dict[str, list[str]]:
    """Each group's first two thirds of its questions, rounded down."""
    asked = defaultdict(list)
    for group, question in _attendance(answers):
        asked[group].append(question)
    first = {}
    for group, questions in asked.items():
        ordered = (protocol.order == "number" and in_numeric_order(questions)) or questions
        first[group] = ordered[: protocol.train or 2 * len(ordered) // 3]
    return first


def fit(training: Iterable[Revision], protocol: Protocol) -> dict[Owner, Fit]:
    """Least-squares inertia for each round, and for each person unless it is pooled."""
    samples = defaultdict(list)
    for revision in training:
        samples[_owner(revision, protocol)].append(revision)
    return {
        owner: Fit({name: _inertia(sample, name, protocol) for name in CENTRES}, len(sample))
        for owner, sample in samples.items()
    }


def predict(
    held_out: Iterable[Revision], fits: dict[Owner, Fit], protocol: Protocol, omitted: Omissions
) -> Iterator[Prediction]:
    """All four models' predictions, for the revisions where all four can be scored."""
    for revision in held_out:
        fitted = fits.get(_owner(revision, protocol), Fit({}, 0))
        values = dict(revision.centres)
        for name, centre in revision.centres.items():
            if (inertia := fitted.inertia.get(name)) is not None:
                values[f"{name}_inertia"] = inertia * revision.own + (1 - inertia) * centre
        unit = abs(revision.revised) if protocol.error == "relative" else 1
        if len(values) < len(MODELS):
            omitted["the first questions do not determine the inertia"].append(revision.line)
        elif unit == 0:
            omitted["an estimate of 0 has no relative error"].append(revision.line)
        else:
            errors = {model: abs(values[model] - revision.revised) / unit for model in MODELS}
            yield Prediction(revision, values, errors)


def precise_mean(values: Sequence[Fraction]) -> Fraction:
    """The mean to 60 digits: equal means stay equal, and a mean of 0 is 0.

    An exact sum of many unrelated fractions would take quadratic time.

    >>> precise_mean([Fraction(1, 3), Fraction(1, 3), Fraction(-2, 3)])
    Fraction(0, 1)
    """
    with localcontext(Context(prec=120)):
        terms = [Decimal(value.numerator) / value.denominator for value in values]
        total = sum(terms, Decimal(0))
        if abs(total) <= max(map(abs, terms)).scaleb(-100):
            return Fraction(0)
        return Fraction(Context(prec=60).divide(total, len(terms)))


def _inertia(sample: Sequence[Revision], centre: str, protocol: Protocol) -> Fraction | None:
    """The γ that minimises Σ (revised − c − γ (own − c))²."""
    before = [protocol.settled(one.own - one.centres[centre]) for one in sample]
    after = [protocol.settled(one.revised - one.centres[centre]) for one in sample]
    if not any(before):
        return None
    covariance = precise_mean([x * y for x, y in zip(before, after, strict=True)])
    inertia = (covariance / precise_mean([x * x for x in before])).limit_denominator(10**24)
    return min(max(inertia, Fraction(0)), Fraction(1)) if protocol.clip else inertia


def _owner(revision: Revision, protocol: Protocol) -> Owner:
    group = None if protocol.pool == "all" else revision.group
    return group, revision.person if protocol.pool == "none" else None, revision.round


def _median(ordered: Sequence[Fraction], own: Fraction, protocol: Protocol) -> Fraction:
    low, high = ordered[(len(ordered) - 1) // 2], ordered[len(ordered) // 2]
    return (low + high) / 2 if protocol.even_median == "midpoint" else min(max(own, low), high)


def _attendance(answers: Iterable[Answer]) -> dict[tuple[str, str], dict[str, int]]:
    """For each group and question, in the file's order: who has a row, and its first line."""
    present: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for answer in answers:
        present[answer.group, answer.question].setdefault(answer.person, answer.line)
    return present


def _log10(value: Fraction) -> Fraction:
    context = Context(prec=50)
    return Fraction(context.log10(context.divide(value.numerator, value.denominator)))
