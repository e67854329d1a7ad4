"""Tampering with a stored audit. Digests are renewed, so the evidence itself must give it away."""

import json
import subprocess
import sys
import tarfile
import zipfile
from functools import cache
from pathlib import Path

import pytest

from ctwm_verify import InputError, recheck
from ctwm_verify.api.folders import add_evidence
from ctwm_verify.audit import recheck as rechecking
from ctwm_verify.audit.loading import load
from ctwm_verify.audit.store import digest, sealed
from ctwm_verify.audit.wording import judged


def unpacked(number, folder):
    """A small audit as each format stored it. docs/formats.md says how they are made."""
    with zipfile.ZipFile(Path(__file__).with_name(f"format-{number}.zip")) as archive:
        archive.extractall(folder)
    return Stored(folder)


@pytest.fixture(autouse=True)
def remembering(monkeypatch, ask=cache(rechecking.ask_cvc5), claims=cache(load)):  # noqa: B008
    """The same queries come up in test after test, and so does the paper."""
    monkeypatch.setattr(rechecking, "ask_cvc5", ask)
    monkeypatch.setattr(rechecking, "load", claims)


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
def stored(tmp_path):
    return unpacked(2, tmp_path / "audit")


def witness(stored):
    changed = stored.claims["lemma-2.1.literal"]["evidence"]["witness"]
    changed["values"]["A"] = changed["values"]["B"]
    stored.edit("lemma-2.1.literal/witness.json", lambda _: json.dumps(changed | {"format": 2}))
    stored.reissue("lemma-2.1.literal")


def verdict(stored):
    stored.claims["lemma-3.repaired"]["verdict"] = "proved"


def reach(stored):
    stored.claims["lemma-2.1.stated"]["reach"]["ruled_out"].append(5)


def false_bound(stored):
    evidence = stored.claims["lemma-2.1.literal"]["evidence"]
    del evidence["witness"]
    evidence["search"] |= {"ruled_out": [1, 2], "styles": ["levels"] * 2}
    (stored.folder / "evidence/lemma-2.1.literal/nodes-2.smt2").write_text("(assert false)")
    stored.reissue("lemma-2.1.literal")


def cycle(stored):
    steps = [["lemma", [], [], "lemma-2.2.stated"]]
    stored.edit(
        "proofs/lemma-2.2.stated.json", lambda t: json.dumps(json.loads(t) | {"steps": steps})
    )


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
        (reach, "lemma-2.1 (stated)", "its reach does not follow"),
        (false_bound, "lemma-2.1 (literal)", "n = 2 is not ruled out"),
        (cycle, "lemma-2.2 (stated)", "in a cycle"),
        (proof_steps, "lemma-2.2 (stated)", "do not prove its statement"),
        (borrowed_proof, "lemma-2.2 (stated)", "of another statement"),
        (borrowed_statement, "lemma-2.1 (literal)", "not this claim's statement"),
        (wider_bound, "lemma-2.2 (stated)", "nodes-9.smt2 is missing"),
        (need, "lemma-2.2 (stated)", "the hypothesis maximal"),
        (counterexample, "lemma-3 (repaired)", "not one that the claim's checks confirm"),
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
    names += ["evidence/lemma-2.2.stated/nodes-3.smt2", "evidence/proofs/lemma-2.1.stated.smt2"]
    (stored.folder / names[0]).unlink()
    for name in names[1:]:
        (stored.folder / name).write_text("(assert false)(check-sat)")
    failed = cli("recheck", stored.folder, "--json").json["failed"]
    assert [failure["name"] for failure in failed] == names


def test_it_confirms_an_untouched_audit_without_z3(stored):
    program = "import sys; sys.modules['z3'] = None; from ctwm_verify.cli.main import main; main()"
    command = [sys.executable, "-c", program, "recheck", stored.folder, "--json"]
    result = json.loads(subprocess.run(command, capture_output=True).stdout)
    assert result["ok"] and result["witnesses"] >= 3 and result["queries"] >= 10


def test_a_later_format_is_refused(cli, stored):
    stored.document["format"] = 99
    stored.save()
    result = cli("recheck", stored.folder)
    assert result.status == 2 and "format 99" in result.err


def test_a_time_out_is_not_a_rejection(cli, stored, monkeypatch):
    monkeypatch.setattr(rechecking, "ask_cvc5", lambda query, seconds: "unknown")
    result = cli("recheck", stored.folder, "--json")
    assert (result.status, result.json["ok"], result.json["failed"]) == (3, False, [])
    assert all("ran out of time" in each["why"] for each in result.json["undecided"])


def test_other_wording_and_encoding_are_changes_not_tampering(stored):
    claim = stored.claims["lemma-2.1.stated"]
    claim["scope"], claim["statement"]["conclusion"] = "Shown for all n.", "A ∪ B is cohesive, too"
    stored.edit("lemma-2.1.stated/nodes-2.smt2", lambda text: text.replace("w_", "weight_") + "\n")
    stored.save()
    result = recheck(stored.folder)
    told = [each["why"] for each in result.changed if each["name"] == "lemma-2.1 (stated)"]
    assert result.ok and len(told) == 2 and "Proved for every n" in told[0]


def test_where_the_papers_statement_has_changed_the_stored_one_is_checked(stored, monkeypatch):
    lemma = rechecking.load(None).find("lemma-2.1").lemma
    monkeypatch.setattr(lemma, "statement", lemma.statement.without("first_cohesive"))
    result = recheck(stored.folder)
    assert result.ok and "CHANGED lemma-2.1 (stated): its statement has changed" in str(result)
    borrowed = stored.claims["lemma-2.2.stated"]["evidence"]["proof"]
    stored.claims["lemma-2.1.stated"]["evidence"]["proof"] = borrowed
    stored.save()
    assert not recheck(stored.folder).ok


@pytest.mark.parametrize("number", [1, 2])
def test_an_audit_stored_in_each_format_still_opens(cli, tmp_path, number):
    assert unpacked(number, tmp_path / "old").document["format"] == number
    assert cli("recheck", "old").status == cli("report", "old").status == 0
    assert "Lemma 2(1)" in Path("old/report.md").read_text("utf-8")


def test_evidence_can_be_added_to_format_1_but_not_to_an_edited_audit(tmp_path, unrendered):
    old = unpacked(1, tmp_path / "old")
    document = add_evidence(old.folder, "coq", {("lemma-2.1", "stated"): {"checked": "proof"}})
    assert document["format"] == 2 and "Coq has checked" in document["claims"][0]["scope"]
    assert recheck(old.folder).ok and "not repeated" in str(recheck(old.folder))
    document["claims"][0]["title"] = "Another"
    (old.folder / "report.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match="it was edited"):
        add_evidence(old.folder, "coq", {})


@pytest.fixture
def released(shared_data, tmp_path):
    """The whole audit that release 9b03d2d made."""
    archive = shared_data.resolve().parent / "released/audit-9b03d2d.tar.xz"
    if not archive.is_file():
        pytest.skip(f"{archive} is not there")
    with tarfile.open(archive) as tar:
        tar.extractall(tmp_path, filter="data")
    return Stored(tmp_path / "paper")


def test_the_released_audit_rechecks_and_renders_whole(cli, released):
    result, claims = recheck(released.folder), released.document["claims"]
    assert (result.failed, result.undecided, result.claims) == ([], [], len(claims))
    reranked = [each["name"] for each in result.changed if each["what"] == "verdict"]
    conditional = (c for c in claims if c["verdict"] == "conditional")
    assert reranked == [f"{c['id']} ({c['reading']})" for c in conditional]
    rendered = cli("report", released.folder)
    assert (rendered.status, rendered.err) == (0, "")
    page = (released.folder / "report.html").read_text("utf-8")
    assert all(f'"claim-{c["id"]}.{c["reading"]}"' in page for c in claims)


@pytest.mark.parametrize(
    ("key", "unsettled", "verdict", "outcome"),
    [
        ("lemma-16.stated", 100, "tested", "changed"),
        ("lemma-16.stated", 600, "tested", "failed"),
        ("lemma-16.stated", 0, "bounded", "failed"),
        ("proposition-10.stated", 0, "proved", "failed"),
    ],
)
def test_an_old_verdict_must_be_the_one_that_the_old_rules_gave(
    released, key, unsettled, verdict, outcome
):
    claim = released.claims[key] | {"verdict": verdict}
    claim["evidence"]["trajectories"]["unsettled"] = unsettled
    released.document |= {"claims": [claim], "files": {}}
    released.save()
    result = recheck(released.folder)
    assert result.ok == (outcome == "changed")
    expected = "today's rules it is undecided" if result.ok else "its verdict does not follow"
    assert expected in getattr(result, outcome)[0]["why"]
