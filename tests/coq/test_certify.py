"""The command, on audits as earlier releases stored them."""

import json
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from ctwm_verify import certify
from ctwm_verify.audit import certify as exporting
from ctwm_verify.audit import store
from ctwm_verify.coq import build
from ctwm_verify.coq.errors import Rejected, Unfinished
from ctwm_verify.coq.project import Part, Project
from ctwm_verify.logic.statement import Statement
from ctwm_verify.logic.terms import make
from ctwm_verify.runtime.crew import Finished

STORED = Path(__file__).parents[1] / "audit"


def unpacked(number, folder):
    with zipfile.ZipFile(STORED / f"format-{number}.zip") as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture
def audit(tmp_path, monkeypatch):
    """Lemmas 2, 3 and 19. The proofs are written in this process, and no report is rendered."""

    def run_tasks(function, tasks, **options):
        yield from (Finished(k, function(task)) for k, task in enumerate(tasks))

    monkeypatch.setattr(exporting, "run_tasks", run_tasks)
    monkeypatch.setattr("ctwm_verify.api.folders.render", lambda document, warn: {})
    return unpacked(2, tmp_path / "audit")


def forge(folder, name, change):
    """Edit a stored file, and renew the digests."""
    content = json.loads((folder / name).read_text())
    change(content)
    (folder / name).write_text(text := json.dumps(content))
    document = store.read_report(folder)
    if name != store.RECORD:
        document["files"][name] = store.digest(text)
    (folder / store.RECORD).write_text(store.record_text(store.sealed(document)))


def entries(folder):
    return {(c["id"], c["reading"]): c for c in store.read_report(folder)["claims"]}


def reasons(items):
    return {(each["id"], each["reading"]): each["why"] for each in items}


def test_the_first_release_s_audit_is_certified(tmp_path, cli, in_coq):
    folder = unpacked(1, tmp_path)
    assert entries(folder)["proposition-10", "stated"]["verdict"] == "conditional"
    result = cli("certify", folder, "--json", "--jobs", 2, "--time-limit", 3600)
    assert (result.status, result.json["ok"]) == (0, True)
    assert set(result.json["axioms"]) <= build.AXIOMS
    assert {each["id"] for each in result.json["skipped"]} == {"lemma-3", "taylor-model"}
    checked = {(c["id"], c["reading"]): c["checked"] for c in result.json["certified"]}
    assert len(checked) == 8
    for reading, kind in checked.items():
        entry = entries(folder)[reading]
        assert entry["verdict"] == {"proof": "proved", "refutation": "refuted"}[kind]
        assert entry["evidence"]["coq"]["checked"] == kind
    assert "Coq has checked" in (folder / "report.md").read_text()


def test_the_project_builds_with_coq_alone_and_only_as_it_is(audit, in_coq):
    def only_a_proof(document):
        del document["claims"][1:]

    forge(audit, store.RECORD, only_a_proof)
    assert certify(audit, build=False).ok
    make_it = lambda: subprocess.run(
        ["make", "-C", audit / "coq"], capture_output=True, text=True, timeout=3600
    )
    done = make_it()
    assert done.returncode == 0 and "Classical_Prop.classic" in done.stdout
    statements = audit / "coq" / "Statements.v"
    honest = statements.read_text()
    for old, new in (
        ("x j < m) <= 1 / 2", "x j < m) < 1 / 2"),
        ("C i -> 1 / 2 <=", "C i -> 1 / 3 <="),
    ):
        assert old in honest  # one of the model's definitions, and one of the claim's notions
        statements.write_text(honest.replace(old, new))
        assert make_it().returncode != 0


def test_without_coq_the_project_is_written_and_the_audit_is_untouched(audit, cli, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    before = (audit / store.RECORD).read_bytes()
    result = cli("certify", audit)
    assert result.status == 3 and "apt install coq" in result.out
    assert (audit / store.RECORD).read_bytes() == before
    assert {"_CoqProject", "Makefile", "Theorems.v"} < {p.name for p in (audit / "coq").iterdir()}
    code = re.sub(r"\(\*.*?\*\)", "", (audit / "coq" / "Statements.v").read_text(), flags=re.S)
    assert "Definition med " in code and "Definition lemma_2_1 " in code
    assert not re.search(r"\b(Proof|Qed|Theorem|Lemma|Ltac)\b", code)
    assert cli("certify", audit, "--no-build").status == 0


def test_a_changed_witness_is_rejected_by_coq(audit, cli, in_coq):
    def harmless(document):
        witness = document["claims"][1]["evidence"]["witness"]
        witness["values"] = {name: [] for name in witness["values"]}

    forge(audit, store.RECORD, harmless)
    result = cli("certify", audit, "--json", "--time-limit", 3600)
    assert (result.status, result.json["ok"]) == (1, False)
    assert len(result.json["certified"]) == len(entries(audit)) - 1  # all but the changed one
    assert reasons(result.json["rejected"])["lemma-2.1", "literal"].startswith("Coq says")
    assert entries(audit)["lemma-2.1", "literal"]["verdict"] == "undecided"


def drop_a_hypothesis(statement):
    statement["hypotheses"].popitem()


def test_a_changed_statement_is_rejected(audit):
    why = lambda: reasons(certify(audit, build=False).rejected)["lemma-2.2", "stated"]
    statement, proof = (
        "evidence/lemma-2.2.stated/statement.json",
        "evidence/proofs/lemma-2.2.stated.json",
    )
    with (audit / statement).open("a") as file:
        file.write(" ")
    assert why() == f"{statement} was edited"
    forge(audit, statement, drop_a_hypothesis)
    assert why() == "its proof is of another statement"
    forge(audit, proof, lambda stored: drop_a_hypothesis(stored["statement"]))
    assert "do not contradict" in why()


def test_a_proof_that_cites_itself_is_rejected(audit):
    def circular(stored):
        rows = {row[1][1]: k for k, row in enumerate(stored["terms"]) if row[0] == "variable"}
        own = [rows[name] for name in stored["statement"]["parameters"]]
        stored["steps"] = [["lemma", own, [], "lemma-2.2.stated"]]

    forge(audit, "evidence/proofs/lemma-2.2.stated.json", circular)
    assert "cites itself" in reasons(certify(audit, build=False).rejected)["lemma-2.2", "stated"]


def test_damage_is_named_and_stops_no_other_claim(audit):
    (audit / "evidence/proofs/lemma-2.2.stated.json").write_text("{")
    result = certify(audit, build=False)
    assert [*reasons(result.rejected)] == [("lemma-2.2", "stated")]
    assert "Theorem lemma_2_1 " in (audit / "coq" / "Theorems.v").read_text()


def test_an_edited_record_is_not_sealed_again(audit, cli):
    record = audit / store.RECORD
    record.write_text(edited := record.read_text().replace('"tested"', '"proved"'))
    result = cli("certify", audit)
    assert result.status == 1 and "REJECTED lemma-3 (repaired)" in result.out
    assert record.read_text() == edited and not (audit / "coq").exists()


def test_a_users_changes_to_the_project_are_kept(audit):
    certify(audit, build=False)
    (audit / "coq" / "Statements.v").write_text("(* my notes *)")
    certify(audit, build=False)
    assert (audit / "kept-1" / "coq" / "Statements.v").read_text() == "(* my notes *)"


def test_a_part_that_never_ends_is_unfinished_and_stops_no_other(in_coq):
    project = Project()
    proofs = {"slow": "Timeout 1 do 1000000000 idtac.", "wrong": "exact I.", "fine": "now intro."}
    for title, proof in proofs.items():
        name = project.state(title, Statement({}, make("and")))
        text = (
            f"From CTWM Require Statements.\nTheorem proved : Statements.{name}.\nProof.\n{proof}"
        )
        project.prove(name, Part(title, f"{text}\nQed."))
    faults = {name: type(fault) for name, fault in in_coq(project).items()}
    assert faults == {"slow": Unfinished, "wrong": Rejected}


def test_a_coq_that_hangs_is_stopped(audit, tmp_path, monkeypatch, cli):
    (fake := tmp_path / "coqc").write_text("#!/bin/sh\n[ $# = 1 ] && echo 0 || exec sleep 3600\n")
    fake.chmod(0o755)
    monkeypatch.setattr(shutil, "which", lambda name: str(fake))
    result = cli("certify", audit, "--json", "--time-limit", 0.1)
    assert (result.status, result.json["certified"], result.json["rejected"]) == (3, [], [])
    assert "Coq took over 0.1 s" in result.json["unfinished"][0]["why"]
    assert entries(audit)["lemma-2.1", "stated"]["verdict"] == "proved"
