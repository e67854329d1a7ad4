"""The compiled median and the NumPy one against the exact model, above all at ties."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import coo_array

from ctwm_verify import Network, simulate
from ctwm_verify.dynamics import reference
from ctwm_verify.dynamics.medians import leaders_at, rows_of

HUGE = 3**90
WEIGHTS = {
    "whole": lambda rng: int(rng.integers(0, 3)),
    "thirds and sixths": lambda rng: rng.choice([0, 1 / 3, 1 / 6, 0.1, 0.7, 0.8]),
    "floats": lambda rng: rng.random(),
    "nearly equal": lambda rng: HUGE + int(rng.integers(-1, 2)),
    "around 64 bits": lambda rng: 2 ** int(rng.integers(57, 64)) + int(rng.integers(0, 2)),
    "with crumbs": lambda rng: [1, 1, Fraction(1, 10**400), 1e-30][rng.integers(4)],
}


@pytest.mark.parametrize("kind", WEIGHTS)
def test_both_medians_are_exact(kind):
    rng = np.random.default_rng(0)
    for n in [*range(1, 10)] * 4 + [40, 90]:
        network = Network([[WEIGHTS[kind](rng) for _ in range(n)] for _ in range(n)])
        for levels in (2, 3, n, 100):
            x = rng.integers(0, levels, n).astype(float)
            expected = network.med(x.tolist())
            assert x[leaders_at(network, x)].tolist() == expected
            assert reference.median_map(network)(x).tolist() == expected


@pytest.mark.parametrize("certify", [True, False])
@pytest.mark.parametrize(
    ("row", "heads_for"),
    [
        ([1 / 3, 1 / 6, 1 / 2], 5),
        ([0.1, 0.7, 0.8], 5),
        ([HUGE, 1, HUGE + 1], 5),
        ([HUGE, 2, HUGE + 1], 1),
        ([HUGE, 1, HUGE + 2], 9),
    ],
)
def test_a_tie_holds_a_node_still_and_the_least_excess_moves_it(row, heads_for, certify):
    W = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [*row, 0]]
    result = simulate(W, [0, 1, 9, 5], until=30, certify=certify)
    assert result.state[3] == pytest.approx(heads_for, abs=1e-9)


def test_rounded_votes_are_well_within_their_margin():
    rng = np.random.default_rng(1)
    network = Network(rng.random((30, 30)) * 10.0 ** rng.integers(-3, 3, (30, 30)))
    rows, _ = rows_of(network)
    for i in range(30):
        votes, row = rows.votes[rows.first[i] + 1 : rows.first[i + 1]].tolist(), network.row(i)
        scale = Fraction(sum(votes), row.total)
        error = sum(abs(v - w * scale) for v, w in zip(votes, row.weights, strict=True))
        assert 2 * error < int(rows.winning[i] - rows.losing[i]) / 2


@pytest.mark.parametrize("equal", [True, False])
def test_a_hub_needs_no_long_arithmetic(equal):
    n, rng = 10_001, np.random.default_rng(2)
    weights = np.ones(n - 1) if equal else rng.random(n - 1)
    network = Network(coo_array((weights, (np.zeros(n - 1, int), np.arange(1, n))), (n, n)))
    x = rng.random(n)
    order = x[1:].argsort()
    reached = weights[order].cumsum()
    lowest, highest = (
        x[1:][order[reached.searchsorted(reached[-1] / 2, s)]] for s in ("left", "right")
    )
    result = simulate(network, x, until=2)
    median = np.clip(x[0], lowest, highest)
    assert (
        abs(result.state[0] - median - (x[0] - median) * np.exp(-2)) <= result.error_bound <= 1e-5
    )
    assert len(rows_of(network)[0].digits) == 0
