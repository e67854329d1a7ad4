"""The library of facts about the model."""

import runpy
from pathlib import Path

from ctwm_verify import theory
from ctwm_verify.audit.loading import load
from ctwm_verify.engines.prover.basics import common_lemmas
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.theory.stored import recall

DOCS = Path(__file__).parents[1] / "docs"


def test_the_manual_lists_every_fact():
    """If not, run `python docs/update.py`."""
    page = (DOCS / "theory.md").read_text("utf-8")
    assert page == runpy.run_path(str(DOCS / "update.py"))["theory_page"]()
    assert [name for name in theory.FACTS if f"`{name}(" not in page] == []


def test_a_fact_is_named_after_its_id_and_found_by_it():
    paper = load()
    for name, fact in theory.FACTS.items():
        assert name == fact.id.replace("-", "_").replace(".", "_")
        assert paper.find(fact.id) is fact


def test_the_kernel_accepts_the_stored_proof_of_every_fact(monkeypatch):
    """If not, run `python -m ctwm_verify.theory.stored`."""
    monkeypatch.setattr(Prover, "attempt", lambda *_: None)
    prover, lemmas = Prover(theory.LIBRARY, recall), (*common_lemmas(), *theory.LIBRARY)
    assert [lemma.key for lemma in lemmas if prover.prove(lemma) is None] == []
    assert set(theory.LIBRARY) == {fact.lemma for fact in theory.FACTS.values()}


def test_a_users_file_can_include_a_fact(tmp_path):
    file = tmp_path / "mine.py"
    imports = "from ctwm_verify import theory\nfrom ctwm_verify.claims import *\n"
    file.write_text(f"{imports}include(theory.med_clamp)\n")
    assert load(file).claims == (theory.med_clamp,)
