"""The balance form of Med, proved from Definitions 1 and 2. Every later proof starts from it."""

from ctwm_verify.engines.prover.hints import leader
from ctwm_verify.engines.prover.lemmas import Outline, lemma
from ctwm_verify.logic.definitions import above, below
from ctwm_verify.logic.symbols import Formula, Node, Opinions, Real, Weights
from ctwm_verify.logic.vocabulary import all_of, exists, implies, mass, med
from ctwm_verify.model.numbers import HALF


def is_balanced(W: Weights, x: Opinions, i: Node, m: Real) -> Formula:
    """Neither side of m holds a strict majority, and the side where xᵢ lies holds under half."""
    under, over = mass(W, i, below(x, m)), mass(W, i, above(x, m))
    return all_of(
        under <= HALF,
        over <= HALF,
        implies(x[i] < m, under < HALF),
        implies(x[i] > m, over < HALF),
    )


@lemma
def med_is_balanced(W: Weights, x: Opinions, i: Node) -> Formula:
    m = med(W, x, i)
    return is_balanced(W, x, i, m) & exists(lambda j: x[j] == m)


med_is_balanced.from_definitions = True


@med_is_balanced.proof
def _(W: Weights, x: Opinions, i: Node) -> Outline:
    """If xᵢ's side weighed exactly 1/2, the next opinion on that side would be a nearer median."""
    m = med(W, x, i)
    yield leader(x, below(x, m))
    yield leader(-x, above(x, m))
