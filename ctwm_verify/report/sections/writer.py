"""What the sections share: the audit, its findings, and a card for any claim."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from ctwm_verify.report.blocks import (
    Aside,
    Badge,
    Block,
    Card,
    Code,
    Inline,
    Paragraph,
    Picture,
    Strong,
    Working,
)
from ctwm_verify.report.findings import Finding, Weight, findings
from ctwm_verify.report.phrases import words
from ctwm_verify.report.record import Audit, Entry, Record
from ctwm_verify.report.sections.working import subscripted


@dataclass
class Writer:
    audit: Audit
    pictures: list[Picture] = field(default_factory=list)  # those drawn so far
    problems: list[str] = field(default_factory=list)  # what could not be made, and why

    @cached_property
    def findings(self) -> list[Finding]:
        return findings(self.audit)

    def findings_of(self, *weights: Weight) -> list[Finding]:
        return [finding for finding in self.findings if finding.weight in weights]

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
        heading: list[Inline] = [Strong([label or entry.title]), *place, " ", Badge(entry.verdict)]
        if entry.is_certified:
            heading += [" ", Code("Coq")]
        paragraphs = (Paragraph(self.words(part)) for part in entry.text.split("\n\n") if part)
        content: list[Block] = [*paragraphs]
        formal = [Working(_formal_lines(entry.statement))] if entry.statement else []
        if formal and entry.text and not self.audit.is_users:
            content += [*blocks, Aside("The statement that was checked", formal)]
        else:
            content += [*formal, *blocks]
        return Card(entry.anchor, entry.verdict, heading, content)


def _formal_lines(statement: Record) -> list[tuple[int, str]]:
    hypotheses = statement["hypotheses"].values()
    lines = [(0, f"{'and' if k else 'If'} {formula}") for k, formula in enumerate(hypotheses)]
    lines.append((0, f"{'then ' if lines else ''}{statement['conclusion']}"))
    lines += [(1, convention) for convention in statement.get("where", ())]
    return [(depth, subscripted(text)) for depth, text in lines]
