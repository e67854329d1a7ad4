"""What the sections share: the audit, its findings, and a card for any claim."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ctwm_verify.report.blocks import (
    Aside,
    Badge,
    Block,
    Card,
    Inline,
    Paragraph,
    Picture,
    Strong,
    Text,
    Working,
)
from ctwm_verify.report.findings import Finding, findings
from ctwm_verify.report.phrases import counted, links, listed, words
from ctwm_verify.report.record import Audit, Entry, Record
from ctwm_verify.report.sections.working import subscripted

_NEEDS = {
    "needed": "Hypotheses needed",
    "not needed": "Not needed",
    "undecided": "Need undecided",
    "error": "The check of need failed",
}


@dataclass
class Writer:
    audit: Audit
    pictures: list[Picture] = field(default_factory=list)  # those drawn so far
    problems: list[str] = field(default_factory=list)  # what could not be made, and why

    @cached_property
    def findings(self) -> list[Finding]:
        return findings(self.audit)

    def findings_of(self, kind: str) -> list[Finding]:
        return [finding for finding in self.findings if finding.kind == kind]

    def words(self, text: str) -> list[Inline]:
        return words(self.audit, text)

    def picture(
        self, name: str, caption: str, draw: Callable[[], str], *, linked: bool = False
    ) -> list[Picture]:
        """The picture, or none: an audit's results are not lost for want of a drawing."""
        try:
            self.pictures.append(Picture(f"{name}.svg", draw(), caption, linked))
        except Exception as error:
            self.problems.append(f"The picture {name} could not be drawn: {error!r}.")
            return []
        return self.pictures[-1:]

    def card(self, entry: Entry, *blocks: Block, label: str = "") -> Card:
        """The claim in words, and then `blocks`. A `label` stands in for its title and place."""
        place = [f" · {entry.where}"] if entry.where and not label else []
        heading: Text = [Strong([label or entry.title]), *place, " ", Badge(entry.verdict)]
        paragraphs = (Paragraph(self.words(part)) for part in entry.text.split("\n\n") if part)
        content: list[Block] = [*paragraphs]
        formal = [Working(_formal_lines(entry.statement))] if entry.statement else []
        if formal and entry.text and not self.audit.is_users:
            content += [*blocks, Aside("The statement that was checked", formal)]
        else:
            content += [*formal, *blocks]
        return Card(entry.anchor, entry.verdict, heading, content)

    def support(self, entry: Entry) -> Paragraph:
        """How far a claim that is not refuted was checked, and which hypotheses it needs."""
        return Paragraph([*self._scope(entry), *_needs(entry)], "small")

    def _scope(self, entry: Entry) -> Iterator[Inline]:
        """The verdict's sentence, with a link in place of the id of each step that it assumes."""
        steps = {step.id: step for step in self.audit.of_kind("analysis")}
        assumed = entry.evidence.get("proof", {}).get("assumes", [])
        if not assumed or not set(assumed) <= steps.keys():
            yield from self.words(entry.scope)
            return
        before, found, after = entry.scope.partition(", ".join(assumed))
        yield from self.words(before)
        yield from links(steps[id] for id in assumed if found)
        yield from self.words(after)


def _formal_lines(statement: Record) -> list[tuple[int, str]]:
    lines = [(0, f"If {formula}  [{name}]") for name, formula in statement["hypotheses"].items()]
    lines[1:] = [(0, "and" + text.removeprefix("If")) for _, text in lines[1:]]
    lines.append((0, f"{'then ' if lines else ''}{statement['conclusion']}"))
    return [(depth, subscripted(text)) for depth, text in lines]


def _needs(entry: Entry) -> Iterator[Inline]:
    for need, heading in _NEEDS.items():
        if hypotheses := [each for each in entry.hypotheses if each["need"] == need]:
            yield from (f" {heading}: ", *listed(_hypothesis(entry, h) for h in hypotheses), ".")


def _hypothesis(entry: Entry, hypothesis: Record) -> Text:
    """Its formula, or its name if the formula would not read well inside a sentence."""
    formula = entry.statement["hypotheses"][hypothesis["name"]] if entry.statement else ""
    name = subscripted(formula) if 0 < len(formula) <= 70 else hypothesis["name"].replace("_", " ")
    if hypothesis["need"] != "needed":
        return [f"“{name}”"]
    size = counted(hypothesis["evidence"]["witness"]["nodes"], "node")
    return [f"“{name}” (without it, false on {size})"]
