import random
from fractions import Fraction
from itertools import combinations, product

import pytest

from ctwm_verify.model.links import decisive_links, essential_links, tie
from ctwm_verify.model.network import Network

HALF = Fraction(1, 2)


def random_networks(count, most_nodes):
    rng = random.Random(most_nodes)
    choices = [[0, 1, 2, 3], range(40), [0, 1, 10**30, 10**30 + 1], [1, 2, 4, 8, 16, 32]]
    for _ in range(count):
        n, pool = rng.randint(1, most_nodes), rng.choice(choices)
        yield Network([[rng.choice(pool) for _ in range(n)]] * n)


def subsets(nodes):
    return [set(s) for size in range(len(nodes) + 1) for s in combinations(nodes, size)]


def test_decisive_links_and_ties_agree_with_the_definitions():
    for network in random_networks(400, 7):
        row, nodes = network.matrix()[0], range(len(network))
        masses = [(theta, sum(row[k] for k in theta)) for theta in subsets(nodes)]
        expected = {j for theta, m in masses for j in theta if m > HALF > m - row[j]}
        found = decisive_links(network, 0)
        assert (set(found.proved), found.undecided) == (expected, ())

        half = tie(network, 0)
        assert (half is not None) == any(m == HALF for _, m in masses)
        assert half is None or sum(row[k] for k in half) == HALF


def test_essential_links_are_those_on_which_the_median_depends():
    for network in random_networks(80, 4):
        n = len(network)
        median = {x: network.med(x)[0] for x in product(range(3), repeat=n)}
        expected = {
            j for j in range(1, n) for x in median if median[x] != median[*x[:j], 0, *x[j + 1 :]]
        }
        assert set(essential_links(network, 0).proved) == expected


@pytest.mark.parametrize("links", [decisive_links, essential_links])
def test_one_certificate_serves_every_link_of_the_row(links):
    for network in random_networks(300, 9):
        row, found = network.matrix()[0], links(network, 0)
        for j in found.proved:
            theta = {found.lightest if k == j else k for k in found.theta}
            mass = sum(row[k] for k in theta)
            assert j not in theta
            assert mass + row[j] > HALF
            assert mass < HALF if links is decisive_links else mass <= HALF and 0 not in theta


def test_little_effort_leaves_links_undecided_but_never_wrong():
    rng = random.Random(0)
    undecided = 0
    for _ in range(60):
        network = Network([[rng.randint(1, 10 ** rng.choice([3, 9, 9])) for _ in range(14)]] * 14)
        truth, hasty = decisive_links(network, 0), decisive_links(network, 0, effort=2)
        assert set(hasty.proved) <= set(truth.proved) <= {*hasty.proved, *hasty.undecided}
        undecided += len(hasty.undecided)
    assert undecided


def test_a_long_row_of_random_floats_is_decided():
    rng = random.Random(0)
    network = Network([[rng.random() for _ in range(200)]] * 200)
    assert len(decisive_links(network, 0).proved) == 200
    assert tie(network, 0) is None
