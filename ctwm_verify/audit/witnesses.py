"""A counterexample as evidence: replayed, explained, and saved as files."""

import json
import textwrap
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ctwm_verify.audit.evidence import Files
from ctwm_verify.audit.store import FORMAT
from ctwm_verify.engines.bounded.search import EnginesDisagree
from ctwm_verify.engines.trajectories import certificates
from ctwm_verify.engines.trajectories.certain import (
    flows,
    orbits,
    quantifiers,
    recurrences,
    roots,
    sets,
    sums,
)
from ctwm_verify.engines.trajectories.certificates import CERTIFICATES, refutation
from ctwm_verify.engines.trajectories.glance import Observer
from ctwm_verify.engines.trajectories.replay import Findings, Replay
from ctwm_verify.engines.trajectories.telling import Teller
from ctwm_verify.logic.basins import finite_form, reasons_for
from ctwm_verify.logic.exact import Evaluator, Undecidable, refutes
from ctwm_verify.logic.explanation import explain, states_between
from ctwm_verify.logic.notation import show_statement
from ctwm_verify.logic.script import script
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.storage import dump_case
from ctwm_verify.logic.terms import parts

_LIBRARY = (sums, roots, quantifiers, recurrences, sets, flows, orbits)
_DRAWN_STEPS = 12
_ONLY_NUMERICAL = (
    "These numbers are from floating point, and quantifiers were tried on a sample. "
    "So the claim may still be true."
)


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
    return certificate in CERTIFICATES and certificates.replays(case, statement, certificate)


def describe(
    title: str, statement: Statement, case: Case, certificate: str | None
) -> tuple[dict[str, Any], Files]:
    """The record of a witness, and its files. With no certificate it is only numerical evidence."""
    replayed, stored = replayed_statement(statement, certificate or ""), dump_case(case)
    replay = refutation(case, statement, certificate) if certificate in CERTIFICATES else None
    if certificate and not (replay or (replayed.is_finite and refutes(case, replayed))):
        raise EnginesDisagree(f"a witness against {title} fails its replay")
    files = {"witness.json": json_text({"format": FORMAT, "certificate": certificate, **stored})}
    files |= _tables(stored, replayed)
    if replay:
        teller = Teller(replay.findings, case)
        reasons, lines = teller.about_paths(), explain(statement, replay, teller.show)
        reasons += teller.about_times()
        files["witness.py"] = script(title, statement, case, reasons, _LIBRARY, replay.hints)
    elif certificate:
        lines, reasons = explain(replayed, Evaluator(case)), reasons_for(replayed)
        files["witness.py"] = script(title, replayed, case, reasons)
    else:
        lines, reasons = (
            explain(statement, Observer(case, statement), certain=False),
            [_ONLY_NUMERICAL],
        )
    if replay is None:
        (replay := Replay(case, encloses=False)).truth(replayed.formula)
    record = {
        "nodes": len(case),
        "certificate": certificate,
        **stored,
        "trajectory": _first_problem(case, replay.findings),
        "steps": [list(map(str, state)) for state in _first_steps(case, replayed, replay.findings)],
        "reasons": reasons,
        "where": show_statement(statement)["where"],
        "explanation": [list(line) for line in lines],
        "kinds": dict(replayed.parameters),
    }
    return record, files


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


def _first_problem(case: Case, findings: Findings) -> dict[str, Any] | None:
    """What `simulate` needs in order to draw the witness's trajectory."""
    for flow in findings.flows.values():
        if flow.W == case.W and all(isinstance(v, Fraction) for v in (*flow.start, *flow.targets)):
            targets = list(map(str, flow.targets))
            return {
                "start": list(map(str, flow.start)),
                "strengths": list(map(str, flow.strengths)),
                "target": targets if len(set(targets)) > 1 else targets[0],
                "form": flow.form,
                "rule": flow.rule,
            }
    return None


def _first_steps(case: Case, statement: Statement, findings: Findings) -> list[Any]:
    """The first states of the witness's orbit, or else the way that its single updates take."""
    evaluate, ways = Replay(case, encloses=False), []
    for term in parts(statement.formula):
        with suppress(Undecidable, sums.Unsettled):
            is_given = not term.loose and term.op in ("orbit", "reachable")
            if is_given and not any(part.temporal for part in term.args[:2]):
                x, other, W = map(evaluate, (*term.args[:2], term.network))
                ways.append(
                    orbits.Orbit(x, other) if term.op == "orbit" else states_between(W, x, other)
                )
    for way in [*findings.orbits.values(), *ways]:
        with suppress(sums.Unsettled):
            states = way if isinstance(way, list) else [*map(way, range(_DRAWN_STEPS + 1))]
            if len(states) > 1 and all(
                isinstance(v, Fraction) and v.denominator + abs(v) < 10**40
                for x in states
                for v in x
            ):
                return states
    return []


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
    conventions = [f"Here {convention}." for convention in witness.get("where", ())]
    reasons = (textwrap.fill(reason, 100) for reason in [*witness["reasons"], *conventions])
    return "\n\n".join(["\n".join(lines), *reasons])


def _matrix(name: str, W: list[list[str]]) -> list[str]:
    width, lead = max(len(entry) for row in W for entry in row), f"{name} ="
    rows = ["  ".join(entry.rjust(width) for entry in row) for row in W]
    return [f"{' ' * len(lead) if i else lead} [ {row} ]" for i, row in enumerate(rows)]
