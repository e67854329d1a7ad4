"""Run an audit: give out the tasks, gather their evidence, and assemble the record."""

import hashlib
import json
import platform
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass
from importlib import metadata
from typing import Any

from ctwm_verify import __version__
from ctwm_verify.audit.evidence import Evidence
from ctwm_verify.audit.loading import Collection
from ctwm_verify.audit.tasks import DEPTHS, Task, perform, subject_of, tasks_for
from ctwm_verify.audit.verdicts import decide, is_smallest, need_of
from ctwm_verify.audit.witnesses import FORMAT, Files
from ctwm_verify.claims.declaration import Claim, Settings
from ctwm_verify.logic.notation import show_statement
from ctwm_verify.runtime.pool import Finished, run_tasks

Record = dict[str, Any]
_LIBRARIES = ("z3-solver", "cvc5", "sympy", "hypothesis", "numpy", "scipy", "numba")


@dataclass(frozen=True)
class Audit:
    document: Record  # report.json
    files: Files


def audit(
    collection: Collection,
    claims: Sequence[Claim],
    settings: Settings,
    *,
    command: str = "",
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    progress: Callable[[float, str], None] = lambda done, detail: None,
) -> Audit:
    tasks = [task for claim in claims for task in tasks_for(claim, settings)]
    queue = sorted(tasks, key=lambda task: task.engine not in ("symbolic", "trajectories"))
    limit = time_limit or DEPTHS[settings.depth].seconds
    outcomes: dict[int, Finished] = {}
    run = run_tasks(perform, queue, jobs=jobs, scheduler=scheduler, time_limit=limit)
    with closing(run):
        for finished in run:
            task = queue[finished.index]
            outcomes[id(task)] = finished
            progress(len(outcomes) / len(tasks), f"{task.claim.id} ({task.engine})")

    records: list[Record] = []
    files: Files = {}
    for claim in claims:
        record, own = record_of(claim, [(t, outcomes[id(t)]) for t in tasks if t.claim is claim])
        records.append(record)
        files |= own
    tallies = (record["evidence"].get("mutants", {}) for record in records)
    document = {
        "format": FORMAT,
        "paper": {k: v for k, v in asdict(collection.paper).items() if k != "order"},
        "source": "user" if collection.is_users else "paper",
        "complete": len(claims) == len(collection.claims),
        "run": {
            "command": command,
            "seed": settings.seed,
            "depth": settings.depth,
            "versions": _versions(),
        },
        "claims": records,
        "mutants": _total(tallies),
        "notes": [asdict(note) for note in collection.notes],
        "files": {path: digest(text) for path, text in sorted(files.items())},
    }
    return Audit(sealed(json.loads(json.dumps(document))), files)


def audit_here(claim: Claim) -> Record:
    """One claim's entry, worked out in this process with just the tasks that its verdict needs."""
    tasks = [t for t in tasks_for(claim, Settings()) if t.engine not in ("drop", "mutation")]
    return record_of(claim, [(t, Finished(k, perform(t))) for k, t in enumerate(tasks)])[0]


def record_of(claim: Claim, outcomes: Iterable[tuple[Task, Finished]]) -> tuple[Record, Files]:
    """One entry of report.json, from the outcomes of a claim's tasks."""
    evidence, hypotheses = Evidence(), []
    dropped: Files = {}
    for task, finished in outcomes:
        if task.engine != "drop":
            _gather(evidence, task, finished)
        elif (without := _gather(Evidence(), task, finished)).record:
            need, scope = need_of(without.record)
            entry = {"name": task.hypothesis, "need": need, "scope": scope}
            hypotheses.append(entry | {"evidence": without.record})
            dropped |= without.files
    if claim.statement is not None:
        evidence.files |= subject_of(claim, claim.statement).statement_file()
    record = described(claim) | judged(evidence.record)
    return record | {
        "hypotheses": hypotheses,
        "evidence": evidence.record,
    }, evidence.files | dropped


def described(claim: Claim) -> Record:
    names = ("id", "reading", "kind", "title", "where", "text")
    return {name: getattr(claim, name) for name in names} | {
        "cites": list(claim.cites),
        "cause": asdict(claim.cause) if claim.cause else None,
        "statement": show_statement(claim.statement) if claim.statement is not None else None,
    }


def judged(evidence: Record) -> Record:
    """The fields that follow from the evidence."""
    verdict = decide(evidence)
    record = {"verdict": verdict.verdict, "scope": verdict.scope, "rests_on": [*verdict.rests_on]}
    if verdict.verdict == "refuted" and "witness" in evidence:
        return record | {"witness": evidence["witness"] | {"smallest": is_smallest(evidence)}}
    if verdict.verdict == "refuted":
        return record | {"witness": evidence["counterexample"]}
    return record


def _gather(evidence: Evidence, task: Task, finished: Finished) -> Evidence:
    if finished.timed_out:
        evidence.record.setdefault("timed_out", []).append(task.engine)
    elif finished.error:
        evidence.record.setdefault("crashed", []).append([task.engine, finished.error])
    else:
        evidence |= finished.value
    return evidence


def _total(tallies: Iterable[Record]) -> dict[str, int]:
    total = Counter(dict.fromkeys(("refuted", "proved", "neither", "both"), 0))
    for tally in tallies:
        total.update(tally)
    return {"total": total.total(), **total}


def _versions() -> dict[str, str]:
    versions = {"ctwm-verify": __version__, "python": platform.python_version()}
    return versions | {name: metadata.version(name) for name in _LIBRARIES}


def digest(content: Any) -> str:
    """SHA-256 of a text, or of a JSON value in canonical form."""
    text = content if isinstance(content, str) else json.dumps(content, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def sealed(document: Record) -> Record:
    """The document with a digest of each claim and of the rest, so that an edit can be named."""
    rest = {name: value for name, value in document.items() if name not in ("claims", "digests")}
    claims = {f"{c['id']}.{c['reading']}": digest(c) for c in document["claims"]}
    return document | {"digests": {"claims": claims, "rest": digest(rest)}}
