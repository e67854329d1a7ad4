"""Theorem 12(2): when almost no start ends in consensus."""

from ctwm_verify.claims import (
    EVERYONE,
    HALF,
    Cause,
    Formula,
    Node,
    Nodes,
    Opinions,
    Outline,
    Real,
    Statement,
    Weights,
    all_of,
    almost_always_disagrees,
    claim,
    closed,
    decisive,
    definition,
    essential,
    exists_set,
    forall,
    forall_sets,
    given,
    has_reachable_node,
    iff,
    implies,
    indicator,
    just,
    lemma,
    mass,
    med,
    minimal,
    non_empty,
    some,
)
from ctwm_verify.engines.prover.hints import fubini
from ctwm_verify.kernel.analysis import ends_in_consensus
from ctwm_verify.logic.definitions import Link
from proofs_checks.causes import TIES
from proofs_checks.essential_links import order_within
from proofs_checks.flow_facts import limit_keeps_order
from proofs_checks.notions import variant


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
    """If the graph of essential links has no globally reachable node, then almost every start ends
    in disagreement.
    """
    return given(no_reachable_node=~has_reachable_node(W, essential)).then(
        almost_always_disagrees(W)
    )


def two_groups(W: Weights, link: Link, A: Nodes, B: Nodes) -> Formula:
    """Two non-empty, disjoint sets that no link leaves."""
    groups = (non_empty(S) & closed(W, link, S) for S in (A, B))
    return all_of(*groups, A <= ~B)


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
            "listen to a third node, which is then globally reachable."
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


def groups_criterion(W: Weights, link: Link) -> Formula:
    two = exists_set(lambda A: exists_set(lambda B: two_groups(W, link, A, B)))
    return iff(~has_reachable_node(W, link), two)


def groups_outline(W: Weights, link: Link) -> Outline:
    """Take a minimal closed set A, a node r of it, and a closed set B without r."""
    group = lambda S: non_empty(S) & closed(W, link, S)

    @variant(link.__name__)
    def minimal_group_avoids(W: Weights, A: Nodes, B: Nodes, r: Node) -> Statement:
        return given(
            groups=group(A) & group(B),
            minimal=forall_sets(lambda S: implies(group(S) & (S <= A), A <= S)),
            missed=A.has(r) & ~B.has(r),
        ).then(A <= ~B)

    @minimal_group_avoids.proof
    def _(A: Nodes, B: Nodes) -> Outline:
        yield A & B

    A, axiom = minimal(group)
    r = some(non_empty(A))
    B = some(~forall_sets(lambda S: implies(group(S), S.has(r))))
    yield from (axiom, EVERYONE, minimal_group_avoids(W, A, B, r))


@unlinked_groups.repaired
def closed_groups(W: Weights) -> Formula:
    """No node is globally reachable exactly when there are two disjoint groups that no decisive
    link leaves.
    """
    return groups_criterion(W, decisive)


@closed_groups.proof
def _(W: Weights) -> Outline:
    return groups_outline(W, decisive)


@lemma
def essential_groups(W: Weights) -> Formula:
    return groups_criterion(W, essential)


@essential_groups.proof
def _(W: Weights) -> Outline:
    return groups_outline(W, essential)


@lemma
def one_consensus_per_line(W: Weights, A: Nodes, B: Nodes, x: Opinions, c: Real) -> Statement:
    """Raising A's start by c raises its limit by c, and leaves B's where it was."""
    return given(groups=two_groups(W, essential, A, B), raised=c > 0).then(
        ~(ends_in_consensus(x) & ends_in_consensus(x + indicator(A, c)))
    )


@one_consensus_per_line.proof
def _(W: Weights, A: Nodes, B: Nodes, x: Opinions, c: Real) -> Outline:
    raised = x + indicator(A, c)
    yield limit_keeps_order(W, x, raised, A, -c)
    yield limit_keeps_order(W, raised, x, B, 0)


@lemma
def groups_disagree(W: Weights, A: Nodes, B: Nodes) -> Statement:
    return given(groups=two_groups(W, essential, A, B)).then(almost_always_disagrees(W))


@groups_disagree.proof
def _(W: Weights, A: Nodes, B: Nodes) -> Outline:
    yield from (fubini(A), one_consensus_per_line(W, A, B))


@essential_disagreement.proof
def _(W: Weights) -> Outline:
    A = some(exists_set(lambda A: exists_set(lambda B: two_groups(W, essential, A, B))))
    B = some(exists_set(lambda B: two_groups(W, essential, A, B)))
    yield from (essential_groups(W), groups_disagree(W, A, B))


@definition("the link {} → {} is decisive with ≤ for <")
def nearly_decisive(W: Weights, i: Node, j: Node) -> Formula:
    return exists_set(
        lambda θ: θ.has(j) & (mass(W, i, θ) > HALF) & (mass(W, i, θ - just(j)) <= HALF)
    )


@lemma
def essential_is_nearly_decisive(W: Weights, i: Node, j: Node) -> Statement:
    return given(essential=essential(W, i, j)).then(nearly_decisive(W, i, j))


@claim("theorem-12.2.one-sign", title="One sign mends Theorem 12(2)", kind="addition")
def one_sign(W: Weights) -> Statement:
    """Theorem 12(2) holds word for word if condition (3) of Definition 4 has $≤ 1/2$."""
    return given(no_reachable_node=~has_reachable_node(W, nearly_decisive)).then(
        almost_always_disagrees(W)
    )


@one_sign.proof
def _(W: Weights) -> Outline:
    yield from (essential_disagreement(W), essential_is_nearly_decisive(W))


def decoupled(W: Weights, link: Link, x: Opinions, y: Opinions, A: Nodes) -> Statement:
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


@essential_influence.proof
def _(W: Weights, x: Opinions, y: Opinions, A: Nodes) -> Outline:
    i = some(~forall(lambda i: med(W, x, i) == med(W, y, i), among=A))
    yield from (order_within(W, x, y, 0, i, A), order_within(W, y, x, 0, i, A))
