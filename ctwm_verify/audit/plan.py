"""Which checks a claim gets, and in which order. `search`, `audit` and pytest all work from this.

`search` runs the `opening`, and then the `proof` beside the `pursuit`; pytest adds `larger_cases`.
An audit sets the engines to check one another, and gives a claim that they leave open all that
`search` would. So a claim that `search` refutes at its defaults passes neither.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial

from ctwm_verify.audit import checks
from ctwm_verify.audit.checks import Library, Subject
from ctwm_verify.audit.evidence import Evidence, Record
from ctwm_verify.claims.declaration import Claim, Settings
from ctwm_verify.engines.bounded.search import BUDGET, Outcome, sizes
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.logic.basins import finite_form
from ctwm_verify.runtime.crew import Finished


@dataclass(frozen=True)
class Depth:
    nodes: int  # how far the bounded search goes, even for a claim with a proof
    samples: int
    trajectories: int
    mutants: int
    seconds: float  # for each check


DEPTHS = {"quick": Depth(4, 100, 1000, 12, 300), "full": Depth(6, 2000, 10_000, 200, 3600)}
MAX_NODES = 6
_OPENING_NODES, _OPENING_CASES, _PURSUIT_CASES = 3, 60, 2000
_SECOND_BUDGET = 4 * BUDGET  # for a size on which the solver gave up


@dataclass(frozen=True, eq=False)
class Task:
    """One check, ready to run in a worker process."""

    engine: str
    run: Callable[[], Evidence]
    nodes: int = 0  # of the bounded search
    hypothesis: str = ""  # the one that is dropped
    is_spare: bool = False  # whether a bound stands without it


@dataclass
class Inquiry:
    """A claim, and what is known of it so far. Plans read that as they go."""

    claim: Claim
    subject: Subject | None  # its statement, perhaps narrowed
    settings: Settings
    library: Library = ()
    max_nodes: int = MAX_NODES
    evidence: Evidence = field(default_factory=Evidence)
    explains: bool = False  # whether a proof is also put into words
    dropped: dict[str, Evidence] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.subject and self.subject.statement.size:
            self.evidence.record["size"] = self.subject.statement.size

    def learn(self, task: Task, finished: Finished) -> None:
        if finished.error:
            found = Evidence({"crashed": [[task.engine, finished.error]]})
        elif not finished.timed_out:
            found = finished.value
        elif task.nodes:
            found = checks.searched(self._subject, Outcome(task.nodes), why="time")
        else:
            found = Evidence({"timed_out": [task.engine]})
        if task.hypothesis:
            self.dropped[task.hypothesis] = found
        else:
            self.evidence |= found

    @property
    def is_refuted(self) -> bool:
        return "witness" in self.evidence.record

    @property
    def has_proof(self) -> bool:
        return "proof" in self.evidence.record

    def symbolic(self) -> Iterator[Task]:
        if self.claim.checks:
            run = partial(checks.checked, self.claim.checks, self.settings, self.claim.text)
            yield Task("symbolic", run)

    def opening(self) -> Iterator[Task]:
        """Cheap checks, which settle most false claims."""
        small = self._sizes(min(_OPENING_NODES, self.max_nodes))
        yield from (task for task in small if task.nodes <= MAX_NODES)  # a fixed size may be large
        yield from self._unless_refuted(self._example())
        yield from self._unless_refuted(self._random(_OPENING_CASES, self._limit, 1))

    def pursuit(self) -> Iterator[Task]:
        """The longer search for a counterexample, and for a smaller one than chance has found."""
        yield from self._sizes(min(_OPENING_NODES + 1, self.max_nodes))
        pursuit = self._random(_PURSUIT_CASES, self._limit, 2, thorough=True)
        yield from self._unless_refuted(pursuit)
        yield from self._sizes(self._limit)
        for n, why in [*self.evidence.record.get("search", {}).get("unknown", {}).items()]:
            if why == "budget" and self._subject.statement.is_finite:
                given = self._subject, self._subject.statement, int(n), _SECOND_BUDGET
                again = Task("search", partial(checks.one_size, *given), int(n), is_spare=True)
                yield from self._unless_refuted(again)

    def proof(self) -> Task:
        """A false claim goes to the prover only as a test of the prover, so not at full effort."""
        given = self._subject.statement, self._lemma, self.library, self.claim.key
        return Task("proof", partial(checks.proof, *given, self.is_refuted, self.explains))

    def another_witness(self, known: list[Record]) -> Task:
        given = self._subject, known, self._limit, self.settings.seed, _PURSUIT_CASES
        return Task("witness", partial(checks.another, *given))

    def larger_cases(self) -> Iterator[Task]:
        """What an audit tries beyond `search`, if the claim is still open."""
        if self.subject and not self.has_proof:
            yield from self._unless_refuted(self._audited_cases())

    def for_a_report(self) -> Iterator[Task]:
        """An audit's checks: those that decide the verdict, then what a report says besides."""
        subject, depth, seed = self.subject, DEPTHS[self.settings.depth], self.settings.seed
        if subject is None:
            return
        yield self._example()
        yield from self._sizes(depth.nodes)
        if subject.statement.is_finite or not self.is_refuted:
            yield self._audited_cases()
        yield self.proof()
        if not self.has_proof:
            yield from self._unless_refuted(self._random(_OPENING_CASES, self._limit, 1))
            yield from self.pursuit()
        if self.is_refuted and self.claim.cause:
            witness = self.evidence.record["witness"]
            yield Task("illustration", partial(checks.illustration, subject, witness, seed))
        if self.is_refuted or not subject.statement.is_finite:
            return
        given = self._lemma, self.library
        if self.has_proof:
            yield Task("mutation", partial(checks.mutants, *given, depth.mutants, seed))
        for name in subject.statement.hypotheses:
            run = partial(checks.without, subject, name, *given, depth.nodes)
            yield Task("drop", run, hypothesis=name)

    def _unless_refuted(self, task: Task) -> Iterable[Task]:
        return () if self.is_refuted else (task,)

    def _example(self) -> Task:
        most = max(self.max_nodes, MAX_NODES)
        return Task("example", partial(checks.example, self._subject.statement, most))

    def _audited_cases(self) -> Task:
        depth, statement = DEPTHS[self.settings.depth], self._subject.statement
        most = 5 if statement.is_finite or statement.ranges_over_sets else 8
        wanted = depth.samples if statement.is_finite else depth.trajectories
        return self._random(wanted, max(most, self._fewest), 0)

    def _random(self, wanted: int, most: int, round: int, thorough: bool = False) -> Task:
        """Each round has a seed of its own, so that their counts can be added."""
        seed = self.settings.seed, round
        run = partial(checks.random_cases, self._subject, wanted, *seed, most, thorough)
        return Task("sampling" if self._subject.statement.is_finite else "trajectories", run)

    def _sizes(self, most: int) -> Iterator[Task]:
        """The sizes that have not been tried, and are below that of any witness."""
        if (finite := finite_form(self._subject.statement)) is None:
            return
        for n in sizes(finite, most):
            record = self.evidence.record
            search, least = record.get("search", {}), record.get("witness", {}).get("nodes", n + 1)
            tried = n in search.get("ruled_out", ()) or str(n) in search.get("unknown", ())
            if n < least and not tried and "crashed" not in record:
                yield Task("search", partial(checks.one_size, self._subject, finite, n), nodes=n)

    @property
    def _fewest(self) -> int:
        return int(self.evidence.record.get("example", {}).get("fewest", 1))

    @property
    def _limit(self) -> int:
        """`max_nodes`; but if it was not lowered, as many as the hypotheses call for."""
        return max(self.max_nodes, self._fewest) if self.max_nodes >= MAX_NODES else self.max_nodes

    @property
    def _subject(self) -> Subject:
        assert self.subject is not None
        return self.subject

    @property
    def _lemma(self) -> Lemma:
        assert self.claim.lemma is not None
        return self.claim.lemma


def subject_of(claim: Claim) -> Subject | None:
    if claim.statement is None:
        return None
    return Subject(claim.statement, f"{claim.id} ({claim.reading})", f"evidence/{claim.key}")
