"""A counterexample, worked through so that a pencil is enough to check it."""

from collections.abc import Iterator

from ctwm_verify.report.blocks import (
    Aside,
    Block,
    Exhibit,
    File,
    Inline,
    Items,
    Paragraph,
    Picture,
    Strong,
    Working,
)
from ctwm_verify.report.formulas import as_text
from ctwm_verify.report.pictures.witnesses import pictures
from ctwm_verify.report.record import Entry, Record
from ctwm_verify.report.sections.working import working
from ctwm_verify.report.sections.writer import Writer

_LABEL = Strong(["Counterexample."])


def counterexample(writer: Writer, entry: Entry, *, in_full: bool) -> Iterator[Block]:
    """`in_full`, the most convincing witness. Otherwise the smallest, and briefly if it is tiny."""
    if "description" in entry.witness:
        yield Paragraph([_LABEL, " ", *writer.words(entry.witness["description"])])
        checks = Items([[[check["label"]]] for check in entry.witness["checks"]])
        yield from (Paragraph([entry.scope], "small"), Aside("What was confirmed", [checks]))
        return
    witness = entry.best_witness if in_full else entry.witness
    W, reasons = witness["W"], [Paragraph([as_text(reason)]) for reason in witness["reasons"]]
    calculation: list[Block] = [Working(working(entry, witness)), *reasons]
    if in_full or len(W) > 1:
        yield Paragraph([_LABEL, " One node, which listens to itself." * (len(W) == 1)], "lead")
        yield Exhibit(W, list(_values(witness)), list(_pictures(writer, entry, witness)))
        yield from calculation
    else:
        yield Paragraph([_LABEL, f" Take {case_in_brief(witness)}."])
        yield Aside("The calculation", calculation)
    if witness is entry.witness:
        yield Paragraph([entry.scope, *replay(witness)], "small")
    else:
        smallest = f" The smallest that we found: {case_in_brief(entry.witness)}."
        yield Paragraph([*replay(witness), smallest, *replay(entry.witness)], "small")


def case_in_brief(witness: Record) -> str:
    network = f"W = {_matrix(witness['W'])}" if len(witness["W"]) > 1 else "one node"
    values = ", ".join(_values(witness))
    return f"{network}, with {values}" if values else network


def replay(witness: Record) -> list[Inline]:
    """Where the script that replays a witness is, or else its data."""
    for name, lead in (("witness.py", " To replay it, run "), ("witness.json", " It is in ")):
        for path in witness.get("files", ()):
            if path.startswith("evidence/") and path.endswith(f"/{name}"):
                return [lead, File(path), "."]
    return []


def _matrix(rows: list[list[str]]) -> str:
    return f"({'; '.join(map(', '.join, rows))})"


def _values(witness: Record) -> Iterator[str]:
    for name, value in witness["values"].items():
        if witness["kinds"][name] == "Weights":
            value = _matrix(value)
        elif not isinstance(value, str):
            is_set, entries = witness["kinds"][name] == "Nodes", ", ".join(value)
            value = (f"{{{entries}}}" if value else "∅") if is_set else f"({entries})"
        yield f"{name} = {value.replace('-', '−')}"


def _pictures(writer: Writer, entry: Entry, witness: Record) -> Iterator[Picture]:
    for name, caption, draw in pictures(witness):
        yield from writer.picture(f"{entry.id}.{entry.reading}-{name}", caption, draw)
