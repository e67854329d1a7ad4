"""Tampering with a stored audit. Digests are renewed, so the evidence itself must give it away."""

import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from ctwm_verify.audit.store import digest, sealed
from ctwm_verify.audit.wording import judged
from ctwm_verify.cli.main import main


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("audit")
    assert main(["audit", "lemma-2", "lemma-3", "--out", str(folder)]) == 0
    return folder


class Stored:
    def __init__(self, folder):
        self.folder = folder
        self.document = json.loads((folder / "report.json").read_bytes())
        self.claims = {f"{c['id']}.{c['reading']}": c for c in self.document["claims"]}

    def edit(self, name, change):
        path = self.folder / "evidence" / name
        text = change(before := path.read_text("utf-8"))
        assert text != before
        path.write_bytes(text.encode())
        self.document["files"][f"evidence/{name}"] = digest(text)

    def reissue(self, key):
        self.claims[key].pop("witness", None)
        self.claims[key].update(judged(self.claims[key]["evidence"]))

    def save(self):
        (self.folder / "report.json").write_text(json.dumps(sealed(self.document)))


@pytest.fixture
def stored(original, tmp_path):
    return Stored(shutil.copytree(original, tmp_path / "copy"))


def witness(stored):
    changed = stored.claims["lemma-2.1.literal"]["evidence"]["witness"]
    changed["values"]["A"] = changed["values"]["B"]
    stored.edit("lemma-2.1.literal/witness.json", lambda _: json.dumps(changed))
    stored.reissue("lemma-2.1.literal")


def verdict(stored):
    stored.claims["lemma-3.repaired"]["verdict"] = "proved"


def proof_query(stored):
    stored.edit("proofs/lemma-2.1.stated.smt2", lambda _: "(assert false)(check-sat)")


def bounded_query(stored):
    stored.edit("lemma-2.2.stated/nodes-3.smt2", lambda _: "(assert false)(check-sat)")


def proof_steps(stored):
    stored.edit("proofs/lemma-2.2.stated.json", lambda t: json.dumps(json.loads(t) | {"steps": []}))


def borrowed_proof(stored):
    evidence = stored.claims["lemma-2.2.stated"]["evidence"]
    evidence["proof"] = stored.claims["lemma-2.1.stated"]["evidence"]["proof"]
    stored.reissue("lemma-2.2.stated")


def borrowed_statement(stored):
    other = (stored.folder / "evidence/lemma-2.1.stated/statement.json").read_text("utf-8")
    stored.edit("lemma-2.1.literal/statement.json", lambda _: other)


def wider_bound(stored):
    search = stored.claims["lemma-2.2.stated"]["evidence"]["search"]
    search["ruled_out"].append(9)
    search["styles"].append("reduced")


def need(stored):
    stored.claims["lemma-2.2.stated"]["hypotheses"][0]["need"] = "not needed"


def counterexample(stored):
    evidence = stored.claims["lemma-3.repaired"]["evidence"]
    evidence["counterexample"] = stored.claims["lemma-3.stated"]["evidence"]["counterexample"]
    stored.reissue("lemma-3.repaired")


def nonsense(stored):
    stored.claims["lemma-2.1.stated"]["evidence"] = [1]


@pytest.mark.parametrize(
    ("tamper", "name", "why"),
    [
        (witness, "lemma-2.1 (literal)", "does not refute"),
        (verdict, "lemma-3 (repaired)", "which gives 'tested'"),
        (proof_query, "lemma-2.1 (stated)", "lemma-2.1.stated.smt2 is not the query"),
        (bounded_query, "lemma-2.2 (stated)", "nodes-3.smt2 is not this claim's query"),
        (proof_steps, "lemma-2.2 (stated)", "is not the query"),
        (borrowed_proof, "lemma-2.2 (stated)", "of another statement"),
        (borrowed_statement, "lemma-2.1 (literal)", "not this claim's statement"),
        (wider_bound, "lemma-2.2 (stated)", "nodes-9.smt2 is missing"),
        (need, "lemma-2.2 (stated)", "the hypothesis maximal"),
        (counterexample, "lemma-3 (repaired)", "not the one that the claim's checks confirm"),
        (nonsense, "lemma-2.1 (stated)", "malformed"),
    ],
)
def test_tampering_is_named(cli, stored, tamper, name, why):
    tamper(stored)
    stored.save()
    result = cli("recheck", stored.folder, "--json")
    assert (result.status, result.json["ok"]) == (1, False)
    assert {failure["name"] for failure in result.json["failed"]} == {name}
    assert any(why in failure["why"] for failure in result.json["failed"])


def test_a_missing_or_edited_file_is_named(cli, stored):
    names = [f"evidence/lemma-2.1.literal/{name}" for name in ("network.csv", "witness.py")]
    (stored.folder / names[0]).unlink()
    (stored.folder / names[1]).write_text("print('fine')")
    failed = cli("recheck", stored.folder, "--json").json["failed"]
    assert [failure["name"] for failure in failed] == names


def test_it_confirms_an_untouched_audit_without_z3(stored):
    stored.save()
    program = "import sys; sys.modules['z3'] = None; from ctwm_verify.cli.main import main; main()"
    command = [sys.executable, "-c", program, "recheck", stored.folder, "--json"]
    result = json.loads(subprocess.run(command, capture_output=True).stdout)
    assert result["ok"] and result["witnesses"] >= 3 and result["queries"] >= 10


def test_a_later_format_is_refused(cli, stored):
    stored.document["format"] = 99
    stored.save()
    result = cli("recheck", stored.folder)
    assert result.status == 2 and "format 99" in result.err


def test_an_audit_stored_in_format_1_still_opens(cli):
    with zipfile.ZipFile(Path(__file__).with_name("format-1.zip")) as archive:
        archive.extractall("old")
    assert cli("recheck", "old", "--json").json["failed"] == []
    assert cli("report", "old").status == 0
    assert "Lemma 2(1)" in Path("old/report.md").read_text("utf-8")
