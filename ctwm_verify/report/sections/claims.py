"""A card for each reading of a claim, with its counterexample or its support."""

from collections.abc import Iterable, Iterator

from ctwm_verify.report.blocks import Aside, Block, Card, Inline, Items, Paragraph, Strong, Working
from ctwm_verify.report.phrases import counted, link, listed, typeset
from ctwm_verify.report.record import Entry, Record
from ctwm_verify.report.sections.witnesses import case_in_brief, counterexample, replay
from ctwm_verify.report.sections.working import subscripted, working
from ctwm_verify.report.sections.writer import Writer

_NEEDS = {
    "not needed": "Not needed",
    "undecided": "Need undecided",
    "error": "The check of need failed",
}
_NOTATION = (
    "Elsewhere we take ⊂ to allow equality, and a cohesive set to have a member. Each claim here "
    "fails under one reading of the notation and holds under another, so it calls for a change of "
    "notation, not of the result."
)
_LITERAL = "Here the notation of a claim is taken at its word. A failure calls for a clearer one."


def card(writer: Writer, entry: Entry, *, in_full: bool = True, label: str = "") -> Card:
    if entry.is_refuted:
        return writer.card(entry, *counterexample(writer, entry, in_full=in_full), label=label)
    support = Paragraph([*writer.words(entry.scope), *_needs(entry)], "small")
    return writer.card(entry, *_argument(entry), support, *_suspect(entry), label=label)


def repair_cards(writer: Writer, claims: Iterable[Entry]) -> Iterator[Card]:
    for claim in claims:
        if repair := writer.audit.other_reading(claim, "repaired"):
            yield card(writer, repair, label=f"{claim.title}, repaired")


def cards_for(writer: Writer, claims: Iterable[Entry]) -> Iterator[Card]:
    """Each claim, and after it its repaired reading if it has one."""
    for claim in claims:
        yield from (card(writer, claim), *repair_cards(writer, [claim]))


def literal_readings(writer: Writer) -> Iterator[Block]:
    readings = (writer.audit.other_reading(claim, "literal") for claim in writer.audit.claims)
    if entries := list(filter(None, readings)):
        yield Paragraph([_LITERAL if writer.audit.is_users else _NOTATION])
    for entry in entries:
        label = f"{entry.title}, read another way"
        if "W" not in entry.witness:
            yield card(writer, entry, in_full=False, label=label)
            continue
        words = f"Counterexample: {case_in_brief(entry.witness)}."
        calculation = Aside("The calculation", [Working(working(entry, entry.witness))])
        case = Paragraph([words, *replay(entry.witness)], "small")
        yield writer.card(entry, case, calculation, label=label)


def facts_used(writer: Writer) -> Iterator[Block]:
    """The facts of the library that the printed steps name, unless they have a card already."""
    facts: dict[str, Record] = {}
    for entry in filter(_is_told, writer.audit.entries):
        for id, fact in entry.evidence.get("proof", {}).get("facts", {}).items():
            facts[id] = {**facts.get(id, {}), **fact}
    for id, fact in sorted(facts.items()):
        if (claim := writer.audit.claim(id)) and claim.holds:
            yield Paragraph([Strong([id]), ": see ", link(claim), "."])
            continue
        words = [Strong([id]), ": ", *typeset(fact["text"])]
        yield Paragraph(words, "lead" if fact.get("argument") else "plain")
        yield from _steps(fact)


def _is_told(entry: Entry) -> bool:
    """The steps of a proof are folded away where the text has a proof of its own."""
    return entry.reading == "repaired" or entry.kind == "addition"


def _steps(proof: Record, *label: Inline) -> Iterator[Block]:
    if steps := proof.get("argument"):
        if opening := [*label, *filter(None, [subscripted(proof.get("preface", ""))])]:
            yield Paragraph(opening, "lead")
        yield Items([[[subscripted(step)]] for step in steps], start=1)


def _argument(entry: Entry) -> Iterator[Block]:
    proof = entry.evidence.get("proof", {})
    if _is_told(entry):
        yield from _steps(proof, Strong(["Proof."]), " ")
    elif steps := list(_steps(proof)):
        yield Aside("The steps of the proof", steps)


def _suspect(entry: Entry) -> Iterator[Block]:
    if case := entry.evidence.get("suspect"):
        words = f"The case that seems to fail: {case_in_brief(case)}."
        yield Paragraph([words, *replay(case)], "small")


def _needs(entry: Entry) -> Iterator[Inline]:
    """Only a hypothesis that might be dropped is news, so only such a one is spelled out."""
    formulas = entry.statement["hypotheses"] if entry.statement else {}
    quoted = lambda each: [f"“{subscripted(formulas.get(each['name'], each['name']))}”"]
    having = lambda need: [each for each in entry.hypotheses if each["need"] == need]
    for need, heading in _NEEDS.items():
        if hypotheses := having(need):
            yield from (f" {heading}: ", *listed(map(quoted, hypotheses)), ".")
    if needed := having("needed"):
        other = " other" * (len(needed) < len(entry.hypotheses))
        if len(needed) == 1:
            size = counted(needed[0]["evidence"]["witness"]["nodes"], "node")
            yield f" Without its{other} hypothesis it fails on {size}."
        else:
            yield f" Each{other} hypothesis is needed."
