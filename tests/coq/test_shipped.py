"""The shipped theorems hold, and no claim that says something else can borrow one."""

import pytest

from ctwm_verify.audit.checks import checked
from ctwm_verify.audit.loading import load
from ctwm_verify.audit.verdicts import verdict_of
from ctwm_verify.claims import (
    Opinions,
    Real,
    Settings,
    Strengths,
    Weights,
    converges_to,
    trajectory,
)
from ctwm_verify.claims.checks import Shipped, equal
from ctwm_verify.coq import shipped
from ctwm_verify.coq.errors import Rejected
from ctwm_verify.coq.project import Part, Project
from ctwm_verify.logic.statement import statement_of

CATALOGUE = shipped.catalogue()
CERTIFIED = {"coq": {"checked": "proof"}}


def evidence_of(theorem, wording):
    findings = lambda: [Shipped(theorem), equal("a check", 1, 1)]
    return checked([findings], Settings(), wording).record


def add(project, title, statement, proof):
    name = project.state(title, proof.statement if statement is None else statement)
    text = "From CTWM Require Statements.\n" + proof.source(f"Statements.{name}")
    project.prove(name, Part(title, text, theorem="settled"), proof.refutes)


def test_coq_accepts_each_theorem_for_its_own_claim_and_not_for_another_formula(in_coq):
    def any_network(W: Weights, x: Opinions, γ: Strengths, u: Real):
        return converges_to(trajectory(W, x, γ, u, rule="average"), u)

    project, claims = Project(), {claim.text: claim for claim in load(None).claims}
    for title, proof in CATALOGUE.items():
        add(project, title, claims[proof.wording].statement, proof)
    add(project, "borrowed", statement_of(any_network), CATALOGUE["taylor_model"])
    faults = in_coq(project)
    assert len(project.theorems) == 17
    assert {name: type(fault) for name, fault in faults.items()} == {"borrowed": Rejected}


def test_a_claim_is_proved_only_once_coq_has_run():
    evidence = evidence_of("lemma_6", CATALOGUE["lemma_6"].wording)
    assert (verdict_of(evidence), verdict_of(evidence | CERTIFIED)) == ("tested", "proved")


@pytest.mark.parametrize("theorem", ["lemma_6", "no_such_theorem"])
def test_other_words_cannot_name_a_theorem(theorem):
    evidence = evidence_of(theorem, "Every trajectory ends in consensus.")
    assert "shipped" not in evidence and verdict_of(evidence | CERTIFIED) == "undecided"


def test_an_edited_report_cannot_either():
    def entry(theorem, wording_of):
        evidence = {"shipped": {"theorem": theorem, "refutes": False}}
        return {"id": "lemma-6", "text": CATALOGUE[wording_of].wording, "evidence": evidence}

    assert shipped.shipped_proof(entry("lemma_6", "lemma_6")) == CATALOGUE["lemma_6"]
    with pytest.raises(Rejected, match="says something else"):
        shipped.shipped_proof(entry("lemma_3_repaired", "lemma_3"))
    with pytest.raises(Rejected, match="shows the opposite"):
        shipped.shipped_proof(entry("lemma_3", "lemma_3"))
