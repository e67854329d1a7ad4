"""Results as HTML for a notebook. Every piece of text is escaped, and pictures are embedded."""

import base64
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

from ctwm_verify.audit.witnesses import as_text
from ctwm_verify.report.pictures.witnesses import network_svg, pictures

if TYPE_CHECKING:
    from ctwm_verify.api.searching import SearchResult

_LEFT = Markup('style="text-align:left;vertical-align:top"')


def search_html(result: "SearchResult") -> str:
    title = Markup("<p>{} ({}): <b>{}</b>. {}</p>")
    parts = [title.format(result.id, result.reading, result.verdict, result.scope)]
    parts += map(_case, [*result.witnesses, *filter(None, [result.suspect])])
    if result.argument:
        steps = Markup().join(Markup("<li>{}</li>").format(step) for step in result.argument)
        glossary = Markup().join(Markup("<p>{}</p>").format(text) for text in result.glossary)
        parts.append(_folded("The proof", glossary + Markup("<ol>{}</ol>").format(steps)))
    if result.open:
        parts.append(_plain("\n".join(result.open)))
    return _whole(parts)


def audit_html(claims: list[dict[str, Any]], folder: Path) -> str:
    parts = [Markup("<table>{}</table>").format(Markup().join(_rows(claims)))]
    refuted = [claim for claim in claims if "witness" in claim]
    for claim in refuted:
        title = f"The counterexample to {claim['id']} ({claim['reading']})"
        parts.append(_folded(title, _case(claim["witness"]), is_open=len(refuted) <= 3))
    return _whole([*parts, Markup("<p>The report is in <code>{}</code>.</p>").format(folder)])


def _rows(claims: list[dict[str, Any]]) -> Iterator[Markup]:
    names = ("id", "reading", "verdict", "scope")
    cell = lambda tag, text: Markup("<{0} {1}>{2}</{0}>").format(tag, _LEFT, text)
    row = lambda tag, texts: Markup("<tr>{}</tr>").format(
        Markup().join(cell(tag, t) for t in texts)
    )
    yield row("th", ("Claim", "Reading", "Verdict", "Scope"))
    yield from (row("td", [claim[name] for name in names]) for claim in claims)


def _case(witness: Mapping[str, Any]) -> Markup:
    return Markup().join(_pictures(witness)) + _plain(as_text(dict(witness)))


def _pictures(witness: Mapping[str, Any]) -> Iterator[Markup]:
    if len(witness.get("W", ())) == 1:  # a report leaves this one out, to save room
        yield Markup(network_svg(witness["W"], mark_indecisive=False))
    for _, caption, draw in pictures(witness) if "W" in witness else ():
        with suppress(ArithmeticError):  # its numbers may be too large to plot
            if (picture := draw()).startswith("<svg"):
                yield Markup(picture)
            else:  # a whole document, whose styles must not reach the notebook
                image = Markup('<img alt="{}" src="data:image/svg+xml;base64,{}">')
                yield image.format(caption, base64.b64encode(picture.encode()).decode())


def _plain(text: str) -> Markup:
    return Markup('<pre style="white-space:pre-wrap">{}</pre>').format(text)


def _folded(title: str, content: Markup, is_open: bool = False) -> Markup:
    details = Markup("<details{}><summary>{}</summary>{}</details>")
    return details.format(" open" * is_open, title, content)


def _whole(parts: list[Markup]) -> str:
    """The classes keep Jupyter from reading a user's dollar signs as TeX."""
    box = Markup('<div class="tex2jax_ignore mathjax_ignore">{}</div>')
    return str(box.format(Markup().join(parts)))
