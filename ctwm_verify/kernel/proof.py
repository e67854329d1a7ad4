"""The only module that can issue a proof.

A proof of a formula is a list of steps. Each step is an instance of a rule, or of a lemma that
already has a proof. If the steps contradict the formula's negation even after abstraction, the
formula holds on every network. A lemma's proof must exist before it can be cited, so citations
have no cycles.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import InitVar, dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ctwm_verify.kernel import RULES
from ctwm_verify.kernel.abstraction import abstract_query
from ctwm_verify.kernel.kinds import constant
from ctwm_verify.kernel.smtlib import Answer
from ctwm_verify.logic.paths import Trajectory, trajectory_of
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.symbols import Symbol, Weights, fresh
from ctwm_verify.logic.terms import MAIN, NETWORK, Term, bind, make, on, plain, substitute

_SEAL = object()


@dataclass(frozen=True)
class Step:
    """A rule, applied to terms. The result is true for all values of its variables, so it may be
    generalised over any of them. It speaks of W, or of a network given as one more, last, argument.
    """

    rule: str  # a key of `RULES`, or "lemma"
    arguments: tuple[Term, ...]
    generalised: tuple[Term, ...] = ()
    lemma: str = ""


@dataclass(frozen=True, eq=False)
class Proof:
    """Evidence that a statement holds for every n."""

    statement: Statement
    steps: tuple[Step, ...]
    query: str
    lemmas: Mapping[str, "Proof"]
    seal: InitVar[object]

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise TypeError("only `certify` makes a Proof")


def formula_of(step: Step, lemmas: Mapping[str, Statement]) -> Term:
    """What a step says, given what the lemmas say."""
    if any(term.loose for term in step.arguments):
        raise TypeError("a step's arguments must be closed terms")
    if step.rule == "lemma":
        formula = _use_of(lemmas[step.lemma], step.arguments)
    else:
        formula = _instance_of(step.rule, step.arguments)
    for free in step.generalised:
        if free.op != "variable":
            raise TypeError("only a variable can be generalised")
        formula = bind("forall", free, formula)
    return formula


@lru_cache(maxsize=1 << 14)
def _use_of(lemma: Statement, arguments: tuple[Term, ...]) -> Term:
    formula, variables = plain(lemma.formula), [*lemma.variables.values()]
    if len(arguments) > len(variables):
        variables.append(fresh(NETWORK))
        formula = on(variables[-1], formula)
    return plain(substitute(formula, dict(zip(variables, arguments, strict=True))))


def kinds_and_terms(rule: str, arguments: tuple[Term, ...]) -> list[tuple[Any, Term]]:
    """The kind of each of a rule's parameters, and the term that a step gives it."""
    *kinds, _ = RULES[rule].__annotations__.values()
    if kinds[0] is Weights:
        elsewhere = arguments[-1].sort is NETWORK
        arguments = (arguments[-1], *arguments[:-1]) if elsewhere else (MAIN, *arguments)
    kinds += kinds[-1:] * len(arguments)  # the last parameter of `regions` repeats
    return list(zip(kinds, arguments, strict=False))


@lru_cache(maxsize=1 << 14)
def _instance_of(rule: str, arguments: tuple[Term, ...]) -> Term:
    return plain(RULES[rule](*(_as(*pair) for pair in kinds_and_terms(rule, arguments))).term)


def _as(kind: Any, term: Term) -> Any:
    if issubclass(kind, Symbol) and kind is not Symbol and term.sort.base is not kind.sort:
        raise TypeError(f"expected {kind.described}")
    return {Trajectory: trajectory_of, Fraction: constant}.get(kind, kind)(term)


def query_of(statement: Statement, steps: Sequence[Step], lemmas: Mapping[str, Statement]) -> str:
    """The query that is unsatisfiable if the steps prove the statement."""
    facts = [(step.rule, formula_of(step, lemmas)) for step in steps]
    return abstract_query([("the claim fails", make("not", plain(statement.formula))), *facts])


def certify(
    statement: Statement,
    steps: Sequence[Step],
    lemmas: Mapping[str, Proof],
    solver: Callable[[str], Answer],
) -> Proof | None:
    """The proof that these steps give, or None if the solver finds no contradiction."""
    cited = {step.lemma: lemmas[step.lemma] for step in steps if step.rule == "lemma"}
    text = query_of(statement, steps, {key: proof.statement for key, proof in cited.items()})
    return Proof(statement, tuple(steps), text, cited, _SEAL) if solver(text) == "unsat" else None
