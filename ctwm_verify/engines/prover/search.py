"""Search for a proof, and hand the steps that mattered to the kernel. Nothing here is trusted."""

from collections.abc import Mapping, Sequence

from ctwm_verify.engines.prover.balance import med_is_balanced
from ctwm_verify.engines.prover.lemmas import Citation, Lemma
from ctwm_verify.engines.prover.saturation import EFFORTS, Case, Effort, Saturation, TooLarge, cases
from ctwm_verify.engines.smt import Z3, ask_z3
from ctwm_verify.errors import InputError
from ctwm_verify.kernel.abstraction import Abstraction
from ctwm_verify.kernel.proof import Proof, Step, certify
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import Term, plain

_BUDGET_PER_STEP = 2000


class Prover:
    """Proves lemmas, and remembers the proofs of those that other proofs cite."""

    def __init__(self) -> None:
        self._proofs: dict[tuple[str, Term], Proof | None] = {}
        self._under_way: list[str] = []

    def prove(self, lemma: Lemma) -> Proof | None:
        key = (lemma.key, lemma.statement.formula)
        if key not in self._proofs:
            if lemma.key in self._under_way:
                cycle = " → ".join([*self._under_way, lemma.key])
                raise InputError(f"the proofs cite one another in a cycle: {cycle}")
            self._under_way.append(lemma.key)
            try:
                self._proofs[key] = self.attempt(lemma.statement, lemma)
            finally:
                self._under_way.pop()
        return self._proofs[key]

    def attempt(
        self, statement: Statement, outline: Lemma, efforts: Sequence[Effort] = EFFORTS
    ) -> Proof | None:
        """Try to prove a statement with the hints of `outline`, of which it may be a variant."""
        lemmas = self._cited_by(outline)
        cites = any(isinstance(hint, Citation) for hint in outline.hints)
        if not outline.hints or (statement.uses("med") and not cites):
            efforts = [effort for effort in efforts if effort.diagram]
        steps: dict[Step, None] = {}
        for case in cases(plain(statement.formula)):
            found = (_close(case, outline, lemmas, effort) for effort in efforts)
            needed = next((core for core in found if core is not None), None)
            if needed is None:
                return None
            steps.update(dict.fromkeys([*case[1], *needed]))
        return certify(statement, list(steps), lemmas, ask_z3)

    def _cited_by(self, outline: Lemma) -> dict[str, Proof]:
        cited = [h.lemma for h in outline.hints if isinstance(h, Citation) and h.lemma is not None]
        if not outline.from_definitions:
            cited.append(med_is_balanced)
        return {lemma.key: proof for lemma in cited if (proof := self.prove(lemma))}


def _close(
    case: Case, outline: Lemma, lemmas: Mapping[str, Proof], effort: Effort
) -> list[Step] | None:
    """Steps that rule out one case, or None if this effort finds none."""
    known, witnesses = case
    work = Saturation(lemmas, effort, outline.from_definitions)
    try:
        for witness in witnesses:
            work.take_witness(witness)
        for formula in known:
            work.open(formula, True)
        for hint in outline.hints:
            if isinstance(hint, Term):
                work.consider(hint)
            elif hint.lemma is None or hint.lemma.key in lemmas:
                work.cite(hint.step)
        work.saturate()
    except TooLarge:
        return None

    abstraction = Abstraction()
    switches = {f"step_{k}": step for k, step in enumerate(work.steps)}
    lines = [f"(assert {abstraction(formula)})" for formula in known]
    for switch, step in switches.items():
        fact = abstraction(work.steps[step])
        lines.append(f"(declare-const {switch} Bool) (assert (=> {switch} {fact}))")
    solver = Z3(
        "\n".join([*abstraction.declarations, *lines]), _BUDGET_PER_STEP * effort.most_steps
    )
    if solver.check(switches) != "unsat":
        return None
    core = solver.core()
    return [step for switch, step in switches.items() if switch in core]
