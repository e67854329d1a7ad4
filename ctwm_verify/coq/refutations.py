"""A witness as a Coq proof that its claim is false.

The file that is written holds only data: the witness, the closed forms of its trajectories, and
hints. The verified evaluator of library/Refute.v does the rest, so nothing here is trusted.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import factorial, lcm
from typing import Any

from ctwm_verify.coq.errors import CannotCertify, Rejected
from ctwm_verify.engines.trajectories import certificates
from ctwm_verify.logic.basins import finite_form
from ctwm_verify.logic.statement import Case, Statement
from ctwm_verify.logic.storage import load_case
from ctwm_verify.logic.terms import NETWORK, NODE, SET, VECTOR, Sort

_FILE = """From CTWM Require Import {library}.

Lemma closed_forms_are_right : Forall (@is_right {last}) {closed_forms}.
Proof. check_closed_forms. Qed.

Theorem refuted : ~ {name}.
Proof.
  intro claim.
  specialize (claim (nodes_up_to {last})
    {values}).
  refute claim (Hints {prefix} {wait} {guesses}) closed_forms_are_right.
Qed.
"""


def refutation(name: str, statement: Statement, witness: Mapping[str, Any]) -> str:
    """Coq source whose theorem `refuted` denies `name`, the printed statement."""
    certificate = witness["certificate"]
    if certificate == "error bound":
        raise CannotCertify("its witness rests on the error bound of a numerical integration")
    replayed = finite_form(statement) if certificate == "finite certificate" else statement
    if replayed is None:
        raise Rejected("the claim has no finite certificate")
    case = load_case(dict(witness), replayed)
    values = [_value(NETWORK, case.W, len(case))]
    values += (_value(v.sort, case.values[k], len(case)) for k, v in statement.variables.items())
    guesses = [case.values[k] for k in replayed.variables if k not in statement.variables]
    flows, exceptions, prefix, period = _paths(case, statement, certificate)
    guesses += (value if isinstance(value, tuple) else [value] for value in exceptions)
    return _FILE.format(
        library="Basins" if statement.uses("consensus_is_null") else "Refute",
        last=len(case) - 1,
        closed_forms=_list(flows),
        name=name,
        values="\n    ".join(values),
        prefix=prefix,
        wait=period - 1,
        guesses=_list(map(_fractions, guesses)),
    )


def _paths(case: Case, statement: Statement, certificate: str) -> Any:
    if certificate != "closed form" or not (
        replay := certificates.refutation(case, statement, certificate)
    ):
        return [], [], 0, 1
    flows, found = [], replay.findings
    for flow in found.flows.values():
        modes = vars(flow).get("modes") or {}
        if modes and all(
            isinstance(v, Fraction) for x in (flow.targets, *modes.values()) for v in x
        ):
            curves = [
                [(x[i] / factorial(k), k, r) for (r, k), x in modes.items()] for i in flow.nodes
            ]
            pins = map(_fractions, (flow.strengths, flow.targets))
            data = (_matrix(flow.W), flow.form, flow.rule, *pins)
            flows.append(f"Closed_form {' '.join(data)} {_list(map(_curve, curves))}")
    prefixes, periods = zip(
        (0, 1), *(o.cycle for o in found.orbits.values() if o.cycle), strict=True
    )
    return flows, found.exceptions, max(prefixes), lcm(*periods)


def _curve(terms: Iterable[tuple[Fraction, int, Fraction]]) -> str:
    """The sum of c·tᵏ·exp(r·t) over these c, k and r."""
    return _list(f"({_fraction(c)}, Monomial 0 {k:d} {_fraction(r)} 0)" for c, k, r in terms if c)


def _value(sort: Sort, value: Any, n: int) -> str:
    if sort is NETWORK:
        return f"(network_of {_matrix(value)})"
    if sort is VECTOR:
        return f"(vector_of {_fractions(value)})"
    if sort is SET:
        return f"(set_of {_list('true' if j in value else 'false' for j in range(n))})"
    return f"(numbered _ {value + 1:d})" if sort is NODE else f"(Q2R {_fraction(value)})"


def _matrix(rows: Any) -> str:
    return f"(Matrix {len(rows) - 1} {_list(map(_fractions, rows))} eq_refl)"


def _fractions(values: Iterable[Fraction]) -> str:
    return _list(map(_fraction, values))


def _fraction(value: Fraction) -> str:
    return f"({value.numerator:d} # {value.denominator:d})"


def _list(items: Iterable[str]) -> str:
    return f"[{'; '.join(items)}]"
