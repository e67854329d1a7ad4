"""A statement (parameters, named hypotheses, conclusion) and a case that it can be asked about."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.logic.symbols import Formula, StatementError, Strengths, Time, Weights
from ctwm_verify.logic.terms import Term, free_variables, make, parts, variable
from ctwm_verify.logic.vocabulary import KINDS, all_of, implies, kinds_of, symbols_for


@dataclass(frozen=True)
class Statement:
    """For every network and all values of the parameters, the hypotheses imply the conclusion."""

    hypotheses: Mapping[str, Term]
    conclusion: Term
    parameters: Mapping[str, str] = field(default_factory=dict)  # name: a key of KINDS
    size: int | None = None  # set where the statement names particular nodes

    @cached_property
    def variables(self) -> dict[str, Term]:
        return {name: variable(KINDS[kind].sort, name) for name, kind in self.parameters.items()}

    @cached_property
    def domain(self) -> Term:
        """What the parameters' kinds say: times are non-negative, and strengths lie in [0, 1]."""
        conditions = []
        for name, kind in self.parameters.items():
            symbol = KINDS[kind](self.variables[name])
            if isinstance(symbol, Time | Strengths):
                conditions.append(symbol >= 0)
            if isinstance(symbol, Strengths):
                conditions.append(symbol <= 1)
        return all_of(*conditions).term

    @cached_property
    def premise(self) -> Term:
        return make("and", self.domain, *self.hypotheses.values())

    @cached_property
    def formula(self) -> Term:
        return implies(Formula(self.premise), Formula(self.conclusion)).term

    @property
    def is_finite(self) -> bool:
        """Whether it is free of trajectories, so that fractions alone decide each case."""
        return not self.formula.temporal

    def uses(self, op: str) -> bool:
        return any(part.op == op for part in parts(self.formula))

    def without(self, hypothesis: str) -> "Statement":
        if hypothesis not in self.hypotheses:
            known = ", ".join(self.hypotheses) or "none"
            raise InputError(f"there is no hypothesis {hypothesis!r}; the claim has: {known}")
        kept = {name: term for name, term in self.hypotheses.items() if name != hypothesis}
        return replace(self, hypotheses=kept)

    def assuming(self, **hypotheses: Formula) -> "Statement":
        added = {}
        for name, condition in hypotheses.items():
            while name in self.hypotheses:
                name += "_too"
            added[name] = condition.term
        return replace(self, hypotheses={**self.hypotheses, **added})

    def vacuity(self) -> "Statement":
        """'The hypotheses never hold'. A counterexample to that is an example that meets them."""
        finite = {name: term for name, term in self.hypotheses.items() if not term.temporal}
        return replace(self, hypotheses=finite, conclusion=make("or"))


@dataclass(frozen=True)
class Given:
    hypotheses: Mapping[str, Term]

    def then(self, *conclusions: Formula) -> Statement:
        """Finish the statement. Several conclusions must all hold."""
        if not conclusions:
            raise StatementError("`then` needs a conclusion")
        return Statement(self.hypotheses, all_of(*conclusions).term)


def given(*unnamed: Formula, **hypotheses: Formula) -> Given:
    """Start a statement from named hypotheses, as in `given(name=...).then(...)`."""
    if unnamed:
        raise StatementError("a hypothesis needs a name, as in given(positive=x >= 0)")
    if odd := [name for name in hypotheses if not name.isidentifier()]:
        raise StatementError(f"the hypothesis name {odd[0]!r} is not an identifier")
    return Given({name: Formula.of(condition).term for name, condition in hypotheses.items()})


def statement_of(function: Callable[..., Statement | Formula]) -> Statement:
    """Call a claim's function on symbols, and keep what it says."""
    kinds = kinds_of(function)
    if list(kinds.values()).count(Weights) > 1:
        raise StatementError("a claim is about one network, so it takes one Weights parameter")
    if "W" in kinds and kinds["W"] is not Weights:
        raise StatementError("the name W is kept for the Weights parameter")
    result = function(**symbols_for(kinds))
    if isinstance(result, Given):
        raise StatementError("`given(...)` must be followed by `.then(...)`")
    statement = result if isinstance(result, Statement) else given().then(result)
    named = {name: kind.__name__ for name, kind in kinds.items() if kind is not Weights}
    statement = replace(statement, parameters=named)
    if not set(free_variables(statement.formula)) <= set(statement.variables.values()):
        raise StatementError(f"{function.__name__} uses a variable from outside it")
    return statement


Matrix = tuple[tuple[Fraction, ...], ...]
Counts = tuple[tuple[int, ...], ...]
"""The rows of a matrix, each multiplied by its least common denominator."""


@dataclass(frozen=True)
class Case:
    """A network, and a value for each parameter.

    Nodes are positions 0..n−1, sets are frozensets of them, and vectors are tuples of fractions.
    """

    W: Matrix
    values: Mapping[str, Any]
    counts: Counts = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        n, units = len(self.W), [lcm(*[w.denominator for w in row]) for row in self.W]
        counts = tuple(
            tuple([w.numerator * (unit // w.denominator) for w in row])
            for row, unit in zip(self.W, units, strict=True)
        )
        if not n or any(len(r) != n or min(r) < 0 for r in counts) or [*map(sum, counts)] != units:
            raise InputError("W is not a row-stochastic matrix")
        object.__setattr__(self, "counts", counts)

    def __len__(self) -> int:
        return len(self.W)
