"""The experiments: each claim, the tests that decided it, and the figures redone."""

from collections.abc import Iterator, Sequence

from ctwm_verify.experiments.figures import image, inertia_figure, pinning_figure
from ctwm_verify.experiments.pinning_study import PAPER_RUNS
from ctwm_verify.experiments.protocol import MODELS
from ctwm_verify.experiments.wording import wilcoxon_answer
from ctwm_verify.report.blocks import Block, Math, Paragraph, Table, Text
from ctwm_verify.report.phrases import counted
from ctwm_verify.report.record import Audit, Entry, Record
from ctwm_verify.report.sections.claims import card
from ctwm_verify.report.sections.writer import Writer

_OPEN_SET_UP = (
    "The paper does not say whether links have a direction, whether nodes listen to themselves, or "
    "how weights are drawn. We ran each reading of the first two, with uniform weights and exact "
    "minima, and call a trend reproduced if {} it. Each reading has a one-sided "
    "Jonckheere–Terpstra test at level {:g}. We could not see the paper's plot, and a trend may "
    "still hold in the authors' own set-up."
)


def experiment(writer: Writer, claim: Entry) -> Iterator[Block]:
    """The first pinning study that the report comes to has the set-up and the picture of all."""
    audit, study = writer.audit, _study(claim)
    details = list(_details(writer, claim))
    if audit.is_users or not _is_pinning(study):
        scope = Paragraph(writer.words(claim.scope))
        yield writer.card(claim, scope, *details) if details else card(writer, claim)
    else:
        result = Paragraph([f"In our rerun {outcome(claim)}.{caveat(audit, claim)}"])
        yield writer.card(claim, result, *details)
    pinning = [each for each in audit.of_kind("experiment") if _is_pinning(_study(each))]
    if claim is min(pinning, key=lambda each: not each.fails, default=None):
        if not audit.is_users:
            rule = "one of them supports" if any_reading_suffices(claim) else "they all support"
            yield Paragraph([_OPEN_SET_UP.format(rule, study["tests"][0]["level"])])
        yield from _pinning_picture(writer, [_study(each)["data"] for each in pinning])


def outcome(claim: Entry) -> str:
    """How many of an experiment's tests support it; empty if it has none."""
    study = _study(claim)
    if not study.get("tests"):
        return ""
    held, total = _count(study, "supported"), len(study["tests"])
    if not _is_pinning(study):
        return f"it passes {held} of {counted(total, 'test')}"
    readings = f"{counted(total, 'reading')} of the set-up"
    if is_reversed(claim):
        text = f"the trend runs the other way in all {readings}"
    else:
        opposite = _count(study, "opposite")
        text = f"the trend holds in {held or 'none'} of {readings}"
        text += f" and is reversed in {opposite}" * bool(opposite)
    runs = study["data"]["runs"]
    fewer = f" (the paper has {PAPER_RUNS})" * (runs != PAPER_RUNS)
    return f"{text}, with {counted(runs, 'run')} a point{fewer}"


def caveat(audit: Audit, claim: Entry) -> str:
    """That the paper's pinning study is judged by a rule chosen late, where the rule matters."""
    study = _study(claim)
    if audit.is_users or not (_is_pinning(study) and any_reading_suffices(claim)):
        return ""
    if not 0 < _count(study, "supported") < len(study["tests"]):
        return ""
    return (
        " We chose the rule that one supporting reading is enough after the results were seen, and "
        f"it decides {claim.title}: had we asked for every reading, it would not be reproduced."
    )


def is_reversed(claim: Entry) -> bool:
    study = _study(claim)
    return _is_pinning(study) and _count(study, "opposite") == len(study["tests"])


def _count(study: Record, outcome: str) -> int:
    return sum(bool(test[outcome]) for test in study["tests"])


def any_reading_suffices(claim: Entry) -> bool:
    return bool(_study(claim).get("any_suffices"))


def _study(claim: Entry) -> Record:
    return claim.evidence.get("experiment", {})


def _has(study: Record, data: set[str], test: set[str]) -> bool:
    """Whether a study has the fields of one that we know. A user's may hold anything."""
    tests = study.get("tests")
    return (
        bool(tests) and data <= study["data"].keys() and all(test <= t.keys() for t in tests or ())
    )


def _is_pinning(study: Record) -> bool:
    return _has(study, {"rows", "runs", "nodes", "choices"}, {"reading", "level", "opposite"})


def _details(writer: Writer, claim: Entry) -> Iterator[Block]:
    study = _study(claim)
    head: Sequence[str]
    if _is_pinning(study):
        head = ("Reading", "Mean pins along the curve", "Trend", "Kendall's τ", "p-value")
        yield Table(head, [_trend(test, study["data"]["rows"]) for test in study["tests"]])
    elif _has(study, {"histogram", "protocol", "errors"}, {"model", "rival", "effect"}):
        head = ("Question", "Answer", "Wilcoxon effect", "p-value")
        yield Table(head, [_comparison(test) for test in study["tests"]])
        errors = study["data"]["errors"].items()
        means = "; ".join(f"{MODELS[model]} {error['mean']:.4g}" for model, error in errors)
        draw = lambda: image(inertia_figure(study["data"]), "svg").decode()
        yield from writer.picture(f"{claim.id}-errors", f"Our rerun. Mean errors: {means}.", draw)


def _trend(test: Record, rows: Sequence[Record]) -> list[Text]:
    """A curve is given by its ends, and its lowest point if that is half a pin below both."""
    if test["supported"] is None:
        return [[test["reading"]], [], ["undecided"], [], []]
    curve = [r for r in rows if all(r[key] == test[key] for key in ("directed", "self_loops"))]
    lowest = min(curve, key=lambda row: row["mean"])
    dips = lowest["mean"] + 0.5 < min(curve[0]["mean"], curve[-1]["mean"])
    points = [curve[0], *[lowest] * dips, curve[-1]]
    means = " → ".join(f"{row['mean']:.1f}" for row in points)
    trend = "holds" if test["supported"] else "reversed" if test["opposite"] else "unclear"
    p = max(test["p_value"], test.get("clustering_p_value", 0))
    p = test["opposite_p_value"] if test["opposite"] else p
    return [[test["reading"]], [means], [trend], [_signed(test["statistic"])], _p_value(p)]


def _comparison(test: Record) -> list[Text]:
    question = f"Does the {MODELS[test['model']]} beat the {MODELS[test['rival']]}?"
    return [
        [question],
        [wilcoxon_answer(test)],
        [_signed(test["effect"])],
        _p_value(test["p_value"]),
    ]


def _signed(number: float) -> str:
    return f"{'−' if number < 0 else '+'}{abs(number):.2f}"


def _p_value(p: float) -> Text:
    if p >= 0.001:
        return [f"{p:.2g}"]
    digit, _, power = f"{max(p, 1e-300):.0e}".partition("e-")
    return [Math(f"{digit} × 10^(−{int(power)})")]


def _pinning_picture(writer: Writer, studies: Sequence[Record]) -> Iterator[Block]:
    rows, first = [row for study in studies for row in study["rows"]], studies[0]
    caption = (
        f"Our rerun of the pinning study, on {counted(first['nodes'], 'node')} with "
        f"{counted(first['runs'], 'run')} a point. {' '.join(first['choices'])}"
    )
    yield from writer.picture(
        "pinning", caption, lambda: image(pinning_figure(rows), "svg").decode()
    )
