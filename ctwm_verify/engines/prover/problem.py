"""Look for steps that contradict some formulas: ask for a model, add the steps that it breaks."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ctwm_verify.engines.prover import guesses, library, motions, numbers, weights
from ctwm_verify.engines.prover.branch import CONNECTIVES, Branch, apply_to_nodes, define
from ctwm_verify.engines.prover.forms import body_at, found_in, inside, sole_member
from ctwm_verify.engines.prover.ground import Context, Ground, Model, Spent
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.kernel.axioms import exception_to
from ctwm_verify.kernel.proof import Step, formula_of
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import REAL, TIME, TRUTH, Term, plain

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


class Setting:
    """What all the problems of one statement share: the solver's terms, and a look at the claim."""

    def __init__(
        self, statement: Statement, rank: int, hints: Sequence[Step | Term], context: Context
    ) -> None:
        self.context, self.rank, self.hints = context, rank, hints
        self.lemmas: dict[str, Lemma] = {}
        self._statements: dict[str, Statement] = {}
        self._formulas: dict[Step, Term] = {}
        self.hinted = {hint for hint in hints if isinstance(hint, Term)}
        self.size = statement.size if rank else None
        kinds = statement.parameters.items()
        self.strengths = {
            statement.variables[n]: None for n, kind in kinds if kind == "Strengths"
        }.keys()
        every = inside(plain(statement.formula))
        self.words = library.words_of(statement.formula)
        if any(p.op == "forall" and p.data[0] is TIME for p in every):
            self.words |= {"limsup"}  # what is said of all times bears on the end
        self.speaks_of_links = any(
            p.op == "mass" and (j := sole_member(p.args[1])) and j.loose and not _is_own(p, j)
            for p in every
        )
        subjects = (p.args[0] for p in every if p.op in ("med", "flow", "orbit"))
        self.mirrors = bool(found_in(subjects, lambda p: p.op == "scale" and p.data < 0))
        scales = sorted({abs(p.data) for p in every if p.op == "scale"} - {0, 1})[:2]
        self.factors = list(dict.fromkeys(k for scale in scales for k in (scale, 1 / scale)))
        self.shares: list[Fraction] = []  # the constants with which shares are compared
        self.compared_with_shares: set[Term] = set()  # and the variables
        self.times_near: dict[Term, list[Fraction]] = {}  # the same for each time
        shares = {p.args[0] for p in every if p.op == "blend"}
        for atom in (p for p in every if p.op in ("<", "<=", "=")):
            for a, b in (atom.args, atom.args[::-1]):
                is_share = a in shares or (a.op == "at" and a.args[0] in self.strengths)
                if is_share and b.op == "number" and 0 < b.data < 1 and b.data not in self.shares:
                    self.shares.append(b.data)
                elif is_share and b.op == "variable":
                    self.compared_with_shares.add(b)
                elif a.sort is TIME and b.op == "number" and b.data > 0:
                    self.times_near.setdefault(a, []).append(b.data)

    def citing(self, lemma: Lemma, arguments: tuple[Term, ...]) -> Step:
        self.lemmas[lemma.key], self._statements[lemma.key] = lemma, lemma.statement
        return Step("lemma", arguments, lemma=lemma.key)

    def says(self, step: Step) -> Term:
        if (formula := self._formulas.get(step)) is None:
            formula = self._formulas[step] = formula_of(step, self._statements)
            self.context.work += 2 if step.rule == "instance" else 15
        return formula


def _is_own(weight: Term, column: Term) -> bool:
    """Whether it is W[j, j], for a bound j. The column lies under one more binder than the row."""
    row = weight.args[0]
    return row.op == column.op == "bound" and column.data[1] == row.data[1] + 1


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
            core = set(
                ground.core([*optional, *map(self.setting.says, steps)], doubtful[::-1]) or ()
            )
        except Spent:
            return list(optional), steps
        return [f for k, f in enumerate(optional) if k in core], [
            s for k, s in enumerate(steps, count) if k in core
        ]


def _settle(branch: Branch) -> None:
    """Do what costs no level, until nothing new comes of it."""
    while branch.notes.get("extent") != (
        extent := (len(branch.noticed), len(branch.held), len(branch.led), branch.level)
    ):
        branch.notes["extent"] = extent
        for expand in _AT_ONCE:
            expand(branch)
        apply_to_nodes(branch, 0)
