"""Each function here puts one question to one engine, and returns the answer as evidence."""

import inspect
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from itertools import permutations
from typing import Any

from ctwm_verify.audit.argument import in_words
from ctwm_verify.audit.evidence import Evidence, Record
from ctwm_verify.audit.found import recall as recall_the_papers
from ctwm_verify.audit.proofs import proof_files, summary
from ctwm_verify.audit.restrictions import undegenerate
from ctwm_verify.audit.witnesses import describe, replayed_statement
from ctwm_verify.claims.declaration import Checks, Settings
from ctwm_verify.coq import shipped
from ctwm_verify.coq.errors import Rejected
from ctwm_verify.engines import mutation
from ctwm_verify.engines.bounded.search import BUDGET, Outcome, grow, search_size, sizes
from ctwm_verify.engines.cases import Cases
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.engines.sampling import sample
from ctwm_verify.engines.symbolic import Check, Counterexample, Experiment, Missing, Shipped
from ctwm_verify.engines.trajectories.falsify import falsify
from ctwm_verify.logic.basins import finite_form
from ctwm_verify.logic.exact import Evaluator
from ctwm_verify.logic.examples import MOST_NODES
from ctwm_verify.logic.statement import Case, Matrix, Statement
from ctwm_verify.logic.storage import dump_case, load_case
from ctwm_verify.logic.temporal import presumes_a_limit
from ctwm_verify.logic.terms import parts, plain
from ctwm_verify.theory import LIBRARY
from ctwm_verify.theory.stored import recall

Library = tuple[Lemma, ...]
"""A user's own claims, which the prover may use where it can prove them."""

_IDLE_LIMIT = (
    "This holds if the limit is a real number, but the path may run away. To say that a path is "
    "bounded, use `always` or `every_step`; to say that it has a limit, use `converges_to`."
)


@dataclass(frozen=True)
class Subject:
    """A statement, its name in a sentence, and the folder for its evidence."""

    statement: Statement
    title: str
    folder: str

    def without(self, hypothesis: str) -> "Subject":
        title, folder = f"{self.title} without {hypothesis}", f"{self.folder}/without-{hypothesis}"
        return Subject(self.statement.without(hypothesis), title, folder)

    def failure(self, case: Case | None, certificate: str | None) -> Evidence:
        """A witness or, with no certificate, a suspect."""
        if case is None:
            return Evidence()
        record, files = describe(self.title, self.statement, case, certificate)
        folder = self.folder if certificate else f"{self.folder}/suspect"
        paths = {f"{folder}/{name}": text for name, text in files.items()}
        key = "witness" if certificate else "suspect"
        return Evidence({key: record | {"files": [*paths]}}, paths)

    def case_of(self, witness: Record) -> Case:
        return load_case(witness, replayed_statement(self.statement, witness["certificate"]))

    @property
    def solvers_certificate(self) -> str:
        return "exact" if self.statement.is_finite else "finite certificate"


def example(statement: Statement, most: int) -> Evidence:
    """A case that meets the finite hypotheses: on three nodes if it can, as fewer say little."""
    source, cases, gave_up = Cases(statement, 0, max(most, _counted(statement))), [], False
    for n in source.sizes:
        if found := source.of_size(n):
            cases.append(found.case)
        elif n not in source.excluded:
            outcome = search_size(statement.vacuity(), n)
            cases += [outcome.witness] if outcome.witness else []
            gave_up |= not outcome.ruled_out
        if n >= 3 and cases:
            break
    record: Record = {} if gave_up else {"none_up_to": source.sizes[-1]}
    if cases:
        record = {"nodes": len(cases[-1]), "fewest": len(cases[0]), **dump_case(cases[-1])}
    is_partial = any(term.temporal for term in statement.hypotheses.values())
    return Evidence({"example": record | {"partial": is_partial}})


def _counted(statement: Statement) -> int:
    """Nodes enough for hypotheses that count them, or name one, if any number is enough."""
    counting = (term for term in parts(plain(statement.premise)) if term.op in ("<", "<=", "="))
    atoms = [atom for atom in counting if any(part.op == "size" for part in parts(atom))]
    most = max((abs(int(t.data)) for t in parts(*atoms) if t.op == "number"), default=0)
    return min(max(most + 1, min(2 * most + 1, 12)), MOST_NODES)


def one_size(subject: Subject, finite: Statement, n: int, budget: int = BUDGET) -> Evidence:
    return searched(subject, search_size(finite, n, budget))


def searched(subject: Subject, outcome: Outcome, why: str = "") -> Evidence:
    """The bounded search at one size. It is exhaustive unless it only sought a certificate."""
    evidence, n = subject.failure(outcome.witness, subject.solvers_certificate), outcome.n
    evidence.record["search"] = {
        "exhaustive": subject.statement.is_finite,
        "fixed_size": subject.statement.size is not None,
        "ruled_out": [n] * outcome.ruled_out,
        "styles": [str(outcome.style)] * outcome.ruled_out,
        "unknown": {} if outcome.witness or outcome.ruled_out else {str(n): why or outcome.why},
    }
    if outcome.ruled_out:
        evidence.files[f"{subject.folder}/nodes-{n}.smt2"] = outcome.query
    return evidence


def random_cases(
    subject: Subject, wanted: int, seed: int, round: int, most: int, thorough: bool
) -> Evidence:
    statement, own_seed = subject.statement, seed + (round << 32)
    found: Any
    if statement.is_finite:
        found = sample(statement, wanted, own_seed, most)
        key, evidence = "sampling", subject.failure(found.witness, "exact")
    else:
        found = falsify(statement, wanted, own_seed, most, thorough=thorough)
        key, evidence = "trajectories", subject.failure(found.witness, found.certificate)
    evidence.record[key] = {
        "seed": seed,
        "sizes": list(sizes(statement, most)),
        "excluded": sorted(found.excluded),
        "cases": found.cases,
        "met": found.met,
        "settled": {str(n): count for n, count in sorted(found.settled.items()) if count},
        "unsettled": found.unsettled,
        "most_nodes": max(+found.settled, default=0),
        "largest_error": getattr(found, "largest_error", 0.0),
        "exhaustive": {k: list(done) for k, done in getattr(found, "exhaustive", {}).items()},
        "skipped": getattr(found, "skipped", ""),
    }
    return evidence


def proof(
    statement: Statement, lemma: Lemma, library: Library, key: str, quick: bool, told: bool = False
) -> Evidence:
    """Try to prove a statement with the hints of `lemma`, of which it may be a variant."""
    prover = _prover(library)
    if statement.formula is lemma.statement.formula and not quick:
        found = prover.prove(lemma)
    else:
        found = prover.attempt(statement, lemma, quick)
    if found is None:
        lines = [] if quick else prover.left_open(statement, lemma)
        return Evidence({"open": lines} if lines else {})
    if presumes_a_limit(statement.formula):
        return Evidence({"open": [_IDLE_LIMIT]})
    record = summary(key, found)
    if told:
        with suppress(Exception):  # the proof stands, even if it cannot be put into words
            record |= in_words(found)
    return Evidence({"proof": record}, proof_files(key, found))


def mutants(lemma: Lemma, library: Library, most: int, seed: int) -> Evidence:
    return Evidence({"mutants": mutation.tally(lemma, _prover(library), most, seed)})


_provers: dict[Any, Prover] = {}


def _prover(library: Library) -> Prover:
    """A worker keeps its prover from one check to the next, and with it the cited proofs."""
    key = tuple((lemma.key, lemma.statement.formula) for lemma in library)
    if key not in _provers:
        _provers[key] = Prover((*LIBRARY, *library), recall if library else recall_the_papers)
    return _provers[key]


def without(
    subject: Subject, hypothesis: str, lemma: Lemma, library: Library, most: int
) -> Evidence:
    """Whether a finite claim needs one of its hypotheses."""
    weaker = subject.without(hypothesis)
    evidence = _up_to(weaker, most)
    if "witness" not in evidence.record:
        key = f"{lemma.key}.without-{hypothesis}"
        evidence |= proof(weaker.statement, lemma, library, key, quick=False)
        evidence |= example(weaker.statement, max(most, 6))
    if weaker.statement.size:
        evidence.record["size"] = weaker.statement.size
    return evidence


def _up_to(subject: Subject, most: int) -> Evidence:
    evidence = Evidence()
    for outcome in grow(subject.statement, most):
        evidence |= searched(subject, outcome)
    return evidence


def illustration(subject: Subject, witness: Record, seed: int) -> Evidence:
    """If the witness is degenerate, one that is not, if a short search finds it."""
    smallest = Evaluator(subject.case_of(witness))
    for conditions in undegenerate(subject.statement):
        if all(smallest(condition.term) for condition in conditions.values()):
            break
        narrowed = subject.statement.assuming(**conditions)
        for case, certificate in _failures(replace(subject, statement=narrowed), 4, seed, 150, []):
            aside = replace(subject, folder=f"{subject.folder}/illustration")
            found = aside.failure(case, certificate)
            return Evidence({"illustration": found.record["witness"]}, found.files)
    return Evidence()


def another(subject: Subject, known: list[Record], most: int, seed: int, wanted: int) -> Evidence:
    """A witness whose network is none of the known ones, however its nodes are numbered."""
    cases = [subject.case_of(witness) for witness in known]
    further = replace(subject, folder=f"witness-{len(known) + 1}")
    found = _failures(subject, most, seed + len(known), wanted, cases)
    return further.failure(*next(found, (None, None)))


def _failures(
    subject: Subject, most: int, seed: int, wanted: int, known: list[Case]
) -> Iterator[tuple[Case, str]]:
    """Certified failures on networks that are not among the known ones, the smallest first."""
    excluded = [W for case in known for W in _relabellings(case.W)]
    is_new = lambda case: not any(_is_isomorphic(case.W, other.W) for other in known)
    if (finite := finite_form(subject.statement)) is not None:
        for n in sizes(finite, most):
            while n >= len(known[-1]) if known else True:
                case = search_size(finite, n, BUDGET, [W for W in excluded if len(W) == n]).witness
                if case is None:
                    break
                excluded += _relabellings(case.W)
                if is_new(case):
                    yield case, subject.solvers_certificate
        return
    for round in range(20):
        trials = falsify(subject.statement, wanted, seed + round, most, set(excluded), False)
        if trials.witness is None or trials.certificate is None:
            return
        excluded += _relabellings(trials.witness.W)
        if is_new(trials.witness):
            yield trials.witness, trials.certificate


def _relabellings(W: Matrix) -> list[Matrix]:
    """Every relabelling of a small network. Larger ones are told apart by `_is_isomorphic`."""
    orders = permutations(range(len(W))) if len(W) <= 5 else [tuple(range(len(W)))]
    return list(dict.fromkeys(tuple(tuple(W[i][j] for j in o) for i in o) for o in orders))


def _is_isomorphic(*pair: Sequence[Sequence[Any]]) -> bool:
    import networkx as nx

    links = lambda W: ((i, j, {"w": w}) for i, row in enumerate(W) for j, w in enumerate(row) if w)
    return bool(nx.is_isomorphic(*(nx.DiGraph(links(W)) for W in pair), edge_match=dict.__eq__))


def checked(checks: Iterable[Checks], settings: Settings, wording: str) -> Evidence:
    """Run the symbolic and numerical checks of the claim that has this wording."""
    record: Record = {"seed": settings.seed}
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
                case Shipped(name):
                    try:
                        refutes = shipped.named(name, wording).refutes
                        record["shipped"] = {"theorem": name, "refutes": refutes}
                    except Rejected as why:
                        failure = Check("the theorem that it names", False, str(why), "exact")
                        record.setdefault("checks", []).append(asdict(failure))
                case _:
                    raise TypeError(f"{function.__name__} yielded {finding!r}, which is no check")
    return Evidence(record)
