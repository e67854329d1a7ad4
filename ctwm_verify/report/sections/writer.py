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
from ctwm_verify.report.phrases import counted, listed, words
from ctwm_verify.report.record import Audit, Entry, Record

_NEEDS = {
    "needed": "Hypotheses that are needed",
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
        heading = [Strong([label or entry.title]), *place, " ", Badge(entry.verdict)]
        paragraphs = (Paragraph(self.words(part)) for part in entry.text.split("\n\n") if part)
        return Card(entry.anchor, entry.verdict, heading, [*paragraphs, *blocks])

    def support(self, entry: Entry) -> Iterator[Block]:
        """How far a claim that is not refuted was checked, and which hypotheses it needs."""
        yield Paragraph([*self.words(entry.scope), *_needs(entry)], "small")
        if entry.statement:
            lines = Working(formal_lines(entry.statement))
            shown = self.audit.is_users or not entry.text
            yield lines if shown else Aside("The statement that was checked", [lines])


def formal_lines(statement: Record) -> list[tuple[int, str]]:
    lines = [(0, f"If {formula}  [{name}]") for name, formula in statement["hypotheses"].items()]
    lines[1:] = [(0, "and" + text.removeprefix("If")) for _, text in lines[1:]]
    return [*lines, (0, f"{'then ' if lines else ''}{statement['conclusion']}")]


def _needs(entry: Entry) -> Iterator[Inline]:
    for need, heading in _NEEDS.items():
        if hypotheses := [each for each in entry.hypotheses if each["need"] == need]:
            yield from (f" {heading}: ", *listed(map(_hypothesis, hypotheses)), ".")


def _hypothesis(hypothesis: Record) -> Text:
    if hypothesis["need"] != "needed":
        return [hypothesis["name"]]
    size = counted(hypothesis["evidence"]["witness"]["nodes"], "node")
    return [f"{hypothesis['name']} (without it, false on {size})"]
