"""The converse of Theorem 12(2), which a comment in the paper's source leaves open."""

from ctwm_verify.claims import *


@claim(
    "consensus-conjecture",
    title="The consensus conjecture",
    where="a comment in the source of Theorem 12",
    kind="conjecture",
    cause=Cause(
        title="A globally reachable node need not make consensus possible",
        explanation=(
            "A node that everyone can reach may never move, while the others form a cohesive set "
            "that ends up on one side of it. The failure does not need ties."
        ),
        fix=(
            "With Definition 4 repaired, a globally reachable node is necessary for that, but not "
            "sufficient."
        ),
    ),
)
def conjecture(W: Weights) -> Statement:
    """If the graph of decisive links has a globally reachable node, then the starts that end in
    consensus have positive measure.
    """
    return given(reachable_node=has_reachable_node(W, decisive)).then(~almost_always_disagrees(W))


@conjecture.repaired
def necessity(W: Weights) -> Statement:
    """Only the other direction holds, which is the repaired Theorem 12(2): if the starts that end
    in consensus have positive measure, then the graph of essential links has a globally reachable
    node.
    """
    return given().then(implies(~almost_always_disagrees(W), has_reachable_node(W, essential)))


@claim(
    "consensus-conjecture.two-nodes",
    title="The conjecture holds on two nodes",
    kind="addition",
    cites=["theorem-12.1"],
)
def two_nodes(W: Weights) -> Statement:
    """With at most two nodes, a globally reachable node leaves $V$ the only maximal cohesive set,
    so every start ends in consensus. A counterexample to the conjecture needs three nodes.
    """
    return given(
        two_nodes=forall(lambda i, j, k: (i == j) | (j == k) | (i == k)),
        reachable_node=has_reachable_node(W, decisive),
    ).then(has_no_split(W))
