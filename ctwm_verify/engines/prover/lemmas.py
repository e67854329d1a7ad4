"""Lemmas, and the hints that outline a proof. Hints are not trusted: a wrong one only fails."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from ctwm_verify.kernel.proof import Step
from ctwm_verify.logic.statement import Statement, statement_of
from ctwm_verify.logic.symbols import Formula, StatementError, Symbol, Unasked
from ctwm_verify.logic.terms import MAIN, Term, free_variables, plain, variable
from ctwm_verify.logic.vocabulary import KINDS, kinds_of, symbols_for


@dataclass(frozen=True)
class Citation(Unasked):
    """A step to take, with the lemma that it cites, if it cites one."""

    step: Step
    lemma: "Lemma | None" = None


Hint = Citation | Symbol
"""A step to take; or a node, set, time or formula that is worth considering."""

Outline = Iterable[Hint]
F = TypeVar("F", bound=Callable[..., Outline])


@dataclass(eq=False)
class Lemma(Unasked):
    """A statement that other proofs may cite, by calling it with values for its parameters."""

    key: str
    statement: Statement
    hints: list[Citation | Term] = field(default_factory=list)
    rank: int = (
        2  # its proof may draw on the basic lemmas about weights from 1, and on Med's from 2
    )

    @property
    def cited(self) -> list["Lemma"]:
        return [h.lemma for h in self.hints if isinstance(h, Citation) and h.lemma is not None]

    def __eq__(self, other: object) -> bool:
        """A copy that another process has sent is the same lemma."""
        return isinstance(other, Lemma) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[str, Term, int]:
        return self.key, self.statement.formula, len(self.hints)

    def proof(self, outline: F) -> F:
        """Attach a function that yields hints.

        It takes any of the statement's parameters by name. Any further parameter is arbitrary:
        a hint that mentions it is used for all of its values.
        """
        for hint in outline(**symbols_for(kinds_of(outline))):
            if isinstance(hint, Symbol):
                self.hints.append(plain(hint.term))
            elif isinstance(hint, Citation):
                self.hints.append(replace(hint, step=self._generalised(hint.step)))
            else:
                raise StatementError(f"{hint!r} is not a hint; yield a lemma's use or a term")
        return outline

    def _generalised(self, step: Step) -> Step:
        free = dict.fromkeys(v for term in step.arguments for v in free_variables(term))
        own = self.statement.variables.values()
        arbitrary = (v for v in free if v not in own and not v.data[1].startswith("#"))
        return replace(step, generalised=tuple(arbitrary))

    def __call__(self, *values: Any, **named: Any) -> Citation:
        """Cite the lemma. It is used for every value of the parameters that are left out."""
        parameters = self.statement.parameters
        positional = [value for value in values if getattr(value, "term", None) is not MAIN]
        chosen = dict(zip(parameters, positional, strict=False)) | named
        if len(positional) > len(parameters) or not chosen.keys() <= parameters.keys():
            raise StatementError(f"{self.key} takes the parameters {', '.join(parameters)}")
        arguments = tuple(
            plain(KINDS[kind].of(chosen[name]).term)
            if name in chosen
            else variable(KINDS[kind].sort, f"any {name}")
            for name, kind in parameters.items()
        )
        return Citation(Step("lemma", arguments, lemma=self.key), self)


def lemma(function: Callable[..., Statement | Formula]) -> Lemma:
    """Make a function an auxiliary lemma: it is proved and cited, but gets no verdict."""
    return Lemma(function.__name__.strip("_").replace("_", "-"), statement_of(function))
