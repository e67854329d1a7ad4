"""Trajectories at rest, or heading straight for their ends, as a finite statement for the solver.

Every counterexample of that kind is one to the finite statement, so a size that the solver rules
out has none. The converse may fail, so what the solver finds is only a case to try.
"""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import permutations
from typing import NoReturn

from ctwm_verify.logic.paths import UNPINNED, trajectory_of
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.symbols import Real
from ctwm_verify.logic.temporal import scope_of
from ctwm_verify.logic.terms import (
    REAL,
    TIME,
    Term,
    instantiate,
    make,
    number,
    parts,
    plain,
    variable,
)
from ctwm_verify.logic.vocabulary import all_of, blend, forall, iff, implies, med, opinions

FAMILIES = ("rest", "straight")
_LATE, _ANY = variable(TIME, "#late"), variable(TIME, "#any")


class _NotFinite(Exception):
    pass


class Simple:
    """`finite` is None if the statement has no trajectory, or one that cannot be of this family.

    On a straight trajectory x(t) = e + (x − e)·exp(−t), and each time has an unknown for exp(−t).
    """

    def __init__(self, statement: Statement, family: str) -> None:
        self.statement, self.rests = statement, family == "rest"
        self._facts: dict[Term, None] = {}
        self._shares: dict[Term, Term] = {number(0): number(1)}
        self._added: dict[str, str] = {}
        self._is_whole = True  # whether every trajectory has been put in
        formula = self._formula(plain(statement.formula), holds=True, once=True)
        facts = [*self._facts, *((Real(share) > 0).term for share in self._shares.values())]
        for (s, p), (t, q) in permutations(self._shares.items(), 2):
            facts.append(iff(Real(s) <= Real(t), Real(p) >= Real(q)).term)
        finite = replace(
            statement,
            hypotheses={"family": make("and", *facts)},
            conclusion=formula,
            parameters={**statement.parameters, **self._added},
        )
        self.finite = finite if self._facts and self._is_whole else None

    def case_from(self, model: Case) -> Case:
        values = {name: model.values[name] for name in self.statement.parameters}
        for t, share in self._shares.items():
            if t.op == "variable" and t.data[1] in values:
                s = model.values[share.data[1]]
                time = math.log(s.denominator) - math.log(s.numerator)
                values[t.data[1]] = Fraction(time).limit_denominator(1000)
        return Case(model.W, values)

    def _new(self) -> Term:
        self._added[name := f"#{len(self._added)}"] = "Real"
        return variable(REAL, name)

    def _formula(self, term: Term, *, holds: bool, once: bool) -> Term:
        """A finite formula that implies this one; or, unless it `holds`, that follows from it.

        It is met only `once` if a counterexample needs it for just one value of each variable.
        """
        if not term.temporal:
            return term
        if term.op in ("and", "or", "not"):
            holds ^= term.op == "not"
            return make(term.op, *(self._formula(p, holds=holds, once=once) for p in term.args))
        try:
            if term.op != "forall":
                return self._value(term)
            sort, _, claim = scope_of(term)
            if term.data[0] is not TIME:
                inner = self._formula(term.args[0], holds=holds, once=once and holds)
                return self._value(make("forall", inner, data=term.data))
            if self.rests and sort is TIME:
                timeless = instantiate(make("forall", claim, data=term.data), _ANY)
                if _ANY not in parts(inner := self._formula(timeless, holds=holds, once=once)):
                    return inner
            if not holds and sort is TIME:
                first = instantiate(term, _ANY).args[0].args[0].args[0]
                return self._formula(instantiate(term, first), holds=False, once=once)
            if holds and once:
                return self._formula(instantiate(term, self._new()), holds=True, once=True)
        except _NotFinite:
            pass
        return make("or" if holds else "and")

    def _value(self, term: Term) -> Term:
        if not term.temporal:
            return term
        if term.op == "limsup":  # its body is continuous in the states
            return self._value(instantiate(term, _LATE))
        if term.op == "flow":
            return self._state(make("flow", *map(self._value, term.args), data=term.data))
        if term.op == "decayed" and term.data == 1 and not self.rests:
            amount, t = map(self._value, term.args)
            return make("blend", self._share(t), amount, number(0))
        if (finite := make(term.op, *map(self._value, term.args), data=term.data)).temporal:
            raise _NotFinite
        return finite

    def _share(self, t: Term) -> Term:
        if t is _LATE:
            return number(0)
        if t.loose:
            raise _NotFinite
        if t not in self._shares:
            self._shares[t] = self._new()
        return self._shares[t]

    def _state(self, flow: Term) -> Term:
        if any(part.loose for part in flow.args[:3]) or "average" in flow.data:
            self._refuse()
        path = trajectory_of(flow)
        x, γ = path.start, path.strengths
        if self.rests:
            self._facts[forall(lambda i: path.field(x, i) == 0).term] = None
            return x.term
        pulls = end = opinions(lambda i: med(path.W, x, i))
        if γ.term is not plain(UNPINNED.term):
            if path.form == "printed":
                self._refuse()
            end = opinions(lambda i: blend(γ[i], path.target[i], pulls[i]))
        keeps_order = forall(lambda i, j: implies(x[i] <= x[j], end[i] <= end[j]))
        leaders_rest = forall(lambda i, j: implies(x[i] == pulls[j], end[i] == x[i]))
        self._facts[all_of(keeps_order, leaders_rest).term] = None
        share = self._share(flow.args[3])
        return opinions(lambda i: blend(Real(share), x[i], end[i])).term

    def _refuse(self) -> NoReturn:
        self._is_whole = False
        raise _NotFinite
