"""The words for a worked example: one given network, one given vector, one numbered node."""

from collections.abc import Callable, Iterable
from numbers import Integral

from ctwm_verify.logic.symbols import (
    Formula,
    Node,
    Number,
    Opinions,
    Real,
    StatementError,
    Symbol,
    Weights,
)
from ctwm_verify.logic.terms import MAIN, Term, make, variable
from ctwm_verify.logic.vocabulary import EVERYONE, all_of, size

MOST_NODES = 40


def node(k: int) -> Node:
    """The node numbered k, from 1. A claim that names it is about networks that have it."""
    if isinstance(k, bool) or not isinstance(k, Integral) or not 1 <= k <= MOST_NODES:
        raise StatementError(f"nodes are numbered from node(1), up to node({MOST_NODES})")
    return Node(make("node", data=int(k) - 1))


def is_vector(x: Opinions, values: Iterable[Number]) -> Formula:
    """Whether x has exactly these entries, so that there are as many nodes."""
    entries = _numbers(values, "the values")

    def says(x: Opinions, *entries: Real) -> Formula:
        equations = (x[node(k)] == value for k, value in enumerate(entries, 1))
        return all_of(size(EVERYONE) == len(entries), *equations)

    wording = "{} is (" + ", ".join(["{}"] * len(entries)) + ")"
    return _named("is_vector", wording, says, Opinions.of(x), *entries)


def is_network(W: Weights, rows: Iterable[Iterable[Number]]) -> Formula:
    """Whether W has exactly these rows, so that there are as many nodes."""
    W = Weights.of(W)
    if not isinstance(rows, Iterable) or not (table := [_numbers(row, "a row") for row in rows]):
        raise StatementError("give the rows as a list of lists, such as [[0, 1], [HALF, HALF]]")
    n = len(table)
    for i, row in enumerate(table, 1):
        known = [weight.term.data for weight in row if weight.term.op == "number"]
        if len(row) != n:
            raise StatementError(f"there are {n} rows, but row {i} has {len(row)} weights")
        if min(known, default=0) < 0:
            raise StatementError(f"row {i} has a negative weight")
        if sum(known) > 1 or (len(known) == n and sum(known) < 1):
            raise StatementError(f"row {i} sums to {sum(known)}, and must sum to 1")
    links = [(node(i + 1), node(j + 1)) for i in range(n) for j in range(n)]

    def says(*arguments: Symbol) -> Formula:
        V = Weights.of(arguments[-1] if len(arguments) > n * n else W)
        equations = (V[link] == weight for link, weight in zip(links, arguments, strict=False))
        return all_of(size(EVERYONE) == n, *equations)

    wording = "W is (" + "; ".join([", ".join(["{}"] * n)] * n) + ")"
    other = [W] * (W.term is not MAIN)
    return _named("is_network", wording, says, *(w for row in table for w in row), *other)


def _numbers(values: Iterable[Number], what: str) -> list[Real]:
    if isinstance(values, Symbol | str | set | dict) or not isinstance(values, Iterable):
        raise StatementError(f"give {what} as a list, with one number for each node")
    if not (numbers := [Real.of(value) for value in values]):
        raise StatementError(f"{what} must hold at least one number")
    return numbers


def _named(name: str, wording: str, says: Callable[..., Formula], *arguments: Symbol) -> Formula:
    """A use of a definition that has any number of parameters."""
    own = [type(value)(variable(value.sort, f"a{k}")) for k, value in enumerate(arguments)]
    terms: list[Term] = [symbol.term for symbol in (says(*own), *own)]
    defined = make("definition", *terms, data=(name, wording))
    return Formula(make("call", defined, *(value.term for value in arguments)))
