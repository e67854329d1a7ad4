"""The hints and checks for consensus_conjecture.py."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, identity, solves
from proofs_checks.consensus_conjecture import conjecture


@conjecture.check
def crossing() -> Findings:
    """The two comparison curves in the argument that goes with the witness."""
    import sympy

    t, a, b = sympy.symbols("t a b", positive=True)
    lower, upper = -a * sympy.exp(-t), (b - a * t) * sympy.exp(-t)
    yield solves("a node whose median is 0 stays below 0", lower, lambda x: -x, t, -a)
    yield solves("a node that follows it", upper, lambda x: lower - x, t, b)
    yield identity("the follower crosses 0 at t = b/a", upper.subs(t, b / a), 0)
