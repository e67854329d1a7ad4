"""Lemma 6: a point that flows into a trap which excludes it is no limit point."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, Shipped
from proofs_checks.proofs import lemma_06 as checks


@claim("lemma-6", title="Lemma 6", where="Section 3.1 and Appendix B")
def not_a_limit_point(settings: Settings) -> Findings:
    """Let a Lipschitz system keep a compact set $G$, and let $B ⊆ G$ be an open set whose
    closure it keeps too. If a point of $G$ outside that closure flows into $B$, then it is not an
    $ω$-limit point of any trajectory in $G$.
    """
    yield Shipped("lemma_6")
    yield from checks.not_a_limit_point(settings)
