"""Lemma 7: the maximum is Lipschitz."""

from ctwm_verify.claims import *


@claim("lemma-7", title="Lemma 7", where="Section 3.1")
def maximum_is_lipschitz(x: Opinions, y: Opinions) -> Formula:
    """The largest entry is globally Lipschitz: $|max x − max y| ≤ ‖x − y‖_∞$."""
    return abs(largest(x) - largest(y)) <= distance(x, y)
