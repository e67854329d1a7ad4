"""A statement (parameters, named hypotheses, conclusion) and a case that it can be asked about."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property
from math import ceil, floor, lcm
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.logic.symbols import (
    Formula,
    Incomparable,
    StatementError,
    Step,
    Strengths,
    Time,
    Weights,
)
from ctwm_verify.logic.terms import (
    MAIN,
    REAL,
    SET,
    VECTOR,
    Term,
    free_variables,
    instantiate,
    make,
    parts,
    plain,
    variable,
)
from ctwm_verify.logic.vocabulary import (
    EVERYONE,
    KINDS,
    all_of,
    apply,
    implies,
    kinds_of,
    size,
    symbols_for,
)

_MOST_DIGITS = 1000


@dataclass(frozen=True, eq=False)
class Statement(Incomparable):
    """For every network and all values of the parameters, the hypotheses imply the conclusion."""

    hypotheses: Mapping[str, Term]
    conclusion: Term
    parameters: Mapping[str, str] = field(default_factory=dict)  # name: a key of KINDS
    size: int | None = None  # set where the hypotheses fix the number of nodes

    @cached_property
    def variables(self) -> dict[str, Term]:
        return {name: variable(KINDS[kind].sort, name) for name, kind in self.parameters.items()}

    @cached_property
    def domain(self) -> Term:
        """What goes without saying: times are non-negative, steps are whole, strengths lie in
        [0, 1], and a node that is named exists.
        """
        conditions = []
        for name, kind in self.parameters.items():
            symbol = KINDS[kind](self.variables[name])
            if isinstance(symbol, Time | Strengths):
                conditions.append(symbol >= 0)
            if isinstance(symbol, Strengths):
                conditions.append(symbol <= 1)
            if isinstance(symbol, Step):
                conditions.append(Formula(make("whole", symbol.term)))
        if self.nodes_named:
            conditions.append(size(EVERYONE) >= self.nodes_named)
        return all_of(*conditions).term

    @cached_property
    def nodes_named(self) -> int:
        """The greatest k in a `node(k)` that the statement takes for granted, or 0.

        Where a condition beside it counts the nodes, as `is_vector` does, it asks for nothing: the
        rest of the statement is still about smaller networks too.
        """

        @cache
        def needed(term: Term, known: int) -> int:
            if term.op == "node":
                return term.data + 1 if term.data >= known else 0
            if term.op in ("and", "or"):
                facts = conjuncts(term if term.op == "and" else make("not", term))
                known = max([known, *map(_nodes_promised, facts)])
            return max((needed(part, known) for part in term.args), default=0)

        denials = (make("not", term) for term in self.hypotheses.values())
        whole = make("or", *denials, self.conclusion)
        return needed(plain(whole), 0) if any(t.op == "node" for t in parts(whole)) else 0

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

    @cached_property
    def ranges_over_sets(self) -> bool:
        """Whether it has a quantifier over sets, which makes large cases dear."""
        return any(t.op == "forall" and t.data[0] is SET for t in parts(self.formula))

    def __and__(self, other: "Statement | Formula") -> "Statement":
        """Both statements. Each keeps its own hypotheses; those that they share stay named."""
        both = (self, other if isinstance(other, Statement) else given().then(other))
        shared = {k: t for k, t in self.hypotheses.items() if both[1].hypotheses.get(k) is t}

        def rest(part: Statement) -> Formula:
            own = [Formula(term) for name, term in part.hypotheses.items() if name not in shared]
            own += [size(EVERYONE) >= part.nodes_named] if part.nodes_named else []
            conclusion = Formula(part.conclusion)
            return implies(all_of(*own), conclusion) if own else conclusion

        return Statement(shared, all_of(*map(rest, both)).term)

    def __rand__(self, other: Formula) -> "Statement":
        return given().then(other) & self

    def uses(self, op: str) -> bool:
        return any(part.op == op for part in parts(self.formula))

    def without(self, hypothesis: str) -> "Statement":
        if hypothesis not in self.hypotheses:
            known = ", ".join(self.hypotheses) or "none"
            raise InputError(f"there is no hypothesis {hypothesis!r}; the claim has: {known}")
        kept = {name: term for name, term in self.hypotheses.items() if name != hypothesis}
        weaker = replace(self, hypotheses=kept)
        return replace(weaker, size=_size_fixed_by(kept)) if self.size else weaker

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
        if self.nodes_named:
            finite["#nodes"] = (size(EVERYONE) >= self.nodes_named).term
        return replace(self, hypotheses=finite, conclusion=make("or"))


def conjuncts(formula: Term) -> list[Term]:
    """The formulas that this one joins by "and", or denies one by one."""
    if formula.op == "not" and formula.args[0].op == "or":
        return [p for part in formula.args[0].args for p in conjuncts(make("not", part))]
    return [p for a in formula.args for p in conjuncts(a)] if formula.op == "and" else [formula]


def _nodes_promised(fact: Term) -> int:
    """How many nodes there must be, if a plain formula plainly counts them; else 0."""
    if fact.op not in ("=", "<=", "<"):
        return 0
    low, high = sorted(fact.args, key=lambda t: t.op != "number") if fact.op == "=" else fact.args
    if low.op != "number" or high is not plain(size(EVERYONE).term):
        return 0
    return int(floor(low.data) + 1 if fact.op == "<" else ceil(low.data))


def _opened(statement: Statement) -> Statement:
    """The same statement, with parameters for its outermost "for all" over opinions and reals.

    A counterexample then names them. A hypothesis that says "there is" counts as such a "for all".
    """
    parameters = dict(statement.parameters)

    def opened(term: Term, truth: bool) -> Term:
        if term.op == "forall" and truth and term.data[0] in (VECTOR, REAL):
            sort, name = term.data
            while name in (*parameters, "W"):
                name += "_"
            parameters[name] = "Opinions" if sort is VECTOR else "Real"
            return opened(instantiate(term, variable(sort, name)), truth)
        if term.op in ("and", "or", "not") or (term.op == "forall" and truth):
            inner = (opened(part, truth != (term.op == "not")) for part in term.args)
            return make(term.op, *inner, data=term.data)
        return term

    hypotheses = {name: opened(term, False) for name, term in statement.hypotheses.items()}
    return Statement(hypotheses, opened(statement.conclusion, True), parameters, statement.size)


def _size_fixed_by(hypotheses: Mapping[str, Term]) -> int | None:
    n = plain(size(EVERYONE).term)
    for fact in conjuncts(plain(make("and", *hypotheses.values()))):
        if fact.op == "=" and n in fact.args:
            for side in fact.args:
                if side.op == "number" and side.data.denominator == 1 and side.data > 0:
                    return int(side.data)
    return None


@dataclass(frozen=True, eq=False)
class Given(Incomparable):
    described = "`given(...)` with no `.then(...)`"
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
    if "W" in kinds and kinds["W"] is not Weights:
        raise StatementError("the name W is kept for the Weights parameter")
    symbols = symbols_for(kinds)
    result = apply(function, symbols)
    if isinstance(result, Given):
        raise StatementError("`given(...)` must be followed by `.then(...)`")
    statement = result if isinstance(result, Statement) else given().then(result)
    named = {name: kind.__name__ for name, kind in kinds.items() if symbols[name].term is not MAIN}
    statement = replace(statement, parameters=named, size=_size_fixed_by(statement.hypotheses))
    constants = (term.data for term in parts(statement.formula) if isinstance(term.data, Fraction))
    if any(max(abs(c.numerator), c.denominator) >= 10**_MOST_DIGITS for c in constants):
        raise StatementError(f"{function.__name__} has a constant of over {_MOST_DIGITS} digits")
    if not set(free_variables(statement.formula)) <= set(statement.variables.values()):
        raise StatementError(f"{function.__name__} uses a variable from outside it")
    return _opened(statement)


Matrix = tuple[tuple[Fraction, ...], ...]
Counts = tuple[tuple[int, ...], ...]
"""The rows of a matrix, each multiplied by its least common denominator."""


@dataclass(frozen=True)
class Case:
    """A network, and a value for each parameter.

    Nodes are positions 0..n−1, sets are frozensets of them, and vectors are tuples of fractions.
    Every number is a fraction, a count of steps too. A second network is a `Matrix`.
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

    def having(self, values: Mapping[str, Any]) -> "Case":
        """The case with these values changed or added. Its network is not checked again."""
        other = object.__new__(Case)
        vars(other).update(vars(self), values={**self.values, **values})
        return other
