"""`simulate` as a caller meets it: inputs, batches, threads, time, and what comes out."""

import csv
from fractions import Fraction
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.sparse import random_array

from ctwm_verify import InputError, Network, simulate
from ctwm_verify.dynamics import integration

PAIR = [[0, 1], [1, 0]]


def crowd(n):
    """Equal weights, so that many rows have ties."""
    W = random_array((n, n), density=6 / n, rng=np.random.default_rng(0))
    return Network((W > 0).astype(float))


@pytest.mark.parametrize(
    "x0",
    [(0.5, 2), ["1/2", "2"], {2: 2, "1": Fraction(1, 2)}, np.float32([0.5, 2]), iter([0.5, 2])],
)
def test_ways_to_give_a_start(x0):
    assert simulate(PAIR, x0, until=0).state.tolist() == [0.5, 2]


def test_ways_to_give_pins():
    results = [
        simulate(Network(PAIR, ["ab", "c"]), [0, 1], 1, target=3, **pinning).state.tolist()
        for pinning in (
            {"pins": "ab", "strength": "1/2"},
            {"pins": ["ab"], "strength": [0.5]},
            {"strength": {"ab": 0.5}},
            {"pins": ["c"], "strength": 0.5},
        )
    ]
    assert results[0] == results[1] == results[2] != results[3]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x0": [1]}, "1 opinions for 2 nodes"),
        ({"x0": np.zeros((0, 2))}, "0 opinions"),
        ({"x0": {0, 1}}, "one opinion per node"),
        ({"x0": np.array([0, np.nan])}, "node 2: nan is not a finite"),
        ({"x0": np.ma.array([0.0, 1], mask=[0, 1])}, "node 2: the number is missing"),
        ({"x0": [[0, 1], [0, 10**400]]}, "start 2: the opinion of node 2 is past the limit"),
        ({"until": -1}, "end time"),
        ({"until": float("nan")}, "end time"),
        ({"tol": 0}, "tolerance"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"jobs": 0}, "jobs"),
        ({"times": [1, 1]}, "increase"),
        ({"times": np.array([0, np.nan, 1])}, "increase"),
        ({"times": [2], "until": 1}, "after the end"),
        ({"rule": "mean"}, "median or average"),
        ({"pins": [1]}, "need a target"),
        ({"target": 1}, "needs nodes to pin"),
        ({"pins": [0], "target": 1}, "no node '0'"),
        ({"pins": [1, 1], "target": 1}, "pinned twice"),
        ({"pins": [1], "target": 1, "strength": 0}, "above 0"),
        ({"pins": [1], "target": 1, "strength": [1, 1]}, "2 strengths for 1 pins"),
        ({"pins": [1], "target": 1, "strength": {2: 1}}, "exactly the pinned"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        simulate(PAIR, **{"x0": [0, 1], **options})


def test_a_batch_is_its_starts_one_by_one():
    starts = np.random.default_rng(0).random((60, 30))
    kept = starts.copy()
    batch = simulate(crowd(30), starts, 5, times=[1, 2], jobs=2)
    singles = [simulate(crowd(30), start, 5, times=[1, 2]) for start in starts]
    assert np.array_equal(batch.states, [single.states for single in singles])
    assert np.array_equal(batch.state, [single.state for single in singles])
    assert batch.error_bound == max(single.error_bound for single in singles)
    assert np.array_equal(starts, kept)


@pytest.mark.parametrize("options", [{}, {"certify": False}, {"rule": "average"}])
def test_a_team_of_threads_gets_the_very_same_result(monkeypatch, options):
    x0 = np.random.default_rng(0).random(200)
    alone = simulate(crowd(200), x0, 2, 1e-2, jobs=1, **options)
    monkeypatch.setattr(integration, "_THREAD_SLOTS", 1)
    monkeypatch.setattr(integration, "_SLICE", 40_000)
    team = simulate(crowd(200), x0, 2, 1e-2, jobs=2, **options)
    assert np.array_equal(alone.states, team.states)
    assert alone.error_bound == team.error_bound


def test_a_distant_end_costs_no_more_than_settling():
    result = simulate(PAIR, [0, 1], until=1e15)
    assert result.times[-1] == result.time == 1e15
    truth = 0.5 + 0.5 * np.exp(-2 * result.times)
    assert np.abs(result.states[:, 1] - truth).max() <= result.error_bound <= 1e-5


def test_out_of_time_claims_nothing_about_the_end(monkeypatch):
    monkeypatch.setattr(integration, "time", SimpleNamespace(monotonic=count(1).__next__))
    drift = {"pins": [1], "target": 1, "form": "printed"}
    result = simulate(PAIR, [0, 1], until=1e15, time_limit=5, **drift)
    assert (result.finished, result.reached_tolerance, result.error_bound) == (False, False, np.inf)
    assert result.times[-1] <= result.time < 1e15
    assert result.states[:, 0] == pytest.approx(result.times)


def test_progress_comes_in_slices_and_an_interrupt_gets_through(monkeypatch):
    monkeypatch.setattr(integration, "_SLICE", 500)
    seen = []

    def progress(done, detail):
        seen.append(done)
        if done > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(PAIR, [0, 1], until=10, progress=progress)
    assert len(seen) > 3
    assert seen == sorted(seen)


def test_csv_keeps_every_digit(tmp_path):
    result = simulate(Network(PAIR, ["a,b", "é"]), [[0, 1], [-1, 2]], 1, times=[0, 1])
    result.to_csv(tmp_path / "paths.csv")
    header, *rows = csv.reader((tmp_path / "paths.csv").read_text("utf-8-sig").splitlines())
    assert header == ["start", "time", "a,b", "é"]
    assert [float(cell) for cell in rows[-1]] == [2, 1, *result.state[1]]
    assert len(rows) == 4


def test_the_plot_has_a_line_per_node_and_labels_stay_text():
    labels, figure = ["$\\oops{$", "_hidden"], Figure()
    result = simulate(Network(PAIR, labels), [0, 1])
    axes = result.plot(figure.subplots())
    figure.draw_without_rendering()
    assert [text.get_text() for text in axes.get_legend().get_texts()] == labels
    assert np.array_equal(axes.collections[0].get_segments()[1][:, 1], result.states[:, 1])
