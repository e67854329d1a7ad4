"""Essential links: those that Med depends on."""

from ctwm_verify.claims import *
from ctwm_verify.logic.definitions import Link
from ctwm_verify.theory.declaring import fact


def hears_only(W: Weights, i: Node, A: Nodes) -> Formula:
    return forall(lambda j: ~essential(W, i, j), among=~A)


@lemma
def heavier(W: Weights, i: Node, S: Nodes, T: Nodes) -> Statement:
    return given(subset=S <= T).then(mass(W, i, S) <= mass(W, i, T))


@lemma
def minimal_majority(W: Weights, i: Node, A: Nodes, S: Nodes, θ: Nodes) -> Statement:
    majority = lambda T: (T <= S) & (mass(W, i, T) > HALF)
    return given(
        hears=hears_only(W, i, A),
        outside=~S.has(i),
        majority=majority(θ),
        minimal=forall_sets(lambda T: implies(majority(T) & (θ >= T), θ <= T)),
    ).then(θ <= A)


@minimal_majority.proof
def _(A: Nodes, θ: Nodes) -> Outline:
    yield θ - just(some(~(θ <= A)))


@lemma
def majority_survives(W: Weights, i: Node, A: Nodes, S: Nodes) -> Statement:
    """A strict majority without i is still one after its inessential members have left."""
    return given(hears=hears_only(W, i, A), majority=~S.has(i) & (mass(W, i, S) > HALF)).then(
        mass(W, i, S & A) > HALF
    )


@majority_survives.proof
def _(W: Weights, i: Node, A: Nodes, S: Nodes) -> Outline:
    """Every member of a minimal majority is essential."""
    θ, axiom = minimal(lambda T: (T <= S) & (mass(W, i, T) > HALF))
    yield heavier(W, i, θ, S & A)
    yield axiom
    yield minimal_majority(W, i, A, S, θ)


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


@med_keeps_order_within.proof
def _(W: Weights, x: Opinions, y: Opinions, i: Node, A: Nodes) -> Outline:
    yield majority_survives(W, i, A, at_or_above(x, med(W, x, i)))
    yield majority_survives(W, i, A, ~above(y, med(W, y, i)))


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


@med_essential.proof
def _(W: Weights, x: Opinions, y: Opinions, i: Node) -> Outline:
    agreed = where(lambda j: x[j] == y[j])
    yield med_keeps_order_within(W, x, y, 0, i, agreed)
    yield med_keeps_order_within(W, y, x, 0, i, agreed)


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

    @lemma
    def minimal_group_avoids(W: Weights, A: Nodes, B: Nodes, r: Node) -> Statement:
        return given(
            groups=group(A) & group(B),
            minimal=forall_sets(lambda S: implies(group(S) & (S <= A), A <= S)),
            missed=A.has(r) & ~B.has(r),
        ).then(A <= ~B)

    minimal_group_avoids.key += f"-{link.__name__}"

    @minimal_group_avoids.proof
    def _(A: Nodes, B: Nodes) -> Outline:
        yield A & B

    A, axiom = minimal(group)
    r = some(non_empty(A))
    B = some(~forall_sets(lambda S: implies(group(S), S.has(r))))
    yield from (axiom, EVERYONE, minimal_group_avoids(W, A, B, r))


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
