"""What the report says follows from the record alone."""

import re
from dataclasses import asdict
from itertools import product
from random import Random
from xml.etree import ElementTree

import pytest

from ctwm_verify.audit.wording import judged
from ctwm_verify.engines.symbolic import Experiment
from ctwm_verify.experiments.inertia_study import study
from ctwm_verify.report import dependency_graph, findings_page, render, summary_table
from ctwm_verify.report.record import VERDICTS
from ctwm_verify.report.sections.working import subscripted

pytestmark = pytest.mark.usefixtures("without_typst")
SVG = "{http://www.w3.org/2000/svg}"


def sections(files):
    """The text under each heading of report.md, without its links."""
    text = re.sub(r"<a id=.*?</a>|\]\(#.*?\)|(?<!\\)\[(?=[^\]]*\]\(#)", "", files["report.md"])
    return dict(part.split("\n", 1) for part in text.split("\n## ")[1:])


def entry(document, id, reading="stated"):
    return next(c for c in document["claims"] if (c["id"], c["reading"]) == (id, reading))


def hold_all_but(document, verdicts):
    """Give these "id reading"s their verdicts, and prove the rest."""
    for claim in document["claims"]:
        usual = "reproduced" if claim["kind"] == "experiment" else "proved"
        claim["verdict"] = verdicts.get(f"{claim['id']} {claim['reading']}", usual)


def test_the_order_of_sections(rendered):
    assert [name for name in sections(rendered) if name != "Missing from this report"] == [
        "Summary",
        "At a glance",
        "How to read a counterexample",
        "False statements",
        "Faulty proof steps",
        "Experiments",
        "What holds",
        "Further results",
        "Notation taken literally",
        "Slips and cross-references",
        "What was not checked",
        "Method",
    ]


def test_one_cause_is_one_finding_and_a_theorem_comes_first(document, rendered):
    titles = lambda files: re.findall(r"^### \d+\. (.*)", sections(files)["False statements"], re.M)
    assert titles(rendered) == ["Nodes listen to others", "Lemma A is false as stated"]
    assert "3 are false as stated, for 2 reasons" in sections(rendered)["Summary"]

    entry(document, "still")["cause"] = None
    assert titles(render(document)) == [
        "Nodes listen to others",
        "Lemma B is false as stated",  # more depends on it than on Lemma A
        "Lemma A is false as stated",
    ]


def test_a_finding_has_place_words_witness_repair_and_dependents(audited, rendered):
    finding = sections(rendered)["False statements"].split("\n### ")[1]
    witness = entry(audited, "still")["witness"]
    for part in (
        "Section 2",
        "Every node has Medᵢ(x) = xᵢ.",
        *(f"[ {'  '.join(row)} ]" for row in witness["W"]),
        subscripted(witness["explanation"][1][1]),
        "x(t) does not tend to u",
        "report-figures/still.stated-network.svg",
        "report-figures/rising.stated-trajectory.svg",
        "evidence/still.stated/witness.py",
        "**Lemma B, repaired** `proved`",
    ):
        assert part in finding
    assert re.search(r"Med[₁₂]\(x\) = \d [<>] \d = x[₁₂]", finding)
    assert "Proposition D" in finding.partition("What depends on it")[2]


def test_steps_and_literal_readings_are_not_false_statements(rendered):
    report = sections(rendered)
    assert "Subtraction commutes" in report["Faulty proof steps"]
    assert "Every set has a member" in report["Notation taken literally"]
    assert "Subtraction" not in report["False statements"]
    assert "Every set has a member" not in report["False statements"] + report["Summary"]
    assert "A cohesive set has a member" in report["What holds"]


def test_needs_notes_gaps_and_method(document):
    document["mutants"] = {"total": 41, "refuted": 29, "proved": 9, "neither": 3, "both": 0}
    document["run"] |= {"seed": 77, "command": "ctwm-verify audit --seed 77 --out audit"}
    report = sections(render(document))
    assert "“S is cohesive” (without it, false on 1 node)" in report["What holds"]
    assert "model-labelled" in report["Slips and cross-references"]
    assert "Figure F" in report["What was not checked"]
    assert "report-figures/pinning.svg" in report["Experiments"]
    versions = (f"{name} {number}" for name, number in document["run"]["versions"].items())
    for part in (
        "41 altered",
        "29 of them",
        "proved none",
        "proved 9",
        "left 3",
        "Seed 77",
        "--seed 77",
        *versions,
    ):
        assert part in report["Method"]


@pytest.mark.parametrize(
    ("verdicts", "expected"),
    [
        ({}, "these checks call for no change"),
        ({"members literal": "refuted"}, "these checks call for no change"),
        ({"rising stated": "refuted"}, "major revision"),
        ({"still stated": "refuted"}, "minor revision"),
        ({"still stated": "refuted", "still repaired": "undecided"}, "major revision"),
        ({"density stated": "not-reproduced"}, "minor revision"),
        ({"members stated": "undecided"}, "No recommendation"),
        ({"members stated": "unchecked"}, "No recommendation"),
        ({"rising stated": "refuted", "doubles stated": "error"}, "do not rely on it"),
    ],
)
def test_the_recommendation_follows_from_the_verdicts(document, verdicts, expected):
    hold_all_but(document, verdicts)
    assert expected in re.search(r"^> \*\*(.*?)\*\*", findings_page(document), re.M)[1]


def test_a_cause_is_not_reported_when_its_claims_hold(document):
    hold_all_but(document, {})
    files = render(document)
    assert "Nodes listen to others" not in files["report.md"]
    assert "False statements" not in sections(files)
    assert "none was refuted" in sections(files)["Summary"]


def test_a_fix_that_fails_its_check_is_not_presented_as_confirmed(document):
    assert "do not confirm" not in findings_page(document)
    entry(document, "still", "repaired")["verdict"] = "undecided"
    assert "do not confirm" in findings_page(document)


@pytest.mark.parametrize(
    ("change", "expected"),
    [({"source": "user"}, "Outcome"), ({"complete": False}, "Partial audit")],
)
def test_only_a_whole_paper_gets_a_recommendation(document, change, expected):
    page = findings_page(document | change)
    assert f"{expected}: not every claim holds" in page
    assert "Recommendation" not in page


def test_unsettled_claims_of_a_user_are_not_called_a_pass(document):
    hold_all_but(document, {"members stated": "undecided"})
    assert "Outcome: not every claim is settled" in findings_page(document | {"source": "user"})


@pytest.mark.parametrize("verdict", VERDICTS)
def test_every_claim_is_shown_once_whatever_its_kind_and_verdict(document, verdict):
    kinds = ("result", "step", "addition", "conjecture", "experiment", "analysis")
    model = entry(document, "squares") | {"verdict": verdict}
    document["claims"] = [model | {"id": kind, "kind": kind} for kind in kinds]
    files = render(document)
    shown = re.findall(
        r'<article id="claim-(\w+)\.stated" data-verdict="(.*?)"', files["report.html"]
    )
    assert sorted(shown) == sorted((kind, verdict) for kind in kinds)
    assert re.search(rf"^result +{verdict}$", summary_table(document), re.M)


def test_a_partial_audit_may_lack_what_its_claims_cite(document):
    document |= {"claims": [entry(document, "members")], "complete": False}
    summary = sections(render(document))["Summary"]
    assert "no counterexample found" in summary
    assert "nothing is said of the others" in summary


def test_the_findings_page_changes_with_verdicts_and_not_with_the_run(document):
    before = findings_page(document)
    document["run"] = {"command": "/some/where", "seed": 5, "depth": "full", "versions": {}}
    document["mutants"]["total"] += 1
    for claim in document["claims"]:
        claim |= {"scope": "Other counts.", "evidence": {}, "hypotheses": []}
        if "witness" in claim:
            claim["witness"] = {"description": "Another witness.", "checks": []}
    assert findings_page(document) == before
    assert "](" not in before
    entry(document, "members")["verdict"] = "bounded"
    assert findings_page(document) != before


def test_an_assumed_step_is_named_and_linked(document):
    step = entry(document, "doubles") | {"id": "mvt", "kind": "analysis", "title": "The mean value"}
    evidence = entry(document, "members")["evidence"]
    evidence["proof"]["assumes"] = ["mvt"]
    entry(document, "members").update(judged(evidence))
    assert "from analysis: mvt." in render(document)["report.md"]
    document["claims"].append(step)
    assert "from analysis: [the mean value](#claim-mvt.stated)." in render(document)["report.md"]


def test_trajectories_that_differ_keep_different_names(document):
    witness = entry(document, "rising")["witness"]
    witness["explanation"] = [[0, "φ(t, x)[1] < φ(t, x; γ, u)[1]"]]
    report = sections(render(document))
    assert "φ(t, x)[1] < φ(t, x; γ, u)[1]" in report["False statements"]
    assert "| φ(t, x) |" in report["How to read a counterexample"]


@pytest.mark.parametrize(("row", "dashed"), [(["1/2", "1/2", "0"], 2), (["1/3"] * 3, 0)])
def test_a_witness_about_decisive_links_shows_which_are_not(document, row, dashed):
    witness = entry(document, "still")["witness"]
    witness["W"] = [["0", "1", "0"], ["0", "1", "0"], row]
    witness["explanation"] = [[0, "node 2 is globally reachable by decisive links"]]
    svg = render(document)["report-figures/still.stated-network.svg"]
    assert svg.count('stroke-dasharray="4 3"') == dashed
    assert ("not decisive" in svg) == bool(dashed)


def test_a_claim_without_words_is_shown_as_its_formula(document):
    assert "Medᵢ(x) = xᵢ\n```" not in render(document)["report.md"]
    entry(document, "still")["text"] = ""
    assert "Medᵢ(x) = xᵢ\n```" in render(document)["report.md"]


def test_a_rerun_of_the_inertia_study_has_its_tests_and_figure(document, tmp_path):
    random, table = Random(0), tmp_path / "estimates.csv"
    rows = [
        ",".join(map(str, [group, person, question, *random.sample(range(50, 99), 3)]))
        for group, person, question in product(range(3), range(6), range(30))
    ]
    table.write_text("\n".join(["group,person,question,estimate1,estimate2,estimate3", *rows]))
    result = study(table)
    experiment = asdict(Experiment("Rerun.", [*result.pop("tests").values()], result))
    evidence = {"experiment": experiment}
    entry(document, "survey").update(judged(evidence), evidence=evidence)
    files = render(document)
    assert sections(files)["Experiments"].count("Wilcoxon effect") == len(experiment["tests"]) > 0
    assert "report-figures/survey-errors.svg" in files


@pytest.mark.parametrize(
    ("any_suffices", "rule", "finding"),
    [
        (True, "if one of them supports it", "Figure E is reproduced in at least one of our"),
        (False, "if they all support it", "Figure E is not reproduced."),
    ],
)
def test_the_rule_for_an_experiment_comes_from_its_record(document, any_suffices, rule, finding):
    claim = entry(document, "density")
    claim["evidence"]["experiment"]["any_suffices"] = any_suffices
    for k, test in enumerate(claim["evidence"]["experiment"]["tests"]):
        test |= {"supported": k == 0, "opposite": False}
    claim |= judged(claim["evidence"])
    report = sections(render(document))
    assert rule in report["Experiments"]
    assert "holds in 1 of our 4 readings" in report["Summary"]
    assert finding in findings_page(document)


def boxes(svg):
    """The words and the left edge of each box in the graph."""
    return {
        " ".join(text.text for text in box.iter(f"{SVG}text")): float(box[1].get("x"))
        for box in ElementTree.fromstring(svg).iter(f"{SVG}g")
    }


def test_the_graph_names_each_verdict_and_explains_it(audited):
    svg = dependency_graph(audited)
    left = boxes(svg)
    assert left["Lemma B refuted"] < left["Theorem C refuted"] < left["Proposition D proved"]
    assert "Figure F unchecked" in left
    assert svg.count("<polygon") == 2
    assert VERDICTS["refuted"] in svg
    assert VERDICTS["bounded"] not in svg
    assert "href" not in svg


def test_the_graph_survives_circular_citations(document):
    entry(document, "still")["cites"] = ["members", "still", "nothing"]
    assert len(boxes(dependency_graph(document))) == 6
