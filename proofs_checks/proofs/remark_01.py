"""The hints and checks for remark_01.py."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, identity, solves
from proofs_checks.remark_01 import open_consensus, remark


@open_consensus.proof
def _(W: Weights, x: Opinions) -> Outline:
    yield remark(W, x, 0)


@remark.check
def closed_form() -> Findings:
    import sympy

    t = sympy.Symbol("t", positive=True)
    start, middle = sympy.symbols("x_i x_2", real=True)
    opinion = middle + (start - middle) * sympy.exp(-t)
    yield solves("each node moves straight to x₂", opinion, lambda x: middle - x, t, start)
    yield identity("its limit is x₂", sympy.limit(opinion, t, sympy.oo), middle)
