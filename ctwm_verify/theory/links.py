"""Essential links: those that Med depends on."""

from ctwm_verify.claims import *
from ctwm_verify.engines.prover.basics import balance, meeting
from ctwm_verify.logic.definitions import Link
from ctwm_verify.theory.declaring import fact


def hears_only(W: Weights, i: Node, A: Nodes) -> Formula:
    return forall(lambda j: ~essential(W, i, j), among=~A)


@fact("minimal-majority", title="A majority holds a minimal one")
def minimal_majority(W: Weights, i: Node, S: Nodes) -> Statement:
    """A strict majority holds one that can spare none of its members."""
    tight = lambda T: forall(lambda j: mass(W, i, T - just(j)) <= HALF, among=T)
    return given(majority=mass(W, i, S) > HALF).then(
        exists_set(lambda T: (T <= S) & (mass(W, i, T) > HALF) & tight(T))
    )


@fact("essential-majority", title="A majority needs only its essential members")
def essential_majority(W: Weights, i: Node, S: Nodes) -> Formula:
    """Of a set and its complement, the one without $i$ keeps a strict majority, if it has one, when
    the nodes that are not essential to $i$ leave it.
    """
    heard = where(lambda j: essential(W, i, j))
    return all_of(
        implies(~S.has(i) & (mass(W, i, S) > HALF), mass(W, i, S & heard) > HALF),
        implies(S.has(i) & (mass(W, i, S) < HALF), mass(W, i, ~S & heard) > HALF),
    )


@essential_majority.proof
def _(W: Weights, i: Node, S: Nodes) -> Outline:
    """Every member of a minimal majority is essential."""
    yield from (minimal_majority(W, i, S), minimal_majority(W, i, ~S))


@fact("medians-cross", title="Two medians cross at an essential link")
def medians_cross(W: Weights, x: Opinions, y: Opinions, i: Node) -> Formula:
    """At $i$, or at the end of an essential link, $x_j ≥ Med_i(x)$ and $y_j ≤ Med_i(y)$."""
    crosses = lambda j: (x[j] >= med(W, x, i)) & (y[j] <= med(W, y, i))
    return crosses(i) | exists(lambda j: crosses(j) & essential(W, i, j))


@medians_cross.proof
def _(W: Weights, x: Opinions, y: Opinions, i: Node) -> Outline:
    yield essential_majority(W, i, below(x, med(W, x, i)))
    yield essential_majority(W, i, above(y, med(W, y, i)))
    yield from (balance()(W, x, i), balance()(W, y, i))
    heard = where(lambda j: essential(W, i, j))
    yield meeting("low", "inside", False)(i, y, ~below(x, med(W, x, i)) & heard)
    yield meeting("high", "inside", False)(i, x, ~above(y, med(W, y, i)) & heard)


@fact("med-keeps-order-within", title="Med keeps the order of those that it hears")
def med_keeps_order_within(
    W: Weights, x: Opinions, y: Opinions, c: Real, i: Node, A: Nodes
) -> Statement:
    """If $x ≤ y + c$ on a set that holds $i$ and the ends of its essential links, then
    $Med_i(x) ≤ Med_i(y) + c$.
    """
    return given(hears=A.has(i) & hears_only(W, i, A), ordered=at_most(x, y + c, among=A)).then(
        med(W, x, i) <= med(W, y, i) + c
    )


@fact("med-essential", title="Med depends only on essential links")
def med_essential(W: Weights, x: Opinions, y: Opinions, i: Node) -> Statement:
    """Call the link from $i$ to $j$ essential if some set without $i$ weighs more than $1/2$ in
    row $i$, and at most $1/2$ without $j$. Then $Med_i$ is fixed by $x_i$ and the opinions at the
    ends of essential links.
    """
    return given(
        same_own=x[i] == y[i],
        same_essential=forall(lambda j: implies(essential(W, i, j), x[j] == y[j])),
    ).then(med(W, x, i) == med(W, y, i))


@fact("med-essential.converse", title="Every essential link matters")
def med_essential_converse(W: Weights, i: Node, j: Node) -> Statement:
    """If the link from $i$ to $j$ is essential, then changing $x_j$ alone can change $Med_i$."""
    changes = lambda θ: med(W, indicator(θ), i) != med(W, indicator(θ - just(j)), i)
    return given(essential=essential(W, i, j)).then(exists_set(changes))


@fact("links-without-ties", title="Without ties, decisive means essential")
def links_without_ties(W: Weights, i: Node, j: Node) -> Statement:
    """If no set weighs exactly $1/2$ in any row, a link between two different nodes is decisive
    exactly when it is essential.
    """
    return given(no_ties=no_ties(W), different=i != j).then(
        iff(decisive(W, i, j), essential(W, i, j))
    )


@links_without_ties.proof
def _(W: Weights, i: Node, j: Node) -> Outline:
    """If a set that makes the link decisive holds i, then its complement, with j, does not."""
    yield ~some(decisive(W, i, j)) | just(j)
    yield some(essential(W, i, j)) - just(j)


def two_groups(W: Weights, link: Link, A: Nodes, B: Nodes) -> Formula:
    """Two non-empty, disjoint sets that no link leaves."""
    groups = (non_empty(S) & closed(W, link, S) for S in (A, B))
    return all_of(*groups, A <= ~B)


def groups_criterion(W: Weights, link: Link) -> Formula:
    two = exists_set(lambda A: exists_set(lambda B: two_groups(W, link, A, B)))
    return iff(~has_reachable_node(W, link), two)


def groups_outline(W: Weights, link: Link) -> Outline:
    """Take a minimal closed set A, a node r of it, and a closed set B without r."""
    group = lambda S: non_empty(S) & closed(W, link, S)
    A, axiom = minimal(group)
    B = some(~forall_sets(lambda S: implies(group(S), S.has(some(non_empty(A))))))
    yield from (axiom, EVERYONE, A, B, A & B)


@fact("two-decisive-groups", title="No root of the decisive links means two closed groups")
def two_decisive_groups(W: Weights) -> Formula:
    """No node is globally reachable by decisive links exactly when there are two disjoint groups
    that no decisive link leaves.
    """
    return groups_criterion(W, decisive)


@two_decisive_groups.proof
def _(W: Weights) -> Outline:
    return groups_outline(W, decisive)


@fact("two-essential-groups", title="No root of the essential links means two closed groups")
def two_essential_groups(W: Weights) -> Formula:
    """No node is globally reachable by essential links exactly when there are two disjoint groups
    that no essential link leaves.
    """
    return groups_criterion(W, essential)


@two_essential_groups.proof
def _(W: Weights) -> Outline:
    return groups_outline(W, essential)
