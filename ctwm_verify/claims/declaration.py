"""A claim: a statement or a set of checks, with the words and citations that a report needs."""

import inspect
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar, get_args

from ctwm_verify.engines.prover.lemmas import F, Lemma
from ctwm_verify.engines.symbolic import Finding
from ctwm_verify.logic.statement import Statement, statement_of
from ctwm_verify.logic.symbols import StatementError, Unasked

Reading = Literal["stated", "repaired", "literal"]
Kind = Literal["result", "step", "addition", "conjecture", "experiment", "analysis"]
_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,99}")


@dataclass(frozen=True)
class Settings:
    """What an audit was asked to do. A claim's checks may take it as their one argument."""

    seed: int = 0
    depth: Literal["quick", "full"] = "quick"
    data: str | None = None  # a table of estimates, for the claims that need one


Checks = Callable[..., Iterable[Finding]]
C = TypeVar("C", bound=Checks)


@dataclass(frozen=True)
class Cause:
    """One root cause. A report shows all the claims that fail because of it as one finding."""

    title: str
    explanation: str
    fix: str


@dataclass(frozen=True)
class Note:
    """A slip found by reading, which no machine check backs."""

    where: str
    remark: str


@dataclass(frozen=True)
class Paper:
    """What a collection of claims is about."""

    title: str
    authors: str = ""
    reference: str = ""
    order: tuple[str, ...] = ()  # ids, or their stems, in the order of the text
    typeset: bool = False  # whether the claims' words have mathematics between dollar signs


@dataclass(eq=False, kw_only=True)
class Claim(Unasked):
    id: str
    reading: Reading
    kind: Kind
    title: str
    text: str
    where: str
    cites: tuple[str, ...]
    cause: Cause | None
    lemma: Lemma | None  # the statement and its hints, unless the claim is only checks
    checks: list[Checks] = field(default_factory=list)
    earlier: tuple["Claim", ...] = field(default=(), repr=False)  # in its file or notebook

    @property
    def key(self) -> str:
        return f"{self.id}.{self.reading}"

    @property
    def statement(self) -> Statement | None:
        return None if self.lemma is None else self.lemma.statement

    def __call__(self, *values: Any, **named: Any) -> Any:
        """Cite this claim in another's proof. Parameters left out range over all their values."""
        return self._formal()(*values, **named)

    def proof(self, outline: F) -> F:
        """Attach a function that yields hints for the prover."""
        return self._formal().proof(outline)

    def check(self, checks: C) -> C:
        """Attach a function that yields symbolic or numerical checks."""
        self.checks.append(checks)
        return checks

    def repaired(self, function: Callable[..., Any]) -> "Claim":
        """Make a function the smallest change that makes this claim true."""
        return self._reading("repaired", function)

    def literal(self, function: Callable[..., Any]) -> "Claim":
        """Make a function this claim with its notation taken at its word."""
        return self._reading("literal", function)

    def _reading(self, reading: Reading, function: Callable[..., Any]) -> "Claim":
        shared: Any = {name: getattr(self, name) for name in ("kind", "title", "where", "cites")}
        return claim(self.id, reading=reading, **shared)(function)

    def _formal(self) -> Lemma:
        if self.lemma is None:
            raise StatementError(f"{self.id} has no statement, so it has no proof to cite")
        return self.lemma


def claim(
    id: str,
    *,
    title: str = "",
    where: str = "",
    cites: Sequence[str] = (),
    reading: Reading = "stated",
    kind: Kind = "result",
    cause: Cause | None = None,
) -> Callable[[Callable[..., Any]], Claim]:
    """Make a function a claim. Its docstring is the claim in words.

    The function returns a statement about its annotated parameters or, for a claim that is not
    about networks, yields checks.

    Parameters
    ----------
    id : letters, digits, ".", "_" and "-"
    where : the place in the text, such as "Section 3.2"
    cites : the ids of the results that its proof in the text relies on
    kind : a "result", a proof "step", an "addition" of one's own, a "conjecture", an
        "experiment", or an assumed step of "analysis"
    cause : why it fails, if it does
    """
    if not isinstance(id, str):
        raise StatementError('write @claim("some-id"), with the id in brackets')
    if not _ID.fullmatch(id):
        raise StatementError(f"the id {id!r} may hold only letters, digits, '.', '_' and '-'")
    for value, allowed in ((reading, get_args(Reading)), (kind, get_args(Kind))):
        if value not in allowed:
            raise StatementError(f"{value!r} is not one of {', '.join(allowed)}")

    def decorate(function: Callable[..., Any]) -> Claim:
        only_checks = inspect.isgeneratorfunction(function)
        paragraphs = (inspect.getdoc(function) or "").split("\n\n")
        lemma = None if only_checks else Lemma(f"{id}.{reading}", statement_of(function))
        if lemma is not None and lemma.statement.uses("choice"):
            raise StatementError("`some`, `leader` and `minimal` belong in a proof; use exists")
        made = Claim(
            id=id,
            reading=reading,
            kind=kind,
            title=str(title or id),
            text="\n\n".join(" ".join(paragraph.split()) for paragraph in paragraphs),
            where=str(where),
            cites=(cites,) if isinstance(cites, str) else tuple(map(str, cites)),
            cause=cause,
            lemma=lemma,
            checks=[function] if only_checks else [],
            earlier=tuple(_writing_module().get("__claims__", ())),
        )
        return include(made)

    return decorate


def include(fact: Claim) -> Claim:
    """Have a fact of `ctwm_verify.theory` audited and reported among this file's claims."""
    if not isinstance(fact, Claim):
        raise StatementError("`include` takes a fact, such as theory.med_monotone")
    # Listed where it is written, so that it is found even if its name is later reused.
    _writing_module().setdefault("__claims__", []).append(fact)
    return fact


def _writing_module() -> dict[str, Any]:
    """The namespace of the module whose top level is running."""
    frame: Any = inspect.currentframe()
    while frame.f_back and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    return frame.f_globals  # type: ignore[no-any-return]
