from random import Random

import networkx as nx
import numpy as np
import pytest

from ctwm_verify.experiments.graphs import READINGS, Reading, clustering, random_weights


def links(weights):
    return (weights > 0) & ~np.eye(len(weights), dtype=bool)


@pytest.mark.parametrize("model", ["er", "ws"])
@pytest.mark.parametrize("reading", READINGS, ids=str)
def test_a_graph_follows_its_reading_and_clustering_agrees_with_networkx(model, reading):
    weights = random_weights(model, reading, 30, 0.3, Random(1))
    assert np.array_equal(links(weights), links(weights).T) != reading.directed
    assert np.array_equal(weights, weights.T) != reading.directed
    assert np.count_nonzero(weights.diagonal()) == 30 * reading.self_loops
    graph = (nx.DiGraph if reading.directed else nx.Graph)(links(weights))
    assert clustering(weights) == pytest.approx(nx.average_clustering(graph))


@pytest.mark.parametrize("directed", [False, True])
def test_the_parameters_mean_what_the_paper_says(directed):
    draw = lambda model, p, n=30: random_weights(model, Reading(directed, False), n, p, Random(2))
    assert links(draw("er", 0.2, 200)).mean() == pytest.approx(0.2, abs=0.01)
    assert [links(draw("ws", p)).sum() for p in (0, 0.5, 1)] == [6 * 30] * 3
    assert clustering(draw("ws", 0)) == pytest.approx(0.6)
    kept = (links(draw("ws", 0.3, 200)) & links(draw("ws", 0, 200))).sum() / (6 * 200)
    assert kept == pytest.approx(0.7, abs=0.05)
    assert links(draw("ws", 1, 7)).sum() == 6 * 7  # nowhere to rewire to


def test_other_weightings_change_the_weights_alone():
    draw = lambda name: random_weights("er", Reading(False, False), 60, 0.5, Random(3), name)
    uniform, asymmetric, exponential, equal = map(
        draw, ["uniform", "asymmetric", "exponential", "equal"]
    )
    assert all(np.array_equal(weights > 0, equal) for weights in (uniform, asymmetric, exponential))
    assert not np.array_equal(asymmetric, asymmetric.T)
    spread = lambda weights: weights[weights > 0].std() / weights[weights > 0].mean()
    assert (spread(uniform), spread(exponential)) == pytest.approx((3**-0.5, 1), abs=0.1)
