"""A derivation of the empty clause, written out for library/Checker.v."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from ctwm_verify.coq.arithmetic import Farkas
from ctwm_verify.coq.contradiction import Contradiction
from ctwm_verify.coq.learning import Clause
from ctwm_verify.logic.terms import Term

_GATES = {"and": "All", "or": "Any", "<": "Less", "<=": "AtMost", "=": "Equal"}
_BATCH = 100


class Certificate:
    """Numbers afresh the formulas, unknowns and clauses that the derivation uses."""

    def __init__(self, contradiction: Contradiction) -> None:
        self._source, self._script = contradiction, contradiction.script
        self._formulas: dict[Term, int] = {}
        self._unknowns: dict[Term, int] = {}
        self._gates: dict[Term, str] = {}
        self._facts: dict[Term, int] = {}
        self._steps: list[str] = []

    def proof_of_false(self, empty: Clause) -> str:
        """Adds the tables and the check to the script. The facts' proofs go into the result."""
        numbers: dict[Clause, int] = {}
        for clause in _premises_first(empty):
            if isinstance(clause.origin, int):
                numbers[clause] = -self._open(clause.origin)
            else:
                self._steps.append(self._step(clause, numbers))
                numbers[clause] = len(self._steps)
        batches = (self._steps[k : k + _BATCH] for k in range(0, len(self._steps), _BATCH))
        gates = _table([self._gates.get(formula, "Atom") for formula in self._formulas])
        formulas, unknowns = (
            _table([f"{self._script(term):0}" for term in terms])
            for terms in (self._formulas, self._unknowns)
        )
        proofs = " ".join(self._source.facts[fact]() for fact in self._facts)
        self._script.lines += [
            f"Definition formulas : table Prop := {formulas}.",
            f"Definition unknowns : table R := {unknowns}.",
            f"Definition gates : table gate := {gates}%Z.",
            f"Definition facts : list Z := {_list(self._facts.values())}%Z.",
            f"Definition steps : list (list step) := {_list(map(_list, batches))}%Z.",
            "Lemma checked : check gates facts steps = true.",
            "Proof. vm_cast_no_check (eq_refl true). Qed.",
            "Lemma agree : meanings formulas unknowns gates formulas = formulas.",
            "Proof. exact_no_check (eq_refl formulas). Qed.",
        ]
        return f"refute gates facts formulas unknowns agree steps checked {proofs}"

    def _step(self, clause: Clause, numbers: dict[Clause, int]) -> str:
        if isinstance(fact := clause.origin, Term):
            self._facts[fact] = self._literal(clause.literals[0])
            return f"Fact ({self._facts[fact]})"
        if isinstance(clause.origin, Farkas):
            weights = clause.origin.weights.items()
            pairs = (f"({self._open(p) * (1 if p > 0 else -1)}, {w})" for p, w in weights)
            return f"Farkas {_list(pairs)}"
        # The checker remembers each literal that is derived on its own.
        *earlier, last = clause.premises
        is_needed = lambda premise: premise.literals[1:] or numbers[premise] < 0
        hints = [numbers[premise] for premise in (*filter(is_needed, earlier), last)]
        return f"Learn {_list(map(self._literal, clause.literals))} {_list(hints)}"

    def _literal(self, literal: int) -> int:
        formula = self._source.formulas[abs(literal)]
        return self._formulas.setdefault(formula, len(self._formulas) + 1) * (
            1 if literal > 0 else -1
        )

    def _open(self, literal: int) -> int:
        """Let the checker look into a literal's formula. Returns the formula's number."""
        formula = self._source.formulas[abs(literal)]
        if formula not in self._gates:
            if formula.op in ("and", "or"):
                parts = _list(self._literal(self._source.literal(part)) for part in formula.args)
            else:
                parts = " ".join(map(self._expression, formula.args))
            self._gates[formula] = f"({_GATES[formula.op]} {parts})"
        return self._literal(abs(literal))

    def _expression(self, term: Term) -> str:
        if term.op not in ("number", "scale", "add"):
            return f"(Unknown {self._unknowns.setdefault(term, len(self._unknowns) + 1)})"
        if not term.args:
            return f"(Constant {_fraction(term.data or Fraction(0))})"
        text, *rest = map(self._expression, term.args)
        if term.op == "scale":
            return (
                f"(Negated {text})"
                if term.data == -1
                else f"(Scaled {_fraction(term.data)} {text})"
            )
        for part in rest:
            text = f"(Added {text} {part})"
        return text


def _premises_first(last: Clause) -> Iterator[Clause]:
    seen, path = {last}, [(last, iter(last.premises))]
    while path:
        premise = next((p for p in path[-1][1] if p not in seen), None)
        if premise is None:
            yield path.pop()[0]
        else:
            seen.add(premise)
            path.append((premise, iter(premise.premises)))


def _fraction(value: Fraction) -> str:
    return f"(fraction ({value.numerator}) {value.denominator})"


def _list(items: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, items))}]"


def _table(items: Sequence[str]) -> str:
    """Entry k, from 1, is found by following the bits of k from the lowest."""
    if not items:
        return "Empty"
    return f"(Branch {_table(items[1::2])} {items[0]} {_table(items[2::2])})"
