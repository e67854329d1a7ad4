"""GitHub's Markdown. Formulas are Unicode text, so the file also reads well unrendered."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from urllib.parse import quote

from ctwm_verify.audit.store import FIGURES
from ctwm_verify.report import blocks as b
from ctwm_verify.report.formulas import as_text
from ctwm_verify.report.phrases import verdict_name

_MARKUP = re.compile(
    r"[\\`*\[\]|~$#@]|<(?! )|&(?=[#\w])|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\."
)
_BLOCK_START = re.compile(r"^(?:\d+(?=[.)](?:\s|$))|(?=[-+>=]))")


def markdown(report: b.Report) -> str:
    byline = b.Paragraph([" · ".join(filter(None, (report.kicker, report.byline)))])
    return page(
        report.title, [byline, *report.opening, *report.body, *report.appendix], linked=True
    )


def page(title: str, blocks: Iterable[b.Block], *, linked: bool) -> str:
    """A page that is not `linked` has neither anchors nor links to them."""
    return "\n\n".join([f"# {_escaped(title)}", *_Page(linked).blocks(blocks, 2)]) + "\n"


@dataclass(frozen=True)
class _Page:
    linked: bool

    def blocks(self, blocks: Iterable[b.Block], level: int) -> Iterator[str]:
        for block in blocks:
            match block:
                case b.Section(anchor, title, inner):
                    yield f"{'#' * level} {self.anchor(anchor)}{self.text(title)}"
                    yield from self.blocks(inner, level + 1)
                case b.Card(anchor, _, heading, inner):
                    yield f"{'#' * level} {self.anchor(anchor)}{self.text(heading)}"
                    yield from self.blocks(inner, level + 1)
                case b.Paragraph(text, style):
                    yield "> " * (style == "boxed") + self.line(text)
                case b.Items(items, start):
                    yield "\n".join(
                        self.item(item, start and start + k) for k, item in enumerate(items)
                    )
                case b.Table(head, rows):
                    cells = [
                        map(_escaped, head),
                        ["---"] * len(head),
                        *(map(self.text, r) for r in rows),
                    ]
                    yield "\n".join(f"| {' | '.join(row)} |" for row in cells)
                case b.Working(lines):
                    yield _fenced("\n".join("  " * depth + line for depth, line in lines), "text")
                case b.Command(source):
                    yield _fenced(source, "sh")
                case b.Picture(caption=caption):
                    yield from (_image(block), self.line([caption]))
                case b.Exhibit(matrix, values, pictures):
                    yield _fenced("\n".join([*_matrix(matrix), *values]), "text")
                    yield from [" ".join(map(_image, pictures))] * bool(pictures)
                case b.Aside():
                    pass  # folding needs HTML, which would make the file hard to read unrendered

    def item(self, lines: Iterable[b.Text], number: int | None) -> str:
        marker = f"{number}. " if number else "- "
        return marker + f"\\\n{' ' * len(marker)}".join(filter(None, map(self.line, lines)))

    def line(self, text: b.Text) -> str:
        return _BLOCK_START.sub(lambda start: start[0] + "\\", self.text(text).strip())

    def text(self, text: b.Text) -> str:
        return "".join(map(self.inline, text))

    def inline(self, part: b.Inline) -> str:
        match part:
            case b.Math(source):
                return _escaped(as_text(source))
            case b.Code(source):
                return _code(source)
            case b.Badge(verdict):
                return f"`{verdict_name(verdict)}`"
            case b.Strong(text):
                return f"**{inner}**" if (inner := self.text(text).strip()) else ""
            case b.Link(text, anchor):
                return f"[{self.text(text)}](#{anchor})" if self.linked else self.text(text)
            case b.File(path):
                return f"[{_escaped(path)}]({quote(path)})"
        return _escaped(part)

    def anchor(self, name: str) -> str:
        return f'<a id="{name}"></a>' * self.linked


def _escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", re.sub(r"\s+", " ", text))


def _ticks(source: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", source))])


def _code(source: str) -> str:
    return "{0}{1}{0}".format(_ticks(source, 1), " ".join(source.split()).replace("|", "\\|"))


def _fenced(source: str, language: str) -> str:
    return f"{_ticks(source, 3)}{language}\n{source}\n{_ticks(source, 3)}"


def _image(picture: b.Picture) -> str:
    return f"![{_escaped(picture.caption.partition('. ')[0])}]({FIGURES}/{picture.name})"


def _matrix(rows: Iterable[Iterable[str]]) -> Iterator[str]:
    width = max(len(entry) for row in rows for entry in row)
    for i, row in enumerate(rows):
        yield f"{'   ' if i else 'W ='} [ {'  '.join(entry.rjust(width) for entry in row)} ]"
