"""Look for steps that contradict some formulas: ask for a model, add the steps that it breaks."""

from collections.abc import Iterable, Sequence

from ctwm_verify.engines.prover import guesses, library, motions, numbers, weights
from ctwm_verify.engines.prover.branch import CONNECTIVES, Branch, apply_to_nodes, define
from ctwm_verify.engines.prover.forms import body_at, found_in
from ctwm_verify.engines.prover.ground import Ground, Model, Spent
from ctwm_verify.engines.prover.setting import Setting
from ctwm_verify.kernel.axioms import exception_to
from ctwm_verify.kernel.proof import Step
from ctwm_verify.logic.terms import REAL, TIME, TRUTH, Term

_AT_ONCE = (
    define,
    motions.follow,
    weights.weigh,
    weights.add_or_remove,
    weights.number_nodes,
    numbers.decay,
    numbers.count,
)
_BY_LEVEL = (
    lambda branch: apply_to_nodes(branch, 1),
    *(guesses.leaders, guesses.instantiate, library.cite, motions.update),
    *(weights.unfold_medians, weights.compare_rows, weights.meet),
)
_LAST = (numbers.multiply, weights.add_up)


class Problem:
    """Some formulas that should contradict one another, and the steps that have been added."""

    def __init__(
        self,
        setting: Setting,
        known: Sequence[Term],
        facts: Sequence[library.Fact],
        turns_on: Iterable[Step | Term] = (),
        cuts: Sequence[Step] = (),
        *,
        follows_goal: bool = True,
    ) -> None:
        self.setting, self.known, self.facts = setting, known, list(facts)
        self.steps: dict[Step, None] = {}
        self.cuts = list(cuts)  # steps whose conclusions count as known where they apply
        self._follows_goal = follows_goal
        self.last: Branch | None = None
        self._hints: list[Step | Term] = [*setting.hints, *turns_on]
        self._ground = Ground(setting.context, known)
        for formula in known:
            self._prepare(formula, True)
        for hint in (*self._hints, *cuts):
            if isinstance(hint, Step):
                self.add(hint)

    def add(self, step: Step) -> None:
        if step not in self.steps:
            self.steps[step] = None
            self._ground.add(formula := self.setting.says(step))
            if step.rule == "witness":
                self._prepare(body_at(step.arguments[0], exception_to(step.arguments[0])), False)
            elif step not in self.cuts:
                self._prepare(formula.args[-1] if step.rule == "instance" else formula, True)

    def _prepare(self, formula: Term, truth: bool) -> None:
        """Add the witnesses that a formula may call for, if it is to have this truth value."""
        if formula.op in CONNECTIVES:
            for part in formula.args:
                self._prepare(part, truth != (formula.op == "not"))
        elif formula.op == "forall" and not truth:
            self.add(Step("witness", (formula,)))

    def open_branch(self, depth: int) -> Branch | None:
        """A branch that survives to this depth, or None once the steps are contradictory."""
        while (model := self._ground.model()) is not None:
            branch = self._grown(model, depth)
            if not branch.is_broken:
                return branch
            for step in branch.steps:
                self.add(step)
        return None

    def _grown(self, model: Model, depth: int) -> Branch:
        branch = Branch(self, model)
        for formula in self.known[: None if self._follows_goal else -1]:
            before = len(branch.literals)
            branch.hold(formula)
            branch.denied = list(branch.literals)[before:] * self._follows_goal
        branch.given = list(branch.literals)
        self.last = branch
        says = [self.setting.says(cut).args for cut in self.cuts]
        branch.shown = [conclusion for denial, conclusion in says if not model(denial)]
        for conclusion in branch.shown:
            branch.hold(conclusion)
        for hint in self._hints:
            if isinstance(hint, Step):
                branch.take(hint)
            elif hint.sort is TRUTH:
                branch.hold(hint)
            else:
                branch.notice(hint)
                branch.name(hint)
                if hint.sort is REAL and found_in([hint], lambda part: part.sort is TIME):
                    branch.named[TIME].setdefault(hint, 0)
        for branch.level in range(depth + 1):
            for expansions in (_BY_LEVEL, _LAST):
                for expand in expansions:
                    _settle(branch)
                    expand(branch)
                _settle(branch)
                if branch.is_broken:
                    return branch
        return branch

    def core(self, optional: Sequence[Term] = ()) -> tuple[list[Term], list[Step]]:
        """Which `optional` known formulas, and which steps, the contradiction needs."""
        steps, count = list(self.steps), len(optional)
        ground = Ground(self.setting.context, [f for f in self.known if f not in optional])
        is_dear = lambda step: step.rule == "lemma" and not step.lemma.startswith("basic.")
        doubtful = [*range(count), *(k for k, step in enumerate(steps, count) if is_dear(step))]
        try:
            core = ground.core([*optional, *map(self.setting.says, steps)], doubtful[::-1]) or []
        except Spent:
            return list(optional), steps
        used = [optional[k] for k in core if k < count]
        return used, [steps[k - count] for k in core if k >= count]


def _settle(branch: Branch) -> None:
    """Do what costs no level, until nothing new comes of it."""
    extent = lambda: (len(branch.noticed), len(branch.held), len(branch.led), branch.level)
    while branch.notes.get("extent") != extent():
        branch.notes["extent"] = extent()
        for expand in _AT_ONCE:
            expand(branch)
        apply_to_nodes(branch, 0)
