"""A counterexample, worked through so that a pencil is enough to check it."""

from collections.abc import Iterator
from fractions import Fraction

from ctwm_verify.report.blocks import (
    Block,
    Exhibit,
    File,
    Inline,
    Paragraph,
    Picture,
    Strong,
    Working,
)
from ctwm_verify.report.formulas import as_text
from ctwm_verify.report.pictures.witnesses import network_svg, trajectory_svg
from ctwm_verify.report.record import Entry, Record
from ctwm_verify.report.sections.working import working
from ctwm_verify.report.sections.writer import Writer

_LABEL = Strong(["Counterexample."])
_MOST_DRAWN = 8


def counterexample(writer: Writer, entry: Entry, *, in_full: bool) -> Iterator[Block]:
    """A witness on one node takes up less room unless it is wanted `in_full`."""
    witness = entry.witness
    if "description" in witness:
        labels = "; ".join(check["label"] for check in witness["checks"])
        yield Paragraph([_LABEL, " ", *writer.words(witness["description"])])
        yield Paragraph([f"{entry.scope} Confirmed: {labels}."], "small")
        return
    W, values = witness["W"], list(_values(witness))
    pictures = list(_pictures(writer, entry)) if in_full or len(W) > 1 else []
    if len(W) > 1 or pictures:
        yield Paragraph([_LABEL, " One node, which listens to itself." * (len(W) == 1)], "lead")
        yield Exhibit(W, values, pictures)
    else:
        yield Paragraph([_LABEL, f" {case_in_brief(witness)}."])
    yield Working(working(entry))
    yield from (Paragraph([as_text(reason)]) for reason in witness["reasons"])
    yield Paragraph([entry.scope, *replay(witness)], "small")


def case_in_brief(witness: Record) -> str:
    rows = ", ".join(f"({', '.join(row)})" for row in witness["W"])
    network = f"W has the rows {rows}" if len(witness["W"]) > 1 else "One node"
    values = ", ".join(_values(witness))
    return f"{network}, with {values}" if values else network


def replay(witness: Record) -> list[Inline]:
    """Where the script that replays a witness is, or else its data."""
    for name, lead in (("witness.py", " To replay it, run "), ("witness.json", " It is in ")):
        for path in witness.get("files", ()):
            if path.startswith("evidence/") and path.endswith(f"/{name}"):
                return [lead, File(path), "."]
    return []


def _values(witness: Record) -> Iterator[str]:
    for name, value in witness["values"].items():
        if not isinstance(value, str):
            is_set, entries = witness["kinds"][name] == "Nodes", ", ".join(value)
            value = (f"{{{entries}}}" if value else "∅") if is_set else f"({entries})"
        yield f"{name} = {value.replace('-', '−')}"


def _pictures(writer: Writer, entry: Entry) -> Iterator[Picture]:
    witness, name = entry.witness, f"{entry.id}.{entry.reading}"
    W, problem = witness["W"], witness["trajectory"] or _free_start(witness)
    if len(W) > _MOST_DRAWN:
        return
    if len(W) > 1:
        marks_links = any("decisive" in text for _, text in witness["explanation"])
        draw = lambda: network_svg(W, mark_indecisive=marks_links)
        yield from writer.picture(f"{name}-network", "The network", draw)
    if problem:
        times = (v for k, v in witness["values"].items() if witness["kinds"][k] == "Time")
        until = max([5, *(1.25 * Fraction(time) for time in times)])
        draw = lambda: trajectory_svg(W, problem, until)
        yield from writer.picture(f"{name}-trajectory", "The opinions over time", draw)


def _free_start(witness: Record) -> Record | None:
    """A finite certificate about consensus may name the start whose trajectory shows it."""
    starts = [v for k, v in witness["values"].items() if witness["kinds"][k] == "Opinions"]
    if witness["certificate"] != "finite certificate" or not starts:
        return None
    return {"start": starts[-1], "strengths": [], "form": "repaired", "rule": "median"}
