"""The trusted part of the prover: its rules, the abstraction, and the issuing of proofs.

A rule turns any terms into a formula that is true on every finite network, whatever the values of
its free variables. Each has a theorem in Coq, whose statement is generated from the function here.
"""

from collections.abc import Callable

from ctwm_verify.kernel import analysis, arithmetic, axioms, induction
from ctwm_verify.logic.symbols import Formula

RULES: dict[str, Callable[..., Formula]] = {
    rule.__name__.replace("_", "-"): rule
    for module in (axioms, arithmetic, induction, analysis)
    for rule in module.RULES
}
