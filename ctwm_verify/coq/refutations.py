"""A witness as a Coq proof that its claim is false.

The file that is written holds only data: the witness, the closed forms of its paths, and hints.
The verified evaluator of library/Refute.v does the rest, so nothing here is trusted.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from math import factorial, lcm
from typing import Any

from ctwm_verify.coq.errors import CannotCertify, Rejected
from ctwm_verify.engines.trajectories import certificates
from ctwm_verify.engines.trajectories.certain.sums import terms_of
from ctwm_verify.engines.trajectories.replay import Findings
from ctwm_verify.logic.basins import finite_form
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.storage import load_case
from ctwm_verify.logic.terms import NETWORK, NODE, SET, VECTOR, Sort

Basis = Callable[[Fraction, int], Iterator[tuple[Fraction, int, Fraction, Fraction]]]
"""The function of x that a mode stands for, as terms c·xᵏ·bˣ·exp(r·x): their c, k, b and r."""

_FILE = """From CTWM Require Import {library}.

Lemma closed_forms_are_right : Forall (@is_right {last}) {flows}.
Proof. check_closed_forms. Qed.

Theorem refuted : ~ {name}.
Proof.
  intro claim.
  specialize (claim (nodes_up_to {last})
    {values}).
  refute claim (attempts {counts_steps} {prefix} {period} {guesses} {orbits})
    closed_forms_are_right.
Qed.
"""


def refutation(name: str, statement: Statement, witness: Mapping[str, Any]) -> str:
    """Coq source whose theorem `refuted` denies `name`, the printed statement."""
    certificate, found = witness["certificate"], Findings()
    if certificate == "error bound":
        raise CannotCertify("its witness rests on an error bound, and has no closed form")
    replayed = finite_form(statement) if certificate == "finite certificate" else statement
    if replayed is None:
        raise Rejected("the claim has no finite certificate")
    case = load_case(dict(witness), replayed)
    if certificate == "closed form":
        if (replay := certificates.refutation(case, statement, certificate)) is None:
            raise Rejected("its witness does not break the claim")
        found = replay.findings

    n, given = len(case), statement.variables
    values = [
        _value(NETWORK, case.W, n),
        *(_value(given[k].sort, case.values[k], n) for k in given),
    ]
    guesses = [case.values[k] for k in replayed.variables if k not in given]
    guesses += (value if isinstance(value, tuple) else [value] for value in found.exceptions)
    # A closed form is cached if the replay needed it. The search for any other may be long.
    flows = [flow for flow in found.flows.values() if vars(flow).get("modes")]
    tails = [tail for orbit in found.orbits.values() if (tail := vars(orbit).get("tail"))]
    return _FILE.format(
        library="Basins" if statement.uses("consensus_is_null") else "Refute",
        name=name,
        last=n - 1,
        values="\n    ".join(values),
        flows=_list(
            f"Closed_form {_matrix(flow.W)} {flow.form} {flow.rule} {_fractions(flow.strengths)} "
            f"{_fractions(flow.targets)} {_curves(flow.modes, _in_time)}"
            for flow in flows
        ),
        counts_steps=str(statement.uses("orbit") or statement.uses("whole")).lower(),
        prefix=max((first for first, _, _ in tails), default=0),
        period=lcm(*(period for _, period, _ in tails)),
        guesses=_list(map(_fractions, guesses)),
        orbits=_list(
            f"Orbit_form {k:d} {p:d} {_curves(modes, _in_steps)}" for k, p, modes in tails
        ),
    )


def _in_time(rate: Fraction, p: int) -> Iterator[Any]:
    """xᵖ/p! · exp(rate·x)"""
    yield Fraction(1, factorial(p)), p, 1, rate


def _in_steps(base: Fraction, p: int) -> Iterator[Any]:
    """(x choose p) · base^(x − p)"""
    falling = [1]  # the coefficients of x(x − 1)...(x − p + 1)
    for j in range(p):
        falling = [a - j * b for a, b in zip([0, *falling], [*falling, 0], strict=True)]
    return ((Fraction(c, factorial(p)) / base**p, k, base, 0) for k, c in enumerate(falling) if c)


def _curves(modes: Any, basis: Basis) -> str:
    def terms(amounts: Iterable[Any]) -> Iterator[str]:
        for mode, amount in zip(modes, amounts, strict=True):
            for (offset, unknowns), share in terms_of(amount).items():
                if unknowns:
                    raise CannotCertify("its witness follows paths from infinitely many starts")
                for c, k, *growth in basis(*mode):
                    shape = " ".join(map(_fraction, (*growth, offset)))
                    yield f"({_fraction(share * c)}, Monomial 0 {k:d} {shape})"

    return _list(_list(terms(amounts)) for amounts in zip(*modes.values(), strict=True))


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


def _fraction(value: Any) -> str:
    if not isinstance(value, Fraction | int):
        raise CannotCertify("its witness needs a target or a value that is not a fraction")
    return f"({value.numerator:d} # {value.denominator:d})"


def _list(items: Iterable[str]) -> str:
    return f"[{'; '.join(items)}]"
