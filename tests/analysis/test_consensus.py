"""Each method on its own, against brute force."""

import random
from fractions import Fraction
from itertools import combinations, islice

import networkx as nx
import pytest

from ctwm_verify import Network
from ctwm_verify.analysis.cases import Cases, least_camp_size, rules_out_splits, split_or_cases
from ctwm_verify.analysis.consensus import checked
from ctwm_verify.analysis.kernels import candidates_by_branching, candidates_by_walking
from ctwm_verify.analysis.sets import cohesive_sets
from ctwm_verify.analysis.splits import split_around, split_by_settling, split_by_solver

BIG, HALF = 10**30, Fraction(1, 2)


def by_definition(network):
    """The cohesive sets, and the proper maximal ones."""
    W, nodes = network.matrix(), range(len(network))
    mass = lambda i, M: sum(W[i][j] for j in M)
    subsets = [frozenset(M) for size in nodes for M in combinations(nodes, size + 1)]
    cohesive = [M for M in subsets if all(mass(i, M) >= HALF for i in M)]
    splits = [M for M in cohesive[:-1] if all(mass(i, M) <= HALF for i in nodes if i not in M)]
    return cohesive, splits


@pytest.fixture(scope="module")
def examples():
    rng = random.Random(0)
    pools = [[1], [1, 2, 3], [rng.random() for _ in range(99)], [BIG, BIG, BIG + 1, 1]]
    networks = []
    for _ in range(250):
        n, pool, density = rng.randint(1, 7), rng.choice(pools), rng.uniform(0.4, 1)
        W = [[rng.choice(pool) * (rng.random() < density) for _ in range(n)] for _ in range(n)]
        networks.append(Network(W if rng.random() < 0.8 else [rng.choice(W[:2]) for _ in W]))
    examples = [(network, *by_definition(network)) for network in networks]
    assert 60 < sum(bool(splits) for *_, splits in examples) < 190
    return examples


def test_the_solver(examples):
    for network, _, splits in examples:
        assert split_by_solver(network) in (splits or [None])


def test_the_case_analysis(examples):
    for network, _, splits in examples:
        answer = split_or_cases(network, most_cases=1000)
        assert answer in splits if splits else rules_out_splits(network, answer.tree)


def test_the_complete_search_misses_no_split(examples):
    for network, _, splits in examples:
        candidates = {frozenset(nodes) for nodes in candidates_by_branching(network) if nodes}
        everyone = frozenset(range(len(network)))
        assert all(M in candidates or everyone - M in candidates for M in splits)


def test_settling_finds_only_splits(examples):
    found = [(split_by_settling(network, 1), splits) for network, _, splits in examples]
    assert all(camp is None or camp in splits for camp, splits in found)
    assert sum(camp is not None for camp, _ in found) > 30


def test_walking_splits_a_random_digraph():
    network = Network(nx.gnp_random_graph(100, 0.08, seed=1, directed=True))
    nodes = next(filter(None, islice(candidates_by_walking(network), 20)))
    assert checked(network, split_around(network, nodes)).proof == "split"


def test_the_size_bound(examples):
    for network, cohesive, _ in examples:
        assert least_camp_size(network) <= len(cohesive[0])
    assert least_camp_size(Network(nx.complete_graph(101))) == 51


def test_the_list_of_cohesive_sets(examples):
    for network, cohesive, splits in examples:
        listed = {frozenset(map(network.index, M.members)): M for M in cohesive_sets(network)}
        assert set(listed) == set(cohesive)
        for M, found in listed.items():
            assert found.maximal == (M in splits or len(M) == len(network))
            assert found.minimal == (not any(other < M for other in cohesive))


def test_no_case_tree_passes_where_there_is_a_split(examples):
    rng = random.Random(0)

    def tree(n, depth):
        if depth == 0 or rng.random() < 0.1:
            return [None]
        return [rng.randrange(n), *tree(n, depth - 1), *tree(n, depth - 1)]

    for network, _, splits in examples:
        if splits:
            assert not rules_out_splits(network, [0, *tree(len(network), 5)])


def test_damaged_certificates_are_rejected():
    network = Network(nx.complete_graph(5))
    tree = split_or_cases(network, most_cases=1000).tree
    assert checked(network, Cases(tree)).proof == "cases"
    for answer in (Cases(()), Cases(tree[:-1]), Cases((*tree, None)), Cases((0, None))):
        with pytest.raises(AssertionError):
            checked(network, answer)
    for camp in ({0, 1, 2}, range(5)):
        with pytest.raises(AssertionError):
            checked(network, frozenset(camp))
