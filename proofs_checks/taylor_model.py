"""Section 4's remark that averaging turns equation (2) into the Taylor model."""

from typing import Literal

from ctwm_verify.claims import *
from ctwm_verify.theory import pinned
from proofs_checks.causes import EQUATION_2


def one_pin_steers(
    W: Weights, x: Opinions, γ: Strengths, u: Real, form: Literal["printed", "repaired"]
) -> Statement:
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
    """With a weighted average in place of the median, and equation (2) corrected, one pin is
    enough: on a strongly connected network, every start then tends to $u$.
    """
    return one_pin_steers(W, x, γ, u, "repaired")
