"""A counterexample as evidence: replayed, explained, and saved as files."""

import json
import textwrap
from typing import Any

from ctwm_verify.audit.evidence import Files
from ctwm_verify.audit.store import FORMAT
from ctwm_verify.engines.bounded.search import EnginesDisagree
from ctwm_verify.engines.trajectories.enclosure import certainly_refutes
from ctwm_verify.engines.trajectories.falsify import TOLERANCES, closer_look
from ctwm_verify.engines.trajectories.observation import Observer
from ctwm_verify.engines.trajectories.solutions import LATE, Solutions, times_for
from ctwm_verify.logic.basins import finite_form, reasons_for
from ctwm_verify.logic.exact import Evaluator, refutes
from ctwm_verify.logic.explanation import explain
from ctwm_verify.logic.notation import show_value
from ctwm_verify.logic.script import script
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.storage import dump_case


def replayed_statement(statement: Statement, certificate: str) -> Statement:
    """The statement whose parameters a witness with this certificate gives values to."""
    if certificate != "finite certificate":
        return statement
    if (finite := finite_form(statement)) is None:
        raise ValueError("the claim has no finite certificate")
    return finite


def replays(case: Case, statement: Statement, certificate: str) -> bool:
    replayed = replayed_statement(statement, certificate)
    if certificate in ("exact", "finite certificate"):
        return replayed.is_finite and refutes(case, replayed)
    return certainly_refutes(case, statement, TOLERANCES[certificate])


def describe(
    title: str, statement: Statement, case: Case, certificate: str | None
) -> tuple[dict[str, Any], Files]:
    """The record of a witness, and its files. With no certificate it is only numerical evidence."""
    if certificate and not replays(case, statement, certificate):
        raise EnginesDisagree(f"a witness against {title} fails its replay")
    replayed = replayed_statement(statement, certificate or "")
    stored = dump_case(case)
    record = {"nodes": len(case), "certificate": certificate, **stored, "trajectory": None}
    times: list[Any] = []
    if replayed.is_finite:
        lines, reasons = explain(replayed, Evaluator(case)), reasons_for(replayed)
    else:
        if certificate:
            solutions = Solutions(case, TOLERANCES[certificate], times_for(statement))
        else:
            solutions = closer_look(case, statement)
        lines = explain(replayed, Observer(solutions), certain=bool(certificate))
        reasons = _about(solutions)
        if not certificate:
            reasons.append(
                "Numbers that the error cannot tell apart count as equal here, and times were "
                f"looked at only up to {solutions.times[-1]}. So the claim may still be true."
            )
        record["trajectory"], times = _first_problem(solutions), solutions.times
    record |= {"reasons": reasons, "explanation": [list(line) for line in lines]}

    files = {"witness.json": json_text({"format": FORMAT, "certificate": certificate, **stored})}
    files |= _tables(stored, replayed)
    if certificate not in (None, "error bound"):
        files["witness.py"] = script(title, replayed, case, reasons, times)
    return record | {"kinds": dict(replayed.parameters)}, files


def json_text(document: Any) -> str:
    return json.dumps(document, ensure_ascii=False, separators=(",", ":")) + "\n"


def _tables(stored: dict[str, Any], statement: Statement) -> Files:
    """The networks and the opinions, as files that `analyze` and `simulate` read."""
    labels = [str(i + 1) for i in range(len(stored["W"]))]
    of_kind = lambda kind: [
        stored["values"][name] for name, its in statement.parameters.items() if its == kind
    ]
    named = lambda stem, k: f"{stem}-{k + 1}.csv" if k else f"{stem}.csv"
    files = {}
    for k, W in enumerate([stored["W"], *of_kind("Weights")]):
        rows = ([label, *row] for label, row in zip(labels, W, strict=True))
        files[named("network", k)] = _csv([["node", *labels], *rows])
    for k, x in enumerate(of_kind("Opinions")):
        files[named("opinions", k)] = _csv([("label", "value"), *zip(labels, x, strict=True)])
    return files


def _csv(rows: Any) -> str:
    return "".join(",".join(row) + "\n" for row in rows)  # only labels 1..n and fractions


def _about(solutions: Solutions) -> list[str]:
    """How each trajectory in the explanation is known."""
    sentences = []
    for problem in solutions.problems:
        start = show_value(problem.start)
        if problem.drift == 0:
            sentences.append(f"At {start} every node has velocity 0, so the opinions never change.")
        elif problem.drift:
            speed = show_value(problem.drift)
            sentences.append(
                f"At {start} every node has velocity {speed}, and moving all opinions alike does "
                f"not change that. So each opinion changes by {speed} per unit of time, for ever."
            )
        elif problem.limit and solutions.knows(problem, LATE):
            sentences.append(
                f"From {start} the opinions keep their order, so each moves straight to its "
                f"median: they tend to {show_value(problem.limit)}."
            )
    if solutions.error:
        sentences.append(f"Integrated values are within {solutions.error:.1e} of the truth.")
    return list(dict.fromkeys(sentences))


def _first_problem(solutions: Solutions) -> dict[str, Any] | None:
    """What `simulate` needs in order to draw the witness's trajectory."""
    for problem in solutions.problems:
        return {
            "start": list(map(str, problem.start)),
            "strengths": list(map(str, problem.strengths)),
            "target": list(map(str, problem.target))
            if len(set(problem.target)) > 1
            else str(problem.target[0]),
            "form": problem.form,
            "rule": problem.rule,
        }
    return None


def as_text(witness: dict[str, Any]) -> str:
    """A witness for the terminal."""
    if "description" in witness:
        checks = (f"  {check['label']}: confirmed" for check in witness["checks"])
        return "\n".join([witness["description"].replace("$", ""), *checks])
    lines = _matrix("W", witness["W"])
    for name, value in witness["values"].items():
        if witness["kinds"][name] == "Weights":
            lines += _matrix(name, value)
        elif isinstance(value, str):
            lines.append(f"{name} = {value}")
        else:
            brackets = "{{{}}}" if witness["kinds"][name] == "Nodes" else "({})"
            lines.append(f"{name} = {brackets.format(', '.join(value))}")
    lines += ["", *("  " * depth + text for depth, text in witness["explanation"])]
    reasons = (textwrap.fill(reason, 100) for reason in witness["reasons"])
    return "\n\n".join(["\n".join(lines), *reasons])


def _matrix(name: str, W: list[list[str]]) -> list[str]:
    width, lead = max(len(entry) for row in W for entry in row), f"{name} ="
    rows = ["  ".join(entry.rjust(width) for entry in row) for row in W]
    return [f"{' ' * len(lead) if i else lead} [ {row} ]" for i, row in enumerate(rows)]
