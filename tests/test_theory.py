"""The library of facts about the model."""

import runpy
from pathlib import Path

from ctwm_verify import theory
from ctwm_verify.audit.loading import load
from ctwm_verify.engines.prover.search import Prover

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


def test_every_fact_is_proved():
    prover = Prover()
    assert [name for name, fact in theory.FACTS.items() if prover.prove(fact.lemma) is None] == []


def test_a_users_file_can_include_a_fact(tmp_path):
    file = tmp_path / "mine.py"
    imports = "from ctwm_verify import theory\nfrom ctwm_verify.claims import *\n"
    file.write_text(f"{imports}include(theory.med_clamp)\n")
    assert load(file).claims == (theory.med_clamp,)
