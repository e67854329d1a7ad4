"""One search for a proof of one statement: case by case, with conjectures proved on the side."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from hashlib import sha256

from ctwm_verify.engines.prover.branch import Branch
from ctwm_verify.engines.prover.conjectures import Batch, conjectures, situation
from ctwm_verify.engines.prover.forms import body_at, negation
from ctwm_verify.engines.prover.ground import Context, Spent
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.engines.prover.library import Fact, words_of
from ctwm_verify.engines.prover.limits import Conjecture
from ctwm_verify.engines.prover.problem import Problem
from ctwm_verify.engines.prover.setting import Setting
from ctwm_verify.kernel.axioms import exception_to
from ctwm_verify.kernel.proof import Step
from ctwm_verify.logic.statement import Statement, conjuncts
from ctwm_verify.logic.storage import dump_statement
from ctwm_verify.logic.terms import Term, free_variables, make, plain


@dataclass(frozen=True)
class Stage:
    """One pass over a case. Work is counted by `ground.Context`: 30,000 units take about 1 s."""

    depth: int
    work: int
    cites_all: bool = False  # every fact that might apply, and not only the close ones
    conjectures: int = 0  # the work for all conjectures together
    aside_depth: int = 0  # and the depth and the work for each
    aside_work: int = 0


@dataclass(frozen=True)
class Effort:
    stages: tuple[Stage, ...]
    work: int  # for all cases together


QUICK = Effort((Stage(4, 10_000),), 10_000)  # with less, few true mutants are proved
QUICK_IN_TIME = Effort((Stage(3, 1_500, False, 5_000, 3, 2_000),), 6_000)
FULL = Effort(
    (
        Stage(4, 10_000, False, 200_000, 4, 12_000),
        Stage(7, 25_000, True),
        Stage(9, 100_000),
        Stage(10, 60_000, True, 120_000, 7, 30_000),
    ),
    800_000,
)

Case = tuple[tuple[Term, ...], tuple[Step, ...]]


def cases(goal: Term, known: tuple[Term, ...] = (), steps: tuple[Step, ...] = ()) -> Iterator[Case]:
    """The separate ways for a goal to fail: what holds in each, and the witnesses that it names."""
    if goal.op == "and":
        for part in goal.args:
            yield from cases(part, known, steps)
    elif goal.op == "or" and goal.args:
        *others, last = goal.args
        yield from cases(last, (*known, *map(negation, others)), steps)
    elif goal.op == "forall":
        witness = Step("witness", (goal,))
        yield from cases(body_at(goal, exception_to(goal)), known, (*steps, witness))
    else:
        yield (*known, negation(goal)), steps


class Attempt:
    def __init__(
        self,
        statement: Statement,
        outline: Lemma,
        facts: Sequence[Fact],
        unproved: set[Lemma],
        context: Context,
    ) -> None:
        hints = [h for h in outline.hints if getattr(h, "lemma", None) not in unproved]
        self.setting = Setting(
            statement, outline.rank, [getattr(h, "step", h) for h in hints], context
        )
        for lemma in outline.cited:
            self.setting.citing(lemma, ())
        self._statement, self._key, self._context = statement, outline.key, context
        self._facts = [
            f for f in facts if f.is_about(self.setting.words) and f.lemma not in unproved
        ]
        self.drafts: dict[Lemma, list[Step]] = {}  # the cuts, and their proofs
        self.open: Branch | None = None  # after a failure, a way to fail that was not ruled out
        self._cuts: list[Step] = []
        self._scaffolding: list[Term] = []  # cuts that only put others in the form of a rule
        self._failed: set[tuple[Term, frozenset[Term], Stage]] = set()
        self._end = 0

    def steps(self, effort: Effort) -> list[Step] | None:
        """Every case gets the first stage before any gets more, since cuts serve them all."""
        self._end, found = self._context.work + effort.work, dict[Step, None]()
        waiting = [(case, effort.stages[:1]) for case in cases(plain(self._statement.formula))]
        postponed: dict[Case, int] = {}  # how many cuts there were when each failed
        for case, stages in waiting:
            known, witnesses = case
            stages = stages[postponed.get(case) == len(self._cuts) :]
            if closed := next(filter(None, (self._close(known, stage) for stage in stages)), None):
                found.update(dict.fromkeys([*witnesses, *closed.core()[1]]))
            elif case in postponed or self._context.work > self._end:
                return None
            else:
                postponed[case] = len(self._cuts)
                waiting.append((case, effort.stages))
        return list(found)

    @contextmanager
    def _allowing(self, work: int) -> Iterator[None]:
        context = self._context
        before, context.allowed = context.allowed, min(context.work + work, self._end)
        with suppress(Spent):
            yield
        context.allowed = before

    def _closes(self, problem: Problem, depth: int, work: int) -> bool:
        with self._allowing(work):
            return problem.open_branch(depth) is None
        return False

    def _close(self, known: Sequence[Term], stage: Stage) -> Problem | None:
        """Prove what an open branch suggests, and go on with whichever branch is open then."""
        facts = [f for f in self._facts if stage.cites_all or f.is_close_to(self.setting.words)]
        hints: list[Step | Term] = []
        streams: dict[object, Iterator[Batch]] = {}
        limit, learnt = self._context.work + stage.conjectures, -1
        while learnt < (learnt := len(hints) + len(self._cuts)):
            problem = Problem(self.setting, known, facts, hints, self._cuts)
            if self._closes(problem, stage.depth, stage.work):
                return problem
            if (branch := problem.last) is None:
                break
            self.open = branch
            with self._allowing(limit - self._context.work):
                self._context.charge(1)
                for batch in streams.setdefault(situation(branch), conjectures(branch)):
                    for item in batch:
                        if isinstance(item, Conjecture):
                            self._try(item, branch, stage)
                        elif item not in hints:
                            hints.append(item)
                    if len(hints) + len(self._cuts) > learnt:
                        break
        return None

    def _try(self, conjecture: Conjecture, branch: Branch, stage: Stage) -> None:
        """Prove a conjecture from what the branch is given, and keep it as a cut."""
        self._context.charge(1)
        if (formula := conjecture.formula) not in branch.shown:
            granted = self._granted(conjecture, branch)
            if (attempt := (formula, frozenset(granted), stage)) in self._failed:
                return
            self._failed.add(attempt)
            facts = [] if conjecture.is_general else branch.problem.facts
            known, deeper = [*granted, negation(formula)], conjecture.deeper
            aside = Problem(
                self.setting,
                known,
                facts,
                conjecture.steps,
                follows_goal=not conjecture.is_induction,
            )
            if not self._closes(
                aside, stage.aside_depth + deeper, stage.aside_work * (1 + deeper // 2)
            ):
                return
            used, steps = aside.core(granted)
            self._cuts.append(self._drafted(used, formula, steps))
            self._scaffolding += [formula] * (not conjecture.steps)
            branch.shown.append(formula)
        for sequel in conjecture.sequels:
            self._try(sequel, branch, stage)

    def _granted(self, conjecture: Conjecture, branch: Branch) -> list[Term]:
        given = [f for f in branch.given if f not in branch.denied[-1:]]
        if conjecture.is_general:
            given = conjuncts(plain(self._statement.domain))
        if conjecture.rests_on is not None:
            return [*given, *(f for f in dict.fromkeys(conjecture.rests_on) if f in branch.shown)]
        of_limits = lambda formula: "limsup" in words_of(formula)
        shown = [f for f in branch.shown if of_limits(conjecture.formula) or not of_limits(f)]
        shown = [f for f in shown if f not in self._scaffolding]
        return [*given, *shown]

    def _drafted(self, used: Sequence[Term], conclusion: Term, steps: list[Step]) -> Step:
        whole = self._statement
        mentioned = free_variables(make("and", conclusion, *used))
        parameters = {
            n: kind for n, kind in whole.parameters.items() if whole.variables[n] in mentioned
        }
        own = conjuncts(plain(Statement({}, conclusion, parameters).domain))
        hypotheses = {f"h{k}": f for k, f in enumerate((f for f in used if f not in own), 1)}
        statement = Statement(hypotheses, conclusion, parameters)
        digest = sha256(repr([*map(dump_statement, (whole, statement))]).encode()).hexdigest()
        lemma = Lemma(f"{self._key}.part-{digest[:8]}", statement)
        self.drafts[lemma] = steps
        return self.setting.citing(lemma, tuple(statement.variables.values()))
