"""The review in plain text, short enough for a journal's form."""

from collections.abc import Iterable, Iterator

from ctwm_verify.report.blocks import Block, Items, Paragraph
from ctwm_verify.report.phrases import plain
from ctwm_verify.report.sections.summary import summary
from ctwm_verify.report.sections.writer import Writer

MOST_WORDS = 700
_MACHINE = (
    "This review was made by machine: each claim was stated formally, then proved, refuted by a "
    "counterexample, or tested. "
)
_OF_A_PAPER = (
    "Models wrote the formal statements, and no person has reviewed them. The paper's own proofs "
    "were not checked line by line, and novelty is not judged."
)
_OF_CLAIMS = "No machine checks that a formal statement says what its author meant."
_REST = "[The full report has the rest.]"


def letter(writer: Writer, caveat: str) -> str:
    """The summary, with as many explanations as fit. What still does not fit is cut at the end."""
    audit = writer.audit
    name = ", ".join(filter(None, (f"“{audit.paper['title']}”", audit.paper["reference"])))
    opening = [
        *[caveat] * bool(caveat),
        _MACHINE + (_OF_CLAIMS if audit.is_users else _OF_A_PAPER),
    ]
    for explained in range(min(len(writer.findings), 10), -1, -1):
        body = _paragraphs(summary(writer, explained=explained))
        paragraphs = [f"Review of {' '.join(name.split()[:60])}", *opening, *body]
        if _length(paragraphs) <= MOST_WORDS:
            break
    else:
        while _length([*paragraphs, _REST]) > MOST_WORDS:
            paragraphs.pop()
        paragraphs.append(_REST)
    return "".join(f"{' '.join(paragraph.split())}\n\n" for paragraph in paragraphs)[:-1]


def _paragraphs(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Paragraph(text):
                yield plain(text)
            case Items(items, int(start)):
                for number, (title, *lines) in enumerate(items, start):
                    stop = "." * bool(lines)
                    yield " ".join([f"{number}. {plain(title)}{stop}", *map(plain, lines)])


def _length(paragraphs: Iterable[str]) -> int:
    return sum(len(paragraph.split()) for paragraph in paragraphs)
