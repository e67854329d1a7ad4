"""Narrow a statement to a class of networks, by adding hypotheses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ctwm_verify.errors import InputError
from ctwm_verify.logic import definitions
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.symbols import Formula, Node, Strengths, Weights
from ctwm_verify.logic.terms import make
from ctwm_verify.logic.vocabulary import EVERYONE, all_of, size

if TYPE_CHECKING:  # a worker does without NumPy where it can
    from ctwm_verify.model.network import Network

CLASSES = {
    "no-ties": definitions.no_ties,
    "no-self-loops": definitions.no_self_loops,
    "symmetric": definitions.symmetric,
    "equal-weights": definitions.equal_weights,
    "strongly-connected": definitions.strongly_connected,
}
MOST_SUPPORT_NODES = 40


def restricted(statement: Statement, classes: Iterable[str], support: Network | None) -> Statement:
    """With `support`, a weight is positive on that network's links and zero elsewhere."""
    W = Weights()
    for name in dict.fromkeys(classes):
        if name not in CLASSES:
            raise InputError(f"there is no class {name!r}; the classes are {', '.join(CLASSES)}")
        statement = statement.assuming(**{name.replace("-", "_"): CLASSES[name](W)})
    if support is None:
        return statement
    if statement.size not in (None, len(support)):
        raise InputError(
            f"the claim is about {statement.size} nodes, and the support has {len(support)}"
        )
    if len(support) > MOST_SUPPORT_NODES:
        raise InputError(
            f"the support graph has {len(support):,} nodes; the limit is {MOST_SUPPORT_NODES}"
        )
    nodes = [Node(make("node", data=i)) for i in range(len(support))]
    pattern = (
        W[source, target] > 0 if j in support.row(i).neighbours else W[source, target] == 0
        for i, source in enumerate(nodes)
        for j, target in enumerate(nodes)
    )
    on_it = all_of(size(EVERYONE) == len(support), *pattern)
    return replace(statement.assuming(support=on_it), size=len(support))


def undegenerate(statement: Statement) -> Iterator[dict[str, Formula]]:
    """Conditions that make a witness convincing, from the most demanding."""
    W, kinds = Weights(), statement.parameters.items()
    strengths = [
        Strengths(statement.variables[name]) for name, kind in kinds if kind == "Strengths"
    ]
    partial = ((γ < 1) & ~(γ <= 0) for γ in strengths)
    least = {"not_degenerate": all_of(size(EVERYONE) >= 2, *partial)}
    untied = least | {"no_ties": definitions.no_ties(W)}
    if strengths:  # else it may be copies of one node, side by side
        connected = untied | {"connected": definitions.strongly_connected(W)}
        yield connected | {"some_free": ~(strengths[0] > 0)}
        yield connected
    yield untied
    yield least
