"""One search for a proof of one statement: case by case, with conjectures proved on the side."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from hashlib import sha256

from ctwm_verify.engines.prover.branch import Branch
from ctwm_verify.engines.prover.conjectures import Batch, conjectures, situation
from ctwm_verify.engines.prover.forms import body_at, negation
from ctwm_verify.engines.prover.ground import Spent
from ctwm_verify.engines.prover.lemmas import Citation, Lemma
from ctwm_verify.engines.prover.library import Fact, words_of
from ctwm_verify.engines.prover.limits import Conjecture
from ctwm_verify.engines.prover.problem import Problem, Setting
from ctwm_verify.kernel.axioms import exception_to
from ctwm_verify.kernel.proof import Step
from ctwm_verify.logic.statement import Statement, conjuncts
from ctwm_verify.logic.storage import dump_statement
from ctwm_verify.logic.terms import Term, free_variables, make, plain


@dataclass(frozen=True)
class Stage:
    """One pass over a case. Work is counted by `ground.Context`."""

    depth: int
    work: int
    cites_all: bool = False  # every fact that might apply, and not only the close ones
    aside: tuple[int, int] = (0, 0)  # the depth and the work for each conjecture
    in_all: int = 0  # the work for the conjectures together


QUICK = (Stage(3, 1_500, aside=(3, 2_000), in_all=5_000),)
FULL = (
    Stage(4, 10_000, aside=(4, 12_000), in_all=200_000),
    Stage(7, 25_000, True),
    Stage(9, 100_000),
    Stage(10, 60_000, True, aside=(7, 30_000), in_all=120_000),
)

Case = tuple[tuple[Term, ...], tuple[Step, ...]]
DEBUG = os.environ.get("PDEBUG")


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
        self, statement: Statement, outline: Lemma, facts: Sequence[Fact], unproved: set[Lemma]
    ) -> None:
        usable = [
            h for h in outline.hints if not isinstance(h, Citation) or h.lemma not in unproved
        ]
        self.setting = Setting(statement, outline.rank, [getattr(h, "step", h) for h in usable])
        for lemma in outline.cited:
            self.setting.citing(lemma, ())
        self._statement, self._key = statement, outline.key
        self._facts = [
            f for f in facts if f.is_about(self.setting.words) and f.lemma not in unproved
        ]
        self.drafts: dict[Lemma, list[Step]] = {}  # the cuts, and their proofs
        self._cuts: list[Step] = []
        self._scaffolding: list[Term] = []  # cuts that only put others in the form of a rule
        self._failed: set[tuple[Term, frozenset[Term], Stage]] = set()
        self.open: Branch | None = None

    def steps(self, stages: Sequence[Stage]) -> list[Step] | None:
        found: dict[Step, None] = {}
        for known, witnesses in cases(plain(self._statement.formula)):
            if (core := self._close(known, stages)) is None:
                return None
            found.update(dict.fromkeys([*witnesses, *core]))
        return list(found)

    @contextmanager
    def _allowing(self, work: int) -> Iterator[None]:
        context = self.setting.context
        before, context.allowed = context.allowed, context.work + work
        with suppress(Spent):
            yield
        context.allowed = before

    def _closes(self, problem: Problem, depth: int, work: int) -> bool:
        with self._allowing(work):
            return problem.open_branch(depth) is None
        return False

    def _core(self, problem: Problem) -> tuple[list[Term], list[Step]]:
        with self._allowing(10**7):
            return problem.core()
        return list(problem.known), list(problem.steps)

    def _close(self, known: Sequence[Term], stages: Sequence[Stage]) -> list[Step] | None:
        close = [fact for fact in self._facts if fact.is_close_to(self.setting.words)]
        for stage in stages:
            facts, guessed = self._facts if stage.cites_all else close, list[Step | Term]()
            streams: dict[object, Iterator[Batch]] = {}
            limit = self.setting.context.work + stage.in_all
            while True:
                problem = Problem(self.setting, known, facts, guessed, self._cuts)
                done = self._closes(problem, stage.depth, stage.work)
                if DEBUG:
                    print(
                        "stage",
                        stage.depth,
                        done,
                        self.setting.context.work,
                        len(problem.steps),
                        problem.last and problem.last.level,
                        problem.rounds,
                    )
                if done:
                    return self._core(problem)[1]
                self.open = branch = problem.last
                count = len(guessed) + len(self._cuts)
                with self._allowing(limit - self.setting.context.work):
                    for batch in (
                        streams.setdefault(situation(branch), conjectures(branch)) if branch else ()
                    ):
                        guessed += (item for item in batch if not isinstance(item, Conjecture))
                        for item in (item for item in batch if isinstance(item, Conjecture)):
                            self._try(item, branch, stage)
                        if len(guessed) + len(self._cuts) > count:
                            break
                if len(guessed) + len(self._cuts) == count:
                    break
        return None

    def _try(self, conjecture: Conjecture, branch: Branch, stage: Stage) -> None:
        """Prove a conjecture from what the branch is given, and keep it as a cut."""
        self.setting.context.charge(1)
        if conjecture.formula not in branch.shown:
            context = self._context(conjecture, branch)
            if (attempt := (conjecture.formula, frozenset(context), stage)) in self._failed:
                return
            known = [*context, negation(conjecture.formula)]
            facts = branch.problem.facts if not conjecture.is_general else []
            aside = Problem(
                self.setting,
                known,
                facts,
                conjecture.steps,
                is_aside=True,
                follows_goal=not conjecture.is_induction,
            )
            done = self._closes(
                aside,
                stage.aside[0] + conjecture.deeper,
                stage.aside[1] * (1 + conjecture.deeper // 2),
            )
            if DEBUG:
                from ctwm_verify.logic.notation import show

                print(
                    "   ",
                    done,
                    self.setting.context.work,
                    len(aside.steps),
                    aside.last and aside.last.level,
                    aside.rounds,
                    show(conjecture.formula)[:230],
                )
                if DEBUG == "2":
                    for s in aside.steps:
                        print(
                            "        ",
                            s.rule,
                            s.lemma,
                            show(
                                self.setting.says(s).args[-1]
                                if s.rule == "instance"
                                else self.setting.says(s)
                            )[:150],
                        )
            if not done:
                self._failed.add(attempt)
                return
            used, steps = self._core(aside)
            used = [f for f in used if f is not known[-1]]
            self._cuts.append(self._drafted(used, conjecture.formula, steps))
            branch.shown.append(conjecture.formula)
            self._scaffolding += [conjecture.formula] * (not conjecture.steps)
        for sequel in conjecture.sequels:
            self._try(sequel, branch, stage)

    def _context(self, conjecture: Conjecture, branch: Branch) -> list[Term]:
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
        digest = sha256(repr([dump_statement(whole), len(self.drafts)]).encode()).hexdigest()
        lemma = Lemma(f"{self._key}.part-{digest[:8]}", statement)
        self.drafts[lemma] = steps
        return self.setting.citing(lemma, tuple(statement.variables.values()))
