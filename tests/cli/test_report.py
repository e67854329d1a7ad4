import json
import shutil
import sys
from pathlib import Path

import pytest

from ctwm_verify.cli.main import main

CLAIMS = '''
from ctwm_verify.claims import Node, Opinions, Weights, claim, med

@claim("still")
def still(W: Weights, x: Opinions, i: Node):
    """Nobody moves."""
    return med(W, x, i) == x[i]
'''


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    home = tmp_path_factory.mktemp("report")
    (home / "mine.py").write_text(CLAIMS)
    assert main(["audit", "--claims", str(home / "mine.py"), "--out", str(home / "audit")]) == 0
    return home / "audit"


@pytest.fixture
def folder(audited, tmp_path):
    return shutil.copytree(audited, tmp_path / "audit")


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def edit(folder, change):
    path = folder / "report.json"
    document = json.loads(path.read_bytes())
    change(document)
    path.write_text(json.dumps(document))


def assert_refused(cli, folder, cause):
    before = contents(folder)
    run = cli("report", folder)
    assert run.status == 2
    assert f"{folder / 'report.json'}: " in run.err
    assert cause in run.err
    assert contents(folder) == before


def test_it_restores_the_renderings_and_touches_nothing_else(cli, folder):
    (folder / "notes.txt").write_text("Dear editor")
    before = contents(folder)
    kept = [folder / name for name in ("report.json", "notes.txt")]
    kept += folder.glob("evidence/*/*")
    stamps = [path.stat().st_mtime_ns for path in kept]
    (folder / "report.md").write_text("scribbles")
    (folder / "report.html").unlink()
    shutil.rmtree(folder / "report-figures")

    run = cli("report", folder, "--json")
    assert run.status == 0
    assert "edited" not in run.err
    assert (folder / "kept-1" / "report.md").read_text() == "scribbles"
    shutil.rmtree(folder / "kept-1")
    assert contents(folder) == before
    assert [path.stat().st_mtime_ns for path in kept] == stamps
    kept.append(folder / ".ctwm-verify-written")
    assert {*map(Path, run.json["files"])} == {k for k, v in before.items() if v} - {*kept}


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "not valid JSON"), ('{"claims": [', "line 1 column 13"), ("[]", "not an audit")],
)
def test_a_file_that_is_no_record_is_refused(cli, folder, text, cause):
    (folder / "report.json").write_text(text)
    assert_refused(cli, folder, cause)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda d: d.update(format=99), "format 99"),
        (lambda d: d.pop("paper"), "paper is missing"),
        (lambda d: d.update(claims=7), "claims cannot be 7"),
        (lambda d: d.update(files=7), "files cannot be 7"),
        (lambda d: d["claims"].append(d["claims"][0]), "claims[1] repeats still"),
        (lambda d: d["claims"][0].update(verdict="fine"), "claims[0].verdict cannot be 'fine'"),
        (lambda d: d["claims"][0].update(id="../up"), "claims[0].id cannot be '../up'"),
        (lambda d: d["claims"][0].pop("witness"), "claims[0].witness is missing"),
        (lambda d: d["claims"][0]["witness"].pop("values"), "claims[0].witness.values is missing"),
        (lambda d: d["claims"][0]["witness"].update(W=[[1]]), "claims[0].witness.W[0][0] cannot"),
        (lambda d: d["claims"][0]["witness"].update(kinds={}), "wrong shape"),
    ],
)
def test_a_damaged_record_is_refused_by_its_place(cli, folder, damage, cause):
    edit(folder, damage)
    assert_refused(cli, folder, cause)


def test_a_folder_without_an_audit(cli, tmp_path):
    run = cli("report", tmp_path)
    assert run.status == 2
    assert "no report.json" in run.err


def test_an_edited_record_is_marked_in_the_report_itself(cli, folder):
    assert "was edited" not in (folder / "report.md").read_text(encoding="utf-8")
    edit(folder, lambda d: d["claims"][0].update(verdict="proved"))
    run = cli("report", folder)
    assert run.status == 0
    assert "was edited" in run.err
    for name in ("report.md", "report.html"):
        assert "was edited" in (folder / name).read_text(encoding="utf-8")


def test_a_failed_rendering_leaves_the_last_report(cli, folder, monkeypatch):
    (folder / "report.md").write_text("the last report")
    before = contents(folder)
    monkeypatch.setattr("ctwm_verify.report.html", lambda report: 1 / 0)
    assert cli("report", folder).status == 4  # our fault, since the record is sound
    assert contents(folder) == before


@pytest.mark.parametrize(
    ("failure", "status"), [(OSError("disk full"), 2), (KeyboardInterrupt, 130)]
)
def test_a_failed_write_leaves_the_last_report(cli, folder, monkeypatch, failure, status):
    (folder / "report.md").write_text("the last report")
    before, replace = contents(folder), Path.replace

    def fail_once(source, target):
        if Path(target).name == "report.html":
            monkeypatch.setattr(Path, "replace", replace)
            raise failure
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", fail_once)
    assert cli("report", folder).status == status
    shutil.rmtree(folder / "kept-1", ignore_errors=True)  # a copy of the edited file does no harm
    assert contents(folder) == before


@pytest.mark.parametrize("edited", [False, True])
def test_without_typst_an_old_pdf_stays_only_if_it_is_current(cli, folder, monkeypatch, edited):
    (folder / "report.pdf").write_bytes(b"an earlier PDF")
    if edited:
        edit(folder, lambda d: d["claims"][0].update(title="Another title"))
    monkeypatch.setitem(sys.modules, "typst", None)
    run = cli("report", folder)
    assert run.status == 0
    assert "No PDF was made" in run.err
    assert "report.pdf" not in run.out
    assert (folder / "report.pdf").exists() != edited
