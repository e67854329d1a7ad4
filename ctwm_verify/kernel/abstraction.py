"""Forget the size of the network: formulas as a quantifier-free query.

Nodes become an uninterpreted sort. Connectives and linear arithmetic keep their meaning. Every
other term (a mass, a median, a quantified formula) becomes an unknown function of the nodes and
numbers in it. Any case on any network gives these unknowns values under which each formula keeps
its truth value, so if the query is unsatisfiable then no case makes all the formulas true.
"""

from collections.abc import Iterable
from typing import Any

from ctwm_verify.kernel.smtlib import apply, numeral, query
from ctwm_verify.logic.terms import NODE, REAL, TRUTH, Term

_KEPT = {op: op for op in ("and", "or", "not", "<", "<=", "=")} | {
    "same": "=",
    "add": "+",
    "if": "ite",
}
_SORTS = {TRUTH: "Bool", REAL: "Real", NODE: "Node"}


class Abstraction:
    def __init__(self) -> None:
        self.declarations = ["(declare-sort Node 0)"]
        self._texts: dict[Term, str] = {}
        self._unknowns: dict[Any, str] = {}

    def __call__(self, term: Term) -> str:
        """SMT-LIB for a plain term with no loose index."""
        if (text := self._texts.get(term)) is None:
            text = self._texts[term] = self._translate(term)
        return text

    def _translate(self, term: Term) -> str:
        if term.op == "number":
            return numeral(term.data)
        if term.op == "scale":
            return apply("*", [numeral(term.data), self(term.args[0])])
        if term.op in _KEPT:
            return apply(_KEPT[term.op], [self(arg) for arg in term.args])
        arguments: list[Term] = []
        outline = shape(term, arguments)
        if outline not in self._unknowns:
            name = self._unknowns[outline] = f"{term.op}_{len(self._unknowns)}"
            domain = " ".join(_SORTS[argument.sort.base] for argument in arguments)
            self.declarations.append(f"(declare-fun {name} ({domain}) {_SORTS[term.sort.base]})")
        return apply(self._unknowns[outline], [self(argument) for argument in arguments])


def shape(term: Term, arguments: list[Term]) -> Any:
    """The term with a hole for each closed node or number in it; these go to `arguments`."""
    if not term.args or (not term.loose and (term.op == "choice" or term.data == "region")):
        return term  # a constant: it has no holes
    children = []
    for child in term.args:
        if not child.loose and child.sort.base in (NODE, REAL):
            arguments.append(child)
            children.append(child.sort.base)
        else:
            children.append(shape(child, arguments))
    return (term.op, term.data, *children)


def abstract_query(formulas: Iterable[tuple[str, Term]]) -> str:
    """The query that asserts each formula, under a comment that names its rule."""
    abstraction = Abstraction()
    assertions = [f"; {rule}\n(assert {abstraction(formula)})" for rule, formula in formulas]
    return query("QF_UFLRA", [*abstraction.declarations, *assertions])
