"""Have Coq check the proofs and counterexamples of a stored audit."""

import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ctwm_verify.api.folders import add_evidence, refuse_edited
from ctwm_verify.audit import store
from ctwm_verify.audit.certify import Export, edited_readings
from ctwm_verify.audit.stored import Stored
from ctwm_verify.coq.build import TESTED, Build, Coq
from ctwm_verify.coq.errors import CannotCertify, NotCertified, Rejected
from ctwm_verify.coq.project import Project, Theorem
from ctwm_verify.errors import InputError
from ctwm_verify.runtime.pool import available_cores

SECONDS = 300.0
_INSTALL = (
    f"coqc was not found, so nothing was checked. Install Coq ({TESTED} is tested), as with "
    "`sudo apt install coq` or `opam install coq.8.16.1`, and run this again."
)

Readings = list[dict[str, str]]


@dataclass(repr=False)
class Certification:
    """What Coq checked. Each item of the lists has an `id` and a `reading`."""

    project: Path
    coq: str | None = None
    """Coq's version, if it was run."""
    certified: Readings = field(default_factory=list)
    """Each has its `theorem` in Theorems.v, and `checked`: "proof" or "refutation"."""
    skipped: Readings = field(default_factory=list)
    """Everything else. Each has a `why`."""
    rejected: Readings = field(default_factory=list)
    """Those of the skipped whose evidence is wrong."""
    unfinished: Readings = field(default_factory=list)
    """Those of the skipped whose check did not come to an end, or could not begin."""
    axioms: list[str] = field(default_factory=list)
    note: str = ""

    @property
    def ok(self) -> bool:
        return not self.rejected and not self.unfinished and self.note != _INSTALL

    def __repr__(self) -> str:
        lines = []
        for each in self.skipped:
            word = "UNFINISHED" if each in self.unfinished else "skipped"
            word = "REJECTED" if each in self.rejected else word
            if each["why"] != self.note:
                lines.append(f"{word} {each['id']} ({each['reading']}): {each['why']}")
        if self.coq:
            kinds = Counter(each["checked"] for each in self.certified)
            counts = f"Proofs: {kinds['proof']}. Refutations: {kinds['refutation']}."
            lines.append(f"Checked by Coq {self.coq}. {counts} Not checked: {len(self.skipped)}.")
        if self.certified:
            names = ", ".join(axiom.rpartition(".")[2] for axiom in self.axioms) or "none"
            lines.append(f"Axioms, all from Coq's standard library: {names}.")
        if self.project.is_dir():
            lines.append(f"The project is in {self.project}; start with Statements.v.")
        return "\n".join([*lines, self.note]).strip()


def certify(
    folder: str | Path,
    *,
    build: bool = True,
    jobs: int | None = None,
    time_limit: float = SECONDS,
    progress: Callable[[float, str], None] = lambda done, detail: None,
    warn: Callable[[str], None] = warnings.warn,
) -> Certification:
    """Write an audit's evidence as a Coq project in `folder`/coq, and have Coq check it.

    What Coq says is added to the evidence. The verdicts are then issued again, and the report is
    rendered again.

    Parameters
    ----------
    build : if false, only write the project
    jobs : the number of processes (all cores)
    time_limit : seconds for writing one proof, and for each run of Coq
    """
    if not time_limit > 0:
        raise InputError(f"the time limit is a positive number of seconds, not {time_limit!r}")
    stored, jobs = Stored(folder), available_cores() if jobs is None else jobs
    result = Certification(stored.folder / "coq")
    for reading in edited_readings(stored):
        _filed(result, *reading, Rejected(f"its entry in {store.RECORD} was edited"))
        result.note = "Nothing was written or checked."
    if result.rejected:
        return result
    refuse_edited(stored.folder, stored.document)
    export = Export(stored)
    export.write_parts(jobs, time_limit, lambda done, detail: progress(done / 3, detail))
    _publish(stored.folder, export.project)
    unchecked: NotCertified | None = CannotCertify(
        "The project was not built; `make` in its folder does that."
    )
    if build:
        try:
            coq = Coq()
        except FileNotFoundError:
            unchecked = NotCertified(_INSTALL)
        else:
            later = lambda done, detail: progress((1 + 2 * done) / 3, detail)
            result.axioms = Build(coq, export.project, time_limit).run(jobs, later)
            result.coq, unchecked = coq.version, None
            _publish(stored.folder, export.project)  # less the parts that Coq could not take
    result.note = str(unchecked or "")
    evidence = {}
    for reading, outcome in export.outcomes.items():
        if isinstance(outcome, Theorem):
            outcome = outcome.part.fault or unchecked or outcome
        evidence[reading] = {"version": result.coq} | _filed(result, *reading, outcome)
    if result.coq:
        add_evidence(stored.folder, "coq", evidence, warn)
    return result


def _filed(
    result: Certification, id: str, reading: str, outcome: Theorem | NotCertified
) -> dict[str, Any]:
    """Put a reading on the result's lists. Returns the evidence for the audit."""
    item = {"id": id, "reading": reading}
    if isinstance(outcome, Theorem):
        found = {"checked": "refutation" if outcome.refutes else "proof", "theorem": outcome.name}
        result.certified.append(item | found)
        return found
    result.skipped.append(item := item | {"why": str(outcome)})
    if isinstance(outcome, Rejected):
        result.rejected.append(item)
        return {"checked": None, "why": str(outcome), "rejected": True}
    if not isinstance(outcome, CannotCertify):
        result.unfinished.append(item)
    return {"checked": None, "why": str(outcome)}


def _publish(folder: Path, project: Project) -> None:
    """Replace the last project. A file that the user has changed is kept aside by `publish`."""
    files = {f"coq/{name}": text for name, text in project.files().items()}
    earlier = (path for part in ("library", "proofs") for path in folder.glob(f"coq/{part}/*.v"))
    store.publish(
        folder, files, {*files, *(path.relative_to(folder).as_posix() for path in earlier)}
    )
