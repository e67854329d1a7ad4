import math
from pathlib import Path

import pytest


@pytest.fixture
def simulate(cli, tmp_path, monkeypatch):
    """Run the command on three people: Bo listens mostly to Ana, and the others to themselves."""
    monkeypatch.chdir(tmp_path)
    Path("net.csv").write_text("source,target,weight\nAna,Ana,1\nBo,Ana,2\nBo,Cy,1\nCy,Cy,1\n")
    Path("x.csv").write_text("Cy,5\nBo,1\nAna,1/3\n")
    return lambda *words: cli("simulate", "net.csv", "--opinions", "x.csv", *words)


def test_the_state_at_a_time(simulate):
    run = simulate("--until", "1/2", "--tol", "1e-8", "--json")
    assert run.status == 0
    assert abs(run.json["state"]["Bo"] - (1 + 2 * math.exp(-0.5)) / 3) <= run.json["error_bound"]
    assert run.json["error_bound"] <= 1e-8
    assert run.json["limit"] is None
    assert "Bo   0.737687" in simulate("--until", 0.5).out


def test_the_limit(simulate):
    limit = simulate("--json").json["limit"]
    assert limit["equilibrium"] == {"Ana": "1/3", "Bo": "1/3", "Cy": "5"}
    assert limit["clusters"] == [["Ana", "Bo"], ["Cy"]]
    assert simulate().out.startswith("Disagreement (proved)")


def test_pins_and_rules(simulate):
    pinned = simulate("--pin", "Ana,Cy", "--target", -2, "--strength", "1,1e-6", "--json")
    assert set(pinned.json["state"].values()) == {-2}
    assert simulate("--rule", "average", "--json").json["limit"]["equilibrium"]["Bo"] == "17/9"


def test_a_file_of_targets(simulate):
    Path("u.csv").write_text("Cy,9\nBo,1\nAna,3\n")
    limit = lambda *words: simulate("--target", "u.csv", "--json", *words).json["limit"]
    assert limit("--strength", "1/2")["equilibrium"] == {"Ana": "3", "Bo": "2", "Cy": "9"}
    assert limit("--pin", "Ana")["equilibrium"] == {"Ana": "3", "Bo": "3", "Cy": "5"}
    assert "is an input" in simulate("--target", "u.csv", "--csv", "u.csv").err


def test_no_certificate_is_no_claim(simulate):
    run = simulate("--until", 1, "--no-certify", "--json")
    assert (run.status, run.json["error_bound"], run.json["reached_tolerance"]) == (0, None, False)


def test_a_tolerance_out_of_reach_is_undecided(simulate):
    run = simulate("--until", 1, "--tol", "1e-18")
    assert run.status == 3
    assert "Tolerance 1e-18 not reached" in run.out


def test_no_limit_is_no_bound(simulate):
    run = simulate("--pin", "Ana", "--target", 1, "--form", "printed", "--json")
    assert (run.status, run.json["error_bound"]) == (3, None)
    assert run.json["limit"]["outcome"] == "divergence"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--pin", "Ana"], "--pin needs --target"),
        (["--strength", "1"], "--strength needs --pin"),
        (["--pin", "Di", "--target", 1], "no node 'Di'"),
        (["--pin", "Bo", "--target", "high"], "the target: 'high' is not a number"),
        (["--until", "1e999"], "end time"),
        (["--plot", "x.bmp"], ".png"),
        (["--csv", "./x.csv"], "is an input"),
        (["--csv", "a.png", "--plot", "a.png"], "a file each"),
    ],
)
def test_bad_input(simulate, words, message):
    run = simulate(*words)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


@pytest.mark.parametrize(
    ("flag", "name"), [("--csv", "t.csv"), *(("--plot", f"t.{e}") for e in ("png", "svg", "pdf"))]
)
@pytest.mark.usefixtures("drafts")
def test_only_an_earlier_output_is_written_over(simulate, flag, name):
    assert simulate("--until", 1, flag, name).status == 0
    first = Path(name).read_bytes()
    assert simulate("--until", 2, flag, name).status == 0
    assert Path(name).read_bytes() != first
    Path(name).write_text("time,money\n0.0,2\n")
    assert simulate(flag, name).status == 2
    assert Path(name).read_text() == "time,money\n0.0,2\n"
