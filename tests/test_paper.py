"""The default audit of the whole paper, run once. CTWM_VERIFY_AUDIT names a folder to keep it."""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from ctwm_verify.cli.main import main
from ctwm_verify.report import dependency_graph, findings_page

ROOT = Path(__file__).parents[1]
RECORDED = tomllib.loads((ROOT / "proofs_checks/verdicts.toml").read_text("utf-8"))
EXPECTED = {f"{id}[{reading}]": v for reading, ids in RECORDED.items() for id, v in ids.items()}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = Path(os.environ.get("CTWM_VERIFY_AUDIT") or tmp_path_factory.mktemp("audit"))
    assert main(["audit", "--out", str(folder)]) in (0, 3, 4)  # each verdict has its own test
    return folder


@pytest.fixture(scope="module")
def document(folder):
    return json.loads((folder / "report.json").read_bytes())


@pytest.fixture(scope="module")
def entries(document):
    return {f"{claim['id']}[{claim['reading']}]": claim for claim in document["claims"]}


@pytest.mark.parametrize("name", EXPECTED)
def test_the_verdict_is_the_recorded_one(entries, name):
    assert entries[name]["verdict"] == EXPECTED[name], entries[name]["scope"]


def test_every_claim_has_a_recorded_verdict_and_pytest_collects_it(entries):
    command = [sys.executable, "-m", "pytest", "--collect-only", "-q", "proofs_checks"]
    listed = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=ROOT).stdout
    assert entries.keys() == EXPECTED.keys() == set(re.findall(r"::(\S+\[\w+\])$", listed, re.M))
    assert not {"undecided", "error"} & set(EXPECTED.values())


def test_each_refuted_claim_has_a_cause_and_a_repair_that_stands(document):
    claims = {(claim["id"], claim["reading"]): claim for claim in document["claims"]}
    refuted = [c for c in claims.values() if (c["reading"], c["verdict"]) == ("stated", "refuted")]
    assert refuted
    for claim in refuted:
        assert claim["cause"]
        assert claims[claim["id"], "repaired"]["verdict"] in ("proved", "tested")


def test_claims_about_trajectories_get_a_thousand_each(document):
    standing = (c["evidence"] for c in document["claims"] if c["verdict"] != "refuted")
    trials = [evidence["trajectories"] for evidence in standing if "trajectories" in evidence]
    assert min(t["met"] - t["unsettled"] for t in trials) >= 1000


def test_each_proved_repair_and_addition_is_told_in_a_few_steps(document):
    new = (c for c in document["claims"] if c["reading"] == "repaired" or c["kind"] == "addition")
    for proof in filter(None, (claim["evidence"].get("proof") for claim in new)):
        assert 0 < len(proof["argument"]) <= 12, proof["key"]
        assert not re.search(r"\(some |#\d|false", " ".join(proof["argument"])), proof["key"]


def test_no_false_mutant_is_proved(document):
    assert document["mutants"]["total"] >= 200
    assert document["mutants"]["both"] == 0


def test_the_evidence_rechecks(cli, folder):
    result = cli("recheck", folder, "--time-limit", 3600, "--json").json
    assert (result["failed"], result["undecided"], result["changed"]) == ([], [], [])


def test_every_witness_script_runs_alone_and_fails_on_another_network(folder):
    scripts = sorted(folder.rglob("witness.py"))
    run = lambda text: subprocess.run([sys.executable, "-IS", "-"], input=text, capture_output=True)
    assert len(scripts) >= 20
    for script in scripts:
        assert run(script.read_bytes()).stdout.endswith(b"The conclusion fails.\n"), script
    tied = (folder / "evidence/theorem-12.2.stated/witness.py").read_bytes()
    assert run(tied.replace(b"F(1, 2), 2: F(1, 2)", b"F(1, 3), 2: F(2, 3)")).returncode == 1


def test_the_findings_in_the_manual_are_current(document):
    """If not, run `make findings`."""
    assert (ROOT / "docs/findings.md").read_text("utf-8") == findings_page(document)
    words = lambda svg: re.sub(r"<[^>]*>", " ", svg).split()
    assert words((ROOT / "docs/results.svg").read_text("utf-8")) == words(
        dependency_graph(document)
    )
