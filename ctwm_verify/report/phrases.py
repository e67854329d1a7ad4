"""Small pieces of English that every part of the report uses."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from ctwm_verify.report.blocks import Badge, Code, File, Inline, Link, Math, Strong, Text
from ctwm_verify.report.formulas import as_text
from ctwm_verify.report.record import VERDICTS, Audit, Entry


def words(audit: Audit, text: str) -> list[Inline]:
    """An author's words. Dollar signs and backticks are markup only in a typeset collection."""
    return typeset(text) if audit.paper["typeset"] else [text]


def typeset(text: str) -> list[Inline]:
    kinds: dict[str, type[Math | Code]] = {"$": Math, "`": Code}
    parts = enumerate(re.split(r"(\$[^$]+\$|`[^`]+`)", text))
    return [kinds[part[0]](part[1:-1]) if k % 2 else part for k, part in parts if part]


def plain(text: Text) -> str:
    def bare(part: Inline) -> str:
        match part:
            case Math(source):
                return as_text(source)
            case Code(source) | File(source):
                return source
            case Badge(verdict):
                return verdict_name(verdict)
            case Strong(inner) | Link(inner):
                return plain(inner)
        return part

    return "".join(map(bare, text))


def verdict_name(verdict: str) -> str:
    return verdict.replace("-", " ")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def agreeing(count: int, one: str, several: str) -> str:
    return one if count == 1 else several


def listed(texts: Iterable[Text]) -> list[Inline]:
    """A list in a sentence, with semicolons if its items have commas.

    >>> plain(listed("abc")), plain(listed([["a, b"], ["c"], ["d"]]))
    ('a, b and c', 'a, b; c; and d')
    """
    items = list(texts)
    has_commas = len(items) > 2 and any("," in plain(item) for item in items)
    between, last = ("; ", "; and ") if has_commas else (", ", " and ")
    joined: list[Inline] = []
    for k, item in enumerate(items):
        joined += [*([last if k == len(items) - 1 else between] if k else []), *item]
    return joined


def link(claim: Entry, words: str = "", *, opens: bool = False) -> Link:
    """The claim's title, as it is written inside a sentence unless it `opens` one."""
    title = claim.title if opens else re.sub(r"^The (?=\w)", "the ", claim.title)
    reading = f" ({claim.reading})" * (claim.reading != "stated")
    return Link([words or title + reading], claim.anchor)


def links(claims: Iterable[Entry]) -> list[Inline]:
    return listed([link(claim)] for claim in claims)


def tally(claims: Sequence[Entry]) -> str:
    counts = Counter(claim.verdict for claim in claims)
    return ", ".join(f"{counts[name]} {verdict_name(name)}" for name in VERDICTS if counts[name])
