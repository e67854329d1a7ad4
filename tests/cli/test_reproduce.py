import csv
import json

import pytest

from ctwm_verify.experiments import sweep
from ctwm_verify.experiments.pinning_study import Measurement, study

SMALL = ("reproduce", "pinning", "--runs", 2, "--nodes", 8, "--jobs", 1)
TINY = (*SMALL, "--model", "er", "--directed", "no", "--self-loops", "yes")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def read_csv(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_pinning_gives_every_reading_and_agrees_with_the_function(cli, tmp_path):
    result = cli(*SMALL, "--out", tmp_path, "--json")
    assert result.status == 0
    rows = result.json["rows"]
    assert rows == study("er", runs=2, nodes=8)["rows"] + study("ws", runs=2, nodes=8)["rows"]
    assert {"model", "directed", "self_loops", "p", "runs", "mean", "ci95"} <= set(rows[0])
    table = read_csv(tmp_path / "pinning.csv")
    assert [[float(row["ci95_low"]), float(row["ci95_high"])] for row in table] == [
        row["ci95"] for row in rows
    ]
    assert json.loads((tmp_path / "pinning.json").read_text())["rows"] == rows
    assert (tmp_path / "pinning.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.usefixtures("drafts")
def test_a_finished_folder_is_reused_and_other_settings_leave_it_alone(cli, tmp_path, monkeypatch):
    first = cli(*TINY, "--out", tmp_path)
    assert "undirected, self-loops" in first.out and "A node with no link" in first.out
    before = contents(tmp_path)
    monkeypatch.setattr(sweep, "run_tasks", None)  # nothing is left to run
    again = cli(*TINY, "--out", tmp_path)
    assert again.out == first.out and "12 of 12" in again.err
    refused = cli(*TINY, "--out", tmp_path, "--seed", 1)
    assert refused.status == 2 and "seed 0, not 1" in refused.err
    assert contents(tmp_path) == before


@pytest.mark.usefixtures("drafts")
def test_unproved_minima_are_undecided(cli, tmp_path, monkeypatch):
    unproved = lambda design, time_limit, trials: [Measurement(5, 3, 0, 0.5)] * len(trials)
    monkeypatch.setattr(sweep, "_measure", unproved)
    result = cli(*TINY, "--out", tmp_path, "--runs", 1)
    assert result.status == 3 and "--time-limit" in result.err
    assert "unproved: at least 3.00" in result.out and "undecided" in result.out


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("pinning.csv", "mine", "not written by this study"),
        ("pinning.json", '{"format": 1, "written_by": "ctwm-verify"}', "without its checkpoint"),
        ("pinning-checkpoint.json", '{"format": 1}', "not written by this study"),
        ("pinning-checkpoint.json", '{"format": 1, "written_by": "ctwm-ver', "damaged"),
        ("pinning-checkpoint.json", '{"format": 1, "written_by": "ctwm-verify"}', "damaged"),
        ("pinning-checkpoint.json", '{"format": 2, "written_by": "ctwm-verify"}', "format 2"),
    ],
)
def test_files_that_are_not_ours_are_kept(cli, tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    result = cli(*TINY, "--out", tmp_path)
    assert result.status == 2 and name in result.err and message in result.err
    assert contents(tmp_path) == {name: text.encode()}


def test_a_sweep_that_cannot_start_does_not_claim_the_folder(cli, tmp_path):
    assert cli(*TINY, "--out", tmp_path, "--scheduler", " ").status == 2
    assert contents(tmp_path) == {}


@pytest.fixture
def answers(tmp_path):
    """Everyone moves halfway to the median, which is 20."""
    moves = {"=1+1": "10,15", "Zoë": "20,20", "$x^": "60,40"}
    lines = [f"a,{who},{q},{move},real" for q in (1, 2, 3) for who, move in moves.items()]
    path = tmp_path / "answers.csv"
    header = 'team,name,item,"first, alone",second,phase'
    path.write_text("\n".join([header, *lines, "a,Al,3,5,5,pilot"]), encoding="utf-8")
    return path


COLUMNS = ("--person", "name", "--rounds", '"first, alone",second', "--where", "phase=real")


def test_inertia_reports_errors_tests_and_dropped_rows(cli, answers, tmp_path):
    command = ("inertia", answers, *COLUMNS, "--pool", "all", "--out", tmp_path / "out")
    text = cli("reproduce", *command)
    assert text.status == 0
    assert "Dropped 1 row excluded by --where phase=real (line 11)." in text.out
    assert "needs 6 groups" in text.err
    result = cli("reproduce", "--json", *command).json
    assert result["errors"]["median_inertia"]["mean"] == 0 < result["errors"]["median"]["mean"]
    assert result["tests"]["inertia_vs_none"]["p_value"] == 0.5
    assert sorted(result["files"]) == sorted(map(str, (tmp_path / "out").iterdir()))
    assert read_csv(tmp_path / "out" / "inertia-coefficients.csv")[0]["median"] == "0.5"
    person = read_csv(tmp_path / "out" / "inertia-predictions.csv")[0]["person"]
    assert "=1+1" in person and not person.startswith("=")


def test_inertia_never_writes_over_its_input(cli, answers, tmp_path):
    data = answers.rename(tmp_path / "inertia-predictions.csv")
    (tmp_path / "inertia.json").write_text('{"format": 1, "written_by": "ctwm-verify"}')
    before = contents(tmp_path)
    result = cli("reproduce", "inertia", data, *COLUMNS, "--out", tmp_path)
    assert result.status == 2 and "would overwrite this input" in result.err
    assert "needs a folder" in cli("reproduce", "inertia", data, "--out", data).err
    assert contents(tmp_path) == before


def test_bad_input_leaves_no_folder(cli, answers, tmp_path):
    result = cli("reproduce", "inertia", answers, "--out", tmp_path / "out", "--json")
    assert result.status == 2 and "--person" in result.json["error"]
    assert not (tmp_path / "out").exists()
