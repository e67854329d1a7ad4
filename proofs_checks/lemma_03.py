"""Lemma 3: a trajectory whose limit points are stable equilibria converges."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, Shipped
from proofs_checks.causes import EMPTY_LIMIT_SET
from proofs_checks.proofs import lemma_03 as checks


@claim("lemma-3", title="Lemma 3", where="Section 3.1 and Appendix A", cause=EMPTY_LIMIT_SET)
def single_limit() -> Findings:
    """For any system $ẋ = f(x)$: if the $ω$-limit set of a trajectory lies in a set $χ$ of stable
    equilibria, then the trajectory converges to one point of $χ$.
    """
    yield Shipped("lemma_3")
    yield from checks.single_limit()


@single_limit.repaired
def bounded_limit(settings: Settings) -> Findings:
    """For any system $ẋ = f(x)$: if the $ω$-limit set of a trajectory is not empty and lies in a
    set $χ$ of stable equilibria, then the trajectory converges to one point of $χ$.
    """
    yield Shipped("lemma_3_repaired")
    yield from checks.bounded_limit(settings)
