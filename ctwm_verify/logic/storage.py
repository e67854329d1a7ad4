"""Terms, statements and cases as JSON, and back. Reading checks everything and runs nothing."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ctwm_verify.logic.exact import Evaluator
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.terms import (
    BINDERS,
    NETWORK,
    NODE,
    SET,
    TRUTH,
    VECTOR,
    Sort,
    Term,
    free_variables,
    make,
    parts,
    rewrite,
)
from ctwm_verify.model.numbers import exact

_SORTED = BINDERS | {"variable", "bound"}


def dump_terms(terms: Sequence[Term]) -> tuple[list[list[Any]], dict[Term, int]]:
    """A table with one row [operation, data, *earlier rows] per subterm, and each one's row."""
    rows = {part: k for k, part in enumerate(parts(*terms))}
    data = lambda t: str(t.data) if isinstance(t.data, Fraction) else t.data
    listed = lambda value: list(value) if isinstance(value, tuple) else value
    return [[t.op, listed(data(t)), *(rows[arg] for arg in t.args)] for t in rows], rows


def load_terms(table: Sequence[Sequence[Any]]) -> list[Term]:
    terms: list[Term] = []
    for op, data, *args in table:
        if op in ("number", "scale", "decayed"):
            data = _fraction(data)
        elif op in _SORTED:
            data = (Sort(data[0]), data[1])
        elif isinstance(data, list):
            data = tuple(data)
        term = make(op, *(terms[k] for k in args), data=data)
        if term.op in BINDERS:
            _check_scope(term)
        terms.append(term)
    return terms


def _check_scope(binder: Term) -> None:
    sort = binder.data[0]
    if binder.op in ("set", "vector") and sort is not NODE:
        raise TypeError(f"a {binder.op} ranges over nodes")
    if binder.op == "map" and sort is not VECTOR:
        raise TypeError("a map takes a vector")

    def rule(part: Term, depth: int) -> Term | None:
        if part.op == "bound" and part.data[1] == depth and part.sort is not sort:
            raise TypeError("a bound variable has the wrong sort")
        return None if part.loose >> depth & 1 else part

    rewrite(binder.args[0], rule)


def dump_statement(statement: Statement) -> dict[str, Any]:
    table, row = dump_terms([*statement.hypotheses.values(), statement.conclusion])
    return {
        "parameters": dict(statement.parameters),
        "hypotheses": {name: row[term] for name, term in statement.hypotheses.items()},
        "conclusion": row[statement.conclusion],
        "size": statement.size,
        "terms": table,
    }


def load_statement(stored: dict[str, Any]) -> Statement:
    terms = load_terms(stored["terms"])
    hypotheses = {name: terms[k] for name, k in stored["hypotheses"].items()}
    statement = Statement(
        hypotheses, terms[stored["conclusion"]], stored["parameters"], stored["size"]
    )
    declared = set(statement.variables.values())
    formula = statement.formula
    if formula.sort is not TRUTH or formula.loose or not declared >= set(free_variables(formula)):
        raise TypeError("the statement uses a variable that it does not declare")
    return statement


def dump_case(case: Case) -> dict[str, Any]:
    """Fractions become strings, and nodes their labels, "1" to "n"."""

    def dump(value: Any) -> Any:
        if isinstance(value, frozenset | tuple):
            return [dump(v) for v in (value if isinstance(value, tuple) else sorted(value))]
        return str(value + 1 if isinstance(value, int) else value)

    return {"W": dump(case.W), "values": {name: dump(v) for name, v in case.values.items()}}


def load_case(stored: dict[str, Any], statement: Statement) -> Case:
    W = tuple(tuple(map(_fraction, row)) for row in stored["W"])
    nodes = {str(i + 1): i for i in range(len(W))}

    def load(sort: Sort, value: Any) -> Any:
        if sort is NETWORK:
            return Case(tuple(load(VECTOR, row) for row in value), {}).W
        if sort is VECTOR:
            return tuple(_fraction(entry) for entry, _ in zip(value, nodes, strict=True))
        if sort is SET:
            return frozenset(nodes[label] for label in value)
        return nodes[value] if sort is NODE else _fraction(value)

    values = {name: load(v.sort, stored["values"][name]) for name, v in statement.variables.items()}
    case = Case(W, values)
    if not Evaluator(case)(statement.domain):
        raise ValueError("a time, a step, a strength or a node is out of its range")
    return case


def _fraction(text: Any) -> Fraction:
    if not isinstance(text, str):
        raise TypeError(f"{text!r} is not a fraction written as text")
    return exact(text)
