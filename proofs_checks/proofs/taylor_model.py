"""The shipped proof and the checks for taylor_model.py."""

from ctwm_verify.claims.checks import Findings, Shipped, identity
from proofs_checks.taylor_model import repaired_taylor


@repaired_taylor.check
def taylors_form() -> Findings:
    import sympy

    yield Shipped("taylor_model")
    x, average, γ, u = sympy.symbols("x_i a_i gamma_i u", real=True)
    yield identity(
        "it is a pull towards the neighbours plus a pull towards the source",
        γ * u + (1 - γ) * average - x,
        (1 - γ) * (average - x) + γ * (u - x),
    )
