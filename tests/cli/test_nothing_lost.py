"""No flag that writes destroys a file that is not ours, or that was edited since."""

from pathlib import Path

import pytest

from ctwm_verify.runtime.atomic import write_atomically
from ctwm_verify.runtime.ownership import LEDGER, is_ours, nothing_lost

SIMULATE = ("simulate", "pairs.csv", "--opinions", "x.csv", "--until", 1, "--rule", "average")


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pairs.csv").write_text("from,to\na,b\nb,a\nc,d\nd,c\n")
    Path("x.csv").write_text("a,1\nb,2\nc,3\nd,4\n")


@pytest.mark.parametrize(
    "command",
    [
        (*SIMULATE, "--csv", "out.csv"),
        ("analyze", "pairs.csv", "--save-start", "out.csv"),
        ("analyze", "pairs.csv", "--plot", "out.svg"),
    ],
)
def test_an_output_is_written_again_until_it_is_edited(cli, command):
    assert [cli(*command).status for _ in range(2)] == [0, 0]
    path = Path(command[-1])
    path.write_bytes(edited := path.read_bytes() + b"\n")
    refused = cli(*command)
    assert refused.status == 2 and "edited" in refused.err
    assert path.read_bytes() == edited and not Path("kept-1").exists()


def test_a_table_that_looks_like_ours_is_not(cli):
    Path("measured.csv").write_text(mine := "time,a,b,c,d\n0.0,1,2,3,4\n")
    assert cli(*SIMULATE, "--csv", "measured.csv").status == 2
    assert Path("measured.csv").read_text() == mine


def test_a_copy_under_another_name_is_the_users():
    write_atomically(Path("run.csv"), "1")
    Path("best.csv").write_text("1")
    assert is_ours(Path("run.csv")) and not is_ours(Path("best.csv"))


def test_each_edit_is_kept_apart(caplog):
    for edit in ("first", "second"):
        write_atomically(Path("out/table.csv"), "ours")
        Path("out/table.csv").write_text(edit)
    write_atomically(Path("out/table.csv"), "ours")
    write_atomically(Path("out/table.csv"), "ours again")
    kept = [path.read_text() for path in sorted(Path("out").glob("kept-*/table.csv"))]
    assert kept == ["first", "second"] and "kept-2" in caplog.text


def test_files_that_a_run_removes_are_kept_too():
    write_atomically(Path("out/old.svg"), "ours")
    Path("out/mine.svg").write_text("mine")
    with nothing_lost(Path("out"), {}, removing=["old.svg", "mine.svg", "absent.svg"]):
        assert [path.name for path in Path("out/kept-1").iterdir()] == ["mine.svg"]


def test_without_the_list_only_what_would_change_is_kept():
    write_atomically(Path("out/table.csv"), "ours")
    Path("out", LEDGER).unlink()
    write_atomically(Path("out/table.csv"), "ours")
    assert not Path("out/kept-1").exists()
