from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from ctwm_verify import InputError, Network, weighted_medians
from ctwm_verify.model.cohesion import is_cohesive, is_equilibrium, is_maximal_cohesive
from ctwm_verify.model.numbers import exact


@pytest.mark.parametrize(
    ("x", "w", "medians"),
    [
        ((10, 20, 30), (0.1, 0.7, 0.8), [20, 30]),
        ((10, 20, 30), (1, 7, 8), [20, 30]),
        ((0, 5, 5, 9), (3, 2, 2, 3), [5]),
        ((5, 9, 0, 5), (2, 3, 3, 2), [5]),
        ((1, 2, 6), (4, 1, 4), [2]),
        ((-1, -2, -6), (4, 1, 4), [-2]),
        ((1, 2, 3), (1, 0, 1), [1, 2, 3]),
    ],
)
def test_weighted_medians(x, w, medians):
    assert weighted_medians(x, w) == medians


@given(st.fractions(min_value=-50, max_value=50, max_denominator=10_000))
def test_floats_and_their_printouts_stand_for_simple_fractions(value):
    assert exact(float(value)) == value
    assert exact(f"{float(value):.17e}") == value


@pytest.mark.parametrize("text", ["1e999999999", "1/0", "nan", "", "1" * 2000, "1_0", "."])
def test_bad_numbers_are_refused(text):
    with pytest.raises(InputError):
        exact(text)


def test_long_whole_numbers_and_ratios_stay_exact():
    assert exact(str(10**30 + 1)) == 10**30 + 1
    assert exact(f"{10**30 + 1}/{2 * 10**30}") > F(1, 2)


@pytest.mark.parametrize(
    "convert",
    [
        list,
        np.array,
        lambda rows: np.array(rows, dtype=np.float32),
        sparse.csr_array,
        lambda rows: nx.from_numpy_array(np.array(rows), create_using=nx.DiGraph),
    ],
)
def test_every_source_keeps_ties(convert):
    network = Network(convert([[1 / 3, 1 / 6, 1 / 2], [0.1, 0.7, 0.8], [0, 0, 1]]))
    assert network.matrix()[:2] == [[F(1, 3), F(1, 6), F(1, 2)], [F(1, 16), F(7, 16), F(1, 2)]]


def test_a_silent_node_listens_to_itself_and_the_notes_say_so():
    network = Network([[0, 1], [0, 0]])
    assert (network.matrix(), network.links) == ([[0, 1], [0, 1]], 1)
    assert network.notes == ("A node that listens to nobody listens to itself: 2.",)


def test_repeated_links_add_up():
    network = Network(nx.MultiDiGraph([("a", "b"), ("a", "b"), ("a", "c")]))
    assert network.matrix()[0] == [0, F(2, 3), F(1, 3)]
    assert "Repeated" in network.notes[0]


@pytest.mark.parametrize("weight", [-1, float("nan"), None, "many"])
def test_bad_weights_are_refused_by_row_and_column(weight):
    with pytest.raises(InputError, match="row 2, column 1"):
        Network([[1, 0], [weight, 1]])


def test_weights_beyond_the_range_of_floats():
    network = Network([["1e900", "1e900", "1e-900"], [0, 1, 0], [0, 0, 1]])
    assert network.balance(0, lambda j: j == 0) == -1
    assert network.balance(0, lambda j: j != 0) == 1


def test_cohesion_at_exactly_one_half():
    network = Network([[1, 1, 0], [0, 1, 0], [2, 0, 1]])
    assert is_cohesive(network, {0}) and not is_maximal_cohesive(network, {0})
    assert is_maximal_cohesive(network, {0, 2}) and is_maximal_cohesive(network, {1})
    assert not is_cohesive(network, set())


def vectors(n):
    return st.lists(st.integers(0, 3), min_size=n, max_size=n)


@given(st.data(), st.integers(1, 5))
def test_med_follows_definitions_1_and_2(data, n):
    network = Network([data.draw(vectors(n)) for _ in range(n)])
    x = data.draw(vectors(n))
    expected = []
    for own, row in zip(x, network.matrix(), strict=True):
        pairs = list(zip(x, row, strict=True))
        medians = [
            m
            for m in x
            if 2 * sum(w for v, w in pairs if v < m) <= 1
            and 2 * sum(w for v, w in pairs if v > m) <= 1
        ]
        expected.append(min((abs(m - own), m) for m in medians)[1])
    assert network.med(x) == expected
    assert is_equilibrium(network, x) == (expected == x)
