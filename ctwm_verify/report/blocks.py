"""The document that every format is made from. A `str` in it is always text, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Math:
    source: str  # in the notation that `formulas` reads


@dataclass(frozen=True)
class Code:
    source: str


@dataclass(frozen=True)
class Badge:
    verdict: str


@dataclass(frozen=True)
class Strong:
    text: "Text"


@dataclass(frozen=True)
class Link:
    text: "Text"
    anchor: str


@dataclass(frozen=True)
class File:
    path: str  # of evidence, from the audit's folder


Inline = str | Math | Code | Badge | Strong | Link | File
Text = Sequence[Inline]


@dataclass(frozen=True)
class Paragraph:
    text: Text
    style: Literal["plain", "small", "boxed", "lead"] = "plain"  # a lead stays with what follows


@dataclass(frozen=True)
class Items:
    """A list, numbered from `start` if it has one. Each item is one or more lines."""

    items: Sequence[Sequence[Text]]
    start: int | None = None


@dataclass(frozen=True)
class Table:
    head: Sequence[str]
    rows: Sequence[Sequence[Text]]


@dataclass(frozen=True)
class Working:
    """A calculation. Each line has a depth, and is justified by the deeper lines that follow it."""

    lines: Sequence[tuple[int, str]]


@dataclass(frozen=True)
class Command:
    source: str


@dataclass(frozen=True)
class Picture:
    name: str  # of its file
    svg: str
    caption: str
    linked: bool = False  # whether the drawing has links to claims


@dataclass(frozen=True)
class Exhibit:
    """A network's matrix W and the other values of a case, beside its pictures."""

    matrix: Sequence[Sequence[str]]
    values: Sequence[str]
    pictures: Sequence[Picture]


@dataclass(frozen=True)
class Aside:
    """Detail that is folded away on a screen and left out on paper."""

    summary: str
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Card:
    """One reading of one claim."""

    anchor: str
    verdict: str
    heading: Text
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Section:
    anchor: str
    title: Text
    blocks: Sequence["Block"]


Block = Paragraph | Items | Table | Working | Command | Picture | Exhibit | Aside | Card | Section


@dataclass(frozen=True)
class Report:
    kicker: str
    title: str
    byline: str
    opening: Sequence[Section]  # the summary and the overview
    body: Sequence[Section]
    appendix: Sequence[Section]
    verdicts: Sequence[str]  # those that some card has
