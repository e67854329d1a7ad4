"""The two solvers. Each is imported on first use.

A budget counts Z3's own steps. That count does not depend on the load, but it can differ between
builds of Z3, and Z3 can overrun it. Only a time limit on the process is sure to stop a solver.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from ctwm_verify.kernel.smtlib import Answer


def new_context() -> Any:
    """Where Z3 keeps terms. One costs as much as a small query, so a run of those may share it.

    Models would then vary from run to run, so it is only for queries that need no model.
    """
    import z3

    return z3.Context()


class Z3:
    """One Z3 solver; by default in a context of its own, where earlier work cannot sway it."""

    def __init__(self, text: str, budget: int, context: Any = None) -> None:
        import z3

        self._z3, self._context = z3, context or new_context()
        self._switches: dict[str, Any] = {}
        if "(forall " in text:  # the default engine is not complete for quantified arithmetic
            self._solver = z3.Then("simplify", "qsat", ctx=self._context).solver()
        else:
            self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.set(rlimit=budget, ctrl_c=False)
        self._solver.from_string(text)

    def add(self, text: str) -> None:
        self._solver.from_string(text)

    def check(self, switches: Iterable[str] = ()) -> Answer:
        """Solve, with the named Boolean constants taken as true."""
        z3, known = self._z3, self._switches
        assumed = [
            (known[s] if s in known else known.setdefault(s, z3.Bool(s, self._context))).ast
            for s in switches
        ]
        array = (z3.Ast * len(assumed))(*assumed)  # `Solver.check` would cast each, slowly
        answer = z3.Z3_solver_check_assumptions(
            self._context.ref(), self._solver.solver, len(assumed), array
        )
        self._model: Any = None
        answers: dict[int, Answer] = {z3.Z3_L_TRUE: "sat", z3.Z3_L_FALSE: "unsat"}
        return answers.get(answer, "unknown")

    def core(self) -> set[str]:
        """After `unsat`: switches that are enough for the contradiction."""
        return {switch.decl().name() for switch in self._solver.unsat_core()}

    def real(self, name: str) -> Fraction:
        """After `sat`: a constant's value. One that nothing constrains is 0."""
        value = self._value(self._z3.Real(name, self._context))
        if not self._z3.is_rational_value(value):
            raise ArithmeticError(f"the solver's value for {name} is irrational: {value}")
        return Fraction(value.as_fraction())

    def truth(self, name: str) -> bool:
        return bool(self._z3.is_true(self._value(self._z3.Bool(name, self._context))))

    def _value(self, constant: Any) -> Any:
        if self._model is None:
            self._model = self._solver.model()
        return self._model.eval(constant, model_completion=True)


def ask_z3(text: str, budget: int = 200_000_000, context: Any = None) -> Answer:
    return Z3(text, budget, context).check()


def ask_cvc5(text: str, seconds: float = 120) -> Answer:
    import cvc5

    terms = cvc5.TermManager()
    solver = cvc5.Solver(terms)
    solver.setOption("tlimit-per", str(round(1000 * seconds)))
    symbols = cvc5.SymbolManager(terms)
    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "query")
    said = ""
    while not (command := parser.nextCommand()).isNull():
        said += command.invoke(solver, symbols)
    answers: dict[str, Answer] = {"sat": "sat", "unsat": "unsat"}
    return answers.get(said.strip(), "unknown")
