"""The work of `search`: grow n, try the prover, follow trajectories, and report as it goes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from ctwm_verify.audit.evidence import Evidence, Subject, checked, proved
from ctwm_verify.claims.declaration import Claim, Settings
from ctwm_verify.engines.bounded.search import Outcome, search_size, sizes
from ctwm_verify.engines.prover.saturation import EFFORTS, QUICK_EFFORTS, Effort
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.engines.trajectories.falsify import attempts, is_enough
from ctwm_verify.engines.trajectories.solutions import warm_up
from ctwm_verify.logic.basins import finite_form
from ctwm_verify.logic.statement import Case, Matrix, Statement

COMPILING = "loading the integrator, which the first run ever takes about 15 s to compile"
_UNLIMITED = 0  # the time limit is kept by stopping the whole process
_TRAJECTORIES = 2000
_PROVER_AFTER = {3: QUICK_EFFORTS, 4: EFFORTS}  # small witnesses are cheaper than failed proofs


@dataclass(frozen=True)
class Hunt:
    claim: Claim
    statement: Statement | None
    max_nodes: int
    count: int
    seed: int


@dataclass(frozen=True)
class News:
    """A line of progress, with evidence that adds to or replaces what came before."""

    message: str
    evidence: Evidence
    is_further_witness: bool = False


def hunt(job: Hunt) -> Iterator[News]:
    claim = job.claim
    if job.statement is None:
        yield News("ran the claim's checks", checked(claim.checks, Settings(seed=job.seed)))
        return
    subject = Subject(job.statement, f"{claim.id} ({claim.reading})", "witness-1")
    example, evidence = subject.example(job.max_nodes)
    yield News("", evidence)
    found: list[Case] = []
    prover = Prover()
    if (finite := finite_form(job.statement)) is not None:
        outcomes: list[Outcome] = []
        last = sizes(finite, job.max_nodes)[-1]
        for n in sizes(finite, job.max_nodes):
            outcomes.append(outcome := search_size(finite, n, _UNLIMITED))
            said = "no counterexample" if job.statement.is_finite else "no finite certificate"
            said = (
                "a counterexample" if outcome.witness else said if outcome.ruled_out else "unknown"
            )
            yield News(f"n = {n}: {said}", subject.searched(outcomes))
            if outcome.witness:
                yield from _further(job, subject, finite, [outcome.witness])
                return
            efforts = EFFORTS if n == min(last, 4) else _PROVER_AFTER.get(n)
            if efforts and (news := _try_proof(job, subject, prover, efforts)):
                yield news
                return
    if not job.statement.is_finite:
        yield News(COMPILING, Evidence())
        warm_up()
        yield News("", Evidence())
        yield from _follow(job, subject, example, found)
        if not found and finite is None and (news := _try_proof(job, subject, prover, EFFORTS)):
            yield news


def _try_proof(
    job: Hunt, subject: Subject, prover: Prover, efforts: Sequence[Effort]
) -> News | None:
    if job.claim.lemma is None or subject.statement.size:
        return None
    proof = prover.attempt(subject.statement, job.claim.lemma, efforts)
    return News("proved for every n", proved(job.claim.key, proof)) if proof else None


def _further(job: Hunt, subject: Subject, finite: Statement, found: list[Case]) -> Iterator[News]:
    certificate = "exact" if subject.statement.is_finite else "finite certificate"
    for n in [n for n in sizes(finite, job.max_nodes) if n >= len(found[0])]:
        excluded = [W for case in found if len(case) == n for W in _relabellings(case.W)]
        while len(found) < job.count:
            witness = search_size(finite, n, _UNLIMITED, excluded).witness
            if witness is None:
                break
            excluded += _relabellings(witness.W)
            if _is_new(witness, found):
                found.append(witness)
                yield _another(subject, found, certificate)


def _follow(job: Hunt, subject: Subject, example: Case | None, found: list[Case]) -> Iterator[News]:
    for round in range(20 * job.count):
        known = {W for case in found for W in _relabellings(case.W)}
        for trials in attempts(subject.statement, job.seed + round, example, job.max_nodes, known):
            done = is_enough(trials, _TRAJECTORIES) or trials.certificate
            if not round and (done or trials.cases % 500 == 0):
                message = f"followed {trials.met:,} cases, of up to {trials.most_nodes} nodes"
                yield News(message, subject.followed(trials, job.seed))
            if done:
                break
        if trials.witness is None or trials.certificate is None:
            return
        if _is_new(trials.witness, found):
            found.append(trials.witness)
            if round:
                yield _another(subject, found, trials.certificate)
        if len(found) == job.count:
            return


def _another(subject: Subject, found: list[Case], certificate: str) -> News:
    evidence = replace(subject, folder=f"witness-{len(found)}").witness(found[-1], certificate)
    return News(f"witness {len(found)}, n = {len(found[-1])}", evidence, is_further_witness=True)


def _relabellings(W: Matrix) -> list[Matrix]:
    """Every relabelling of a small network. Larger ones are told apart by `_is_new`."""
    orders = permutations(range(len(W))) if len(W) <= 5 else [tuple(range(len(W)))]
    return list(dict.fromkeys(tuple(tuple(W[i][j] for j in o) for i in o) for o in orders))


def _is_new(case: Case, found: list[Case]) -> bool:
    import networkx as nx

    def graph(W: Matrix) -> "nx.DiGraph":
        links = ((i, j, {"w": w}) for i, row in enumerate(W) for j, w in enumerate(row) if w)
        return nx.DiGraph(links)

    same = lambda other: nx.is_isomorphic(graph(case.W), graph(other.W), edge_match=dict.__eq__)
    return not any(map(same, found))
