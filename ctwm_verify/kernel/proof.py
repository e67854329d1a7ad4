"""The only module that can issue a proof. Part of the trusted core.

A proof of a formula is a list of steps. Each step is an instance of an axiom, of an assumed fact
of analysis, or of a lemma that already has a proof. If the steps contradict the formula's negation
even after abstraction, the formula holds on every network. A lemma's proof must exist before it
can be cited, so citations have no cycles.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import InitVar, dataclass
from functools import lru_cache

from ctwm_verify.kernel.abstraction import abstract_query
from ctwm_verify.kernel.analysis import ASSUMED
from ctwm_verify.kernel.axioms import AXIOMS
from ctwm_verify.kernel.smtlib import Answer
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import Term, bind, make, plain, substitute

_SEAL = object()


@dataclass(frozen=True)
class Step:
    """A rule, applied to terms. The result is true for all values of its variables, so it may be
    generalised over any of them.
    """

    rule: str  # an axiom, an assumed fact, or "lemma"
    arguments: tuple[Term, ...]
    generalised: tuple[Term, ...] = ()
    lemma: str = ""


@dataclass(frozen=True, eq=False)
class Proof:
    """Evidence that a statement holds for every n, given the facts of analysis in `assumes`."""

    statement: Statement
    steps: tuple[Step, ...]
    query: str
    lemmas: Mapping[str, "Proof"]
    assumes: frozenset[str]
    seal: InitVar[object]

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise TypeError("only `certify` makes a Proof")


def formula_of(step: Step, lemmas: Mapping[str, Proof]) -> Term:
    """What a step says."""
    if any(term.loose for term in step.arguments):
        raise TypeError("a step's arguments must be closed terms")
    if step.rule == "lemma":
        lemma = lemmas[step.lemma].statement
        values = dict(zip(lemma.variables.values(), step.arguments, strict=True))
        formula = plain(substitute(plain(lemma.formula), values))
    else:
        formula = _instance_of(step.rule, step.arguments)
    for free in step.generalised:
        if free.op != "variable":
            raise TypeError("only a variable can be generalised")
        formula = bind("forall", free, formula)
    return formula


@lru_cache(maxsize=1 << 14)
def _instance_of(rule: str, arguments: tuple[Term, ...]) -> Term:
    build = AXIOMS[rule] if rule in AXIOMS else ASSUMED[rule][1]
    return plain(build(*arguments).term)


def certify(
    statement: Statement,
    steps: Sequence[Step],
    lemmas: Mapping[str, Proof],
    solver: Callable[[str], Answer],
) -> Proof | None:
    """The proof that these steps give, or None if the solver finds no contradiction."""
    cited = {step.lemma: lemmas[step.lemma] for step in steps if step.rule == "lemma"}
    facts = [(step.rule, formula_of(step, cited)) for step in steps]
    text = abstract_query([("the claim fails", make("not", plain(statement.formula))), *facts])
    if solver(text) != "unsat":
        return None
    assumes = {ASSUMED[step.rule][0] for step in steps if step.rule in ASSUMED}
    assumes.update(*(proof.assumes for proof in cited.values()))
    if not statement.is_finite:
        assumes.add("picard-lindelof")  # to speak of a trajectory is to assume that there is one
    return Proof(statement, tuple(steps), text, cited, frozenset(assumes), _SEAL)
