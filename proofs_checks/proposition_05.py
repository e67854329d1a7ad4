"""Proposition 5: a convex set that F maps into itself is invariant under ẋ = F(x) − x."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, Shipped
from proofs_checks.proofs import proposition_05 as checks


@claim("proposition-5", title="Proposition 5", where="Section 3.1", cites=["lemma-4"])
def convex_invariance(settings: Settings) -> Findings:
    """If a Lipschitz map $F$ sends a closed convex set into itself, then no solution of
    $ẋ = F(x) − x$ leaves the set.
    """
    yield Shipped("proposition_5")
    yield from checks.convex_invariance(settings)
