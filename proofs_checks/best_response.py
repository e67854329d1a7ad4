"""The introduction's cost, and its best responses at α = 1 and α = 2."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, Shipped
from proofs_checks.proofs import best_response as checks


@claim("best-response", title="Best responses", where="Section 1.2")
def best_response(settings: Settings) -> Findings:
    """The cost $∑_j w_(ij) |z − x_j|^α$ is least at the weighted average if $α = 2$, and at the
    weighted medians if $α = 1$.
    """
    yield Shipped("best_responses")
    yield from checks.best_response(settings)
