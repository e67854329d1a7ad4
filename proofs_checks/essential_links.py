"""Med depends on exactly the essential links. They are the decisive ones unless weights tie."""

from ctwm_verify.claims import (
    HALF,
    Formula,
    Node,
    Nodes,
    Opinions,
    Outline,
    Real,
    Statement,
    Weights,
    above,
    at_most,
    at_or_above,
    claim,
    decisive,
    essential,
    exists_set,
    forall,
    forall_sets,
    given,
    iff,
    implies,
    indicator,
    just,
    lemma,
    mass,
    med,
    minimal,
    no_ties,
    some,
    where,
)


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


@lemma
def order_within(W: Weights, x: Opinions, y: Opinions, c: Real, i: Node, A: Nodes) -> Statement:
    return given(hears=A.has(i) & hears_only(W, i, A), ordered=at_most(x, y + c, among=A)).then(
        med(W, x, i) <= med(W, y, i) + c
    )


@order_within.proof
def _(W: Weights, x: Opinions, y: Opinions, i: Node, A: Nodes) -> Outline:
    yield majority_survives(W, i, A, at_or_above(x, med(W, x, i)))
    yield majority_survives(W, i, A, ~above(y, med(W, y, i)))


@claim("med-essential", title="Med depends only on essential links", kind="addition")
def depends_only_on_essential(W: Weights, x: Opinions, y: Opinions, i: Node) -> Statement:
    """Call the link from $i$ to $j$ essential if some set without $i$ weighs more than $1/2$ in
    row $i$, and at most $1/2$ without $j$. Then $Med_i$ is fixed by $x_i$ and the opinions at the
    ends of essential links.
    """
    return given(
        same_own=x[i] == y[i],
        same_essential=forall(lambda j: implies(essential(W, i, j), x[j] == y[j])),
    ).then(med(W, x, i) == med(W, y, i))


@depends_only_on_essential.proof
def _(W: Weights, x: Opinions, y: Opinions, i: Node) -> Outline:
    agreed = where(lambda j: x[j] == y[j])
    yield order_within(W, x, y, 0, i, agreed)
    yield order_within(W, y, x, 0, i, agreed)


@claim("med-essential.converse", title="Every essential link matters", kind="addition")
def essential_links_matter(W: Weights, i: Node, j: Node) -> Statement:
    """If the link from $i$ to $j$ is essential, then changing $x_j$ alone can change $Med_i$."""
    changes = lambda θ: med(W, indicator(θ), i) != med(W, indicator(θ - just(j)), i)
    return given(essential=essential(W, i, j)).then(exists_set(changes))


@claim("links-without-ties", title="Without ties, decisive means essential", kind="addition")
def decisive_is_essential(W: Weights, i: Node, j: Node) -> Statement:
    """If no set weighs exactly $1/2$ in any row, a link between two different nodes is decisive
    exactly when it is essential.
    """
    return given(no_ties=no_ties(W), different=i != j).then(
        iff(decisive(W, i, j), essential(W, i, j))
    )


@decisive_is_essential.proof
def _(W: Weights, i: Node, j: Node) -> Outline:
    """If a set that makes the link decisive holds i, then its complement, with j, does not."""
    yield ~some(decisive(W, i, j)) | just(j)
    yield some(essential(W, i, j)) - just(j)
