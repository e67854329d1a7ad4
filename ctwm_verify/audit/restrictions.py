"""Narrow a statement to a class of networks, by adding hypotheses."""

from collections.abc import Iterable
from dataclasses import replace

from ctwm_verify.errors import InputError
from ctwm_verify.logic import definitions
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.symbols import Node, Weights
from ctwm_verify.logic.terms import make
from ctwm_verify.logic.vocabulary import all_of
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
    return replace(statement.assuming(support=all_of(*pattern)), size=len(support))
