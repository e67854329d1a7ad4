"""Proposition 13: the limit depends continuously on the start."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, Shipped
from proofs_checks.proofs import proposition_13 as checks


@claim("proposition-13", title="Proposition 13", where="Section 3.2 and Appendix E")
def continuous_limit(settings: Settings) -> Findings:
    """If a globally Lipschitz system converges from every start and all its equilibria are stable,
    then the map from a start to its limit is continuous, and so measurable.
    """
    yield Shipped("proposition_13")
    yield from checks.continuous_limit(settings)
