"""Wrong variants of the model and of the paper's results. Every engine must catch each."""

from dataclasses import replace

import pytest

from ctwm_verify import claims as v
from ctwm_verify.claims import HALF, Fraction, Node, Nodes, Opinions, Real, Time, Weights
from ctwm_verify.engines.bounded.search import grow
from ctwm_verify.engines.prover.attempt import FULL
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.engines.sampling import sample
from ctwm_verify.engines.symbolic import identity, solves
from ctwm_verify.engines.trajectories.falsify import falsify
from ctwm_verify.logic.exact import refutes
from ctwm_verify.logic.statement import statement_of


def theorem_9(W, x, at_rest, is_camp):
    return v.iff(v.forall(at_rest), v.forall(lambda k: is_camp(W, v.at_or_above(x, x[k]))))


def lowest_median(W: Weights, x: Opinions):
    is_lowest = lambda i: (
        v.is_median(W, x, i, x[i]) & ~v.exists(lambda k: v.holds_median(W, x, i, k) & (x[k] < x[i]))
    )
    return theorem_9(W, x, is_lowest, v.maximal_cohesive)


def strict_cohesiveness(W: Weights, x: Opinions):
    strictly = lambda W, M: (
        v.maximal_cohesive(W, M) & v.forall(lambda i: v.mass(W, i, M) > HALF, among=M)
    )
    return theorem_9(W, x, lambda i: v.med(W, x, i) == x[i], strictly)


def merely_cohesive(W: Weights, x: Opinions):
    return theorem_9(W, x, lambda i: v.med(W, x, i) == x[i], v.cohesive)


def contraction(W: Weights, x: Opinions, y: Opinions, d: Real, i: Node):
    moved = abs(v.med(W, x, i) - v.med(W, y, i))
    return v.given(close=abs(x - y) <= d).then(moved <= Fraction(99, 100) * d)


def as_in_the_paper(W: Weights, x: Opinions):
    return theorem_9(W, x, lambda i: v.med(W, x, i) == x[i], v.maximal_cohesive)


PLANTED = [(lowest_median, 2), (strict_cohesiveness, 2), (merely_cohesive, 2), (contraction, 1)]


@pytest.mark.parametrize(("wrong", "nodes"), PLANTED)
def test_the_search_finds_the_smallest_witness_in_small_fractions(wrong, nodes):
    statement = statement_of(wrong)
    *smaller, last = grow(statement, 4)
    assert last.n == nodes and all(outcome.ruled_out for outcome in smaller)
    assert refutes(last.witness, statement)
    assert max(w.denominator for row in last.witness.W for w in row) <= 2


@pytest.mark.parametrize(("wrong", "nodes"), PLANTED)
def test_sampling_catches_it(wrong, nodes):
    statement = statement_of(wrong)
    witness = sample(statement, 300, seed=0).witness
    assert refutes(witness, statement) and len(witness) >= nodes


@pytest.mark.parametrize("wrong", [wrong for wrong, _ in PLANTED])
def test_the_prover_does_not_prove_it(wrong, monkeypatch):
    monkeypatch.setattr("ctwm_verify.engines.prover.search.FULL", replace(FULL, work=20_000))
    assert Prover().prove(Lemma("planted", statement_of(wrong))) is None


def test_the_true_statement_passes_the_same_checks():
    statement = statement_of(as_in_the_paper)
    assert [outcome.ruled_out for outcome in grow(statement, 4)] == [True] * 4
    assert sample(statement, 300, seed=0).witness is None


def test_trajectories_catch_a_contracting_flow():
    def contracts(W: Weights, x: Opinions, y: Opinions):
        apart = v.distance(v.trajectory(W, x)(1), v.trajectory(W, y)(1))
        return apart <= Fraction(99, 100) * v.distance(x, y)

    assert falsify(statement_of(contracts), 200, seed=0).certificate


def test_trajectories_catch_invariance_for_a_set_that_is_not_quite_cohesive():
    def invariant(W: Weights, x: Opinions, C: Nodes, t: Time):
        nearly = v.forall(lambda i: v.mass(W, i, C) >= Fraction(2, 5), among=C)
        return v.given(nearly=nearly).then(v.largest(v.trajectory(W, x)(t), C) <= v.largest(x, C))

    assert falsify(statement_of(invariant), 2000, seed=0).certificate


def test_sympy_catches_a_wrong_identity_and_a_wrong_solution():
    import sympy

    t = sympy.Symbol("t", positive=True)
    assert not identity("", sympy.exp(t) ** 2, sympy.exp(t**2)).passed
    assert not solves("", sympy.exp(-2 * t), lambda x: -x, t, 1).passed
    assert not solves("", sympy.exp(-t), lambda x: -x, t, 2).passed
    assert solves("", sympy.exp(-t), lambda x: -x, t, 1).passed
