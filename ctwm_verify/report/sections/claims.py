"""A section for each finding, and the sections for the claims that are not refuted."""

from collections.abc import Iterator, Sequence

from ctwm_verify.report.blocks import Badge, Block, Card, Items, Paragraph, Section, Strong, Text
from ctwm_verify.report.findings import Finding
from ctwm_verify.report.phrases import links
from ctwm_verify.report.record import VERDICTS, Entry
from ctwm_verify.report.sections.witnesses import case_in_brief, counterexample, replay
from ctwm_verify.report.sections.working import working
from ctwm_verify.report.sections.writer import Writer


def title_of(writer: Writer, finding: Finding) -> Text:
    if finding.cause:
        return writer.words(finding.cause["title"])
    return [f"{finding.lead.title} is false as stated"]


def fix_of(writer: Writer, finding: Finding) -> Text:
    """The fix that the cause names, or else a repaired claim that holds; empty if there is none."""
    label = Strong(["What is true:" if finding.kind == "conjecture" else "Fix:"])
    if finding.cause and finding.cause["fix"]:
        return [label, " ", *writer.words(finding.cause["fix"])]
    repair = writer.audit.other_reading(finding.lead, "repaired")
    return (
        [label, " ", *writer.words(repair.text)] if repair and repair.holds and repair.text else []
    )


def finding_sections(writer: Writer, kind: str) -> Iterator[Section]:
    for finding in writer.findings_of(kind):
        title = [f"{finding.number}. ", *title_of(writer, finding)]
        yield Section(finding.anchor, title, list(_finding(writer, finding)))


def _finding(writer: Writer, finding: Finding) -> Iterator[Block]:
    if finding.cause:
        yield Paragraph(writer.words(finding.cause["explanation"]))
        if fix := fix_of(writer, finding):
            yield Paragraph(fix, "boxed")
    for claim in finding.claims:
        if claim.kind == "step" and finding.kind == "statement":
            yield Paragraph(["The same cause also breaks this step of a proof."], "lead")
        yield from cards(writer, claim, in_full=claim is finding.lead)
        if finding.kind != "conjecture" and not writer.audit.other_reading(claim, "repaired"):
            yield Paragraph(["No repair of it was checked."], "small")
    if dependents := [c for c in writer.audit.dependents(finding.claims) if c.kind != "addition"]:
        groups = {name: [each for each in dependents if each.verdict == name] for name in VERDICTS}
        yield Paragraph(
            [
                Strong(["What depends on it."]),
                " These cite it, directly or through others. Their verdicts come from checks of "
                "their own, which do not rely on it.",
            ],
            "lead",
        )
        why = lambda name: " (under other findings)" * (name == "refuted")
        yield Items([[[Badge(v), " ", *links(each), why(v)]] for v, each in groups.items() if each])


def cards(writer: Writer, claim: Entry, *, in_full: bool = True) -> Iterator[Card]:
    """A claim with its evidence, and then its repaired reading if it has one."""

    def card(entry: Entry, label: str = "") -> Card:
        if entry.is_refuted:
            return writer.card(entry, *counterexample(writer, entry, in_full=in_full), label=label)
        return writer.card(entry, writer.support(entry), *_suspect(entry), label=label)

    yield card(claim)
    if repair := writer.audit.other_reading(claim, "repaired"):
        yield card(repair, f"{claim.title}, repaired")


def _suspect(entry: Entry) -> Iterator[Block]:
    if case := entry.evidence.get("suspect"):
        words = f"The case that seems to fail: {case_in_brief(case)}."
        yield Paragraph([words, *replay(case)], "small")


def cards_for(writer: Writer, claims: Sequence[Entry]) -> list[Block]:
    return [card for claim in claims for card in cards(writer, claim)]


def literal_readings(writer: Writer) -> Iterator[Block]:
    entries = [writer.audit.other_reading(claim, "literal") for claim in writer.audit.claims]
    if any(entries):
        yield Paragraph(
            [
                "Elsewhere each claim is read with the conventions that any reader assumes. Here "
                "its notation is taken at its word. A failure here calls for a change of "
                "notation, not of the result."
            ]
        )
    for entry in filter(None, entries):
        if "W" in entry.witness:
            lines = working(entry)
            last = max(k for k, (depth, _) in enumerate(lines) if depth == 0)
            facts = " and ".join(text for depth, text in lines[last:] if depth == 1)
            case = case_in_brief(entry.witness) + (f": {facts}." if facts else ".")
            evidence: list[Block] = [Paragraph([case, *replay(entry.witness)], "small")]
        elif entry.is_refuted:
            evidence = list(counterexample(writer, entry, in_full=False))
        else:
            evidence = [writer.support(entry)]
        yield writer.card(entry, *evidence, label=f"{entry.title}, read literally")
