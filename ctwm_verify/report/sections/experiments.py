"""The experiments: each claim, the tests that decided it, and the figures redone."""

import re
from collections.abc import Iterator, Sequence

from ctwm_verify.experiments.figures import image, inertia_figure, pinning_figure
from ctwm_verify.experiments.protocol import MODELS
from ctwm_verify.experiments.wording import trend_sentence, wilcoxon_sentence
from ctwm_verify.report.blocks import Block, Paragraph, Table
from ctwm_verify.report.formulas import as_text
from ctwm_verify.report.phrases import counted
from ctwm_verify.report.record import Entry, Record
from ctwm_verify.report.sections.claims import cards
from ctwm_verify.report.sections.writer import Writer

_OPEN_SET_UP = (
    "The paper leaves the set-up of its pinning study open: whether links have a direction, "
    "whether nodes listen to themselves, and how weights are drawn. We ran it under each reading "
    "of the first two, and call a trend reproduced if {} it. A trend that is "
    "not reproduced may still hold in the authors' own set-up, which the paper should state."
)


def experiments(writer: Writer) -> Iterator[Block]:
    claims = [claim for claim in writer.audit.of_kind("experiment") if not claim.is_refuted]
    pinning = [study for claim in claims if _is_pinning(study := _study(claim))]
    for claim in claims:
        if pinning and _study(claim) is pinning[0] and not writer.audit.is_users:
            rule = "one of them supports" if any_reading_suffices(claim) else "they all support"
            yield Paragraph([_OPEN_SET_UP.format(rule)])
        own, *repaired = cards(writer, claim)
        details = list(_details(writer, claim))
        if details:
            own = writer.card(claim, Paragraph(writer.words(claim.scope)), *details)
        yield from (own, *repaired)
    if pinning:
        yield from _pinning_picture(writer, [study["data"] for study in pinning])


def outcome(claim: Entry) -> str:
    """How many of an experiment's tests support it; empty if it has none."""
    study = _study(claim)
    if not study.get("tests"):
        return ""
    held, total = sum(bool(test["supported"]) for test in study["tests"]), len(study["tests"])
    if not _is_pinning(study):
        return f"it passes {held} of {counted(total, 'test')}"
    text = f"its trend holds in {held or 'none'} of our {counted(total, 'reading')} of the set-up"
    opposite = sum(bool(test["opposite"]) for test in study["tests"])
    return text + f" and is reversed in {opposite}" * bool(opposite)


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
    return _has(study, {"rows", "runs", "nodes", "choices"}, {"reading", "claim", "opposite"})


def _details(writer: Writer, claim: Entry) -> Iterator[Block]:
    study = _study(claim)
    if _is_pinning(study):
        result = lambda test: _in_print(trend_sentence(test).partition(": ")[2])
        rows = [[[test["reading"]], [result(test)]] for test in study["tests"]]
        yield Table(("Reading", "The trend is"), rows)
    elif _has(study, {"histogram", "protocol", "errors"}, {"model", "rival", "effect"}):
        pair = lambda test: f"Does the {MODELS[test['model']]} beat the {MODELS[test['rival']]}?"
        rows = [[[pair(test)], [_in_print(wilcoxon_sentence(test))]] for test in study["tests"]]
        yield Table(("Question", "Answer"), rows)
        errors = study["data"]["errors"].items()
        means = "; ".join(f"{MODELS[model]} {error['mean']:.4g}" for model, error in errors)
        draw = lambda: image(inertia_figure(study["data"]), "svg").decode()
        yield from writer.picture(f"{claim.id}-errors", f"Our rerun. Mean errors: {means}.", draw)


def _in_print(sentence: str) -> str:
    """
    >>> _in_print("τ = -0.25; p-value 1.4e-05")
    'τ = −0.25; p-value 1.4×10⁻⁵'
    """
    powers = re.sub(r"(?<=\d)e-0*(\d+)", r"×10^(−\1)", sentence)
    return as_text(re.sub(r"(?<= )-(?=\d)", "−", powers))


def _pinning_picture(writer: Writer, studies: Sequence[Record]) -> Iterator[Block]:
    rows, first = [row for study in studies for row in study["rows"]], studies[0]
    caption = (
        f"Our rerun of the pinning study, on {counted(first['nodes'], 'node')} with "
        f"{counted(first['runs'], 'run')} a point. {' '.join(first['choices'])}"
    )
    yield from writer.picture(
        "pinning", caption, lambda: image(pinning_figure(rows), "svg").decode()
    )
