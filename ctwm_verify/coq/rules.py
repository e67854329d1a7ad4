"""The kernel's rules as Coq theorems.

A rule's statement is what its Python builds from generic arguments: a variable for each term, and
an unknown function for each property, curve or map. The library's `rule_NAME` must prove exactly
that, or else its tactic `by_NAME` must, for a rule whose statement varies with its constants.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from ctwm_verify.coq import library
from ctwm_verify.coq.errors import Rejected
from ctwm_verify.coq.printer import Scope, Text, children, type_of
from ctwm_verify.coq.script import (
    NETWORK_BINDERS,
    Abstract,
    Inlining,
    Literal,
    numbered,
    sweetening,
)
from ctwm_verify.kernel import RULES
from ctwm_verify.kernel.kinds import CLOCK, Course, Curve, Property, Total
from ctwm_verify.kernel.proof import Step, kinds_and_terms
from ctwm_verify.logic.paths import Trajectory, trajectory_of
from ctwm_verify.logic.symbols import Map, Node, Opinions, Real
from ctwm_verify.logic.terms import TIME, Sort, Term, bound, make, plain, substitute, variable
from ctwm_verify.logic.vocabulary import opinions

_SLOPES = "forall t j, has_slope (fun s : R => {:10} s j) t ({:10} t j)", "by_differentiation"
_SHARES = "{:50} = sum (nodes Node) {:0}", "by_shares"


class Condition(NamedTuple):
    """Something that the kernel works out, and Coq must confirm of two of a rule's arguments."""

    template: str
    tactic: str
    about: tuple[Term, ...]


@dataclass(frozen=True)
class Generic:
    """What a rule says of all arguments. An unknown function is a definition with no meaning."""

    rule: str
    arguments: tuple[Term, ...]
    conditions: tuple[Condition, ...]
    formula: Term

    def _text(self, printer: type[Inlining]) -> Text:
        names = numbered(self.arguments, "a").free
        return printer(names).text(self.formula, Scope(names))

    @cached_property
    def statement(self) -> str:
        names = numbered(self.arguments, "a").free
        binders = "".join(f" ({name} : {_type_of(term)})" for term, name in names.items())
        premises = (c.template.format(*(Text(names[t]) for t in c.about)) for c in self.conditions)
        conclusion = "".join(f"({premise}) -> " for premise in premises) + self._text(Literal).text
        return f"forall {NETWORK_BINDERS}{binders}, {conclusion}"

    def theorem(self) -> str:
        name = self.rule.replace("-", "_")
        given = [*numbered(self.arguments, "a").free.values(), *["c"] * len(self.conditions)]
        has_tactic = library.home_of(f"by_{name}") is not None
        return "\n".join(
            [
                f"From CTWM Require Import Replay {home_of(self.rule)}.",
                f"Theorem proved : {self.statement}.",
                f"Proof. intros Node W {' '.join(given)}.",
                f"refine (cast (eq_sym {sweetening(self._text(Abstract))}) _); cbv beta.",
                f"by_{name}." if has_tactic else f"exact (rule_{name} {' '.join(given)}).",
                "Qed.",
            ]
        )


def home_of(rule: str) -> str:
    """The file of the library that has the rule's theorem."""
    if (home := library.home_of("rule_" + rule.replace("-", "_"))) is None:
        raise Rejected(f"the rule {rule} has no theorem in Coq")
    return home


def _type_of(argument: Term) -> str:
    domain = f"({type_of(argument.args[1].sort)}) -> " if argument.op == "definition" else ""
    return domain + type_of(argument.sort)


class Use:
    """A step as an instance of its rule: the `generic` statement, and `values` for its arguments.

    The value of an unknown function is a term in which bound variable 0 is the argument.
    """

    def __init__(self, step: Step) -> None:
        self.values: dict[Term, Term] = {}
        self._conditions: list[Condition] = []
        arguments = [self._generic(*pair) for pair in kinds_and_terms(step.rule, step.arguments)]
        formula = RULES[step.rule](*arguments).term
        self.generic = Generic(step.rule, (*self.values,), (*self._conditions,), formula)

    def _generic(self, kind: Any, value: Term) -> Any:
        if kind is Fraction:
            return value.data
        if kind in (Property, Map):
            sort = value.data[0].base
            body = make("call", self._function(sort, value.args[0]), bound(sort, 0))
            return kind(make("map" if kind is Map else "forall", body, data=(sort, "")))
        if kind is Trajectory:
            W, *fixed = map(self._variable, children(value)[:-1])
            return trajectory_of(make("flow", *fixed, CLOCK, W, data=value.data))
        if kind is Course:
            return self._course(value)
        if kind is Curve:
            curve: Any = self._course(value)
            curve.slope = self._course(Curve(value).slope.value)
            self._conditions.append(Condition(*_SLOPES, (*self.values,)[-2:]))
            return curve
        if kind is Total:
            shares = opinions(lambda j: Total(value)(j)).term
            about = (self._variable(value), self._variable(shares))
            self._conditions.append(Condition(*_SHARES, about))
            return _UnknownTotal(Real(about[0]), Opinions(about[1]))
        return kind(self._variable(value))

    def _variable(self, value: Term) -> Term:
        unknown = variable(value.sort.base, f"a{len(self.values)}")
        self.values[unknown] = plain(value)
        return unknown

    def _function(self, sort: Sort, body: Term) -> Term:
        name = f"a{len(self.values)}"
        unknown = make("definition", variable(body.sort, name), variable(sort, ""), data=(name, ""))
        self.values[unknown] = plain(body)
        return unknown

    def _course(self, value: Term) -> Course:
        body = substitute(value, {CLOCK: bound(TIME, 0)})
        return Course(make("call", self._function(TIME, body), CLOCK))


@dataclass(frozen=True, eq=False)
class _UnknownTotal:
    value: Real
    shares: Opinions

    def __call__(self, j: Node) -> Real:
        return self.shares[j]
