"""Every network of up to four nodes, as far as majorities can tell them apart.

The dynamics read row i only through the sets that win it: those that weigh more than 1/2, or just
1/2 and hold i. Moving a little weight to i itself removes every tie and keeps those sets. A row of
up to four nodes without a tie is won like one of the three in `_RULES`, in some order.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import permutations, product

from ctwm_verify.logic.definitions import cohesive, essential, maximal_cohesive
from ctwm_verify.logic.statement import Matrix, Statement
from ctwm_verify.logic.symbols import Node, Nodes, Weights, fresh
from ctwm_verify.logic.terms import NETWORK, NODE, SET, Term, parts

MOST_NODES = 4
_RULES = ((1,), (1, 1, 1), (2, 1, 1, 1))


def every_network(most: int = MOST_NODES) -> Iterator[Matrix]:
    """One of each kind, up to relabelling, from one node upwards.

    >>> [sum(len(W) == n for W in every_network()) for n in (1, 2, 3, 4)]
    [1, 3, 16, 1005]
    """
    for n in range(1, min(most, MOST_NODES) + 1):
        yield from _networks(n)


@cache
def _networks(n: int) -> list[Matrix]:
    padded = (rule + (0,) * (n - len(rule)) for rule in _RULES if len(rule) <= n)
    rows = [row for rule in padded for row in sorted(set(permutations(rule)))]
    weights = {row: tuple(Fraction(count, sum(row)) for count in row) for row in rows}
    orders = list(permutations(range(n)))
    moved = {order: {row: tuple(row[j] for j in order) for row in rows} for order in orders}
    seen: set[tuple[tuple[int, ...], ...]] = set()
    networks = []
    for W in product(rows, repeat=n):
        if W not in seen:
            seen.update(tuple([moved[order][W[i]] for i in order]) for order in orders)
            networks.append(tuple(weights[row] for row in W))
    return networks


def reads_only_majorities(statement: Statement) -> bool:
    """Whether it is sure to say the same of two networks whose rows are won by the same sets."""
    W, S, i = Weights(), Nodes(fresh(SET)), Node(fresh(NODE))
    safe = {
        use.term.args[0] for use in (cohesive(W, S), maximal_cohesive(W, S), essential(W, i, i))
    }
    weighs: dict[Term, bool] = {}
    for term in parts(statement.formula):
        reads = term.op in ("mass", "node") or term.sort is NETWORK
        reads |= term.op == "flow" and "average" in term.data
        weighs[term] = term not in safe and (reads or any(weighs[arg] for arg in term.args))
    return not weighs[statement.formula]
