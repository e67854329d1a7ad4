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
GRAVE = "What changes a conclusion"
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
        GRAVE,
        "Slips in statements",
        "Other experiments",
        "Beyond the paper",
        "Notation",
        "Reading notes",
        "What was not checked",
        "What Coq has checked",
        "Method",
        "Appendix 1. The repairs",
        "Appendix 2. Further counterexamples",
        "Appendix 3. What holds",
        "Appendix 4. Further results",
    ]


def titles(files, section):
    return re.findall(r"^### \d+\. (.*)", sections(files).get(section, ""), re.M)


def test_one_cause_is_one_finding_and_consequence_comes_before_rank(document, rendered):
    grave = ["Nodes listen to others", "The trend of Figure E is reversed in our rerun"]
    assert titles(rendered, GRAVE) == [*grave, "Proof of Theorem C is false as stated"]
    assert titles(rendered, "Slips in statements") == ["Lemma A is false as stated"]
    assert "3 are false as stated, for 2 reasons" in sections(rendered)["Summary"]
    assert "Theorem C holds only with another conclusion" in sections(rendered)["Summary"]

    entry(document, "still")["cause"] = None
    keep_conclusion(document)
    files = render(document)
    assert titles(files, GRAVE)[0] == grave[1]
    assert titles(files, "Slips in statements") == [
        "Nodes listen to others",
        "Lemma B is false as stated",  # more depends on it than on Lemma A
        "Lemma A is false as stated",
    ]


def keep_conclusion(document):
    entry(document, "rising", "repaired")["statement"] = entry(document, "rising")["statement"]


def test_a_finding_has_place_words_witness_repair_and_dependents(audited, document):
    entry(document, "rising")["cause"] = None
    report = sections(render(document))
    finding, witness = report["Slips in statements"].split("\n### ")[1], best(audited, "still")
    width = max(len(weight) for row in witness["W"] for weight in row)
    for part in (
        "Section 2",
        "Every node has Medᵢ(x) = xᵢ.",
        *(f"[ {'  '.join(weight.rjust(width) for weight in row)} ]" for row in witness["W"]),
        subscripted(witness["explanation"][1][1]),
        "report-figures/still.stated-network.svg",
        "evidence/still.stated/witness.py",
        "The repaired claim is proved",
        "The written proofs of Proposition D depend on it",
    ):
        assert part in finding
    assert re.search(r"Med[₁₂]\(x\) = \d [<>] \d = x[₁₂]", finding)
    assert "x(t) does not tend to u" in report[GRAVE]
    assert "report-figures/rising.stated-trajectory.svg" in report[GRAVE]
    assert "**Lemma B, repaired** `proved`" in report["Appendix 1. The repairs"]


def best(document, id):
    claim = entry(document, id)
    return claim["evidence"].get("illustration", claim["witness"])


def test_a_convincing_witness_leads_and_the_smallest_is_kept(document):
    claim = entry(document, "rising")
    larger = claim["witness"] | {"W": [["1/3", "2/3"], ["2/3", "1/3"]], "trajectory": None}
    claim["evidence"]["illustration"] = larger
    shown, kept = sections(render(document))[GRAVE].split("The smallest that we found")
    assert "[ 1/3  2/3 ]" in shown and "[ 1 ]" not in shown
    assert "one node" in kept and "evidence/rising.stated/witness.py" in kept


def test_a_proved_repair_and_a_further_result_show_their_steps(document):
    for claim in (entry(document, "still", "repaired"), entry(document, "members")):
        claim["evidence"]["proof"]["argument"] = ["First x[i] ≤ u.", "Then the claim."]
    steps = "1. First xᵢ ≤ u.\n2. Then the claim."
    report = sections(render(document))
    assert steps in report["Appendix 1. The repairs"]
    assert steps not in report["Appendix 3. What holds"]
    entry(document, "members")["kind"] = "addition"
    fact = {"text": "Every $x_i$ rests.", "argument": ["It is so."]}
    entry(document, "members")["evidence"]["proof"]["facts"] = {"all-rest": fact}
    report = sections(render(document))
    assert steps in report["Appendix 3. Further results"]
    facts = report["Appendix 4. Facts that these proofs use"]
    assert "**all-rest**: Every xᵢ rests.\n\n1. It is so." in facts


def test_the_report_says_which_verdicts_coq_has_checked(document, rendered):
    assert "Coq has not checked" in sections(rendered)["What Coq has checked"]
    entry(document, "members")["evidence"]["coq"] = {"checked": "proof"}
    entry(document, "still")["evidence"]["coq"] = {"checked": None, "why": "It is too long."}
    files = render(document)
    assert "1 of the 3 proofs and 0 of the 5 counterexamples" in files["letter.txt"]
    assert "| Lemma B | It is too long. |" in sections(files)["What Coq has checked"]
    assert re.findall(r"\*\*(.*)\*\*.* `Coq`$", files["report.md"], re.M) == ["Proposition D"]


def test_literal_readings_are_not_findings(rendered):
    report = sections(rendered)
    assert "Every set has a member" in report["Notation"]
    assert rendered["report.md"].count("Every set has a member") == 1
    assert "A cohesive set has a member" in report["Appendix 3. What holds"]


def test_a_faulty_step_is_a_slip_if_its_result_has_another_proof(document):
    hold_all_but(document, {"rising.step stated": "refuted"})
    assert "Subtraction commutes" in sections(render(document))["Slips in proofs"]


def test_needs_notes_gaps_and_method(document):
    document["mutants"] = {"total": 41, "refuted": 29, "proved": 9, "neither": 3, "both": 0}
    document["run"] |= {"seed": 77, "command": "ctwm-verify audit --seed 77 --out audit"}
    entry(document, "still", "repaired")["hypotheses"][0]["need"] = "not needed"
    report = sections(render(document))
    assert "Without its hypothesis it fails on 1 node" in report["Appendix 3. What holds"]
    assert "Not needed: “∀j: xⱼ = u”" in report["Appendix 1. The repairs"]
    assert "model-labelled" in report["Reading notes"]
    assert "Figure F" in report["What was not checked"]
    assert "report-figures/pinning.svg" in report[GRAVE]
    versions = (f"{name} {number}" for name, number in document["run"]["versions"].items())
    for part in ("41 altered", "29 of them", "proved none", "proved 9", "left 3", *versions):
        assert part in report["Method"]
    assert "Seed 77" in report["Method"] and "--seed 77" in report["Method"]


@pytest.mark.parametrize(
    ("verdicts", "expected"),
    [
        ({}, "these checks call for no change"),
        ({"members literal": "refuted"}, "these checks call for no change"),
        ({"rising stated": "refuted"}, "major revision"),  # its repair concludes something else
        ({"still stated": "refuted"}, "minor revision"),
        ({"still stated": "refuted", "still repaired": "undecided"}, "major revision"),
        ({"still stated": "refuted", "members stated": "undecided"}, "No recommendation"),
        ({"density stated": "not-reproduced"}, "major revision"),
        ({"members stated": "undecided"}, "No recommendation"),
        ({"members stated": "unchecked"}, "No recommendation"),
        ({"rising stated": "refuted", "doubles stated": "error"}, "do not rely on it"),
    ],
)
def test_the_recommendation_follows_from_the_evidence(document, verdicts, expected):
    hold_all_but(document, verdicts)
    assert expected in re.search(r"^> \*\*(.*?)\*\*", findings_page(document), re.M)[1]


def test_a_misplaced_bracket_alone_is_a_minor_revision(document):
    hold_all_but(document, {"rising stated": "refuted"})
    for reading, form in (("stated", ", printed"), ("repaired", "")):
        statement = entry(document, "rising", reading)["statement"]
        statement["conclusion"] = f"φ(t, x; γ, u{form}) tends to u"
    assert "Recommendation: minor revision" in findings_page(document)


def test_the_letter_is_plain_candid_and_short_however_much_fails(document, rendered):
    letter = rendered["letter.txt"]
    for words in ("major revision", "by machine", "no person has reviewed", "Fix: Bound it."):
        assert words in letter
    assert not re.search(r"[$*#`]|\]\(", letter)
    model = entry(document, "squares") | {"text": "word " * 50}
    document["claims"] = [model | {"id": f"c{k}"} for k in range(60)]
    letter = render(document, caveat="It was edited.")["letter.txt"]
    assert len(letter.split()) <= 700
    for words in ("It was edited.", "no person has reviewed", "The full report has the rest"):
        assert words in letter


def test_a_cause_is_not_reported_when_its_claims_hold(document):
    hold_all_but(document, {})
    files = render(document)
    assert "Nodes listen to others" not in files["report.md"]
    assert not {GRAVE, "Slips in statements"} & sections(files).keys()
    assert "none was refuted" in sections(files)["Summary"]


def test_a_fix_that_fails_its_check_is_not_presented_as_confirmed(document):
    doubt = "Lemma B has no repair that our checks confirm"
    assert doubt not in findings_page(document)
    entry(document, "still", "repaired")["verdict"] = "undecided"
    assert doubt in findings_page(document)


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


def test_trajectories_that_differ_keep_different_names(document):
    witness = best(document, "rising")
    witness["explanation"] = [[0, "φ(t, x)[1] < φ(t, x; γ, u)[1]"]]
    report = sections(render(document))
    assert "φ(t, x)[1] < φ(t, x; γ, u)[1]" in report[GRAVE]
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
    assert files["report.md"].count("| Does the ") == len(experiment["tests"]) > 0
    assert "report-figures/survey-errors.svg" in files


@pytest.mark.parametrize(
    ("any_suffices", "rule", "finding"),
    [
        (True, "if one of them supports it", "Figure E is reproduced in at least one of our"),
        (False, "if they all support it", "Figure E is not reproduced"),
    ],
)
def test_the_rule_for_an_experiment_comes_from_its_record(document, any_suffices, rule, finding):
    claim = entry(document, "density")
    claim["evidence"]["experiment"]["any_suffices"] = any_suffices
    for k, test in enumerate(claim["evidence"]["experiment"]["tests"]):
        test |= {"supported": k == 0, "opposite": False}
    claim |= judged(claim["evidence"])
    files = render(document)
    assert rule in files["report.md"]
    for text in (sections(files)["Summary"], files["letter.txt"]):
        assert "holds in 1 of 4 readings of the set-up, with 3 runs a point" in text
        assert ("after the results were seen, and it decides Figure E" in text) == any_suffices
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
