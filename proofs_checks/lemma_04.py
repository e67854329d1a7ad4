"""Lemma 4: the Bony–Brezis test for invariance, as the paper words it."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, Shipped
from proofs_checks.causes import NORMALS
from proofs_checks.proofs import lemma_04 as checks


@claim("lemma-4", title="Lemma 4", where="Section 3.1", cause=NORMALS)
def bony_brezis() -> Findings:
    """For a Lipschitz field $F$, a closed set $C$ is positively invariant exactly when
    $F(x) · v ≤ 0$ at each boundary point $x$, for each $v$ with $v · (y − x) ≤ 0$ for all $y$ in
    $C$.
    """
    yield Shipped("lemma_4")
    yield from checks.bony_brezis()


@bony_brezis.repaired
def convex_case(settings: Settings) -> Findings:
    """For a Lipschitz field $F$, a closed convex set $C$ is positively invariant exactly when
    $F(x) · v ≤ 0$ at each boundary point $x$, for each $v$ with $v · (y − x) ≤ 0$ for all $y$ in
    $C$.
    """
    yield Shipped("lemma_4_repaired")
    yield from checks.convex_case(settings)
