"""Run one engine on one claim, and record what it found as JSON and files."""

import inspect
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

from ctwm_verify.audit.proofs import proof_files, summary
from ctwm_verify.audit.witnesses import FORMAT, Files, describe, json_text
from ctwm_verify.claims.declaration import Checks, Settings
from ctwm_verify.engines.bounded.search import Outcome, grow, search_size, sizes
from ctwm_verify.engines.symbolic import Check, Counterexample, Experiment, Missing
from ctwm_verify.engines.trajectories.falsify import Trials
from ctwm_verify.kernel.proof import Proof
from ctwm_verify.logic.basins import finite_form
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.storage import dump_case, dump_statement

EXAMPLE_NODES = 6


@dataclass
class Evidence:
    """`record` goes into report.json, and `files` into the folder beside it."""

    record: dict[str, Any] = field(default_factory=dict)
    files: Files = field(default_factory=dict)

    def __ior__(self, other: "Evidence") -> "Evidence":
        """Merge. Of two witnesses the first is kept, with its files."""
        self.record = other.record | self.record
        self.files = other.files | self.files
        return self


@dataclass(frozen=True)
class Subject:
    """A statement, its name in a sentence, and the folder for its evidence."""

    statement: Statement
    title: str
    folder: str

    def witness(self, case: Case, certificate: str | None) -> Evidence:
        record, files = describe(self.title, self.statement, case, certificate)
        folder = self.folder if certificate else f"{self.folder}/suspect"
        paths = {f"{folder}/{name}": text for name, text in files.items()}
        return Evidence(
            {"witness" if certificate else "suspect": record | {"files": [*paths]}}, paths
        )

    def searched(self, outcomes: Iterable[Outcome]) -> Evidence:
        """What the bounded search found. It is exhaustive unless it only sought a certificate."""
        exhaustive, evidence = self.statement.is_finite, Evidence()
        queries = {}
        for outcome in outcomes:
            if outcome.witness:
                evidence |= self.witness(
                    outcome.witness, "exact" if exhaustive else "finite certificate"
                )
            elif outcome.ruled_out:
                queries[outcome.n] = str(outcome.style)
                evidence.files[f"{self.folder}/nodes-{outcome.n}.smt2"] = outcome.query
        evidence.record["search"] = {
            "exhaustive": exhaustive,
            "fixed_size": self.statement.size is not None,
            "ruled_out": list(queries),
            "styles": list(queries.values()),
        }
        return evidence

    def search(self, most: int) -> Evidence:
        finite = finite_form(self.statement)
        return Evidence() if finite is None else self.searched(grow(finite, most))

    def example(self, most: int = 0) -> tuple[Case | None, Evidence]:
        """A case that meets the hypotheses: on three nodes if there is one, as fewer say little."""
        vacuity = self.statement.vacuity()
        outcomes = []
        for n in sizes(vacuity, max(most, EXAMPLE_NODES)):
            outcomes.append(search_size(vacuity, n))
            if n >= 3 and any(outcome.witness for outcome in outcomes):
                break
        cases = [outcome.witness for outcome in outcomes if outcome.witness]
        if not cases:
            settled = all(outcome.ruled_out for outcome in outcomes)
            return None, Evidence({"example": {"none_up_to": outcomes[-1].n} if settled else {}})
        record = {"nodes": len(cases[-1]), "fewest": len(cases[0]), **dump_case(cases[-1])}
        return cases[-1], Evidence({"example": record})

    def followed(self, trials: Trials, seed: int) -> Evidence:
        counts = ("cases", "met", "unsettled", "most_nodes", "largest_error")
        record = {"seed": seed} | {name: getattr(trials, name) for name in counts}
        evidence = Evidence({"trajectories": record})
        if trials.witness:
            evidence |= self.witness(trials.witness, trials.certificate)
        return evidence

    def statement_file(self) -> Files:
        stored = {"format": FORMAT, **dump_statement(self.statement)}
        return {f"{self.folder}/statement.json": json_text(stored)}


def proved(key: str, proof: Proof | None) -> Evidence:
    return (
        Evidence({"proof": summary(key, proof)}, proof_files(key, proof)) if proof else Evidence()
    )


def checked(checks: Iterable[Checks], settings: Settings) -> Evidence:
    """Run a claim's symbolic and numerical checks."""
    record: dict[str, Any] = {"seed": settings.seed}
    for function in checks:
        for finding in function(*[settings][: len(inspect.signature(function).parameters)]):
            match finding:
                case Check():
                    record.setdefault("checks", []).append(asdict(finding))
                case Counterexample(description, tests):
                    record["counterexample"] = {
                        "description": description,
                        "checks": [asdict(test) for test in tests],
                    }
                case Experiment():
                    record["experiment"] = asdict(finding) | {"tests": [*finding.tests]}
                case Missing(reason):
                    record["missing"] = reason
                case _:
                    raise TypeError(f"{function.__name__} yielded {finding!r}, which is no check")
    return Evidence(record)
