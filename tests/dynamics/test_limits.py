"""Runs without an end time."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import eye_array

from ctwm_verify import InputError, Network, simulate
from ctwm_verify.dynamics import reference
from ctwm_verify.dynamics.outcomes import _cannot_split
from ctwm_verify.model.cohesion import is_cohesive
from ctwm_verify.model.median import nearest_median
from ctwm_verify.model.pinned import pinned_velocity


def velocities(network, z, rule, pins=(), target=0, strength=(), form="repaired"):
    W, gamma = network.matrix(), dict(zip(pins, map(Fraction, strength), strict=True))
    for row, own, label in zip(W, z, network.labels, strict=True):
        pull = nearest_median(z, row, own) if rule == "median" else np.dot(row, z)
        yield pinned_velocity(own, pull, gamma.get(label, 0), target, form)


@pytest.mark.parametrize(("rule", "count"), [("median", 150), ("average", 45)])
def test_the_equilibrium_is_exact_and_near_the_late_trajectory(problems, rule, count):
    outcomes = set()
    for network, x0, options in problems(count, rule):
        result = simulate(network, x0, **options)
        limit = result.limit
        outcomes.add(limit.outcome)
        if not limit.settled:
            assert options["form"] == "printed"
            assert (limit.equilibrium, result.error_bound) == (None, math.inf)
            middle, late = simulate(network, x0, 200, times=[100, 200], **options).states
            assert np.abs(late - middle).max() > 0.1
            continue
        late = reference.integrate(network, x0, 2 * limit.time, **options, rtol=1e-8, atol=1e-9)
        assert not any(velocities(network, limit.equilibrium, **options))
        assert np.abs(late - result.state).max() <= limit.distance + 1e-7
        assert limit.distance <= result.error_bound <= 1e-5
        assert len(limit.clusters) == len(set(limit.equilibrium))
        assert limit.outcome == ("consensus" if np.ptp(late) < 1e-6 else "disagreement")
    assert outcomes >= {"consensus", "disagreement", "divergence"}


def test_exact_opinions_and_clusters():
    network = Network([[1, 0, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 1, 0]], "abcd")
    x0 = {"a": Fraction(22, 7), "b": 0, "c": "0.123456789", "d": 9}
    limit = simulate(network, x0, pins=["d"], target=1, strength=Fraction(1, 3)).limit
    c = Fraction("0.123456789")
    assert limit.equilibrium == (Fraction(22, 7), Fraction(22, 7), c, (1 + 2 * c) / 3)
    assert limit.clusters == (("c",), ("d",), ("a", "b"))
    assert (limit.outcome, limit.proved) == ("disagreement", True)


def test_a_pair_meets_in_the_middle():
    limit = simulate([[0, 1], [1, 0]], [0, 1]).limit
    assert limit.equilibrium == (Fraction(1, 2),) * 2
    assert (limit.outcome, limit.proved) == ("consensus", True)


@pytest.mark.parametrize("gap", [Fraction(1, 10**9), Fraction(1, 10**30), 0])
def test_nearness_to_consensus_proves_nothing(gap):
    pairs = [[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]
    result = simulate(pairs, [0, 1, gap, 1 + gap])
    assert (result.limit.outcome, result.limit.proved) == ("consensus", False)
    assert result.reached_tolerance


def test_stubborn_nodes_that_differ_past_the_last_bit_never_prove_consensus():
    assert not simulate(np.eye(2), [1, 1 + Fraction(1, 10**30)]).limit.proved


@pytest.mark.parametrize("follower", [5e-9, 1])
def test_stubborn_nodes_closer_than_the_tolerance_are_told_apart(follower):
    limit = simulate([[1, 0, 0], [1, 0, 0], [0, 0, 1]], [0, follower, 1e-8]).limit
    assert limit.clusters == (("1", "2"), ("3",))
    assert (limit.outcome, limit.proved) == ("disagreement", True)


def test_without_a_bound_disagreement_is_only_observed():
    result = simulate(np.eye(2), [0, 1], certify=False)
    assert (result.limit.outcome, result.limit.proved) == ("disagreement", False)
    assert result.error_bound is result.limit.distance is None


def test_the_search_for_a_split_agrees_with_enumeration(problems):
    answers = []
    for network, _, _ in problems(120):
        n = len(network)
        sets = ([i for i in range(n) if mask >> i & 1] for mask in range(2**n))
        cohesive = [mask for mask, nodes in enumerate(sets) if is_cohesive(network, nodes)]
        answers.append(_cannot_split(network))
        assert answers[-1] == all(a & b for a in cohesive for b in cohesive)
    assert 20 < sum(answers) < 100


@pytest.mark.parametrize("rule", ["median", "average"])
def test_a_faint_pin_that_controls_the_network(rule):
    result = simulate([[0, 1], [1, 0]], [0, 1], pins=[1], target=7, strength=1e-6, rule=rule)
    assert (result.state.tolist(), result.limit.proved) == ([7, 7], True)
    assert result.states[-1].max() < 1


def test_a_faint_pin_that_does_not_control_it_gets_an_honest_bound():
    pinning = {"pins": [1], "target": 7, "strength": 1e-12}
    result = simulate([[0, 1, 0], [1, 0, 0], [0, 0, 1]], [0, 1, 7], **pinning)
    assert (result.limit.outcome, result.finished) == ("unknown", False)
    assert "too slowly" in result.limit.reason
    assert np.abs(result.state - 7).max() <= result.error_bound < 20


def test_a_chain_of_a_thousand():
    result = simulate(eye_array(1000, k=-1), np.arange(1000.0) / 1000)
    assert set(result.limit.equilibrium) == {0}
    assert result.limit.proved
    assert result.reached_tolerance


@pytest.mark.parametrize(("pins", "strength"), [(range(2, 201), "1/2"), ([100], "1e-6")])
def test_pins_along_a_chain_are_solved_past_the_last_bit(pins, strength):
    result = simulate(eye_array(200, k=-1), np.zeros(200), pins=pins, target=1, strength=strength)
    assert result.limit.equilibrium[-1] == 1 - (1 - Fraction(strength)) ** len(pins)
    assert result.reached_tolerance


def test_a_ring_that_is_out_of_time_is_still_bounded():
    ring = eye_array(1000, k=-1) + eye_array(1000, k=999)
    result = simulate(ring, np.arange(1000.0), time_limit=1e-9)
    assert (result.finished, result.reached_tolerance) == (False, False)
    assert np.abs(result.state - 499.5).max() <= result.error_bound
    assert (result.limit.outcome, result.limit.proved) == ("consensus", True)


def test_two_camps_are_proved_before_the_rest_has_settled():
    W = eye_array(300, k=-1).tolil()
    W[299, 298] = 0
    limit = simulate(W, np.arange(300.0), time_limit=1e-9).limit
    assert (limit.outcome, limit.proved, limit.settled) == ("disagreement", True, False)


def test_the_printed_form_may_have_no_limit():
    pair, printed = [[0, 1, 0], [1, 0, 0], [0, 0, 1]], {"target": 1, "form": "printed"}
    for pins, strength in (([1], 1), ([1, 3], 0.5)):
        result = simulate(pair, [0, 1, 2], pins=pins, strength=strength, **printed)
        assert (result.limit.outcome, result.limit.proved) == ("divergence", True)
        assert result.error_bound == math.inf
    drifting = simulate(pair, [0, 1, 2], pins=[1], strength=0.5, **printed)
    assert (drifting.limit.outcome, drifting.error_bound) == ("unknown", math.inf)


def test_a_large_averaging_limit_is_bounded_without_exact_elimination():
    n, rng = 150, np.random.default_rng(0)
    W = rng.dirichlet(np.ones(n), n)
    W[:2] = np.eye(n)[:2]
    result = simulate(W, np.arange(n) % 2, rule="average")
    truth = np.linalg.solve(np.eye(n - 2) - W[2:, 2:], W[2:, 1])
    assert np.abs(result.state[2:] - truth).max() <= result.error_bound <= 1e-5
    assert result.limit.equilibrium is None
    assert (result.limit.outcome, result.limit.proved) == ("disagreement", True)


def test_each_start_of_a_batch_has_its_limit():
    result = simulate([[1, 0, 0], [2, 0, 1], [0, 0, 1]], [[0, 1, 5], [2, 9, 2]], times=[1, 500])
    assert [limit.outcome for limit in result.limits] == ["disagreement", "consensus"]
    assert result.state.tolist() == [[0, 0, 5], [2, 2, 2]]
    assert result.states.shape == (2, 2, 3)
    with pytest.raises(InputError, match="limits"):
        _ = result.limit


def test_many_closed_groups_and_nobody_else_rest_where_they_are():
    x = np.random.default_rng(0).random(600)
    result = simulate(np.eye(600), x, rule="average")
    assert result.limit.settled and result.state == pytest.approx(x)


def test_a_late_sample_is_taken_from_the_equilibrium():
    result = simulate([[1, 0, 0], [2, 0, 1], [0, 0, 1]], [0, 1, 5], times=[1, 1e12])
    assert result.finished and result.error_bound <= 1e-5
    assert result.states[-1] == pytest.approx([0, 0, 5], abs=result.error_bound)


def test_a_state_at_rest_is_not_said_to_keep_its_speed():
    pinned = {"target": [1, -1], "strength": 0.5, "form": "printed", "rule": "average"}
    assert "come to rest" in simulate([[0, 1], [1, 0]], [0, 1], **pinned).limit.reason


def test_an_equilibrium_beyond_all_floats_is_not_reached():
    pinned = {"pins": [2], "target": 1, "strength": 1 - Fraction(1, 10**400), "form": "printed"}
    assert not simulate([[1, 0, 0], [2, 0, 1], [0, 0, 1]], [0, 1, 5], **pinned).limit.settled
