import json
from itertools import combinations
from random import Random

import numpy as np
import pytest

from ctwm_verify.errors import InputError
from ctwm_verify.experiments.pinning_study import Design, Trial, rows, study, trend_tests
from ctwm_verify.experiments.wording import trend_sentence


def fewest_pins_by_the_papers_method(weights):
    """List every cohesive set, then find the smallest set that meets them all."""
    nodes = range(len(weights))
    subsets = [set(subset) for size in nodes for subset in combinations(nodes, size + 1)]
    holds = lambda i, M: 2 * sum(weights[i][j] for j in M) >= sum(weights[i])
    cohesive = [M for M in subsets if all(holds(i, M) for i in M)]
    return next(len(pins) for pins in subsets if all(pins & M for M in cohesive))


@pytest.mark.parametrize("weighting", ["uniform", "equal"])
def test_minima_are_those_of_enumerating_every_cohesive_set(weighting):
    design = Design(runs=1, nodes=9, weighting=weighting)
    for trial in design.trials():
        found = design.measure(trial)
        assert found.exact and found.forced <= found.pins
        assert found.pins == fewest_pins_by_the_papers_method(design.weights(trial).tolist())


def some_pins_control(weights, count):
    """Try every set of `count` pins, all at once: a node gives way to more than half its weight."""
    sets = np.array(list(combinations(range(len(weights)), count)))
    won = np.zeros((len(sets), len(weights)), dtype=bool)
    np.put_along_axis(won, sets, True, axis=1)
    for _ in weights:
        won |= 2 * (won @ weights.T.astype(float)) > weights.sum(axis=1)
    return won.all(axis=1).any()


@pytest.mark.parametrize("p", [0.0, 1.0])
def test_minima_at_the_papers_size_against_trying_every_set(p):
    trial = Trial("ws", True, False, p, 0)
    weights, pins = Design().weights(trial), Design().measure(trial).pins
    assert some_pins_control(weights, pins) and not some_pins_control(weights, pins - 1)


def test_the_result_is_plain_json_from_which_rows_and_tests_can_be_recomputed():
    result = study("ws", runs=2, nodes=8)
    stored = json.loads(json.dumps(result, allow_nan=False))
    assert stored == result
    assert rows(stored["samples"]) == result["rows"] and len(result["rows"]) == 4 * 11
    assert trend_tests(stored["samples"]) == result["tests"] and len(result["tests"]) == 4


def test_a_network_depends_on_the_seed_and_its_own_place_alone():
    samples = lambda **settings: study("er", nodes=10, **settings)["samples"]
    few, more = samples(runs=2, readings=[(True, True)]), samples(runs=3)[-6:]
    assert [one["clustering"] for one in few] == [one["clustering"][:2] for one in more]
    assert few != samples(runs=2, readings=[(True, True)], seed=1)
    design = Design(runs=3)
    assert len({design.weights(trial).tobytes() for trial in design.trials()}) == 4 * 17 * 3


def planted(means, model="er", clustering=lambda p: 1 - p, gap=0):
    random, samples = Random(0), []
    for k, mean in enumerate(means):
        minima = [mean + random.randint(-1, 1) for _ in range(40)]
        samples.append(
            {"model": model, "directed": False, "self_loops": False, "p": k / 10, "minima": minima}
            | {"lower_bounds": [pins - gap for pins in minima]}
            | {"clustering": [clustering(k / 10)] * 40}
        )
    [test] = trend_tests(samples)
    return test


@pytest.mark.parametrize(
    ("means", "supported", "opposite"),
    [([3, 4, 5, 6], True, False), ([6, 5, 4, 3], False, True), ([5, 5, 5, 5], False, False)],
)
@pytest.mark.parametrize("model", ["er", "ws"])
def test_a_planted_trend_is_reported_whichever_way_it_goes(model, means, supported, opposite):
    test = planted(means, model)
    assert (test["supported"], test["opposite"]) == (supported, opposite)
    assert (": supported" in trend_sentence(test)) == supported
    assert ("other way" in trend_sentence(test)) == opposite


def test_a_dip_is_named_beside_the_trend():
    test = planted([5, 3, 5, 6, 7, 8])
    assert test["supported"]
    assert [(one["from"], one["to"]) for one in test["reversals"]] == [(0, 0.1)]
    assert "not monotone" in trend_sentence(test)


def test_rewiring_that_does_not_lower_clustering_says_nothing_about_clustering():
    assert not planted([3, 4, 5, 6], "ws", clustering=lambda p: p)["supported"]


def test_unproved_minima_decide_nothing():
    test = planted([3, 4, 5, 6], gap=1)
    assert test["supported"] is None and test["opposite"] is None
    assert "undecided" in trend_sentence(test)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"model": "ba"}, "no graph model"),
        ({"model": "ws", "nodes": 6}, "at least 7 nodes"),
        ({"model": "er", "runs": 0}, "number of runs"),
        ({"model": "er", "nodes": 10**9}, "number of nodes"),
    ],
)
def test_impossible_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        study(**settings)
