"""A rate of convergence, which the paper does not give."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, Shipped
from proofs_checks.proofs import exponential_rate as checks


@claim("exponential-rate", title="Exponential convergence", kind="addition")
def exponential_rate(settings: Settings) -> Findings:
    """Convergence is exponential, at a rate $λ > 0$ that depends on the network alone: from every
    start there is an equilibrium $z$ with $‖x(t) − z‖_∞ ≤ 2 e^(−λt) ‖x(0) − z‖_∞$ at all times.
    """
    yield Shipped("exponential_rate")
    yield from checks.exponential_rate(settings)
