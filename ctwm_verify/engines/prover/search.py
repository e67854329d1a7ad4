"""Search for a proof, and hand the steps that mattered to the kernel."""

from collections.abc import Callable, Iterable, Sequence

from ctwm_verify.engines.prover.advice import left_open
from ctwm_verify.engines.prover.attempt import FULL, QUICK, Attempt
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.engines.prover.library import fact_of, in_order
from ctwm_verify.engines.prover.records import Record, load_proof
from ctwm_verify.engines.smt import ask_z3
from ctwm_verify.kernel.proof import Proof, Step, certify
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import Term


class Prover:
    """Proves lemmas, and remembers the proofs of those that other proofs cite.

    Without being told to, a proof may use any lemma that comes before its own in the library. Such
    a lemma is proved only once a proof turns out to need it, from its record if `recall` has one.
    """

    def __init__(
        self,
        library: Iterable[Lemma] = (),
        recall: Callable[[str], Record | None] = lambda key: None,
    ) -> None:
        self._library = dict.fromkeys(library)
        self._recall = recall
        self._recalled: dict[str, Proof | None] = {}
        self._proofs: dict[Lemma, Proof | None] = {}
        self._open: dict[tuple[Term, Lemma], list[str]] = {}

    def prove(self, lemma: Lemma) -> Proof | None:
        if lemma not in self._proofs:
            proof = self._from_record(lemma.key)
            if proof is None or proof.statement.formula is not lemma.statement.formula:
                proof = self.attempt(lemma.statement, lemma)
            self._proofs[lemma] = proof
        return self._proofs[lemma]

    def _from_record(self, key: str) -> Proof | None:
        """The proof that the kernel makes of recorded steps, if there are any and they still do."""
        if key not in self._recalled:
            self._recalled[key] = None
            if record := self._recall(key):
                statement, steps = load_proof(record)
                cited = {step.lemma: self._from_record(step.lemma) for step in steps if step.lemma}
                proofs = {name: proof for name, proof in cited.items() if proof is not None}
                if proofs.keys() == cited.keys():
                    self._recalled[key] = certify(statement, steps, proofs, ask_z3)
        return self._recalled[key]

    def attempt(self, statement: Statement, outline: Lemma, quick: bool = False) -> Proof | None:
        """Try to prove a statement with the hints of `outline`, of which it may be a variant."""
        order = in_order([*self._library, outline]) if outline.rank > 1 else [outline]
        facts = [
            fact_of(lemma) for lemma in order[: order.index(outline)] if lemma in self._library
        ]
        unproved: set[Lemma] = set()
        while True:
            search, count = Attempt(statement, outline, facts, unproved), len(unproved)
            if (steps := search.steps(QUICK if quick else FULL)) is None:
                if not quick:
                    unproved.update(lemma for lemma in outline.cited if self.prove(lemma) is None)
                    self._open[statement.formula, outline] = left_open(
                        statement, outline, search, unproved
                    )
                return None
            proof = self._certified(statement, steps, search, unproved)
            if len(unproved) == count:
                return proof

    def left_open(self, statement: Statement, outline: Lemma) -> list[str]:
        """After an attempt has failed: what was not shown, and what might help."""
        return self._open.get((statement.formula, outline), [])

    def _certified(
        self, statement: Statement, steps: Sequence[Step], search: Attempt, unproved: set[Lemma]
    ) -> Proof | None:
        cited = {}
        for lemma in (search.setting.lemmas[step.lemma] for step in steps if step.rule == "lemma"):
            if lemma in search.drafts and lemma not in self._proofs:
                self._proofs[lemma] = self._certified(
                    lemma.statement, search.drafts[lemma], search, unproved
                )
            if (proof := self.prove(lemma)) is None:
                unproved.update({lemma} - search.drafts.keys())
                return None
            cited[lemma.key] = proof
        return certify(statement, steps, cited, ask_z3)
