"""Loading a user's claims, auditing them, and collecting them with pytest."""

import json

import cloudpickle
import pytest

from ctwm_verify import search
from ctwm_verify.audit import pytest_plugin
from ctwm_verify.audit.loading import load

CLAIMS = """
    @claim("stays-put")
    def stays_put(W: Weights, x: Opinions, i: Node):
        "A node that gives itself a third of its weight never moves."
        return given(stubborn=W[i, i] >= Fraction(1, 3)).then(med(W, x, i) == x[i])

    @stays_put.repaired
    def with_half(W: Weights, x: Opinions, i: Node):
        "The same, with a half."
        return given(stubborn=W[i, i] >= HALF, idle=x[i] >= 0).then(med(W, x, i) == x[i])
"""


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return x[i] <= 0.5", "Fraction(1, 2)"),
        ("return x[i] <= 1 and x[i] >= 0", "no truth value"),
        ("return 0 <= x[i] <= 1", "no truth value"),
        ("return x[i] <= 1 & x[i] >= 0", "bind tighter"),
        ("return x[i] * x[i] >= 0", "non-linear"),
        ("return sum(x) >= 0", "cannot be looped over"),
        ("return x[0] >= 0", "expected a node"),
        ("return med(x, W, i) >= 0", "expected the claim's weights"),
        ("return median(W, x, i) >= 0", "NameError"),
        ("return x[i] >=", "invalid syntax"),
    ],
)
def test_a_mistake_is_shown_at_its_line(cli, claims_file, body, cause):
    path = claims_file(f'@claim("c")\ndef c(W: Weights, x: Opinions, i: Node):\n    {body}\n')
    result = cli("search", path)
    assert result.status == 2
    assert "mine.py:4: " in result.err and cause in result.err and "Traceback" not in result.err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('@claim("c")\ndef c(x): return x <= 1', "annotate the parameter x"),
        ('@claim("c")\ndef c(x: Opinions): x <= 1', "is a `return` missing"),
        ('@claim("c")\ndef c(x: Opinions): return given(a=x <= 1)', ".then("),
        ('@claim("c")\ndef c(x: Opinions): return x[leader(x)] >= 0', "belong in a proof"),
        ('@claim("../c")\ndef c(x: Opinions): return x <= 1', "may hold only"),
        ("@claim\ndef c(x: Opinions): return x <= 1", "in brackets"),
        ('@claim("c")\ndef c(x: Opinions): return x <= 1\n' * 2, "two stated claims"),
        ('@claim("c")\ndef c(e: Real = HALF): return e > 0', "cannot have a default"),
        ('@claim("c")\ndef c(x: Opinions): return given(x <= 1).then(x <= 2)', "needs a name"),
        ("del claim\nclaim('c')", "it comes from ctwm_verify.claims"),
        ("pass", "no claims"),
    ],
)
def test_a_malformed_claim_is_refused(cli, claims_file, text, cause):
    result = cli("claims", "--claims", claims_file(text))
    assert result.status == 2 and "mine.py" in result.err and cause in result.err


THROUGH_A_NEIGHBOUR = """from shares import *
print("a stray line")
@claim("c")
def c(W: Weights, x: Opinions, i: Node):
    return given(stubborn=W[i, i] >= SHARE).then(med(W, x, i) == x[i])
"""


def test_each_file_gets_its_own_neighbours_as_they_are_now(cli, claims_file, tmp_path, inline):
    def verdict(folder, share):
        (tmp_path / folder).mkdir(exist_ok=True)
        claims_file(f"SHARE = Fraction(1, {share})", f"{folder}/shares.py")
        (tmp_path / folder / "c.py").write_text(THROUGH_A_NEIGHBOUR)
        return search(tmp_path / folder / "c.py").verdict

    assert [verdict("a", 2), verdict("b", 3), verdict("a", 3)] == ["proved", "refuted", "refuted"]
    assert [claim["id"] for claim in cli("claims", "--claims", "a", "--json").json["claims"]] == [
        "c"
    ]


def test_no_claim_in_a_folder_is_passed_over(claims_file, tmp_path, run_pytest):
    (tmp_path / "deeper").mkdir()
    for k, name in enumerate(("plain.py", "test_it.py", "deeper/it.py", "marked.py")):
        path = claims_file(f'@claim("c{k}")\ndef c(x: Opinions): return 1 - x / 2 < 2 + -x', name)
    path.write_text(path.read_text(), encoding="utf-8-sig", newline="\r\n")
    (tmp_path / "script.py").write_text("raise SystemExit('not to be run')")
    assert sorted(claim.id for claim in load(tmp_path).claims) == ["c0", "c1", "c2", "c3"]
    assert "4 tests collected" in run_pytest("--collect-only", "-q")


def test_a_users_claims_get_the_whole_audit(cli, claims_file, tmp_path, inline):
    path = claims_file(CLAIMS)
    result = cli("audit", "--claims", path, "--out", "out", "--json")
    false, true = result.json["claims"]
    assert result.status == 0
    assert (false["verdict"], len(false["witness"]["W"])) == ("refuted", 2)
    assert true["verdict"] == "proved"
    needs = {entry["name"]: entry["need"] for entry in true["hypotheses"]}
    assert needs == {"stubborn": "needed", "idle": "not needed"}
    assert json.loads((tmp_path / "out/report.json").read_bytes()) == result.json
    assert "never moves" in (tmp_path / "out/report.md").read_text("utf-8")
    assert cli("recheck", "out").status == cli("recheck", "out", "--claims", path).status == 0
    claims_file(CLAIMS.replace(">= HALF", "> 0"))
    assert "not this claim's statement" in cli("recheck", "out", "--claims", path).out


def test_crashes_and_overruns_are_reported_and_the_rest_run(cli, claims_file, unrendered, spend):
    path = claims_file(f"""
        import os, pickle
        from ctwm_verify.claims.checks import equal

        @claim("raises")
        def raises(): yield 1 / 0

        @claim("dies")
        def dies(): yield os._exit(7)

        @claim("overruns")
        def overruns(): yield pickle.loads({cloudpickle.dumps(spend)})()

        @claim("fine")
        def fine(): yield equal("it", 1, 1)
    """)
    result = cli("audit", "--claims", path, "--time-limit", 3, "--jobs", 1, "--json")
    found = {claim["id"]: (claim["verdict"], claim["scope"]) for claim in result.json["claims"]}
    assert [verdict for verdict, _ in found.values()] == ["error", "error", "undecided", "tested"]
    assert "ZeroDivisionError" in found["raises"][1] and "Out of time" in found["overruns"][1]
    assert result.status == 4


def test_hypotheses_that_nothing_meets_are_an_error(cli, claims_file, inline, unrendered):
    path = claims_file("""
        @claim("vacuous")
        def vacuous(W: Weights, i: Node): return given(absurd=W[i, i] > 1).then(W[i, i] < 0)
    """)
    assert cli("audit", "--claims", path).status == cli("search", path).status == 4


@pytest.fixture
def run_pytest(tmp_path, capsys):
    def run(*words):
        plugins = ["-p", "ctwm_verify.audit.pytest_plugin", "-p", "no:cacheprovider"]
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
            pytest.main(["-rA", *plugins, str(tmp_path), *words])
        return capsys.readouterr().out

    return run


def test_pytest_collects_one_test_for_each_reading(claims_file, inline, run_pytest):
    claims_file(CLAIMS)
    alone = run_pytest()
    assert "FAILED mine.py::stays-put[stated]" in alone and "The conclusion fails" in alone
    assert "PASSED mine.py::stays-put[repaired]" in alone


def test_a_stronger_verdict_meets_a_users_expectation_but_not_the_papers(
    claims_file, tmp_path, inline, run_pytest, monkeypatch
):
    claims_file(CLAIMS)
    expected = '[stated]\nstays-put = "refuted"\n[repaired]\nstays-put = "bounded"\n'
    (tmp_path / "verdicts.toml").write_text(expected)
    assert "2 passed" in run_pytest()
    monkeypatch.setattr(pytest_plugin, "_is_the_papers", lambda path: True)
    assert "was recorded as bounded, but is proved" in run_pytest("-k", "repaired")


def test_a_weaker_verdict_does_not_meet_it(claims_file, tmp_path, inline, no_prover, run_pytest):
    claims_file('@claim("c")\ndef c(W: Weights, i: Node): return W[i, i] <= 1')
    (tmp_path / "verdicts.toml").write_text('[stated]\nc = "proved"\n')
    assert "was recorded as proved, but is bounded" in run_pytest()


def test_pytest_stops_a_claim_at_its_time_limit(claims_file, run_pytest):
    claims_file('@claim("c")\ndef c(): yield __import__("time").sleep(3600)')
    assert "is undecided. Out of time" in run_pytest("--claim-time-limit", "0.5")
