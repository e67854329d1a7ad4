"""Run an audit: give out the checks, gather their evidence, and assemble the record."""

import json
import platform
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from importlib import metadata
from itertools import chain
from operator import call

from ctwm_verify import __version__
from ctwm_verify.audit.evidence import Evidence, Files, Record
from ctwm_verify.audit.loading import Collection
from ctwm_verify.audit.plan import DEPTHS, Inquiry, Task, subject_of
from ctwm_verify.audit.store import FORMAT, digest, sealed
from ctwm_verify.audit.verdicts import need_of
from ctwm_verify.audit.witnesses import json_text
from ctwm_verify.audit.wording import judged, scope_of
from ctwm_verify.claims.declaration import Claim, Settings
from ctwm_verify.logic.notation import show_statement
from ctwm_verify.logic.storage import dump_statement
from ctwm_verify.runtime.pool import run_tasks

Plan = Iterator[tuple[Inquiry, Task]]
_LIBRARIES = ("z3-solver", "cvc5", "sympy", "numpy", "scipy", "numba")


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
    is_new = lambda c: collection.is_users or c.reading == "repaired" or c.kind == "addition"
    inquiries = [
        Inquiry(c, subject_of(c), settings, collection.library, explains=is_new(c)) for c in claims
    ]
    asides = [replace(inquiry, evidence=Evidence()) for inquiry in inquiries]
    seconds = time_limit or DEPTHS[settings.depth].seconds
    _carry_out(_plans(inquiries, asides), jobs, scheduler, seconds, progress)

    records: list[Record] = []
    files: Files = {}
    for inquiry, aside in zip(inquiries, asides, strict=True):
        inquiry.evidence |= aside.evidence
        records.append(entry_of(inquiry))
        files |= _files_of(inquiry)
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
        "mutants": _total(record["evidence"].get("mutants", {}) for record in records),
        "notes": [asdict(note) for note in collection.notes],
        "files": {path: digest(text) for path, text in sorted(files.items())},
    }
    return Audit(sealed(json.loads(json.dumps(document))), files)


def _plans(inquiries: list[Inquiry], asides: list[Inquiry]) -> list[Plan]:
    """The long ones first. Symbolic checks take turns, so that their libraries load once."""
    is_short = lambda inquiry: inquiry.subject is None or inquiry.subject.statement.is_finite
    plan = lambda inquiry, tasks: ((inquiry, task) for task in tasks)
    return [
        chain(*(plan(each, each.symbolic()) for each in asides)),
        *(plan(each, each.for_a_report()) for each in sorted(inquiries, key=is_short)),
    ]


def _carry_out(
    plans: list[Plan],
    jobs: int | None,
    scheduler: str | None,
    time_limit: float,
    progress: Callable[[float, str], None],
) -> None:
    """Each plan has one check under way at a time, since its next may depend on the answer."""
    started: list[tuple[Plan, Inquiry, Task]] = []
    work: list[Callable[[], Evidence]] = []

    def advance(plan: Plan) -> bool:
        if step := next(plan, None):
            started.append((plan, *step))
            work.append(step[1].run)
        return step is not None

    total, done = sum(map(advance, plans)), 0
    run = run_tasks(call, work, jobs=jobs, scheduler=scheduler, time_limit=time_limit)
    with closing(run):
        for finished in run:
            plan, inquiry, task = started[finished.index]
            inquiry.learn(task, finished)
            done += not advance(plan)
            progress(done / total, f"{inquiry.claim.id} ({task.engine})")


def entry_of(inquiry: Inquiry) -> Record:
    """One entry of report.json."""
    hypotheses = [{"name": name, "evidence": e.record} for name, e in inquiry.dropped.items()]
    entry = {"hypotheses": hypotheses, "evidence": inquiry.evidence.record}
    return rejudged(described(inquiry.claim) | entry)


def rejudged(entry: Record) -> Record:
    """The entry, with all that follows from its evidence issued afresh."""
    hypotheses = [
        each | {"need": need_of(each["evidence"]), "scope": scope_of(each["evidence"])}
        for each in entry["hypotheses"]
    ]
    rest = {k: v for k, v in entry.items() if k not in ("witness", "hypotheses", "evidence")}
    evidence = entry["evidence"]
    return rest | judged(evidence) | {"hypotheses": hypotheses, "evidence": evidence}


def _files_of(inquiry: Inquiry) -> Files:
    parts = (inquiry.evidence, *inquiry.dropped.values())
    files = {name: text for part in parts for name, text in part.files.items()}
    if subject := inquiry.subject:
        stored = {"format": FORMAT, **dump_statement(subject.statement)}
        files[f"{subject.folder}/statement.json"] = json_text(stored)
    return files


def described(claim: Claim) -> Record:
    names = ("id", "reading", "kind", "title", "where", "text")
    return {name: getattr(claim, name) for name in names} | {
        "cites": list(claim.cites),
        "cause": asdict(claim.cause) if claim.cause else None,
        "statement": show_statement(claim.statement) if claim.statement is not None else None,
    }


def _total(tallies: Iterable[Record]) -> dict[str, int]:
    total = Counter(dict.fromkeys(("refuted", "proved", "neither", "both"), 0))
    for tally in tallies:
        total.update(tally)
    return {"total": total.total(), **total}


def _versions() -> dict[str, str]:
    versions = {"ctwm-verify": __version__, "python": platform.python_version()}
    return versions | {name: metadata.version(name) for name in _LIBRARIES}
