import re
from pathlib import Path

import pytest

import ctwm_verify
from ctwm_verify import InputError
from ctwm_verify import claims as v
from ctwm_verify.audit.loading import load
from ctwm_verify.claims import Node, Opinions, Weights
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.engines.smt import ask_cvc5
from ctwm_verify.kernel.proof import Proof, certify


@pytest.fixture(scope="module")
def proof():
    return Prover().prove(load().find("theorem-8").lemma)


def test_only_the_kernel_makes_a_proof(proof):
    with pytest.raises(TypeError, match="only `certify`"):
        Proof(proof.statement, (), "", {}, object())
    sources = Path(ctwm_verify.__file__).parent.rglob("*.py")
    makers = [p.name for p in sources if re.search(r"\bProof\(|_SEAL", p.read_text("utf-8"))]
    assert makers == ["proof.py"]


def test_another_solver_confirms_the_steps_and_needs_them(proof):
    assert certify(proof.statement, proof.steps, proof.lemmas, ask_cvc5) is not None
    fewer = [step for step in proof.steps if step.rule != "regions"]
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

    assert all(Prover().prove(v.lemma(statement)) for statement in (top, support))
