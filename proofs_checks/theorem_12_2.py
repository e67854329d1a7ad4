"""Theorem 12(2): when almost no start ends in consensus."""

from collections.abc import Callable

from ctwm_verify.claims import *
from proofs_checks.causes import TIES


@claim(
    "theorem-12.2",
    title="Theorem 12(2)",
    where="Section 3.2",
    cites=["theorem-11", "theorem-9.stability", "proposition-13"],
    cause=TIES,
)
def disagreement(W: Weights) -> Statement:
    """If the graph of decisive links has no globally reachable node, then almost every start ends
    in disagreement.
    """
    return given(no_reachable_node=~has_reachable_node(W, decisive)).then(
        almost_always_disagrees(W)
    )


@disagreement.repaired
def essential_disagreement(W: Weights) -> Statement:
    """Call a link essential if it meets Definition 4 with $≤ 1/2$ in condition (3) and $i$ outside
    $θ$. If the graph of essential links has no globally reachable node, then almost every start
    ends in disagreement.
    """
    return given(no_reachable_node=~has_reachable_node(W, essential)).then(
        almost_always_disagrees(W)
    )


@claim(
    "theorem-12.2.step-groups",
    title="Theorem 12(2)'s proof, the two groups",
    where="Section 3.2",
    kind="step",
    cause=Cause(
        title="The proof of Theorem 12(2) misstates a fact about graphs",
        explanation=(
            "The proof says that no node is globally reachable exactly when two groups have no "
            "link from one to the other, and takes such groups to be decoupled. But both may "
            "listen to a third node, which is then globally reachable. The direction that the "
            "proof goes on to use is true."
        ),
        fix="Ask for two disjoint groups that no link leaves at all.",
    ),
)
def unlinked_groups(W: Weights, A: Nodes, B: Nodes) -> Statement:
    """If two disjoint groups have no decisive link from either to the other, then no node is
    globally reachable.
    """
    apart = lambda i, j: implies(A.has(i) & B.has(j), ~decisive(W, i, j) & ~decisive(W, j, i))
    return given(groups=non_empty(A) & non_empty(B) & (A <= ~B), unlinked=forall(apart)).then(
        ~has_reachable_node(W, decisive)
    )


@unlinked_groups.repaired
def closed_groups(W: Weights) -> Formula:
    """No node is globally reachable exactly when there are two disjoint groups that no decisive
    link leaves.
    """
    group = lambda S: non_empty(S) & closed(W, decisive, S)
    two = exists_set(lambda A: exists_set(lambda B: all_of(group(A), group(B), A <= ~B)))
    return iff(~has_reachable_node(W, decisive), two)


@definition("the link {} → {} is decisive with ≤ for <")
def nearly_decisive(W: Weights, i: Node, j: Node) -> Formula:
    return exists_set(
        lambda θ: θ.has(j) & (mass(W, i, θ) > HALF) & (mass(W, i, θ - just(j)) <= HALF)
    )


@claim("theorem-12.2.one-sign", title="One sign mends Theorem 12(2)", kind="addition")
def one_sign(W: Weights) -> Statement:
    """Theorem 12(2) holds word for word if condition (3) of Definition 4 has $≤ 1/2$."""
    return given(no_reachable_node=~has_reachable_node(W, nearly_decisive)).then(
        almost_always_disagrees(W)
    )


def decoupled(
    W: Weights, link: Callable[..., Formula], x: Opinions, y: Opinions, A: Nodes
) -> Statement:
    return given(
        closed=closed(W, link, A), same_inside=forall(lambda j: x[j] == y[j], among=A)
    ).then(forall(lambda i: med(W, x, i) == med(W, y, i), among=A))


@claim(
    "theorem-12.2.step-influence",
    title="Theorem 12(2)'s proof, influence",
    where="Section 3.2",
    kind="step",
    cause=TIES,
)
def influence(W: Weights, x: Opinions, y: Opinions, A: Nodes) -> Statement:
    """The medians of a group that no decisive link leaves depend only on its own opinions."""
    return decoupled(W, decisive, x, y, A)


@influence.repaired
def essential_influence(W: Weights, x: Opinions, y: Opinions, A: Nodes) -> Statement:
    """The medians of a group that no essential link leaves depend only on its own opinions."""
    return decoupled(W, essential, x, y, A)
