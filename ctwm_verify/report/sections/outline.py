"""The whole report, in order. Each reading of each claim gets one card."""

from collections.abc import Iterable, Iterator

from ctwm_verify.report.blocks import (
    Block,
    Code,
    Command,
    Items,
    Paragraph,
    Report,
    Section,
    Strong,
    Table,
    Text,
)
from ctwm_verify.report.phrases import counted, links
from ctwm_verify.report.pictures.dependencies import dependency_svg
from ctwm_verify.report.record import VERDICTS, Entry
from ctwm_verify.report.sections.claims import cards_for, finding_sections, literal_readings
from ctwm_verify.report.sections.experiments import experiments
from ctwm_verify.report.sections.summary import summary
from ctwm_verify.report.sections.working import notation
from ctwm_verify.report.sections.writer import Writer

_ADDITIONS = "These are not in the paper. Some shorten its proofs, and some say more."
_ANALYSIS = (
    "A conditional verdict assumes some of these textbook facts by name. The prover does not prove "
    "them; each is only tested."
)
_SLIPS = "These are model-labelled reading notes. No machine check backs them."


def compose(writer: Writer, caveat: str) -> Report:
    audit = writer.audit
    holding = lambda *kinds: cards_for(writer, [c for c in audit.of_kind(*kinds) if _stands(c)])
    questions = [claim for claim in audit.of_kind("conjecture") if not claim.is_refuted]
    caption = "The verdicts on the claims as stated. An arrow that a chain implies is left out."
    draw = lambda: dependency_svg(audit, linked=True)
    warning = [Paragraph([Strong([caveat])], "boxed")] if caveat else []
    opening = [
        *_section("summary", "Summary", [*warning, *summary(writer)]),
        *_section(
            "overview", "At a glance", writer.picture("dependencies", caption, draw, linked=True)
        ),
        *_section("notation", "How to read a counterexample", notation(audit)),
    ]
    body = [
        *_section("false", "False statements", finding_sections(writer, "statement")),
        *_section("steps", "Faulty proof steps", finding_sections(writer, "step")),
        *_section(
            "conjectures",
            "Conjectures",
            [*finding_sections(writer, "conjecture"), *cards_for(writer, questions)],
        ),
        *_section("experiments", "Experiments", experiments(writer)),
        *_section("holds", "What holds", holding("result", "step")),
        *_section(
            "additions", "Further results", holding("addition"), _ADDITIONS * (not audit.is_users)
        ),
        *_section("literal", "Notation taken literally", literal_readings(writer)),
        *_section("slips", "Slips and cross-references", _slips(writer), _slips_note(writer)),
        *_section("unchecked", "What was not checked", _not_checked(writer)),
        *_section("analysis", "Assumed steps of analysis", holding("analysis"), _ANALYSIS),
        *_section("method", "Method", _method(writer)),
    ]
    return Report(
        kicker="Audit of claims" if audit.is_users else "Referee report, from machine checks",
        title=audit.paper["title"],
        byline=" · ".join(filter(None, (audit.paper["authors"], audit.paper["reference"]))),
        opening=opening,
        body=body,
        verdicts=[name for name in VERDICTS if any(e.verdict == name for e in audit.entries)],
    )


def _stands(claim: Entry) -> bool:
    return not claim.is_refuted and not claim.is_open


def _section(anchor: str, title: str, blocks: Iterable[Block], lead: str = "") -> list[Section]:
    """The section, or none if it would be empty."""
    content = list(blocks)
    introduction = [Paragraph([lead])] if lead else []
    return [Section(anchor, [title], [*introduction, *content])] if content else []


def _slips_note(writer: Writer) -> str:
    if writer.audit.is_users:
        return "These notes came with the claims. No machine check backs them."
    return _SLIPS


def _slips(writer: Writer) -> Iterator[Block]:
    if notes := writer.audit.notes:
        yield Table(("Where", "Note"), [[[n["where"]], writer.words(n["remark"])] for n in notes])


def _not_checked(writer: Writer) -> Iterator[Block]:
    audit = writer.audit
    limits: list[Text] = []
    if not audit.is_complete:
        limits.append(["The claims that were not selected for this audit."])
    if unsettled := [entry for entry in audit.entries if entry.is_open]:
        limits.append(["No verdict was reached on ", *links(unsettled), "."])
    if any(entry.verdict in ("bounded", "tested") for entry in audit.entries):
        limits.append(["What is only tested or bounded may fail in a case that was not tried."])
    if any(
        e.holds and e.statement and e.statement["hypotheses"] and not e.hypotheses
        for e in audit.entries
    ):
        limits.append(["Whether the hypotheses of a claim about trajectories are all needed."])
    if audit.is_users:
        limits.append(["Whether a claim's words say the same as its formal statement."])
    else:
        limits += [
            [
                "The paper's proofs were not checked line by line. A proved result has a proof of "
                "our own, so its printed proof may have gaps besides those listed."
            ],
            [
                "The formal statements are a model's reading of the paper, and no machine checks "
                "that they say what the authors meant. Each is stored with its evidence."
            ],
            ["Novelty, significance and the account of other work are not judged."],
        ]
    yield Items([[limit] for limit in limits])
    others = audit.of_kind("result", "step", "addition", "analysis")
    yield from cards_for(writer, [claim for claim in others if claim.is_open])


def _method(writer: Writer) -> Iterator[Block]:
    audit, mutants = writer.audit, writer.audit.mutants
    yield Paragraph(
        [
            "A claim about networks is written once, as a formula. That formula is searched for a "
            "smallest counterexample, tried on random cases, and given to a prover for every n. "
            "Other claims get symbolic and numerical checks. Each verdict is computed from the "
            "evidence. A counterexample counts only once it is replayed without the solver."
        ]
    )
    if mutants["total"]:
        false = mutants["refuted"] + mutants["both"]
        unsound = (
            f"proved {mutants['both']}, so it is unsound" if mutants["both"] else "proved none"
        )
        yield Paragraph(
            [
                f"To test the prover, we gave it {counted(mutants['total'], 'altered claim')}. An "
                f"exact search showed {false} of them to be false, and of those the prover "
                f"{unsound}. Of the rest it proved {mutants['proved']} and left "
                f"{mutants['neither']} open."
            ]
        )
    yield Paragraph(["To repeat this audit, and to confirm its evidence with a second solver:"])
    yield Command(f"{audit.run['command'] or 'ctwm-verify audit'}\nctwm-verify recheck audit")
    versions = ", ".join(f"{name} {number}" for name, number in audit.run["versions"].items())
    run = f"Seed {audit.run['seed']}, depth {audit.run['depth']}. Versions: {versions}. "
    yield Paragraph([run, Code("report.json"), " has the full record."], "small")
