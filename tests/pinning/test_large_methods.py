"""The methods for large parts, run on parts small enough to know the answer."""

import random
import time
from itertools import islice

import networkx as nx
import numpy as np
import pytest

from ctwm_verify import Network, check_pins, minimum_pins
from ctwm_verify.model.cohesion import is_cohesive
from ctwm_verify.pinning.annealing import anneal
from ctwm_verify.pinning.branching import branch
from ctwm_verify.pinning.harvest import harvest
from ctwm_verify.pinning.hitting import fractional_bound, hit
from ctwm_verify.pinning.minimum import PinSearch
from ctwm_verify.pinning.ordering import reorder
from ctwm_verify.pinning.parts import decompose

BIG = 10**30


def parts(count, most_nodes):
    rng = random.Random(count)
    pools = [[1], [1, 2, 3], [rng.random() for _ in range(99)], [BIG, BIG, BIG + 1, 1]]
    for _ in range(count):
        n, pool, density = rng.randint(3, most_nodes), rng.choice(pools), rng.uniform(0.15, 0.5)
        W = [[rng.choice(pool) * (rng.random() < density) for _ in range(n)] for _ in range(n)]
        yield from decompose(Network(W))[1]


def fewest(part):
    return list(branch(part))[-1].lower_bound


def test_hitting_sets_give_true_bounds_and_end_at_the_optimum():
    for part in parts(60, 13):
        reports = list(hit(part))
        assert max(report.lower_bound for report in reports) == fewest(part)
        assert len(reports[-1].pins) == fewest(part)
        assert part.resisting(reports[-1].pins) == []


def test_annealing_and_the_greedy_start_give_only_sets_that_control():
    for part in parts(50, 24):
        found = [report.pins for report in islice(anneal(part), 3) if report.pins is not None]
        for pins in [part.greedy_pins(), *found]:
            assert part.resisting(pins) == []
        if np.array_equal(part.least, part.enough):
            assert len(found[-1]) == fewest(part)


def test_annealing_orders_beats_the_greedy_start_on_a_dense_network():
    (part,) = decompose(Network(nx.gnp_random_graph(200, 0.2, seed=0)))[1]
    pins = next(report.pins for report in reorder(part) if report.pins)
    assert part.resisting(pins) == []
    assert len(pins) < len(part.greedy_pins())


def test_annealing_orders_gives_only_sets_that_control(monkeypatch):
    monkeypatch.setattr("ctwm_verify.pinning.ordering._WORK", 1)
    for part in parts(12, 24):
        assert part.resisting(next(report.pins for report in reorder(part) if report.pins)) == []


def test_harvested_sets_are_cohesive_and_avoid_the_pins():
    rng, sets = np.random.default_rng(0), 0
    for part in parts(80, 30):
        for nodes in harvest(part, [1], np.zeros(len(part)), rng):
            assert 1 not in nodes
            assert is_cohesive(part.network, part.nodes[list(nodes)].tolist())
            sets += 1
    assert sets > 50


def test_the_fractional_bound_rounds_up_but_not_past_a_whole_value():
    ring = lambda n: [(i, (i + 1) % n) for i in range(n)]
    assert [fractional_bound(n, ring(n))[2] for n in (5, 6, 7)] == [3, 3, 4]


def test_a_part_past_the_bit_masks_is_proved_optimal():
    result = minimum_pins(nx.cycle_graph(71))
    assert (len(result.pins), result.optimal) == (36, True)


@pytest.mark.parametrize("has_begun", [False, True])
def test_out_of_time_gives_pins_that_work_and_no_claim_to_be_optimal(spend, has_begun):
    graph = nx.gnp_random_graph(300, 0.1, seed=0)
    if has_begun:
        search = PinSearch(Network(graph))
        for _ in search.improve(time.monotonic() + 1e5):
            spend(1e6)
        result = search.result()
    else:
        result = minimum_pins(graph, time_limit=1e-9)
    assert check_pins(graph, result.pins).controllable
    assert 1 <= result.lower_bound < len(result.pins)
    assert not result.optimal
