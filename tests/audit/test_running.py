"""The audit as a command: its results do not depend on where it runs, and it loses no file."""

from pathlib import Path

import pytest

from ctwm_verify.audit import store
from ctwm_verify.audit.plan import DEPTHS, Depth

IDS = ("lemma-2.1", "flow-monotone", "notation-example")


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def test_the_same_seed_gives_the_same_files_on_one_core_three_or_a_cluster(
    cli, local_cluster, monkeypatch
):
    monkeypatch.setitem(DEPTHS, "quick", Depth(3, 20, 40, 2, 3600))
    assert cli("audit", *IDS, "--seed", 5, "--jobs", 1, "--out", "one").status == 0
    cli("audit", *IDS, "--seed", 5, "--jobs", 3, "--out", "three")
    assert contents("one") == contents("three")
    with local_cluster(2, threads=1) as cluster:
        cli("audit", *IDS, "--seed", 5, "--scheduler", cluster.scheduler_address, "--out", "dask")
    assert contents("one") == contents("dask")


def test_claims_are_listed_with_their_hypotheses(cli):
    listed = {(c["id"], c["reading"]): c for c in cli("claims", "--json").json["claims"]}
    assert listed["theorem-8", "stated"]["hypotheses"] == ["close"]
    assert all(claim["statement"] for claim in listed.values())
    assert {cited for c in listed.values() for cited in c["cites"]} <= {id for id, _ in listed}


def test_an_unknown_id_gets_a_suggestion(cli):
    result = cli("audit", "theorm-8")
    assert result.status == 2 and "did you mean theorem-8" in result.err


def test_a_new_audit_replaces_the_last_and_nothing_else(cli, inline):
    cli("audit", "theorem-9.equilibria")
    Path("audit/evidence/mine.txt").write_text("mine")
    cli("audit", "notation-example")
    left = contents("audit")
    assert left["evidence/mine.txt"] == b"mine"
    assert not [name for name in left if "theorem-9" in name]


def test_someone_elses_report_is_left_alone(cli, tmp_path):
    (tmp_path / "report.md").write_text("mine")
    result = cli("audit", "notation-example", "--out", tmp_path)
    assert result.status == 2 and contents(tmp_path) == {"report.md": b"mine"}


@pytest.mark.parametrize("moves", range(5))
def test_an_interruption_at_any_step_leaves_the_last_report_whole(tmp_path, monkeypatch, moves):
    old = {"report.md": "old", "evidence/a": "old"}
    store.publish(tmp_path, old, replacing=set())
    before, replace, calls = contents(tmp_path), Path.replace, []

    def interrupted(source, target):
        calls.append(source)
        if len(calls) == moves + 1:
            raise KeyboardInterrupt
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        store.publish(tmp_path, dict.fromkeys([*old, "evidence/b/c"], "new"), replacing=set(old))
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("pull", "verdict"), [("median", "undecided"), ("mean", "not-reproduced")])
def test_other_data_does_not_reproduce_figure_1(cli, tmp_path, inline, unrendered, pull, verdict):
    import statistics
    from random import Random

    random, rows = Random(0), ["group,person,question,round1,round2"]
    for question in range(30):
        first = [random.lognormvariate(4, 1) for _ in range(5)]
        centre = getattr(statistics, pull)(first)
        rows += [f"a,{k},{question},{x:.3f},{(x + centre) / 2:.3f}" for k, x in enumerate(first)]
    (tmp_path / "data.csv").write_text("\n".join(rows))
    [claim] = cli("audit", "figure-1", "--data", "data.csv", "--json").json["claims"]
    assert claim["verdict"] == verdict
