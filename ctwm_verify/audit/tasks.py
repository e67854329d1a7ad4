"""The separate jobs of an audit. Each runs in a worker process, under its own time limit."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from ctwm_verify.audit.evidence import Evidence, Subject, checked, proved
from ctwm_verify.claims.declaration import Claim, Settings
from ctwm_verify.engines import mutation
from ctwm_verify.engines.bounded.search import has_counterexample
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.engines.prover.saturation import QUICK_EFFORTS
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.engines.sampling import sample
from ctwm_verify.engines.trajectories.falsify import falsify
from ctwm_verify.kernel.proof import Proof
from ctwm_verify.logic.basins import finite_form
from ctwm_verify.logic.statement import Statement


@dataclass(frozen=True)
class Depth:
    nodes: int  # how far the bounded search goes
    samples: int
    trajectories: int
    mutants: int  # for each claim
    seconds: float  # for each task


DEPTHS = {"quick": Depth(4, 100, 1000, 12, 300), "full": Depth(6, 2000, 10_000, 200, 3600)}


@dataclass(frozen=True)
class Task:
    engine: str
    claim: Claim
    settings: Settings
    hypothesis: str = ""  # the one to drop


def tasks_for(claim: Claim, settings: Settings) -> Iterator[Task]:
    """In the order in which their witnesses are preferred."""
    if (statement := claim.statement) is not None:
        random = "sampling" if statement.is_finite else "trajectories"
        yield from (Task(engine, claim, settings) for engine in ("search", "proof", random))
        if statement.is_finite:
            yield Task("mutation", claim, settings)
            yield from (Task("drop", claim, settings, name) for name in statement.hypotheses)
    if claim.checks:
        yield Task("symbolic", claim, settings)


def subject_of(claim: Claim, statement: Statement, without: str = "") -> Subject:
    title, folder = f"{claim.id} ({claim.reading})", f"evidence/{claim.key}"
    if not without:
        return Subject(statement, title, folder)
    weaker = statement.without(without)
    return Subject(weaker, f"{title} without {without}", f"{folder}/without-{without}")


def perform(task: Task) -> Evidence:
    claim, seed, depth = task.claim, task.settings.seed, DEPTHS[task.settings.depth]
    if task.engine == "symbolic" or claim.lemma is None:
        return checked(claim.checks, task.settings)
    lemma, statement = claim.lemma, claim.lemma.statement
    subject = subject_of(claim, statement, task.hypothesis)
    match task.engine:
        case "search":
            evidence = subject.search(depth.nodes)
            evidence |= subject.example()[1]
            return evidence
        case "proof":
            return proved(lemma.key, _proof_of(lemma))
        case "sampling":
            found = sample(statement, depth.samples, seed)
            evidence = Evidence(
                {"sampling": {"cases": found.cases, "met": found.met, "seed": seed}}
            )
            if found.witness:
                evidence |= subject.witness(found.witness, "exact")
            return evidence
        case "trajectories" if not _is_false(statement):
            trials = falsify(statement, depth.trajectories, seed, subject.example()[0])
            return subject.followed(trials, seed)
        case "mutation" if not _is_false(statement) and _prover().prove(lemma):
            return Evidence({"mutants": mutation.tally(lemma, _prover(), depth.mutants, seed)})
        case "drop" if not _is_false(statement):
            return _without(subject, lemma, task.hypothesis, depth)
    return Evidence()


@cache
def _prover() -> Prover:
    return Prover()


def _proof_of(lemma: Lemma) -> Proof | None:
    """A false claim goes to the prover too, as a test of the prover, but not at full effort."""
    if _is_false(lemma.statement):
        return _prover().attempt(lemma.statement, lemma, QUICK_EFFORTS)
    return _prover().prove(lemma)


def _is_false(statement: Statement) -> bool:
    finite = finite_form(statement)
    return finite is not None and any(has_counterexample(finite, n) for n in (1, 2, 3))


def _without(subject: Subject, lemma: Lemma, hypothesis: str, depth: Depth) -> Evidence:
    evidence = subject.search(depth.nodes)
    if "witness" not in evidence.record:
        proof = _prover().attempt(subject.statement, lemma)
        evidence |= proved(f"{lemma.key}.without-{hypothesis}", proof)
        evidence |= subject.example()[1]
    return evidence
