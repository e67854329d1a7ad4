"""Proofs retold in steps."""

import re

import pytest

from ctwm_verify import search
from ctwm_verify.audit import checks
from ctwm_verify.audit.loading import load

CLAIMS = """
    @claim("order")
    def order(W: Weights, x: Opinions, y: Opinions, i: Node):
        return given(below=x <= y).then(med(W, x, i) < med(W, y, i) + 1)

    @claim("resists")
    def resists(W: Weights, x: Opinions, g: Strengths, u: Real, C: Nodes, i: Node, t: Time):
        free = forall(lambda j: g[j] == 0, among=C)
        return given(cohesive=cohesive(W, C), free=free, member=C.has(i)).then(
            trajectory(W, x, g, u)(t)[i] <= largest(x, C)
        )

    @claim("follows")
    def follows(W: Weights, x: Opinions, i: Node, j: Node):
        end = trajectory(W, x).limit
        return given(heavy=W[i, j] > HALF).then(end[i] == end[j])
"""


@pytest.fixture
def explained(cli, claims_file, inline):
    path = claims_file(CLAIMS)
    return lambda id, *flags: cli("search", id, "--claims", path, "--explain", *flags)


def test_a_finite_proof_names_the_node_that_decides_it(explained):
    first, *rest = explained("order", "--json").json["argument"]
    assert first == "Suppose that Med(y)[i] + 1 ≤ Med(x)[i]."
    assert "node k with Med(x)[i] ≤ x[k] and y[k] ≤ Med(y)[i]" in rest[0]
    assert rest[-1].endswith("But x[k] ≤ y[k], a contradiction.")


def test_a_proof_about_trajectories_is_a_few_numbered_steps(explained):
    out = " ".join(explained("resists").out.split())
    assert "Write x(t) for the trajectory from x with strengths g and targets u." in out
    assert (
        "1. We claim that ∀τ ≥ 0: ∀j ∈ C: x(τ)[j] ≤" in out and "2. By the maximum principle" in out
    )
    assert not re.search(r" 7\. |\(some |#|basic\.|part-", out)


def test_a_fact_that_is_cited_is_stated(explained):
    result = explained("follows", "--json").json
    assert result["argument"][0] == "By flow-converges, x(∞) is an equilibrium."
    assert any(text.startswith("flow-converges: ") for text in result["glossary"])
    assert "flow-converges" in result["rests_on"] and "uses flow-converges" in result["scope"]


def test_a_claim_in_hand_may_use_those_written_before_it(claims_file, inline, monkeypatch):
    libraries, prover = [], checks._prover
    monkeypatch.setattr(checks, "_prover", lambda own: libraries.append(own) or prover(own))
    result = search(load(claims_file(CLAIMS)).claims[1])
    assert [lemma.key for lemma in libraries[0]] == ["order.stated", "resists.stated"]
    assert "<li>By the maximum principle" in result._repr_html_()
