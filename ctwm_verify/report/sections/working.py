"""The calculation behind a witness, in the notation that one would use on paper."""

import re
from collections.abc import Iterator
from fractions import Fraction

from ctwm_verify.logic.explanation import Line
from ctwm_verify.logic.notation import show_value
from ctwm_verify.model.median import nearest_median
from ctwm_verify.model.pinned import pinned_velocity
from ctwm_verify.report.blocks import Block, Paragraph, Table
from ctwm_verify.report.formulas import as_text
from ctwm_verify.report.record import Audit, Entry, Record

_FLOW = re.compile(r"φ\((\w+), (\w)(;[^()]*)?\)")
_ENTRY = re.compile(r"(?<![\w′])(Med|\w)(\([\w∞](?:\([\w∞]\))?\))?\[(\d+|[hijklmnpr])(′*)\]")
_NOTATION = (  # what to look for, how it is written, and what it means
    ("", "W", "Row i holds the weights that node i gives; a picture's arrow i → j is one of them."),
    ("", "xᵢ", "The opinion of node i. Nodes count from 1, and V is the set of all."),
    (r"\w\[\w", "x[i]", "The entry of x at node i."),
    (r"\bw\(", "w(i, S)", "The total weight that node i gives to the nodes in S."),
    ("Med", "Medᵢ(x)", "Node i's weighted median of x; of several, the one nearest to xᵢ."),
    (r"\b(max|min)\(\S+ on ", "max(x on S)", "The highest opinion in S; min is the lowest."),
    (r"\b(max|min)\(\S+, [V{]", "max(x, S)", "The highest opinion in S; min is the lowest."),
    (r"\(t\)", "x(t)", "The opinions at time t, from the start x."),
    (r"φ\(", "φ(t, x)", "The opinions at time t, from the start x."),
    ("γ", "γ, u", "Node i is pinned to the target u with strength γᵢ."),
    (
        r"φ\([^()]*(printed|average)",
        "printed, average",
        "Equation (2) as it stands; the weighted average in place of the median.",
    ),
    ("cohesive", "S is cohesive", "S is not empty, and each member i has w(i, S) ≥ 1/2."),
    (
        "decisive",
        "i → j is decisive",
        "In row i, some set weighs more than 1/2 with j and less than 1/2 without it.",
    ),
    ("globally reachable", "r is globally reachable", "Every node has a path to r."),
)


def working(entry: Entry, witness: Record) -> list[Line]:
    velocities = list(_velocities(witness))
    lines = [*velocities, *_explanation(entry, witness["explanation"])]
    flows = {flow.group(2, 3) for _, text in lines for flow in _FLOW.finditer(text)}
    if len(flows) == 1 and (not flows.pop()[1] or velocities):
        # There is one trajectory, and either it is free or its equation is in the first line.
        lines = [(depth, _FLOW.sub(r"\2(\1)", text)) for depth, text in lines]
    return [(depth, subscripted(text)) for depth, text in lines]


def subscripted(text: str) -> str:
    """
    >>> subscripted("Med(x(s))[m] = x(t)[10] < y[j′] + y[top] + φ(t, x)[1]")
    'Medₘ(x(s)) = x₁₀(t) < yⱼ′ + y[top] + φ(t, x)[1]'
    """
    entry = lambda m: m[0] if m[1] == "φ" else as_text(f"{m[1]}_({m[3]})") + m[4] + (m[2] or "")
    return _ENTRY.sub(entry, text)


def notation(audit: Audit) -> Iterator[Block]:
    """The symbols and terms that this audit's counterexamples use."""
    worked = [
        entry for entry in audit.entries if "W" in entry.best_witness and entry.reading != "literal"
    ]
    used = "\n".join(text for entry in worked for _, text in working(entry, entry.best_witness))
    if worked:
        rows = [[[name], [meaning]] for sign, name, meaning in _NOTATION if re.search(sign, used)]
        yield Paragraph(["In each calculation, a line follows from those indented below it."])
        yield Table(("Notation", "Meaning"), rows)


def _explanation(entry: Entry, lines: list[Line]) -> Iterator[Line]:
    """The stored lines have a heading for each hypothesis, in order. Ours give its formula."""
    formulas = list(entry.statement["hypotheses"].values()) if entry.statement else []
    is_headed = sum(depth == 0 for depth, _ in lines) == len(formulas) + 1
    waiting, formula, shift = iter(formulas if is_headed else ()), None, 0
    for depth, text in lines:
        if depth == 0:
            formula, shift = next(waiting, None), 0
            yield 0, f"The hypothesis “{formula}” holds." if formula else text
        elif depth == 1 and text == formula:
            shift = 1  # the line above has just said this
        else:
            yield max(1, depth - shift), text


def _velocities(witness: Record) -> Iterator[Line]:
    """The pinned nodes' first velocities, from which a closed form follows, with the numbers in."""
    problem = witness["trajectory"]
    if witness["certificate"] != "closed form" or not problem:
        return
    x, strengths, *W = (
        [*map(Fraction, row)] for row in (problem["start"], problem["strengths"], *witness["W"])
    )
    target, form = problem["target"], problem["form"]
    shown = lambda number: f"({show_value(number)})" if number < 0 else show_value(number)
    formula = "{}·{} + (1 − {})·" + ("({} − {})" if form == "printed" else "{} − {}")
    for i, (own, γ, row) in enumerate(zip(x, strengths, W, strict=True), 1):
        if γ:
            aim = "u" if isinstance(target, str) else f"u[{i}]"
            u = Fraction(target if isinstance(target, str) else target[i - 1])
            name, pull = f"Med(x)[{i}]", nearest_median(x, row, own)
            if problem["rule"] == "average":
                name = as_text(f"(Wx)_{i}")
                pull = sum(w * opinion for w, opinion in zip(row, x, strict=True))
            symbols = formula.format(f"γ[{i}]", aim, f"γ[{i}]", name, f"x[{i}]")
            numbers = formula.format(*map(shown, (γ, u, γ, pull, own)))
            velocity = show_value(pinned_velocity(own, pull, γ, u, form))
            yield 0, f"Node {i} starts with velocity {symbols} = {numbers} = {velocity}."
