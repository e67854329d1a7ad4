import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

from ctwm_verify import InputError, Network, check_pins, minimum_pins

BIG = 10**30
WEIGHTS = {
    "ties": lambda rng: rng.choice([1, 1, 2]),
    "tenths": lambda rng: rng.randint(1, 4) / 10,
    "floats": lambda rng: rng.random(),
    "ties past 64 bits": lambda rng: rng.choice([BIG, BIG, BIG + 1, 2 * BIG, 1]),
}


def random_network(rng, n, weight):
    density, loops = rng.uniform(0.2, 1), rng.random() < 0.5
    linked = lambda i, j: (loops or i != j) and rng.random() < density
    return Network([[weight(rng) if linked(i, j) else 0 for j in range(n)] for i in range(n)])


def cohesive_sets(network):
    W, nodes = network.matrix(), range(len(network))
    subsets = (M for size in nodes for M in combinations(nodes, size + 1))
    return [set(M) for M in subsets if all(sum(W[i][j] for j in M) >= Fraction(1, 2) for i in M)]


def fewest_by_brute_force(network):
    sets, nodes = cohesive_sets(network), range(len(network))
    subsets = (pins for size in nodes for pins in combinations(nodes, size + 1))
    return next(len(pins) for pins in subsets if all(M.intersection(pins) for M in sets))


@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_minimum_agrees_with_brute_force(kind):
    rng = random.Random(kind)
    for _ in range(120):
        network = random_network(rng, rng.randint(1, 9), WEIGHTS[kind])
        result = minimum_pins(network)
        assert len(result.pins) == result.lower_bound == fewest_by_brute_force(network)
        assert result.optimal
        assert all(M & set(map(network.index, result.pins)) for M in cohesive_sets(network))


@pytest.mark.parametrize(
    ("graph", "fewest"),
    [(nx.cycle_graph(63), 32), (nx.complete_graph(13), 7), (nx.star_graph(9), 1)],
)
def test_known_minima(graph, fewest):
    assert len(minimum_pins(graph).pins) == fewest


def test_checking_gives_a_certificate_either_way():
    path = nx.path_graph("abcd")
    assert check_pins(path, ["b", "d"]).controllable
    assert check_pins(path, ["b", "d"]).order == ("a", "c")
    assert not check_pins(path, ["b"]).controllable
    assert check_pins(path, ["b"]).resisting == ("c", "d")
    assert check_pins(path, []).resisting == tuple("abcd")


@pytest.mark.parametrize(("pins", "message"), [("12", "list of labels"), ([0], "no node '0'")])
def test_bad_pins_are_refused(pins, message):
    with pytest.raises(InputError, match=message):
        check_pins([[0, 1], [1, 0]], pins)


@pytest.mark.parametrize("time_limit", [0, -1, float("nan")])
def test_a_bad_time_limit_is_refused(time_limit):
    with pytest.raises(InputError, match="time limit"):
        minimum_pins([[1]], time_limit)


def test_it_runs_where_no_compiled_code_can_be_kept(monkeypatch):
    import numba

    from ctwm_verify.runtime.compiled import entry_point

    monkeypatch.setattr(numba.core.caching.CacheImpl, "_locator_classes", [])
    with pytest.raises(RuntimeError):
        numba.njit(cache=True)(lambda x: x + 1)
    assert entry_point(lambda x: x + 1)(1) == 2
