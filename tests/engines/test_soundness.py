"""The prover and the bounded search, against exact evaluation."""

from collections import Counter
from fractions import Fraction
from itertools import islice
from pathlib import Path
from random import Random

import pytest

from ctwm_verify import claims as v
from ctwm_verify.audit.loading import load
from ctwm_verify.engines import mutation
from ctwm_verify.engines.bounded.encoding import Encoding, Style
from ctwm_verify.engines.bounded.search import search_size
from ctwm_verify.engines.generators import draw_case
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.engines.sampling import sample
from ctwm_verify.engines.smt import ask_z3
from ctwm_verify.engines.trajectories.falsify import falsify
from ctwm_verify.kernel import RULES
from ctwm_verify.kernel.induction import updated
from ctwm_verify.kernel.proof import Step, formula_of
from ctwm_verify.logic.exact import surely_refutes
from ctwm_verify.logic.terms import plain
from ctwm_verify.theory import LIBRARY
from ctwm_verify.theory.stored import recall

over_nodes = lambda b: v.forall(b.binding(b.nodes, lambda: b.formula(2)))
over_sets = lambda b: v.forall_sets(b.binding(b.sets, lambda: b.formula(2)))
share = lambda b: b.random.choice([b.c, b.c / 3, v.mass(b.W, b.node(), b.set(0))])
total = lambda b: b.random.choice([v.size(b.set(1)), v.mass(b.W, b.node(), b.set(1))])
ARGUMENTS = {
    "instance": lambda b: b.random.choice([(over_nodes(b), b.node()), (over_sets(b), b.set(1))]),
    "witness": lambda b: [b.random.choice([over_nodes, over_sets])(b)],
    "summation": lambda b: [total(b) - total(b) / 2 + v.blend(b.c, total(b), 0)],
    "counting": lambda b: [b.set(2), b.node()],
    "numbering": lambda b: [v.Real.of(k) for k in sorted(b.random.sample(range(1, 6), 2))],
    "blend-sum": lambda b: [share(b), b.c, b.number(1), v.Real.of(-2), b.number(1), b.number(0)],
    "blend-share": lambda b: [share(b), b.number(0), b.number(1), b.number(1)],
    "whole-numbers": lambda b: [b.random.choice([b.c, total(b)]), total(b)],
    "update": lambda b: [b.vector(0), b.vector(0), b.node(), b.vector(1)],
    "update-induction": lambda b: [
        v.forall_opinions(b.binding(b.vectors, lambda: b.formula(1))),
        *b.vectors[:1],
        updated(b.W, b.vectors[0], b.node()),
    ],
    "orbit-step": lambda b: [
        b.vector(1),
        v.orbit(b.vector(0), b.binding(b.vectors, lambda: b.vector(1))).map,
        v.Real.of(before := Fraction(b.random.randint(-2, 4), 2)),
        v.Real.of(before + b.random.choice([1, 1, 0])),
    ],
    "regions": lambda b: [b.node(), *(b.set(2) for _ in range(b.random.randint(1, 3)))],
    "support": lambda b: [b.node(), b.set(2)],
    "med-definition": lambda b: [b.vector(2), b.node()],
    "largest-opinion": lambda b: [b.vector(2), b.set(2)],
    "minimal-set": lambda b: [over_sets(b)],
    "blend-range": lambda b: [share(b), b.number(1), b.number(1)],
    "blend-slope": lambda b: [share(b), b.number(1), b.number(1), b.number(1)],
}


CLAIMS = Path(__file__).parents[2] / "benchmarks" / "claims"


@pytest.fixture(scope="module")
def prover():
    return Prover(LIBRARY, recall)


def random_refutation(statement, seed, count, most):
    random = Random(seed)
    cases = (draw_case(random.choice, statement, most) for _ in range(count))
    return next((case for case in cases if surely_refutes(case, statement)), None)


@pytest.mark.parametrize("name", ARGUMENTS)
def test_every_axiom_is_true_in_exact_arithmetic(name, random_statement):
    terms = lambda b: tuple(plain(symbol.term) for symbol in ARGUMENTS[name](b))
    instance = lambda b: v.Formula(formula_of(Step(name, terms(b)), {}))
    for seed in range(25):
        assert random_refutation(random_statement(seed, instance), seed, 20, 4) is None


def test_the_engines_agree_on_generated_statements(random_statement, prover):
    say = lambda b: v.given(first=b.formula(2), second=b.formula(1)).then(b.formula(2))
    seen = Counter()
    for seed in range(120):
        statement = random_statement(seed, say)
        outcomes = [search_size(statement, n) for n in (1, 2, 3)]  # each witness is replayed
        for outcome in outcomes:
            direct = ask_z3(Encoding(statement, outcome.n, Style.DIRECT).text)
            assert direct == ("unsat" if outcome.ruled_out else "sat"), seed
        if case := random_refutation(statement, seed, 40, 3):
            assert not outcomes[len(case) - 1].ruled_out, seed
        proved = prover.attempt(statement, Lemma("generated", statement), quick=True) is not None
        seen[proved, any(outcome.witness for outcome in outcomes)] += 1
        assert not seen[True, True], seed
    assert seen[True, False] >= 10 and seen[False, True] >= 10


def test_nothing_false_in_the_wider_vocabulary_is_proved(wider_statement, prover):
    say = lambda b: v.given(first=b.formula(2), second=b.formula(1)).then(b.formula(1))
    seen = Counter()
    for seed in range(60):
        statement = wider_statement(seed, say)
        proved = prover.attempt(statement, Lemma("generated", statement), quick=True) is not None
        seen[proved, random_refutation(statement, seed, 30, 3) is not None] += 1
        assert not seen[True, True], seed
    assert seen[True, False] >= 3 and seen[False, True] >= 10


def test_no_false_mutant_of_a_finite_claim_is_proved(prover):
    paper, total = load(), Counter()
    for id in ("lemma-2.1", "lemma-2.2", "theorem-8", "theorem-9.equilibria", "med-balance"):
        total.update(mutation.tally(paper.find(id).lemma, prover, 60, seed=1))
    for id in ("med-monotone", "med-clamp", "proposition-14.equilibria", "links-without-ties"):
        total.update(mutation.tally(paper.find(id).lemma, prover, 25, seed=1))
    assert total["both"] == 0
    assert total.total() >= 200 and total["refuted"] >= 100 and total["proved"] >= 10


def test_the_mutants_would_expose_an_unsound_axiom(monkeypatch):
    from ctwm_verify.kernel import proof as kernel

    def ignores_the_share(γ: v.Real, a: v.Real, b: v.Real) -> v.Formula:
        return v.blend(γ, a, b) == b

    def stays_below(W: v.Weights, g: v.Strengths, i: v.Node, a: v.Real, b: v.Real):
        return v.given(lower=a <= b).then(v.blend(g[i], a, b) <= b)

    assert mutation.tally(v.lemma(stays_below), Prover(), 20, seed=1)["both"] == 0
    monkeypatch.setitem(RULES, "blend-range", ignores_the_share)
    monkeypatch.setattr(kernel, "_instance_of", kernel._instance_of.__wrapped__)
    assert mutation.tally(v.lemma(stays_below), Prover(), 20, seed=1)["both"] > 0


def is_false(statement):
    if statement.is_finite:
        return sample(statement, 60, seed=0).witness is not None
    return falsify(statement, 40, seed=0, most_nodes=4).certificate is not None


@pytest.mark.parametrize(
    "id",
    [
        *("proposition-10", "flow-monotone", "theorem-9.stability", "prejudice-flow-hull"),
        *("no-faster-than-one", "inertia-keeps-order", "updates-keep-range"),
        *("light-links-need-many", "inner-weights-grow", "square-example"),
    ],
)
def test_no_false_mutant_of_a_claim_about_time_or_in_the_wider_words_is_proved(id, prover):
    claims = (
        claim
        for source in (CLAIMS / "tuning.py", CLAIMS / "held_out.py", None)
        for claim in load(source).claims
    )
    lemma = next(claim.lemma for claim in claims if claim.id == id)
    mutants = [mutant for _, mutant in mutation.mutants(lemma.statement)]
    Random(0).shuffle(mutants)
    false = list(islice(filter(is_false, mutants), 2))
    assert len(false) == 2
    assert not any(prover.attempt(mutant, lemma, quick=True) for mutant in false)
