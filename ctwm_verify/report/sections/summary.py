"""Page one: the recommendation, what is wrong and how to fix it. It all follows from verdicts."""

from collections.abc import Iterator

from ctwm_verify.report.blocks import Block, Inline, Items, Link, Paragraph, Strong, Text
from ctwm_verify.report.findings import Finding, is_main
from ctwm_verify.report.phrases import agreeing, counted, links, listed, tally, verdict_name
from ctwm_verify.report.record import VERDICTS, Audit, Entry
from ctwm_verify.report.sections.claims import fix_of, title_of
from ctwm_verify.report.sections.experiments import any_reading_suffices, outcome
from ctwm_verify.report.sections.writer import Writer


def summary(writer: Writer, *, with_figures: bool = True) -> Iterator[Block]:
    """Without figures, nothing in it depends on the seed or the depth except through a verdict."""
    audit = writer.audit
    yield Paragraph(headline(writer), "boxed")
    if statements := writer.findings_of("statement"):
        yield Items([_statement(writer, finding) for finding in statements], start=1)
    if steps := writer.findings_of("step"):
        note = "A faulty step does not make its result false, but the proof needs mending."
        yield Paragraph([Strong(["Faulty proof steps."]), f" {note}"])
        yield Items([[_step(writer, finding)] for finding in steps], start=steps[0].number)
    for claim in audit.of_kind("conjecture"):
        yield Paragraph(_answer(writer, claim))
    if studies := audit.of_kind("experiment"):
        sentences = [part for claim in studies for part in _experiment(claim, with_figures)]
        yield Paragraph([Strong(["Experiments."]), *sentences])
    if results := audit.of_kind("result"):
        yield Paragraph([Strong(["In all."]), *_totals(audit, results)])


def headline(writer: Writer) -> Text:
    """The recommendation, or for an audit that is not of a whole paper the outcome, and why."""
    audit = writer.audit
    text: list[Inline] = [Strong([_recommendation(writer)]), *_falsehoods(writer)]
    for verdict, state in (
        ("error", "met an error of the audit"),
        ("undecided", "stayed undecided"),
    ):
        if claims := [entry for entry in audit.entries if entry.verdict == verdict]:
            text += [" The checks of ", *links(claims), f" {state}."]
    if not audit.is_complete:
        text.append(" Only some of the claims were audited, and nothing is said of the others.")
    return text


def _recommendation(writer: Writer) -> str:
    audit = writer.audit
    if any(entry.verdict == "error" for entry in audit.entries):
        return "The audit has errors of its own; do not rely on it until they are mended."
    if audit.is_users or not audit.is_complete:
        return f"{'Outcome' if audit.is_complete else 'Partial audit'}: {_outcome(audit)}."
    faults = [claim for claim in audit.of_kind("result", "step") if claim.is_refuted]
    if any(is_main(claim) or not _is_repaired(audit, claim) for claim in faults):
        return "Recommendation: major revision."
    if faults or any(claim.verdict == "not-reproduced" for claim in audit.claims):
        return "Recommendation: minor revision."
    if any(claim.is_open for claim in audit.of_kind("result", "step")):
        return "No recommendation: some results are not settled."
    return "Recommendation: these checks call for no change."


def _outcome(audit: Audit) -> str:
    if any(claim.is_refuted for claim in audit.claims):
        return "not every claim holds"
    if all(claim.holds for claim in audit.claims):
        return "no counterexample found"
    return "not every claim is settled"


def _falsehoods(writer: Writer) -> Iterator[Inline]:
    audit = writer.audit
    results = audit.of_kind("result")
    false = [claim for claim in results if claim.is_refuted]
    if not false:
        if results:
            yield f" Of {counted(len(results), 'result')} in this audit, none was refuted."
        return
    causes = sum(any(claim in false for claim in finding.claims) for finding in writer.findings)
    yield f" Of {counted(len(results), 'result')} in this audit, {len(false)} "
    yield agreeing(len(false), "is", "are") + " false as stated"
    if causes < len(false):
        yield f", for {counted(causes, 'reason')}"
    main = [claim for finding in writer.findings for claim in finding.claims if is_main(claim)]
    if main:
        yield from (": " if len(main) == len(false) else ". They include ", *links(main))
    repairs = [audit.other_reading(claim, "repaired") for claim in false]
    if holding := [repair for repair in repairs if repair and repair.holds]:
        who = agreeing(len(false), "It", "Each") if len(holding) == len(false) else len(holding)
        verb = "have" if 1 < len(holding) < len(false) else "has"
        yield f". {who} {verb} a repair that passed our checks ({tally(holding)})"
    yield "."


def _is_repaired(audit: Audit, claim: Entry) -> bool:
    repair = audit.other_reading(claim, "repaired")
    return repair is not None and repair.holds


def _title(writer: Writer, finding: Finding) -> Inline:
    return Link([*title_of(writer, finding)], finding.anchor)


def _statement(writer: Writer, finding: Finding) -> list[Text]:
    lines: list[Text] = [[Strong([_title(writer, finding)])]]
    if finding.cause:
        lines.append(writer.words(finding.cause["explanation"]))
    elif finding.lead.text:
        lines.append(["The claim: ", *writer.words(finding.lead.text)])
    false = [claim for claim in finding.claims if claim.kind != "step"]
    if finding.cause and (len(false) > 1 or finding.lead.title not in finding.cause["title"]):
        lines.append(["False as stated: ", *links(false), "."])
    return [*lines, *filter(None, [_checked_fix(writer, finding)])]


def _step(writer: Writer, finding: Finding) -> Text:
    return [_title(writer, finding), ". ", *_checked_fix(writer, finding)]


def _checked_fix(writer: Writer, finding: Finding) -> Text:
    fix = fix_of(writer, finding)
    if fix and not all(_is_repaired(writer.audit, claim) for claim in finding.claims):
        return [*fix, " (The checks do not confirm this for every claim that it concerns.)"]
    return fix


def _answer(writer: Writer, claim: Entry) -> Text:
    answers = {"refuted": "false", "proved": "true", "conditional": "true, given steps of analysis"}
    answer = answers.get(claim.verdict, f"still open ({verdict_name(claim.verdict)})")
    place = f" ({claim.where})" * bool(claim.where)
    text: list[Inline] = [Strong([Link([claim.title], claim.anchor)]), f"{place} is {answer}."]
    for finding in writer.findings_of("conjecture"):
        if finding.lead is claim and finding.cause:
            text += [" ", *title_of(writer, finding), "."]
    return text


def _experiment(claim: Entry, with_figures: bool) -> Text:
    detail = ""
    if with_figures and (figures := outcome(claim)):
        detail = f": {figures}"
    elif any_reading_suffices(claim) and not claim.is_open:
        detail = f" in {'at least one' if claim.holds else 'any'} of our readings of its set-up"
    return [" ", Link([claim.title], claim.anchor), f" is {verdict_name(claim.verdict)}{detail}."]


def _totals(audit: Audit, results: list[Entry]) -> Iterator[Inline]:
    yield f" {counted(len(results), 'result')}: {tally(results)}."
    if any(claim.verdict == "conditional" for claim in audit.entries):
        yield f" Conditional means {VERDICTS['conditional']}."
    extras: list[Text] = []
    if additions := [claim for claim in audit.of_kind("addition") if claim.holds]:
        extras.append([Link([counted(len(additions), "further result")], "additions")])
    if audit.notes:
        extras.append([Link([counted(len(audit.notes), "reading note")], "slips")])
    if extras:
        yield from (" The report also has ", *listed(extras), ".")
