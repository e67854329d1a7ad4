"""Confirm a stored audit without Z3: replay the witnesses, and put the queries to cvc5.

Digests name what was edited, but nothing rests on them. Each query is rebuilt from the claim that
it is filed under and must match the saved text, and each verdict is issued again.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ctwm_verify.audit.evidence import Subject, checked
from ctwm_verify.audit.loading import Collection, load
from ctwm_verify.audit.proofs import StoredProofs, summary
from ctwm_verify.audit.runner import digest, judged, sealed
from ctwm_verify.audit.store import DAMAGE, inside, read_report
from ctwm_verify.audit.verdicts import need_of
from ctwm_verify.audit.witnesses import replayed_statement, replays
from ctwm_verify.claims.declaration import Claim, Settings
from ctwm_verify.engines.bounded.encoding import Encoding, Style
from ctwm_verify.engines.smt import ask_cvc5
from ctwm_verify.logic.basins import finite_form
from ctwm_verify.logic.exact import refutes
from ctwm_verify.logic.notation import show_statement
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.storage import load_case, load_statement
from ctwm_verify.logic.terms import plain

Record = dict[str, Any]


@dataclass
class Recheck:
    failed: list[dict[str, str]] = field(default_factory=list)  # each has `name` and `why`
    claims: int = 0
    witnesses: int = 0
    queries: int = 0
    notes: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not self.failed


def recheck(
    folder: Path,
    claims: str | Path | None = None,
    progress: Callable[[float, str], None] = lambda done, detail: None,
) -> Recheck:
    """Check the audit in `folder` against the paper's claims, or against those at `claims`."""
    document = read_report(folder)
    source = load(claims) if claims or document.get("source") != "user" else None
    checker = _Checker(folder, document, source)
    if source is None:
        checker.result.notes.append(
            "The claims are a user's own, so the evidence was checked against the statements "
            "stored with it. --claims PATH checks it against their source."
        )
    checker.attempt("report.json", checker.digests)
    records = document["claims"] if isinstance(document["claims"], list) else []
    for k, record in enumerate(records):
        name = f"{record.get('id')} ({record.get('reading')})" if isinstance(record, dict) else "?"
        progress(k / len(records), name)
        checker.attempt(name, lambda record=record: checker.claim(record))  # type: ignore[misc]
    return checker.result


class _Checker:
    def __init__(self, folder: Path, document: Record, source: Collection | None) -> None:
        self.folder, self.document, self.source = folder, document, source
        self.result = Recheck()
        self.proofs = StoredProofs(self.read, self.solve)

    def attempt(self, name: str, check: Callable[[], Iterator[str]]) -> None:
        try:
            for why in check():
                self.result.failed.append({"name": name, "why": why})
        except DAMAGE as error:
            why = str(error) if type(error) is ValueError else f"it is malformed: {error!r}"
            self.result.failed.append({"name": name, "why": why})

    def read(self, name: str) -> str:
        path = inside(self.folder, name)
        if not path.is_file():
            raise ValueError(f"{name} is missing")
        return path.read_bytes().decode(errors="replace")

    def solve(self, query: str) -> Any:
        self.result.queries += 1
        return ask_cvc5(query)

    def digests(self) -> Iterator[str]:
        for name, stored in self.document["files"].items():
            if not inside(self.folder, name).is_file():
                self.result.failed.append({"name": name, "why": "the file is missing"})
            elif digest(self.read(name)) != stored:
                self.result.failed.append({"name": name, "why": "the file was edited"})
        stored, now = self.document["digests"], sealed(self.document)["digests"]
        if stored["rest"] != now["rest"]:
            yield "its heading, notes or list of files was edited"
        if len(now["claims"]) != len(self.document["claims"]):
            yield "it lists a claim twice"
        for key in dict.fromkeys([*stored["claims"], *now["claims"]]):
            if stored["claims"].get(key) != now["claims"].get(key):
                yield f"the entry for {key} was " + (
                    "edited" if key in now["claims"] else "removed"
                )

    def claim(self, record: Record) -> Iterator[str]:
        self.result.claims += 1
        key, evidence = f"{record['id']}.{record['reading']}", record["evidence"]
        claim = self.source.find(record["id"], record["reading"]) if self.source else None
        for name, value in {"witness": None, **judged(evidence)}.items():
            if record.get(name) != value:
                shown = f", which gives {value!r}" if name == "verdict" else ""
                yield f"its {name} does not follow from its evidence{shown}"
        yield from self.computed(claim, evidence)
        if record["statement"] is None and (claim is None or claim.statement is None):
            if evidence.keys() & {"proof", "witness", "search"}:
                yield "it has evidence about a statement, but no statement"
            return
        statement = load_statement(json.loads(self.read(f"evidence/{key}/statement.json")))
        if claim is not None and (claim.statement is None or not _same(claim.statement, statement)):
            yield f"evidence/{key}/statement.json is not this claim's statement"
        if claim is None and show_statement(statement) != record["statement"]:
            yield f"evidence/{key}/statement.json is not the statement in the report"
        yield from self.evidence(Subject(statement, key, f"evidence/{key}"), evidence)
        for entry in record["hypotheses"]:
            name = entry["name"]
            weaker = Subject(statement.without(name), key, f"evidence/{key}/without-{name}")
            if (entry["need"], entry["scope"]) != need_of(entry["evidence"]):
                yield f"what it says of the hypothesis {name} does not follow from its evidence"
            yield from self.evidence(weaker, entry["evidence"])

    def evidence(self, subject: Subject, evidence: Record) -> Iterator[str]:
        statement = subject.statement
        if witness := evidence.get("witness"):
            self.result.witnesses += 1
            path, certificate = f"{subject.folder}/witness.json", witness["certificate"]
            saved = json.loads(self.read(path))
            case = load_case(witness, replayed_statement(statement, certificate))
            if any(saved[name] != witness[name] for name in ("W", "values", "certificate")):
                yield f"{path} is not the witness in the report"
            if len(case) != witness["nodes"] or not replays(case, statement, certificate):
                yield f"the witness in {subject.folder} does not refute the claim"
        if (example := evidence.get("example", {})).get("nodes"):
            case = load_case(example, statement)
            if not refutes(case, statement.vacuity()):
                yield "its example does not meet the hypotheses"
        if search := evidence.get("search"):
            yield from self.search(subject, search)
        if stored := evidence.get("proof"):
            proof = self.proofs[stored["key"]]
            if not _same(proof.statement, statement):
                yield f"the proof {stored['key']} is of another statement"
            if summary(stored["key"], proof) != stored:
                yield f"the proof {stored['key']} does not rest on what the report says"

    def search(self, subject: Subject, search: Record) -> Iterator[str]:
        finite = finite_form(subject.statement)
        if finite is None or search["exhaustive"] != subject.statement.is_finite:
            yield "the bounded search does not apply to this claim in the way that it says"
            return
        if search["fixed_size"] != (finite.size is not None):
            yield "the bounded search misstates the sizes that the claim is about"
        for n, style in zip(search["ruled_out"], search["styles"], strict=True):
            path = f"{subject.folder}/nodes-{n}.smt2"
            saved = self.read(path)
            if saved != Encoding(finite, n, Style(style)).text:
                yield f"{path} is not this claim's query for that size"
            elif self.solve(saved) != "unsat":
                yield f"cvc5 does not confirm {path}"

    def computed(self, claim: Claim | None, evidence: Record) -> Iterator[str]:
        """Redo a symbolic counterexample, and a study's tests from its raw data."""
        if "counterexample" in evidence:
            if claim is None:
                yield "its counterexample can be checked only with --claims PATH"
                return
            self.result.witnesses += 1
            again = checked(claim.checks, Settings(seed=evidence["seed"])).record
            if _outline(again.get("counterexample", {})) != _outline(evidence["counterexample"]):
                yield "its counterexample is not the one that the claim's checks confirm"
        if samples := evidence.get("experiment", {}).get("data", {}).get("samples"):
            from ctwm_verify.experiments.pinning_study import trend_tests

            outcomes = lambda tests: [test["supported"] for test in tests]
            if outcomes(trend_tests(samples)) != outcomes(evidence["experiment"]["tests"]):
                yield "its tests do not follow from its data"


def _outline(counterexample: Record) -> tuple[Any, ...]:
    checks = counterexample.get("checks", [])
    return counterexample.get("description"), [(c["label"], c["passed"]) for c in checks]


def _same(first: Statement, second: Statement) -> bool:
    same_names = list(first.hypotheses) == list(second.hypotheses) and first.size == second.size
    return same_names and plain(first.formula) is plain(second.formula)
