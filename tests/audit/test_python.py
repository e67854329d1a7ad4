"""The audit from Python, and its results in a notebook."""

import json

import pytest

from ctwm_verify import InputError, recheck, run_audit, search
from ctwm_verify.audit.loading import load

CLAIMS = """
    @claim("rises", cause=Cause("Pins pull", "A pin pulls both ways.", "Say less."))
    def rises(W: Weights, x: Opinions, g: Strengths, u: Real, i: Node, t: Time):
        return trajectory(W, x, g, u)(t)[i] >= x[i]

    @definition("<b>{} is heavy</b>")
    def heavy(W: Weights, i: Node): return W[i, i] > HALF

    @claim("heavy")
    def all_heavy(W: Weights, i: Node): return heavy(W, i)
"""


def test_claims_in_hand_are_audited_shown_and_rechecked(claims_file, tmp_path, inline, unrendered):
    claims = load(claims_file(CLAIMS)).claims
    result = run_audit(claims=claims, out="out")
    assert result.ok and [claim["verdict"] for claim in result.claims] == ["refuted"] * 2
    assert result.claims == json.loads((tmp_path / "out/report.json").read_bytes())["claims"]
    assert "rises" in repr(result) and result._repr_html_().count("<svg") == 2
    assert recheck("out").ok

    smallest, shown = (result.claims[0]["evidence"][key] for key in ("witness", "illustration"))
    assert smallest["nodes"] == 1 < shown["nodes"]
    assert "1" not in shown["values"]["g"] and set(shown["values"]["g"]) != {"0"}


def test_a_search_draws_its_witness_and_keeps_text_as_text(claims_file, inline):
    moving, heavy = (search(claim)._repr_html_() for claim in load(claims_file(CLAIMS)).claims)
    assert "<svg" in moving and "data:image/svg+xml" in moving
    assert "is heavy&lt;/b&gt;" in heavy and "is heavy</b>" not in heavy


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"depth": "deep"}, "'quick' or 'full'"),
        ({"seed": -1}, "whole number"),
        ({"jobs": 0}, "at least 1"),
        ({"ids": ["lemma-99"]}, "there is no claim"),
        ({"claims": [len]}, "marked with @claim"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(tmp_path, given, cause):
    with pytest.raises(InputError, match=cause):
        run_audit(out="out", **given)
    assert not (tmp_path / "out").exists()
