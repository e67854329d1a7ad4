"""Abstracted formulas in an incremental solver, and its models.

The search asks for thousands of values in each model, so this calls Z3's C interface directly.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from ctwm_verify.kernel.abstraction import shape
from ctwm_verify.logic.terms import NODE, REAL, TRUTH, Term

_MOST_PER_CHECK = 3_000_000  # of Z3's steps
_STEPS_PER_UNIT = 40


class Spent(Exception):
    """The search has done all the work that it was allowed."""


class Context:
    """Terms as Z3 knows them, and a count of work that does not depend on the machine's speed.

    One unit is one value read from a model.
    """

    def __init__(self) -> None:
        import z3

        self.z3, self.context = z3, z3.Context()
        self.ref = self.context.ref()
        self.work, self.allowed, self.solver_steps = 0, 0, 0
        self._sorts = {
            TRUTH: z3.BoolSort(self.context),
            REAL: z3.RealSort(self.context),
            NODE: z3.DeclareSort("Node", self.context),
        }
        self._built: dict[Term, Any] = {}
        self._unknowns: dict[Any, Any] = {}

    def charge(self, work: int) -> None:
        self.work += work
        if self.work > self.allowed:
            raise Spent

    def __call__(self, term: Term) -> Any:
        if (built := self._built.get(term)) is None:
            built = self._built[term] = self._kept(self._build(term))
            self.work += 3
        return built

    def _kept(self, ast: Any) -> Any:
        self.z3.Z3_inc_ref(self.ref, ast)
        return ast

    def array(self, asts: Sequence[Any]) -> tuple[int, Any]:
        return len(asts), (self.z3.Ast * len(asts))(*asts)

    def _numeral(self, value: Fraction) -> Any:
        return self._kept(self.z3.Z3_mk_numeral(self.ref, str(value), self._sorts[REAL].ast))

    def _build(self, term: Term) -> Any:
        z3, op = self.z3, term.op
        if op == "number" or (op == "add" and not term.args):
            return self._numeral(term.data or Fraction(0))
        if op == "scale":
            factors = [self._numeral(term.data), self(term.args[0])]
            return z3.Z3_mk_mul(self.ref, *self.array(factors))
        if op in ("and", "or", "add"):
            parts = self.array([self(arg) for arg in term.args])
            return getattr(z3, f"Z3_mk_{op}")(self.ref, *parts)
        if name := _FIXED.get(op):
            return getattr(z3, name)(self.ref, *[self(arg) for arg in term.args])
        holes: list[Term] = []
        if (outline := shape(term, holes)) not in self._unknowns:
            sorts = [self._sorts[part.sort.base] for part in (*holes, term)]
            self._unknowns[outline] = z3.Function(f"f{len(self._unknowns)}", *sorts)
        arguments = self.array([self(hole) for hole in holes])
        return z3.Z3_mk_app(self.ref, self._unknowns[outline].ast, *arguments)


_FIXED = {
    "not": "Z3_mk_not",
    "<": "Z3_mk_lt",
    "<=": "Z3_mk_le",
    "=": "Z3_mk_eq",
    "same": "Z3_mk_eq",
    "if": "Z3_mk_ite",
}


class Ground:
    """A growing set of formulas."""

    def __init__(self, context: Context, formulas: Iterable[Term] = ()) -> None:
        self._context, self._z3 = context, context.z3
        self._solver = self._z3.SimpleSolver(ctx=context.context)
        self._solver.set(rlimit=_MOST_PER_CHECK, ctrl_c=False)
        context.work += 40
        for formula in formulas:
            self.add(formula)

    def add(self, formula: Term) -> None:
        self._z3.Z3_solver_assert(self._context.ref, self._solver.solver, self._context(formula))

    def model(self) -> "Model | None":
        return Model(self._context, self._solver.model()) if self._holds([]) else None

    def _holds(self, switches: Sequence[Any]) -> bool:
        context = self._context
        answer = self._z3.Z3_solver_check_assumptions(
            context.ref, self._solver.solver, *context.array([s.ast for s in switches])
        )
        before = context.solver_steps
        context.solver_steps = self._solver.statistics().get_key_value("rlimit count")
        context.work += 20 + (context.solver_steps - before) // _STEPS_PER_UNIT
        if answer == self._z3.Z3_L_UNDEF:
            raise Spent
        return bool(answer == self._z3.Z3_L_TRUE)

    def core(self, formulas: Sequence[Term], doubtful: Iterable[int] = ()) -> list[int] | None:
        """Which of some further formulas give a contradiction, or None if all of them do not.

        A `doubtful` one is listed only if the rest would not do without it.
        """
        z3, context = self._z3, self._context
        switches = [z3.Bool(k, context.context) for k in range(len(formulas))]
        index = {switch.get_id(): k for k, switch in enumerate(switches)}
        for switch, formula in zip(switches, formulas, strict=True):
            guarded = z3.Z3_mk_implies(context.ref, switch.ast, context(formula))
            z3.Z3_solver_assert(context.ref, self._solver.solver, guarded)

        def among(chosen: Iterable[int]) -> list[int] | None:
            if self._holds([switches[k] for k in chosen]):
                return None
            return sorted(index[switch.get_id()] for switch in self._solver.unsat_core())

        if (core := among(range(len(formulas)))) is None:
            return None
        for k in doubtful:
            if k in core and (smaller := among(j for j in core if j != k)) is not None:
                core = smaller
        return core


class Model:
    """A value for every term, whether or not the solver has seen it."""

    def __init__(self, context: Context, model: Any) -> None:
        self._context, self._z3, self._model = context, context.z3, model
        self._result = (self._z3.Ast * 1)()
        self._values: dict[Term, Any] = {}

    def _read(self, term: Term) -> Any:
        context = self._context
        context.charge(1)
        self._z3.Z3_model_eval(context.ref, self._model.model, context(term), True, self._result)
        return self._result[0]

    def __call__(self, term: Term) -> Any:
        """A truth value, a fraction, or a number that tells nodes apart."""
        if (value := self._values.get(term)) is None:
            value = self._values[term] = self._value(term)
        return value

    def _value(self, term: Term) -> Any:
        z3, ref = self._z3, self._context.ref
        match term.op:
            case "not":
                return not self(term.args[0])
            case "and":
                return all(map(self, term.args))
            case "or":
                return any(map(self, term.args))
            case "number":
                return term.data
        if term.sort is TRUTH:
            return z3.Z3_get_bool_value(ref, self._read(term)) == z3.Z3_L_TRUE
        if term.sort is NODE:
            return z3.Z3_get_ast_id(ref, self._read(term))
        return Fraction(*map(int, z3.Z3_get_numeral_string(ref, self._read(term)).split("/")))
