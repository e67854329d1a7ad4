import random
from fractions import Fraction
from itertools import combinations

from ctwm_verify.model.network import Network
from ctwm_verify.model.peeling import peel

HALF = Fraction(1, 2)


def test_what_is_left_is_the_union_of_the_cohesive_sets_and_the_order_is_a_certificate():
    rng = random.Random(0)
    for _ in range(300):
        n = rng.randint(1, 6)
        network = Network([[rng.choice([0, 0, 1, 1, 2, 3]) for _ in range(n)] for _ in range(n)])
        removed = rng.sample(range(n), rng.randint(0, min(n, 2)))
        order, left = peel(network, removed)

        W = network.matrix()
        rest = [i for i in range(n) if i not in removed]
        subsets = (M for size in range(n + 1) for M in combinations(rest, size))
        cohesive = [M for M in subsets if all(sum(W[i][j] for j in M) >= HALF for i in M)]
        assert left == set().union(*cohesive)
        assert sorted([*removed, *order, *left]) == list(range(n))
        for k, i in enumerate(order):
            assert sum(W[i][j] for j in [*removed, *order[:k]]) > HALF


def test_a_tie_holds_where_floats_would_break_it():
    network = Network([[1, 0, 0], [0, 1, 0], [0.1, 0.2, 0.3]])
    assert peel(network, [0, 1]) == ([], {2})


def test_a_weight_far_below_rounding_tips_a_tie():
    big = 10**40
    network = Network([[1, 0, 0], [0, 1, 0], [big, 1, big]])
    assert peel(network, [0]) == ([], {1, 2})
    assert peel(network, [0, 1, 0]) == ([2], set())
