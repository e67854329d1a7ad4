"""The whole report, in order. Each reading of each claim gets one card."""

from collections.abc import Iterable, Iterator

from ctwm_verify.claims.declaration import Kind
from ctwm_verify.report.blocks import Block, Paragraph, Report, Section, Strong, Table
from ctwm_verify.report.phrases import link
from ctwm_verify.report.pictures.dependencies import dependency_svg
from ctwm_verify.report.record import VERDICTS
from ctwm_verify.report.sections.claims import (
    card,
    cards_for,
    facts_used,
    literal_readings,
    repair_cards,
)
from ctwm_verify.report.sections.experiments import experiment
from ctwm_verify.report.sections.faults import finding_sections
from ctwm_verify.report.sections.method import certification, method, not_checked
from ctwm_verify.report.sections.summary import experiments_heading, grave_heading, summary
from ctwm_verify.report.sections.working import notation
from ctwm_verify.report.sections.writer import Writer

_UNREVIEWED = (
    "Models wrote our formal statements and compared them with the paper. No person has reviewed "
    "them."
)
_ADDITIONS = "The appendix has these further results, which shorten some proofs or say more."
_FACTS = "Each is proved for every n, and goes by this name in our proofs."
_ANALYSIS = "The proofs about trajectories take these textbook steps."


def compose(writer: Writer, caveat: str) -> Report:
    audit = writer.audit
    caption = "The verdicts on the claims as stated. An arrow that a chain implies is left out."
    draw = lambda: dependency_svg(audit, linked=True)
    warning = [Paragraph([Strong([caveat])], "boxed")] * bool(caveat)
    unreviewed = [Paragraph([_UNREVIEWED], "small")] * (not audit.is_users)
    opening = [
        *_section("summary", "Summary", [*warning, *summary(writer), *unreviewed]),
        *_section(
            "overview", "At a glance", writer.picture("dependencies", caption, draw, linked=True)
        ),
    ]
    body, standing = list(_faults(writer)), list(_standing(writer))
    body += [
        *(standing if audit.is_users else _section("beyond", "Beyond the paper", _beyond(writer))),
        *_section("literal", "Notation", literal_readings(writer)),
        *_section("slips", "Reading notes", _notes(writer)),
        *_section("unchecked", "What was not checked", not_checked(writer)),
        *_section("coq", "What Coq has checked", certification(audit)),
        *_section("method", "Method", method(writer)),
    ]
    return Report(
        kicker="Audit of claims" if audit.is_users else "Referee report, from machine checks",
        title=audit.paper["title"],
        byline=" · ".join(filter(None, (audit.paper["authors"], audit.paper["reference"]))),
        opening=opening,
        body=body,
        appendix=[] if audit.is_users else _numbered([*_evidence(writer), *standing]),
        verdicts=[name for name in VERDICTS if any(e.verdict == name for e in audit.entries)],
    )


def _faults(writer: Writer) -> Iterator[Section]:
    """The key to the calculations comes before the first of them, but not before an experiment."""
    audit = writer.audit
    grave = _section("grave", grave_heading(audit), finding_sections(writer, "grave"))
    key = _section("notation", "How to read a counterexample", notation(audit))
    needs_key = any(finding.lead.is_refuted for finding in writer.findings_of("grave"))
    yield from [*key, *grave] if needs_key else [*grave, *key]
    yield from _section("false", "Slips in statements", finding_sections(writer, "statement"))
    yield from _section("steps", "Slips in proofs", finding_sections(writer, "step"))
    questions = cards_for(writer, (c for c in audit.of_kind("conjecture") if not c.fails))
    answers = finding_sections(writer, "conjecture")
    yield from _section("conjectures", "Conjectures", [*answers, *questions])
    blocks: list[Block] = []
    for claim in audit.of_kind("experiment"):
        if not claim.fails:
            blocks += [*experiment(writer, claim), *repair_cards(writer, [claim])]
    yield from _section("experiments", experiments_heading(audit), blocks)


def _standing(writer: Writer) -> Iterator[Section]:
    def holding(*kinds: Kind) -> Iterable[Block]:
        return cards_for(writer, (claim for claim in writer.audit.of_kind(*kinds) if claim.holds))

    yield from _section("holds", "What holds", holding("result", "step"))
    yield from _section("additions", "Further results", holding("addition"))
    yield from _section("facts", "Facts that these proofs use", facts_used(writer), _FACTS)
    yield from _section("analysis", "Steps of analysis", holding("analysis"), _ANALYSIS)


def _beyond(writer: Writer) -> Iterator[Block]:
    if additions := [claim for claim in writer.audit.of_kind("addition") if claim.holds]:
        titles = (part for claim in additions for part in (" ", link(claim, opens=True), "."))
        yield Paragraph([_ADDITIONS, *titles])


def _evidence(writer: Writer) -> Iterator[Section]:
    """What the findings leave out of the main text."""
    failing = [claim for finding in writer.findings for claim in finding.claims]
    yield from _section("repairs", "The repairs", repair_cards(writer, failing))
    others = (claim for finding in writer.findings for claim in finding.claims[1:])
    cards = (card(writer, claim, in_full=False) for claim in others)
    yield from _section("witnesses", "Further counterexamples", cards)


def _numbered(sections: Iterable[Section]) -> list[Section]:
    """Letters would be taken for the paper's own appendices."""
    return [
        Section(section.anchor, [f"Appendix {number}. ", *section.title], section.blocks)
        for number, section in enumerate(sections, 1)
    ]


def _section(anchor: str, title: str, blocks: Iterable[Block], lead: str = "") -> list[Section]:
    """The section, or none if it would be empty."""
    content = list(blocks)
    introduction = [Paragraph([lead])] if lead else []
    return [Section(anchor, [title], [*introduction, *content])] if content else []


def _notes(writer: Writer) -> Iterator[Block]:
    if notes := writer.audit.notes:
        origin = "came with the claims" if writer.audit.is_users else "are model-labelled"
        yield Paragraph([f"These notes {origin}. No machine check backs them."], "lead")
        yield Table(("Where", "Note"), [[[n["where"]], writer.words(n["remark"])] for n in notes])
