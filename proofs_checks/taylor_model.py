"""Section 4's remark that averaging turns equation (2) into the Taylor model."""

from collections.abc import Iterator

from ctwm_verify.claims import (
    Opinions,
    Real,
    Statement,
    Strengths,
    Weights,
    claim,
    converges_to,
    given,
    non_empty,
    strongly_connected,
    trajectory,
)
from ctwm_verify.engines.symbolic import Finding, identity
from ctwm_verify.model.pinned import Form, pinned_velocity
from proofs_checks.causes import EQUATION_2
from proofs_checks.notions import pinned


def one_pin_steers(W: Weights, x: Opinions, γ: Strengths, u: Real, form: Form) -> Statement:
    return given(some_pin=non_empty(pinned(γ)), strongly_connected=strongly_connected(W)).then(
        converges_to(trajectory(W, x, γ, u, form=form, rule="average"), u)
    )


@claim("taylor-model", title="The Taylor model", where="Section 4", cause=EQUATION_2)
def taylor(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Statement:
    """With a weighted average in place of the median, one pin is enough: on a strongly connected
    network, equation (2) then sends every start to $u$.
    """
    return one_pin_steers(W, x, γ, u, "printed")


@taylor.repaired
def repaired_taylor(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Statement:
    """The same, with equation (2) corrected."""
    return one_pin_steers(W, x, γ, u, "repaired")


@repaired_taylor.check
def taylors_form() -> Iterator[Finding]:
    import sympy

    x, average, γ, u = sympy.symbols("x_i a_i gamma_i u", real=True)
    yield identity(
        "it is a pull towards the neighbours plus a pull towards the source",
        pinned_velocity(x, average, γ, u, "repaired"),
        (1 - γ) * (average - x) + γ * (u - x),
    )
