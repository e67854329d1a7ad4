"""A target for each node: prejudice, or rival campaigns."""

from fractions import Fraction

import numpy as np
import pytest

from ctwm_verify import InputError, simulate
from ctwm_verify.dynamics import reference

PAIR = [[0, 1], [1, 0]]


@pytest.mark.parametrize("rule", ["median", "average"])
def test_rivals_that_hold_every_cohesive_set_reach_no_consensus(rule):
    result = simulate(PAIR, [0, 0], target=[3, -3], strength="1/2", rule=rule)
    truth = np.outer(1 - np.exp(-1.5 * result.times), [1, -1])
    assert np.abs(result.states - truth).max() <= result.error_bound <= 1e-5
    assert result.limit.equilibrium == (1, -1)
    assert (result.limit.outcome, result.limit.proved) == ("disagreement", True)


def test_opposite_pushes_of_the_printed_form_may_cancel():
    printed = {"strength": "1/2", "form": "printed"}
    assert simulate(PAIR, [0, 0], target=[1, -1], **printed).limit.outcome != "divergence"
    assert simulate(PAIR, [0, 0], target=[1, 2], **printed).limit.outcome == "divergence"
    frozen = simulate(PAIR, [1, 0], target=[0, 2], strength=[1, 0.5], form="printed")
    assert frozen.limit.equilibrium == (1, 3)


@pytest.mark.parametrize(("rule", "count"), [("median", 16), ("average", 6)])
def test_limits_against_scipy(problems, rule, count):
    rng = np.random.default_rng(0)
    for network, x0, _ in problems(count):
        options = {
            "rule": rule,
            "target": [Fraction(int(k), 3) for k in rng.integers(-3, 4, len(x0))],
            "strength": {label: rng.choice([0.3, 0.5, 1]) for label in network.labels[:4]},
        }
        result = simulate(network, x0, times=[1, 3], **options)
        times = [1, 3, 2 * result.limit.time]
        truth = reference.integrate(network, x0, times, **options, rtol=1e-8, atol=1e-9)
        assert np.abs([*result.states, result.state] - truth).max() <= result.error_bound + 1e-7
        assert result.reached_tolerance


def test_ways_to_give_targets():
    ways = [
        {"pins": [2], "target": 5},
        {"pins": [2], "target": np.array([9.0, 5])},
        {"target": {2: "5"}},
    ]
    assert all(simulate(PAIR, [0, 1], **way).state.tolist() == [5, 5] for way in ways)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pins": [1], "target": [1]}, "1 targets for 2 nodes"),
        ({"pins": [1], "target": {2: 1}}, "no target is given for 1"),
        ({"target": [1, np.nan]}, "the target of node 2"),
        ({"target": {0, 1}}, "one target per node"),
    ],
)
def test_bad_targets(options, message):
    with pytest.raises(InputError, match=message):
        simulate(PAIR, [0, 1], **options)
