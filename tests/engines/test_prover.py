import re
from pathlib import Path

import pytest

import ctwm_verify
from ctwm_verify import InputError, theory
from ctwm_verify import claims as v
from ctwm_verify.audit.loading import load
from ctwm_verify.audit.proofs import summary
from ctwm_verify.claims import Node, Nodes, Opinions, Weights
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.engines.smt import ask_cvc5
from ctwm_verify.kernel import RULES
from ctwm_verify.kernel.kinds import CLOCK
from ctwm_verify.kernel.proof import Proof, Step, certify, formula_of
from ctwm_verify.logic.terms import NODE, REAL, VECTOR, number, variable
from ctwm_verify.theory import LIBRARY
from ctwm_verify.theory.stored import recall

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def proof():
    return Prover((), recall).prove(load().find("theorem-8").lemma)


def test_only_the_kernel_makes_a_proof(proof):
    with pytest.raises(TypeError, match="only `certify`"):
        Proof(proof.statement, (), "", {}, object())
    sources = Path(ctwm_verify.__file__).parent.rglob("*.py")
    makers = [p.name for p in sources if re.search(r"\bProof\(|_SEAL", p.read_text("utf-8"))]
    assert makers == ["proof.py"]


def test_another_solver_confirms_the_steps_and_needs_them(proof):
    assert certify(proof.statement, proof.steps, proof.lemmas, ask_cvc5) is not None
    fewer = [step for step in proof.steps if step.rule != "lemma"]
    assert certify(proof.statement, fewer, proof.lemmas, ask_cvc5) is None


def test_an_unknown_answer_is_no_proof(proof):
    assert certify(proof.statement, proof.steps, proof.lemmas, lambda _: "unknown") is None


def test_lemmas_cannot_prove_each_other():
    def never_moves(W: Weights, x: Opinions, i: Node):
        return v.med(W, x, i) == x[i]

    first, second = (v.claim(id)(never_moves) for id in ("first", "second"))
    first.proof(lambda: [second()])
    second.proof(lambda: [first()])
    with pytest.raises(InputError, match=r"cycle: first\.stated → second\.stated → first\.stated"):
        Prover().prove(first.lemma)


def test_an_unproved_lemma_is_of_no_use():
    def never_moves(W: Weights, x: Opinions, i: Node):
        return v.med(W, x, i) == x[i]

    false, user = v.lemma(never_moves), v.claim("user")(never_moves)
    user.proof(lambda: [false()])
    assert Prover().prove(user.lemma) is None


def test_it_guesses_the_sets_that_simple_proofs_need():
    def top(W: Weights, x: Opinions):
        return v.given(rests=v.equilibrium(W, x), whole=v.has_no_split(W)).then(v.consensus(x))

    def support(W: Weights, i: Node):
        listens = v.exists(lambda j: (j != i) & v.linked(W, i, j))
        return v.given(no_loops=v.no_self_loops(W)).then(listens)

    assert all(Prover((), recall).prove(v.lemma(statement)) for statement in (top, support))


@pytest.fixture(scope="module")
def corpus():
    files = (ROOT / "benchmarks" / "claims" / name for name in ("tuning.py", "held_out.py"))
    return {claim.id: claim.lemma for file in files for claim in load(file).claims}


@pytest.fixture(scope="module")
def prover():
    return Prover(LIBRARY, recall)


@pytest.mark.parametrize(
    "id",
    [
        *("minimal-cohesive", "twin-joins", "two-steps-narrow", "one-fixed-point", "semigroup"),
        *("spread-shrinks", "mutual-sum", "no-overshoot", "speed-limit", "dictator-wins"),
        *("all-pinned-arrive", "steps-shorten", "reachable-transitive", "light-links-need-many"),
        *("inner-weights-grow", "no-split-iff"),
    ],
)
def test_a_claim_of_each_kind_is_proved_with_no_hint(id, corpus, prover):
    assert not corpus[id].hints
    assert prover.prove(corpus[id]) is not None


def test_a_proof_names_the_fact_that_it_found_in_the_library(corpus, prover):
    proof = prover.prove(corpus["dictator-wins"])
    assert "flow-converges" in summary("dictator-wins.stated", proof)["uses"]


def test_a_claim_uses_only_those_before_it():
    """Without the theory, this needs the claim that a trajectory ends at rest."""

    def rests(W: Weights, x: Opinions):
        return v.equilibrium(W, v.trajectory(W, x).limit)

    def follows(W: Weights, x: Opinions, i: Node, j: Node):
        end = v.trajectory(W, x).limit
        return v.given(heavy=W[i, j] > v.HALF).then(end[i] == end[j])

    first, second = v.lemma(rests), v.lemma(follows)
    first.proof(lambda: [theory.flow_converges()])
    assert "rests" in Prover([first, second], recall).prove(second).lemmas
    assert Prover([second, first], recall).attempt(second.statement, second, quick=True) is None


def test_a_variant_does_not_borrow_the_proof_of_the_original():
    def idle(W: Weights, x: Opinions, S: Nodes):
        return v.given(idle=v.non_empty(S)).then(v.equilibrium(W, v.trajectory(W, x).limit))

    lemma = v.lemma(idle)
    prover = Prover([*LIBRARY, lemma], recall)
    assert prover.prove(lemma) is not None
    assert "idle" not in prover.attempt(lemma.statement.without("idle"), lemma).lemmas


def test_a_false_claim_in_the_library_is_not_trusted():
    def all_rest(W: Weights, x: Opinions, i: Node):
        return v.med(W, x, i) == x[i]

    first, second = (v.claim(id)(all_rest).lemma for id in ("first", "second"))
    assert Prover([first, second]).prove(second) is None


def test_a_stored_proof_is_checked_before_it_is_believed():
    fact = theory.med_monotone.lemma
    emptied = lambda key: recall(key) and {**recall(key), "steps": []}
    assert Prover(LIBRARY, emptied).prove(fact).steps  # it has been found again


def test_a_failure_says_what_is_open_and_why_a_citation_did_not_help(prover):
    def rises(W: Weights, x: Opinions, y: Opinions):
        return (v.medians(W, x) <= v.largest(x)) & (v.medians(W, x) <= v.medians(W, y))

    lemma = v.lemma(rises)

    @lemma.proof
    def _(W: Weights, x: Opinions, y: Opinions):
        yield theory.med_monotone(W, x, y)

    assert prover.prove(lemma) is None
    first, *_, last = prover.left_open(lemma.statement, lemma)
    assert "Med(y)" in first and "max" not in first
    assert "med-monotone" in last and "hypothesis ordered" in last


@pytest.mark.parametrize(
    ("rule", "arguments"),
    [
        ("summation", [number(1)]),
        ("numbering", [number(2), number(2)]),
        ("decay", [number(1), number(1), variable(REAL, "rate")]),
        ("med-definition", [variable(NODE, "i"), variable(VECTOR, "x")]),
        (
            "short-time",
            [abs(v.trajectory(Weights(), v.indicator(v.EVERYONE))(v.Time(CLOCK))).term, number(0)],
        ),
    ],
)
def test_a_rule_refuses_what_it_would_be_false_of(rule, arguments):
    with pytest.raises(TypeError):
        formula_of(Step(rule, tuple(arguments)), {})


def test_the_manual_lists_every_rule():
    page = (ROOT / "docs" / "prover.md").read_text("utf-8")
    assert [name for name in RULES if f"`{name}`" not in page] == []
