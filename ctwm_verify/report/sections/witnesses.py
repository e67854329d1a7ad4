"""A counterexample, worked through so that a pencil is enough to check it."""

import re
from collections.abc import Iterator
from fractions import Fraction

from ctwm_verify.logic.notation import show_value
from ctwm_verify.model.median import nearest_median
from ctwm_verify.model.pinned import pinned_velocity
from ctwm_verify.report.blocks import (
    Aside,
    Block,
    Exhibit,
    File,
    Inline,
    Paragraph,
    Picture,
    Strong,
    Table,
    Working,
)
from ctwm_verify.report.pictures.witnesses import network_svg, trajectory_svg
from ctwm_verify.report.record import Audit, Entry, Record
from ctwm_verify.report.sections.writer import Writer, formal_lines

_LABEL = Strong(["Counterexample."])
_MOST_DRAWN = 8
_NOTATION = (  # what to look for, how it is written, and what it means
    ("", "W", "Row i holds the weights that node i gives; a picture's arrow i → j is one of them."),
    (r"\w\[\w", "x[i]", "The entry of x at node i. Nodes count from 1, and V is the set of all."),
    (r"\bw\(", "w(i, S)", "The total weight that node i gives to the nodes in S."),
    (r"Med\(", "Med(x)[i]", "Node i's weighted median of x; of several, the one nearest to x[i]."),
    (r"\b(max|min)\(", "max(x, S)", "The highest opinion in S; min is the lowest."),
    (r"φ\(", "φ(t, x)", "The opinions at time t, from the start x."),
    (
        r"φ\([^;()]*;",
        "φ(t, x; γ, u)",
        "The same, with node i pinned to the target u with strength γ[i]. “printed” is equation "
        "(2) as it stands, and “average” has the weighted average in place of the median.",
    ),
)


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
        yield Paragraph([_LABEL, " One node, which listens to itself." * (len(W) == 1)])
        yield Exhibit(W, values, pictures)
    else:
        yield Paragraph([_LABEL, f" {case_in_brief(witness)}."])
    yield Working([*_velocities(witness), *_explanation(entry)])
    yield from (Paragraph([reason]) for reason in witness["reasons"])
    yield Paragraph([entry.scope, *replay(witness)], "small")
    if entry.statement:
        yield Aside("The statement that was checked", [Working(formal_lines(entry.statement))])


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


def notation(audit: Audit) -> Iterator[Block]:
    """The symbols that this audit's counterexamples use."""
    worked = [entry for entry in audit.entries if "W" in entry.witness]
    used = "\n".join(text for entry in worked for _, text in _explanation(entry))
    if worked:
        rows = [[[name], [meaning]] for sign, name, meaning in _NOTATION if re.search(sign, used)]
        yield Paragraph(["In each calculation, a line follows from those indented below it."])
        yield Table(("Notation", "Meaning"), rows)


def _values(witness: Record) -> Iterator[str]:
    for name, value in witness["values"].items():
        if not isinstance(value, str):
            is_set, entries = witness["kinds"][name] == "Nodes", ", ".join(value)
            value = (f"{{{entries}}}" if value else "∅") if is_set else f"({entries})"
        yield f"{name} = {value.replace('-', '−')}"


def _explanation(entry: Entry) -> Iterator[tuple[int, str]]:
    """The stored lines, with each hypothesis spelled out where it is named."""
    hypotheses = entry.statement["hypotheses"] if entry.statement else {}
    spelled = {
        f"Hypothesis {k} holds.": f"Hypothesis {k} holds: {v}" for k, v in hypotheses.items()
    }
    return ((int(depth), spelled.get(text, text)) for depth, text in entry.witness["explanation"])


def _velocities(witness: Record) -> Iterator[tuple[int, str]]:
    """The pinned nodes' first velocities, from which a closed form follows, with the numbers in."""
    problem = witness["trajectory"]
    if witness["certificate"] != "closed form" or not problem:
        return
    x, strengths, *W = (
        [*map(Fraction, row)] for row in (problem["start"], problem["strengths"], *witness["W"])
    )
    u, form = Fraction(problem["target"]), problem["form"]
    shown = lambda number: f"({show_value(number)})" if number < 0 else show_value(number)
    formula = "{}·{} + (1 − {})·" + ("({} − {})" if form == "printed" else "{} − {}")
    for i, (own, γ, row) in enumerate(zip(x, strengths, W, strict=True), 1):
        if γ:
            name, pull = "Med(x)", nearest_median(x, row, own)
            if problem["rule"] == "average":
                name, pull = "(Wx)", sum(w * opinion for w, opinion in zip(row, x, strict=True))
            symbols = formula.format(f"γ[{i}]", "u", f"γ[{i}]", f"{name}[{i}]", f"x[{i}]")
            numbers = formula.format(*map(shown, (γ, u, γ, pull, own)))
            velocity = show_value(pinned_velocity(own, pull, γ, u, form))
            yield 0, f"Node {i} starts with velocity {symbols} = {numbers} = {velocity}."


def _pictures(writer: Writer, entry: Entry) -> Iterator[Picture]:
    witness, name = entry.witness, f"{entry.id}.{entry.reading}"
    W, problem = witness["W"], witness["trajectory"] or _free_start(witness)
    if len(W) > _MOST_DRAWN:
        return
    if len(W) > 1:
        yield from writer.picture(f"{name}-network", "The network", lambda: network_svg(W))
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
