"""What the search reads off a statement before it starts."""

from collections.abc import Sequence
from fractions import Fraction

from ctwm_verify.engines.prover import library
from ctwm_verify.engines.prover.forms import found_in, inside, sole_member
from ctwm_verify.engines.prover.ground import Context
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.kernel.proof import Step, formula_of
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import TIME, Term, plain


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
