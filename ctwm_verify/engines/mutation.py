"""Break claims on purpose, to see that the prover never proves a false one."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from random import Random

from ctwm_verify.engines.bounded.search import has_counterexample
from ctwm_verify.engines.generators import draw_case
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.engines.smt import new_context
from ctwm_verify.logic.exact import surely_refutes
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import Term, make, number, plain

_CASES = 20  # tried before the solver, which is slower to refute

Mutant = tuple[str, Statement]  # the kind of change, and the changed statement


def mutants(statement: Statement) -> list[Mutant]:
    """Every statement that differs from this one by a single change."""
    found = [("drop a hypothesis", statement.without(name)) for name in statement.hypotheses]
    for name, hypothesis in statement.hypotheses.items():
        for kind, changed in _changes(plain(hypothesis)):
            hypotheses = {**statement.hypotheses, name: changed}
            found.append((kind, replace(statement, hypotheses=hypotheses)))
    for kind, changed in _changes(plain(statement.conclusion)):
        found.append((kind, replace(statement, conclusion=changed)))
    return list({mutant.formula: (kind, mutant) for kind, mutant in found}.values())


def _changes(term: Term) -> Iterator[tuple[str, Term]]:
    if term.op in ("<", "<="):
        yield "flip a strictness", make("<=" if term.op == "<" else "<", *term.args)
        yield "swap the sides", make(term.op, *reversed(term.args))
    elif term.op == "number":
        yield "change a constant", number(term.data + Fraction(1, 6))
        yield "change a constant", number(term.data - Fraction(1, 6))
    elif term.op in ("and", "or") and term.args:
        yield "swap and with or", make("or" if term.op == "and" else "and", *term.args)
    if term.op == "flow":
        return
    for k, part in enumerate(term.args):
        for kind, changed in _changes(part):
            yield kind, make(term.op, *term.args[:k], changed, *term.args[k + 1 :], data=term.data)


def tally(lemma: Lemma, prover: Prover, most: int, seed: int) -> dict[str, int]:
    """Give a sample of a finite claim's mutants to the prover, with the claim's own hints, and to
    the exact search. The count under "both" is the number of false statements that were proved.
    """
    candidates = mutants(lemma.statement)
    counts = dict.fromkeys(("refuted", "proved", "neither", "both"), 0)
    random, context = Random(seed), new_context()
    chosen = [mutant for _, mutant in random.sample(candidates, min(most, len(candidates)))]
    cases = [draw_case(random.choice, lemma.statement, 3) for _ in range(_CASES)]
    for mutant, proof in zip(chosen, prover.attempts(chosen, lemma, quick=True), strict=True):
        refuted = any(surely_refutes(case, mutant) for case in cases)
        refuted = refuted or any(has_counterexample(mutant, n, context) for n in (3, 2, 1))
        counts[(("neither", "proved"), ("refuted", "both"))[refuted][proof is not None]] += 1
    return counts
