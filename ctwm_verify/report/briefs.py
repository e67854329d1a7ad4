"""The short forms of a report: the terminal's summary, and the manual's page of findings."""

import textwrap
from collections.abc import Iterator

from ctwm_verify.report.blocks import Badge, Block, Paragraph, Section, Table, Text
from ctwm_verify.report.phrases import plain, tally
from ctwm_verify.report.record import VERDICTS, Audit
from ctwm_verify.report.sections.faults import fix_of, title_of
from ctwm_verify.report.sections.summary import headline, summary
from ctwm_verify.report.sections.writer import Writer

_COLUMNS, _FEW = 100, 12
_KINDS = {
    "result": "Results",
    "step": "Proof steps",
    "conjecture": "Conjectures",
    "experiment": "Experiments",
    "addition": "Further results",
    "analysis": "Steps of analysis",
}


def terminal_lines(writer: Writer) -> Iterator[str]:
    audit = writer.audit
    yield from _verdict_table(writer)
    yield ""
    for claim_kind, name in _KINDS.items():
        if claims := [claim for claim in audit.claims if claim.kind == claim_kind]:
            yield _wrapped(f"{name}: {tally(claims)}")
    yield ""
    yield _wrapped(plain(headline(writer)), indent=0)
    for finding in writer.findings:
        yield from [""] * (finding.number == 1)
        yield _wrapped(f"{finding.number:2}. {plain(title_of(writer, finding))}")
        if finding.weight in ("grave", "statement") and (fix := fix_of(writer, finding)):
            yield _wrapped(f"    {plain(fix)}")


def _verdict_table(writer: Writer) -> Iterator[str]:
    """A row for each claim. A long audit leaves its sound side results to the tally."""
    audit = writer.audit
    is_short = len(audit.claims) <= _FEW
    claims = [
        claim
        for claim in audit.claims
        if is_short or claim.kind not in ("addition", "analysis") or not claim.holds
    ]
    shown = [entry for entry in audit.entries if audit.claim(entry.id) in claims or entry.is_open]
    readings = [r for r in ("stated", "repaired", "literal") if any(e.reading == r for e in shown)]
    verdicts = {(entry.id, entry.reading): entry.verdict for entry in audit.entries}
    ids = list(dict.fromkeys(entry.id for entry in shown))
    width = min(50, max(map(len, ["claim", *ids])))
    row = lambda name, cells: f"{name:{width}}  {''.join(f'{cell:16}' for cell in cells)}".rstrip()
    yield row("claim", readings)
    yield row("-" * width, ["-" * 14] * len(readings))
    for id in ids:
        yield from [id] * (len(id) > width)
        yield row(id * (len(id) <= width), [verdicts.get((id, r), "") for r in readings])
    if scoped := [e for e in shown if is_short or e.is_open or e.verdict == "bounded"]:
        yield ""
        for entry in scoped:
            name = entry.id + f" ({entry.reading})" * (entry.reading != "stated")
            yield _wrapped(f"{name}: {plain(writer.words(entry.scope))}")


def _wrapped(text: str, indent: int = 4) -> str:
    return textwrap.fill(text, _COLUMNS, subsequent_indent=" " * indent, break_on_hyphens=False)


def findings_blocks(writer: Writer) -> list[Block]:
    """Verdicts, causes and fixes, with no count of trials, version or witness."""
    source = writer.audit.paper["reference"] or writer.audit.paper["title"]
    origin = f"This page is generated from the audit of {source}. The report has the evidence."
    return [
        Paragraph([origin]),
        *summary(writer, with_figures=False),
        *_by_verdict(writer.audit),
    ]


def _by_verdict(audit: Audit) -> Iterator[Section]:
    for anchor, title, claims in (
        ("results", "The results, as stated", audit.of_kind("result", "experiment")),
        ("additions", "Further results", audit.of_kind("addition")),
    ):
        groups = {name: [c.title for c in claims if c.verdict == name] for name in VERDICTS}
        rows: list[list[Text]] = [
            [[Badge(v)], [VERDICTS[v]], [" · ".join(titles)]]
            for v, titles in groups.items()
            if titles
        ]
        if rows:
            yield Section(anchor, [title], [Table(("Verdict", "Meaning", "Claims"), rows)])
