"""A section for each finding: what is wrong, the fix, one witness, and what follows."""

from collections.abc import Iterator

from ctwm_verify.report.blocks import Block, Inline, Paragraph, Section, Strong, Text
from ctwm_verify.report.findings import Finding, Weight, loss
from ctwm_verify.report.phrases import agreeing, link, links, tally, verdict_name
from ctwm_verify.report.sections.claims import card, repair_cards
from ctwm_verify.report.sections.experiments import experiment, is_reversed
from ctwm_verify.report.sections.writer import Writer

_RERUN = "State the set-up in full, and check the result there. If it fails, withdraw it."
_LOSSES = {
    "no repair": " has no repair that our checks confirm.",
    "other conclusion": " holds only with another conclusion.",
}


def title_of(writer: Writer, finding: Finding, *, with_figures: bool = True) -> Text:
    lead = finding.lead
    if finding.cause:
        return writer.words(finding.cause["title"])
    if lead.is_refuted:
        return [f"{lead.title} is false as stated"]
    if with_figures and is_reversed(lead):
        return [f"The trend of {lead.title} is reversed in our rerun"]
    return [f"{lead.title} is not reproduced"]


def fix_of(writer: Writer, finding: Finding) -> Text:
    """The fix that the cause names, or else a repaired claim that holds; empty if there is none."""
    label = Strong(["What is true:" if finding.weight == "conjecture" else "Fix:"])
    if finding.cause and finding.cause["fix"]:
        return [label, " ", *writer.words(finding.cause["fix"])]
    if (repair := writer.audit.sound_repair(finding.lead)) and repair.text:
        return [label, " ", *writer.words(repair.text)]
    return [] if finding.lead.is_refuted or writer.audit.is_users else [label, f" {_RERUN}"]


def losses(writer: Writer, finding: Finding) -> Text:
    """Why a false statement is more than a slip."""
    text: list[Inline] = []
    for claim in finding.claims:
        if words := _LOSSES.get(loss(writer.audit, claim) or ""):
            text += [" " * bool(text), link(claim, opens=True), words]
    return text


def finding_sections(writer: Writer, weight: Weight) -> Iterator[Section]:
    for finding in writer.findings_of(weight):
        title = [f"{finding.number}. ", *title_of(writer, finding)]
        yield Section(finding.anchor, title, list(_finding(writer, finding)))


def _finding(writer: Writer, finding: Finding) -> Iterator[Block]:
    """A paper's report leaves all but the weightiest claim to its appendix."""
    if finding.cause:
        yield Paragraph(writer.words(finding.cause["explanation"]))
    is_inline = writer.audit.is_users
    for claim in finding.claims if is_inline else [finding.lead]:
        if claim.is_refuted:
            yield card(writer, claim, in_full=claim is finding.lead)
        else:
            yield from experiment(writer, claim)
        if is_inline:
            yield from repair_cards(writer, [claim])
    if (finding.cause or not is_inline) and (fix := fix_of(writer, finding)):
        yield Paragraph(fix, "boxed")
    said = [] if is_inline else list(_in_appendix(writer, finding))
    if text := [*said, *_dependents(writer, finding), *losses(writer, finding)]:
        yield Paragraph(text)


def _in_appendix(writer: Writer, finding: Finding) -> Iterator[Inline]:
    if others := finding.claims[1:]:
        yield from ("The same cause breaks ", *links(others), ". ")
    readings = (writer.audit.other_reading(claim, "repaired") for claim in finding.claims)
    if repairs := list(filter(None, readings)):
        verdicts = {verdict_name(repair.verdict) for repair in repairs}
        name = agreeing(len(repairs), "The repaired claim", f"The {len(repairs)} repaired claims")
        verb = agreeing(len(repairs), "is", "are")
        state = f" {verb} {verdicts.pop()}. " if len(verdicts) == 1 else f": {tally(repairs)}. "
        yield from (link(repairs[0], name), state)


def _dependents(writer: Writer, finding: Finding) -> Iterator[Inline]:
    """Those that fail have findings of their own, and are not held against this one."""
    results = [c for c in writer.audit.dependents(finding.claims) if c.kind == "result"]
    if holding := [claim for claim in results if claim.holds]:
        yield from ("The written proofs of ", *links(holding), " depend on it. ")
        yield f"{agreeing(len(holding), 'That', 'Each')} passed a check of its own. "
    if unsettled := [claim for claim in results if claim.is_open]:
        yield from ("It may also affect ", *links(unsettled), ", which we could not settle. ")
