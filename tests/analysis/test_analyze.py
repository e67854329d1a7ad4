import random

import networkx as nx
import numpy as np
import pytest

from ctwm_verify import InputError, Network, analyze, read_network
from ctwm_verify.analysis.graphs import link_graph
from ctwm_verify.analysis.results import assemble
from ctwm_verify.analysis.rows import examine_rows
from ctwm_verify.model.cohesion import is_equilibrium, is_maximal_cohesive
from ctwm_verify.model.links import RowLinks


def test_at_ties_only_the_essential_links_tell_the_truth():
    analysis = analyze(nx.complete_graph(3))
    assert analysis.decisive.links == ()
    assert analysis.decisive.has_reachable_node is False
    assert len(analysis.essential.links) == 6
    assert analysis.forces_disagreement is False
    assert analysis.always_consensus is True
    assert (analysis.split, analysis.start) == (None, None)


def test_the_start_is_an_equilibrium_and_reachability_agrees_with_networkx():
    rng = random.Random(0)
    for _ in range(100):
        n = rng.randint(1, 7)
        network = Network([[rng.choice([0, 0, 1, 1, 4]) for _ in range(n)] for _ in range(n)])
        analysis = analyze(network)
        assert analysis.decided
        if not analysis.always_consensus:
            assert set(analysis.start.values()) == {0, 1}
            assert is_equilibrium(network, network.in_node_order(analysis.start))
        for found in (analysis.decisive, analysis.essential):
            graph = nx.empty_graph(network.labels, nx.DiGraph)
            graph.add_edges_from(found.links)
            roots = [v for v in graph if len(nx.ancestors(graph, v)) == n - 1]
            assert found.reachable_node in (roots or [None])
            assert found.has_reachable_node == bool(roots)
            for group in found.closed_groups or ():
                assert not list(nx.edge_boundary(graph, group))


def test_reachability_is_undecided_when_it_hangs_on_an_undecided_link():
    rows = [RowLinks((), undecided=(1,)), RowLinks(())]
    assert link_graph(Network([[0, 1], [0, 1]]), rows).has_reachable_node is None


def test_closed_groups_settle_consensus_when_the_search_has_not():
    network = Network(np.eye(2))
    rows = {i: facts for batch in examine_rows(network) for i, facts in batch.items()}
    assert assemble(network, None, [rows[0], rows[1]]).camps == (("1",), ("2",))


def test_a_dense_network_is_settled_by_a_complete_method():
    W = np.random.default_rng(0).random((24, 24)) + 1
    np.fill_diagonal(W, 0)
    W[:, 0] *= 3
    analysis = analyze(W, time_limit=None)
    assert analysis.always_consensus is True
    assert analysis.consensus_certificate["kind"] in ("search", "solver", "cases")


def test_with_no_time_every_link_is_listed_as_undecided():
    analysis = analyze(nx.gnp_random_graph(60, 0.5, seed=0), time_limit=1e-9)
    assert (analysis.always_consensus, analysis.forces_disagreement) == (None, None)
    assert len(analysis.decisive.undecided) == analysis.network.links
    assert len(analysis.undecided_ties) == 60
    assert not analysis.decided


def test_a_bad_time_limit_is_refused():
    with pytest.raises(InputError, match="time limit"):
        analyze([[1]], time_limit=0)


@pytest.mark.parametrize(
    ("name", "consensus"),
    [("football.gml", False), ("email-Eu-core.txt", False), ("Freeman_EIES_Messages.dl", True)],
)
def test_public_networks_are_decided(shared_data, name, consensus):
    network = read_network(shared_data / "networks" / name)
    analysis = analyze(network, time_limit=None)
    assert analysis.decided
    assert analysis.always_consensus is consensus
    assert consensus or is_maximal_cohesive(network, map(network.index, analysis.split))
