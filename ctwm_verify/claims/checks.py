"""The words for a claim that is not about networks, and yields checks in place of a statement."""

from collections.abc import Iterator

from ctwm_verify.engines.symbolic import (
    Counterexample,
    Experiment,
    Finding,
    Missing,
    Shipped,
    equal,
    identity,
    solves,
    trials,
)

Findings = Iterator[Finding]

__all__ = [
    "Counterexample",
    "Experiment",
    "Findings",
    "Missing",
    "Shipped",
    "equal",
    "identity",
    "solves",
    "trials",
]
