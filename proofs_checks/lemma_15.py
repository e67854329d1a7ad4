"""Lemma 15: a state that is not an equilibrium is pushed up or down somewhere."""

from ctwm_verify.claims import *
from ctwm_verify.theory import pushed_down, pushed_up
from proofs_checks.theorem_09 import in_x_eq


@claim(
    "lemma-15",
    title="Lemma 15",
    where="Appendix D",
    cites=["theorem-9.equilibria", "lemma-2.1", "lemma-2.2"],
)
def two_classes(W: Weights, x: Opinions) -> Statement:
    """A state outside $X_(eq)$ is in one of two classes. Upward: the single lowest member of some
    cohesive set gives the other members more than $1/2$. Downward: in some maximal cohesive set,
    no highest member belongs to a cohesive set made of highest members and outsiders.
    """
    return given(not_equilibrium=~in_x_eq(W, x)).then(
        exists_set(lambda C: pushed_up(W, x, C)) | exists_set(lambda M: pushed_down(W, x, M))
    )


@claim("lemma-15.step", title="Lemma 15's proof", where="Appendix D", kind="step")
def core_is_cohesive(W: Weights, x: Opinions, k: Node) -> Formula:
    """The union $S$ of the cohesive subsets of a level set is cohesive. It may be empty, which
    Definition 3 allows.
    """
    fits = lambda S: (at_or_above(x, x[k]) >= S) & forall(lambda i: mass(W, i, S) >= HALF, among=S)
    return exists_set(lambda S: fits(S) & forall_sets(lambda T: implies(fits(T), T <= S)))


@core_is_cohesive.literal
def core_has_a_member(W: Weights, x: Opinions, k: Node) -> Statement:
    """The first level set that is not maximal cohesive has a cohesive subset $S$, if the empty set
    does not count as cohesive. Theorem 12(1) and Proposition 14 need that convention.
    """
    level = lambda j: at_or_above(x, x[j])
    return given(
        fails=~maximal_cohesive(W, level(k)),
        first=forall(lambda j: maximal_cohesive(W, level(j)), among=above(x, x[k])),
    ).then(holds_cohesive_set(W, level(k)))


@core_is_cohesive.repaired
def empty_core(W: Weights, x: Opinions, k: Node) -> Statement:
    """If the empty set does not count as cohesive, one more case completes the proof. If a level
    set has no cohesive subset, the state is in the downward class with $M = V$.
    """
    return given(no_subset=~holds_cohesive_set(W, at_or_above(x, x[k]))).then(
        pushed_down(W, x, EVERYONE)
    )
