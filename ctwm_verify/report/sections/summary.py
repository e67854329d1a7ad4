"""Page one: the recommendation, what is wrong and how to fix it. It all follows from evidence."""

from collections.abc import Iterator

from ctwm_verify.report.blocks import Block, Inline, Items, Link, Paragraph, Strong, Text
from ctwm_verify.report.findings import Finding, is_main
from ctwm_verify.report.phrases import agreeing, counted, link, links, listed, tally, verdict_name
from ctwm_verify.report.record import VERDICTS, Audit, Entry
from ctwm_verify.report.sections.experiments import any_reading_suffices, caveat, outcome
from ctwm_verify.report.sections.faults import fix_of, losses, title_of
from ctwm_verify.report.sections.method import coq_tally
from ctwm_verify.report.sections.writer import Writer


def summary(writer: Writer, *, with_figures: bool = True, explained: int = 0) -> Iterator[Block]:
    """Without figures, nothing in it depends on the seed or the depth except through a verdict.

    What changes a conclusion is always explained, and so are the first `explained` slips.
    """
    audit = writer.audit
    yield Paragraph(headline(writer), "boxed")
    if grave := writer.findings_of("grave"):
        yield Paragraph([Strong([f"{grave_heading(audit)}."])], "lead")
        yield Items([_grave(writer, finding, with_figures) for finding in grave], start=1)
    if slips := writer.findings_of("statement", "step"):
        note = "Once these are repaired, their conclusions stand."
        yield Paragraph([Strong(["Slips."]), f" {note}"], "lead")
        yield Items(
            [[_slip(writer, each, each in slips[:explained])] for each in slips],
            start=slips[0].number,
        )
    for claim in audit.of_kind("conjecture"):
        yield Paragraph(_answer(writer, claim))
    if studies := [claim for claim in audit.of_kind("experiment") if not claim.fails]:
        sentences = (part for claim in studies for part in _experiment(audit, claim, with_figures))
        yield Paragraph([Strong([f"{experiments_heading(audit)}."]), *sentences])
    if results := audit.of_kind("result"):
        yield Paragraph([Strong(["In all."]), *_totals(audit, results, with_figures)])


def grave_heading(audit: Audit) -> str:
    return "What fails" if audit.is_users else "What changes a conclusion"


def experiments_heading(audit: Audit) -> str:
    some_fail = any(claim.fails for claim in audit.of_kind("experiment"))
    return "Other experiments" if some_fail else "Experiments"


def headline(writer: Writer) -> Text:
    """The recommendation, or for an audit that is not of a whole paper the outcome, and why."""
    audit = writer.audit
    text: list[Inline] = [Strong([_recommendation(writer)]), *_stakes(writer), *_falsehoods(writer)]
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
    if writer.findings_of("grave"):
        return "Recommendation: major revision."
    if any(claim.is_open for claim in audit.of_kind("result", "step")):
        return "No recommendation: some results are not settled."
    if writer.findings_of("statement", "step"):
        return "Recommendation: minor revision."
    return "Recommendation: these checks call for no change."


def _outcome(audit: Audit) -> str:
    if any(claim.fails for claim in audit.claims):
        return "not every claim holds"
    if all(claim.holds for claim in audit.claims):
        return "no counterexample found"
    return "not every claim is settled"


def _stakes(writer: Writer) -> Iterator[Inline]:
    grave, slips = writer.findings_of("grave"), writer.findings_of("statement", "step")
    if writer.audit.is_users or not grave:
        return
    changes = agreeing(len(grave), "One finding changes", f"In all, {len(grave)} findings change")
    yield f" {changes} what the paper concludes, in "
    yield from (*links(finding.lead for finding in grave), ".")
    if slips and writer.audit.is_complete:
        others = agreeing(len(slips), "other is a slip", f"other {len(slips)} are slips")
        yield f" The {others}, which alone would call for a minor revision."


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
    if holding := list(filter(None, map(audit.sound_repair, false))):
        who = agreeing(len(false), "It", "Each") if len(holding) == len(false) else len(holding)
        verb = "have" if 1 < len(holding) < len(false) else "has"
        yield f". {who} {verb} a repair that passed our checks ({tally(holding)})"
    yield "."


def _grave(writer: Writer, finding: Finding, with_figures: bool) -> list[Text]:
    lead, title = finding.lead, title_of(writer, finding, with_figures=with_figures)
    lines: list[Text] = [[Strong([Link(title, finding.anchor)])]]
    if finding.cause:
        lines.append(writer.words(finding.cause["explanation"]))
    elif lead.text:
        lines.append(["The claim: ", *writer.words(lead.text)])
    if with_figures and (figures := outcome(lead)):
        lines.append([f"In our rerun {figures}.{caveat(writer.audit, lead)}"])
    if finding.cause or not writer.audit.is_users:
        lines.append(losses(writer, finding))
    return list(filter(None, [*lines, fix_of(writer, finding)]))


def _slip(writer: Writer, finding: Finding, explained: bool) -> Text:
    text: list[Inline] = [Link(title_of(writer, finding), finding.anchor), ". "]
    false = [claim for claim in finding.claims if claim.kind != "step"]
    if finding.cause:
        if explained:
            text += [*writer.words(finding.cause["explanation"]), " "]
        if len(false) > 1 or (false and finding.lead.title not in finding.cause["title"]):
            text += ["This breaks ", *links(false), ". "]
    return [*text, *fix_of(writer, finding)]


def _answer(writer: Writer, claim: Entry) -> Text:
    answers = {"refuted": "false", "proved": "true", "conditional": "true, given steps of analysis"}
    answer = answers.get(claim.verdict, f"still open ({verdict_name(claim.verdict)})")
    place = f" ({claim.where})" * bool(claim.where)
    text: list[Inline] = [Strong([link(claim, opens=True)]), f"{place} is {answer}."]
    for finding in writer.findings_of("conjecture"):
        if finding.lead is claim and finding.cause:
            text += [" ", *title_of(writer, finding), "."]
    return text


def _experiment(audit: Audit, claim: Entry, with_figures: bool) -> Text:
    detail = "."
    if with_figures and (figures := outcome(claim)):
        detail = f": {figures}.{caveat(audit, claim)}"
    elif any_reading_suffices(claim) and claim.holds:
        late = ", a rule chosen after the results were seen" * (not audit.is_users)
        detail = f" in at least one of our readings of its set-up{late}."
    return [" ", link(claim, opens=True), f" is {verdict_name(claim.verdict)}{detail}"]


def _totals(audit: Audit, results: list[Entry], with_figures: bool) -> Iterator[Inline]:
    yield f" {counted(len(results), 'result')}: {tally(results)}."
    if any(claim.verdict == "conditional" for claim in audit.entries):
        yield f" Conditional means {VERDICTS['conditional']}."
    if shipped := sum(c.verdict == "tested" and "shipped" in c.evidence for c in results):
        have = agreeing(shipped, "has a proof", "have proofs")
        yield f" Of those tested, {shipped} {have} in Coq, which this audit has not run."
    if with_figures and (checked := coq_tally(audit)):
        yield from (" ", Link([checked], "coq"))
    extras: list[Text] = []
    if additions := [claim for claim in audit.of_kind("addition") if claim.holds]:
        extras.append([Link([counted(len(additions), "further result")], "additions")])
    if audit.notes:
        extras.append([Link([counted(len(audit.notes), "reading note")], "slips")])
    if extras:
        yield from (" The report also has ", *listed(extras), ".")
