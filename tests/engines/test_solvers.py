import subprocess
import sys
from fractions import Fraction

import pytest

from ctwm_verify.audit.loading import load
from ctwm_verify.engines.bounded import search
from ctwm_verify.engines.bounded.encoding import Encoding
from ctwm_verify.engines.smt import Z3, ask_cvc5, ask_z3
from ctwm_verify.kernel.smtlib import numeral, query


@pytest.mark.parametrize("ask", [ask_z3, ask_cvc5])
def test_a_third_is_exact(ask):
    third = ["(declare-const w Real)", f"(assert (= w {numeral(Fraction(1, 3))}))"]
    assert ask(query("QF_LRA", third)) == "sat"
    assert ask(query("QF_LRA", [*third, "(assert (not (= (* 3.0 w) 1.0)))"])) == "unsat"


def test_an_irrational_value_is_refused_and_a_missing_one_is_zero():
    solver = Z3("(declare-const w Real) (assert (and (> w 0.0) (= (* 2.0 w w) 1.0)))", 10**7)
    assert solver.check() == "sat"
    assert solver.real("unconstrained") == 0
    with pytest.raises(ArithmeticError, match="irrational"):
        solver.real("w")


def test_a_tiny_budget_rules_nothing_out():
    [*_, last] = search.grow(load().find("theorem-8").statement, 5, budget=2000)
    assert last.n < 5 and not last.ruled_out and last.witness is None


def test_a_model_that_fails_its_replay_is_an_error_not_a_witness(monkeypatch):
    monkeypatch.setattr(Encoding, "_median", lambda self, *_: self._clauses.unknown("Real"))
    with pytest.raises(search.EnginesDisagree):
        search.search_size(load().find("theorem-8").statement, 2)


@pytest.mark.parametrize("step", [1, -1])
def test_native_libraries_import_in_either_order(step):
    names = ["z3", "cvc5", "ortools.sat.python.cp_model", "scipy.optimize"][::step]
    assert subprocess.run([sys.executable, "-c", f"import {', '.join(names)}"]).returncode == 0
