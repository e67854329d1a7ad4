"""Search for a proof, and hand the steps that mattered to the kernel."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from ctwm_verify.engines.prover.advice import left_open
from ctwm_verify.engines.prover.attempt import FULL, QUICK, QUICK_IN_TIME, Attempt
from ctwm_verify.engines.prover.ground import Context
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.engines.prover.library import fact_of, in_order
from ctwm_verify.engines.prover.records import Record, load_proof
from ctwm_verify.engines.sampling import sample
from ctwm_verify.engines.smt import ask_z3, new_context
from ctwm_verify.engines.trajectories.falsify import falsify
from ctwm_verify.kernel.proof import Proof, Step, certify
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import Term

_CASES = 60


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
        self._recall, self._solver = recall, partial(ask_z3, context=new_context())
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
                    self._recalled[key] = certify(statement, steps, proofs, self._solver)
        return self._recalled[key]

    def attempt(self, statement: Statement, outline: Lemma, quick: bool = False) -> Proof | None:
        """Try to prove a statement with the hints of `outline`, of which it may be a variant."""
        return next(self.attempts([statement], outline, quick))

    def attempts(
        self, statements: Iterable[Statement], outline: Lemma, quick: bool
    ) -> Iterator[Proof | None]:
        """The same for several variants, which share the solver's terms."""
        order = in_order([*self._library, outline]) if outline.rank > 1 else [outline]
        facts = [fact_of(fact) for fact in order[: order.index(outline)] if fact in self._library]
        context, unproved = Context(), set[Lemma]()
        for statement in statements:
            effort = FULL if not quick else QUICK if statement.is_finite else QUICK_IN_TIME
            proof, count = None, -1
            while proof is None and count < (count := len(unproved)):
                search = Attempt(statement, outline, facts, unproved, context)
                if (steps := search.steps(effort)) is not None:
                    proof = self._certified(statement, steps, search, unproved, {})
            if proof is None and not quick:
                unproved.update(lemma for lemma in outline.cited if self.prove(lemma) is None)
                self._open[statement.formula, outline] = left_open(
                    statement, outline, search, unproved
                )
            yield proof

    def left_open(self, statement: Statement, outline: Lemma) -> list[str]:
        """After an attempt has failed: what was not shown, and what might help."""
        return self._open.get((statement.formula, outline), [])

    def _certified(
        self,
        statement: Statement,
        steps: Sequence[Step],
        search: Attempt,
        unproved: set[Lemma],
        cited: dict[str, Proof],
    ) -> Proof | None:
        """Have the kernel check the steps, after what they cite. Note any lemma that fails."""
        for lemma in (search.setting.lemmas[step.lemma] for step in steps if step.rule == "lemma"):
            if lemma.key in cited:
                continue
            if lemma in search.drafts:
                proof = self._certified(
                    lemma.statement, search.drafts[lemma], search, unproved, cited
                )
            elif self._is_plainly_false(lemma) or (proof := self.prove(lemma)) is None:
                unproved.add(lemma)
                return None
            if proof is None:
                return None
            cited[lemma.key] = proof
        return certify(statement, steps, cited, self._solver)

    def _is_plainly_false(self, lemma: Lemma) -> bool:
        """A few random cases cost far less than a search that fails."""
        if lemma in self._proofs or lemma not in self._library or self._recall(lemma.key):
            return False
        if lemma.statement.is_finite:
            return sample(lemma.statement, _CASES, seed=0, most_nodes=4).witness is not None
        return falsify(lemma.statement, _CASES, seed=0, most_nodes=4).certificate is not None
