"""A stored audit's evidence as a Coq project. None of it has been checked yet, or needs to be."""

import sys
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ctwm_verify.audit.evidence import Record
from ctwm_verify.audit.store import DAMAGE, digest, sealed
from ctwm_verify.audit.stored import Stored, folder_of
from ctwm_verify.coq.errors import CannotCertify, NotCertified, Rejected, Unfinished
from ctwm_verify.coq.project import Part, Project, Theorem
from ctwm_verify.coq.refutations import refutation
from ctwm_verify.coq.replay import Replay, readably
from ctwm_verify.coq.shipped import shipped_proof
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import plain
from ctwm_verify.runtime.pool import run_tasks

Reading = tuple[str, str]
"""A claim's id, and which reading of it."""

_LOAD = "From CTWM Require Statements.\n"


class _Rule(NamedTuple):
    name: str
    theorem: str


class Export:
    """`outcomes` has, for each reading, its theorem in `project`, or why there is none."""

    def __init__(self, stored: Stored) -> None:
        self.project, self._stored = Project(), stored
        self.outcomes: dict[Reading, Theorem | NotCertified] = {}
        self._parts: dict[str | _Rule, Part] = {}  # a proof goes by its key
        self._work: list[tuple[Part, Callable[[], Any]]] = []
        for entry in stored.claims:
            self.outcomes[entry["id"], entry["reading"]] = _guarded(partial(self._theorem, entry))

    def write_parts(
        self, jobs: int, seconds: float, progress: Callable[[float, str], None]
    ) -> None:
        """Do the slow work, in other processes. Replaying a proof shows which others it needs."""
        tasks = [task for _, task in self._work]
        with closing(run_tasks(_guarded, tasks, jobs=jobs, time_limit=seconds)) as results:
            for count, finished in enumerate(results, 1):
                part = self._work[finished.index][0]
                if not finished.ok:
                    why = finished.error or f"it took over {seconds:g} s"
                    part.failure = Unfinished(f"its evidence could not be written for Coq: {why}")
                elif isinstance(finished.value, NotCertified):
                    part.failure = finished.value
                else:
                    part.text, cited = finished.value
                    part.cites = [self._cited(each) for each in cited]
                tasks += (task for _, task in self._work[len(tasks) :])
                progress(count / len(tasks), part.title)
        for part in self._parts.values():
            if part.cites_itself:
                part.failure, part.text, part.cites = Rejected("its proof cites itself"), "", ()

    def _theorem(self, entry: Record) -> Theorem:
        evidence, key = entry["evidence"], f"{entry['id']}.{entry['reading']}"
        title = key.removesuffix(".stated")
        if "witness" in evidence:
            statement = self._statement(entry)
            name, part = self.project.state(title, statement), Part(title, theorem="refuted")
            self._work.append((part, partial(_refuted, name, statement, evidence["witness"])))
            return self.project.prove(name, part, refutes=True)
        if "proof" in evidence:
            statement, key = self._statement(entry), evidence["proof"]["key"]
            if _meaning(self._stored.steps(key)[0]) != _meaning(statement):
                raise Rejected("its proof is of another statement")
            name = self.project.state(title, statement)
            part = Part(title, readably(statement, name), [self._cited(key)])
            return self.project.prove(name, part)
        if shipped := shipped_proof(entry):
            has_formula = f"{folder_of(entry)}/statement.json" in self._stored.document["files"]
            says = self._statement(entry) if has_formula else shipped.statement
            name = self.project.state(title, says)
            part = Part(title, _LOAD + shipped.source(f"Statements.{name}"), theorem="settled")
            return self.project.prove(name, part, shipped.refutes)
        if entry["verdict"] == "refuted":
            raise CannotCertify("its counterexample is checked by computer algebra, outside Coq")
        raise CannotCertify(f"it has no proof or counterexample; it is {entry['verdict']}")

    def _statement(self, entry: Record) -> Statement:
        """Coq's word goes to the claim in the report, so its files must be those listed there."""
        listed, folder = self._stored.document["files"], f"{folder_of(entry)}/"
        for name in {f"{folder}statement.json", *(n for n in listed if n.startswith(folder))}:
            if digest(self._stored.read(name)) != listed.get(name):
                raise Rejected(f"{name} was edited")
        return self._stored.statement(entry)

    def _cited(self, cited: str | _Rule) -> Part:
        if cited in self._parts:
            return self._parts[cited]
        if isinstance(cited, _Rule):
            self._parts[cited] = Part(f"the rule {cited.name}", cited.theorem)
        else:
            self._parts[cited] = Part(f"the proof {cited}")
            self._work.append((self._parts[cited], partial(_replayed, self._stored.folder, cited)))
        return self._parts[cited]


def edited_readings(stored: Stored) -> list[Reading]:
    """Those whose entries in report.json are not as they were written."""
    try:
        then, now = (d["digests"]["claims"] for d in (stored.document, sealed(stored.document)))
        readings = [(entry["id"], entry["reading"]) for entry in stored.claims]
        return [r for r in readings if then.get(".".join(r)) != now[".".join(r)]]
    except DAMAGE:
        return []


def _meaning(statement: Statement) -> object:
    return plain(statement.formula), [*statement.variables.values()]


def _guarded(task: Callable[[], Any]) -> Any:
    """The task's result, or why it has none. Writing a term takes more calls than checking it."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(4 * limit)
    try:
        return task()
    except NotCertified as reason:
        return reason
    except RecursionError:
        return Unfinished("its terms are nested too deeply to be written for Coq")
    except DAMAGE as error:
        return Rejected(f"its evidence is damaged: {error!r}")
    finally:
        sys.setrecursionlimit(limit)


def _refuted(name: str, statement: Statement, witness: Record) -> tuple[str, list[Any]]:
    return _LOAD + refutation(f"Statements.{name}", statement, witness), []


def _replayed(folder: Path, key: str) -> tuple[str, list[str | _Rule]]:
    stored = Stored(folder)
    statement, steps = stored.steps(key)
    cited = {step.lemma for step in steps if step.rule == "lemma"}
    replay = Replay(statement, steps, {name: stored.steps(name)[0] for name in cited})
    needs = [c if isinstance(c, str) else _Rule(c.rule, c.theorem()) for c in replay.cited]
    return replay.text, needs
