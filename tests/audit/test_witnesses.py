"""Witnesses in every word: their explanations, their files, and scripts that run alone."""

import re
import subprocess
import sys
from collections import Counter
from fractions import Fraction as F
from inspect import getsource

import pytest

from ctwm_verify import claims as v
from ctwm_verify.audit.witnesses import as_text, describe
from ctwm_verify.claims import HALF, Node, Nodes, Opinions, Weights
from ctwm_verify.logic import linear
from ctwm_verify.logic.statement import Case, statement_of
from ctwm_verify.report.pictures.witnesses import pictures


def following(*leaders):
    """The network in which node i listens to node leaders[i] alone."""
    return tuple(tuple(F(j == k) for j in range(len(leaders))) for k in leaders)


def vector(*entries):
    return tuple(map(F, entries))


def passes(script):
    command = [sys.executable, "-I", "-S", "-"]
    result = subprocess.run(command, input=script.encode(), capture_output=True, timeout=120)
    assert not result.returncode or b"AssertionError" in result.stderr, result.stderr.decode()
    return result.stdout.endswith(b"The conclusion fails.\n")


def same_medians(W: Weights, V: Weights, x: Opinions, i: Node):
    return (v.med(W, x, i) == v.med(V, x, i)) | (V[i, i] == W[i, i])


def few(W: Weights, len: Nodes):
    return v.given(cohesive=v.cohesive(W, len)).then(2 * v.size(len) > v.size(v.EVERYONE))


def reversible(W: Weights, x: Opinions, y: Opinions):
    return v.given(later=v.reachable(W, x, y)).then(v.reachable(W, y, x))


def two_steps(W: Weights, x: Opinions):
    return v.orbit(x, lambda y: v.medians(W, y))(2)[v.node(1)] == x[v.node(1)]


def agreeable(W: Weights):
    agree = v.forall_opinions(lambda count: v.implies(v.equilibrium(W, count), v.consensus(count)))
    return v.if_else(agree, 1, 0) == 1


def a_level_between(W: Weights, x: Opinions):
    return v.exists_real(lambda c: (v.smallest(x) < c) & (c < v.largest(v.medians(W, x))))


def can_agree(W: Weights, x: Opinions):
    return v.exists_opinions(lambda y: v.reachable(W, x, y) & v.consensus(y))


def connected(W: Weights):
    return v.given(root=v.has_reachable_node(W, v.decisive)).then(v.strongly_connected(W))


CHAIN, RING, ALONE = following(1, 2, 2), following(1, 2, 0), following(0, 1, 2)
SWAP, X = following(1, 0, 2), vector(2, 1, 0)
FINITE = [
    (same_medians, ALONE, {"V": CHAIN, "x": X, "i": 0}, CHAIN, "Med(x; V)[1] = 1, with weight 0"),
    (few, CHAIN, {"len": frozenset({2})}, RING, "#{3} = 1"),
    (reversible, CHAIN, {"x": X, "y": vector(0, 0, 0)}, ALONE, "node 2 takes (2, 1, 0) to (2, 0,"),
    (can_agree, SWAP, {"x": X}, CHAIN, "checked for every value"),
    (two_steps, CHAIN, {"x": X}, SWAP, "^2(x) = (0, 0, 0)"),
    (agreeable, ALONE, {}, CHAIN, "= 0 < 1"),
    (a_level_between, following(2, 2, 2), {"x": X}, RING, "checked for every value"),
    (connected, CHAIN, {}, RING, "1 → 2 → 3 is a path"),
    (connected, CHAIN, {}, ALONE, "from node 2 to node 1: paths from it stay in {2, 3}"),
]


def with_network(script, W):
    start = script.index("W = {\n")
    rows = {i: dict(enumerate(map(int, row), 1)) for i, row in enumerate(W, 1)}
    return f"{script[:start]}W = {rows}{script[script.index(chr(10) + '}', start) + 2 :]}"


@pytest.mark.parametrize(("claim", "W", "values", "harmless", "reason"), FINITE)
def test_a_finite_witness_is_explained_and_its_script_can_fail(claim, W, values, harmless, reason):
    record, files = describe("it", statement_of(claim), Case(W, values), "exact")
    assert reason in as_text(record)
    assert passes(files["witness.py"])
    assert not passes(with_network(files["witness.py"], harmless))


def test_a_second_network_is_saved_and_shown():
    case = Case(ALONE, {"V": CHAIN, "x": X, "i": 0})
    record, files = describe("it", statement_of(same_medians), case, "exact")
    assert files["network-2.csv"] == "node,1,2,3\n1,0,1,0\n2,0,0,1\n3,0,0,1\n"
    assert "V = [ 0  1  0 ]\n    [ 0  0  1 ]" in as_text(record)


def test_only_links_with_weight_need_a_reason_not_to_count():
    def rooted(W: Weights):
        return v.has_reachable_node(W, v.decisive)

    W = (vector(1, 0, 0), vector(0, 1, 0), (HALF, HALF, F(0)))
    tied = (vector(1, 0, 0), (HALF, HALF, F(0)), vector(0, 1, 0))
    texts = [
        as_text(describe("", statement_of(rooted), Case(V, {}), "exact")[0]) for V in (W, tied)
    ]
    assert "no weight leaves {2}" in texts[0] and "link" not in texts[0].replace("links", "")
    assert "the link 2 → 1 is not decisive" in texts[1] and "for the set" not in texts[1]


def arrives(W: Weights, x: Opinions):
    return v.sometime(lambda t: v.equilibrium(W, v.trajectory(W, x)(t)))


def skips(W: Weights, x: Opinions):
    return v.always(lambda t: 3 * v.trajectory(W, x)(t)[v.node(2)] != 1)


def rate(W: Weights, x: Opinions):
    path = v.trajectory(W, x)
    near = lambda c, t: v.distance(path(t), path.limit) <= v.decayed(c, t)
    return v.exists_real(lambda c: v.always(lambda t: near(c, t)))


def converges(W: Weights, x: Opinions):
    path = v.orbit(x, lambda y: v.medians(W, y))
    return v.converges_to(path, path.limit) | v.some_step(lambda k: v.consensus(path(k)))


def ends_low(W: Weights, V: Weights, x: Opinions):
    return v.size(v.below(v.trajectory(W, v.trajectory(V, x)(1)).limit, F(1, 2))) >= 1


TEMPORAL = [
    (arrives, CHAIN, {}, ALONE, "closed form", "x(t) = (2·e^(−t) + t·e^(−t), e^(−t), 0)"),
    (skips, CHAIN, {}, ALONE, "closed form", "τ is the root near 1.09861"),
    (rate, CHAIN, {}, SWAP, "closed form", "checked for every value"),
    (converges, RING, {}, CHAIN, "closed form", "it repeats every 3 steps"),
    (
        ends_low,
        RING,
        {"V": CHAIN, "x": vector(4, 2, 0)},
        following(2, 2, 2),
        "error bound",
        "an error of at most",
    ),
]


@pytest.mark.parametrize(("claim", "W", "values", "harmless", "certificate", "reason"), TEMPORAL)
def test_a_script_decides_all_times_alone(claim, W, values, harmless, certificate, reason):
    statement = statement_of(claim)
    record, files = describe("it", statement, Case(W, {"x": X} | values), certificate)
    assert reason in " ".join(as_text(record).split())
    assert passes(files["witness.py"])
    assert not passes(with_network(files["witness.py"], harmless))


def test_what_a_script_carries_has_no_name_twice():
    script = describe("", statement_of(arrives), Case(CHAIN, {"x": X}), "closed form")[1][
        "witness.py"
    ]
    carried = re.findall(r"^(?:def |class )?(\w+)(?:\(|:| =)", script + getsource(linear), re.M)
    assert {name for name, count in Counter(carried).items() if count > 1} == set()


def test_each_witness_is_drawn():
    cases = [
        (same_medians, ALONE, {"V": CHAIN, "x": X, "i": 0}, "exact", ["network", "network-2"]),
        (reversible, CHAIN, {"x": X, "y": vector(0, 0, 0)}, "exact", ["network", "steps"]),
        (converges, RING, {"x": X}, "closed form", ["network", "steps"]),
        (
            on_target,
            CHAIN,
            {"x": X, "p": vector(0, 1, 2)},
            "closed form",
            ["network", "trajectory"],
        ),
    ]
    for claim, W, values, certificate, names in cases:
        record, _ = describe("", statement_of(claim), Case(W, values), certificate)
        drawn = {name: draw() for name, _, draw in pictures(record)}
        assert list(drawn) == names and all("</svg>" in svg for svg in drawn.values())


def on_target(W: Weights, x: Opinions, p: Opinions):
    return v.trajectory(W, x, v.opinions(lambda j: HALF), p).limit == p
