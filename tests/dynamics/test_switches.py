"""Steps with switches inside: many at once, from tied starts, and the lines that bound them."""

from itertools import cycle

import numpy as np
import pytest
from scipy.integrate import trapezoid

from ctwm_verify import Network, simulate
from ctwm_verify.dynamics import bound, integration, reference
from ctwm_verify.dynamics.curves import POINTS

SCALES = [(1, 0), (1, 2**22), (2.0**-140, 0), (2.0**200, 0)]


@pytest.mark.parametrize(("n", "density"), [(60, 0.1), (50, 1)])
@pytest.mark.parametrize("is_tied", [False, True])
def test_crowded_rows_and_tied_starts(monkeypatch, n, density, is_tied):
    rng = np.random.default_rng(0)
    network = Network(rng.integers(1, 4, (n, n)) * (rng.random((n, n)) < density))
    x0, times = rng.integers(0, 4, n) if is_tied else rng.random(n), np.linspace(0, 2, 41)
    truth = reference.integrate(network, x0, times, rtol=1e-9, atol=1e-9)
    monkeypatch.setattr(integration, "_SLICE", 100 * (len(network.indices) + n + 50))
    for tol in (10, 1e-2, 1e-5):
        slices = iter(range(50))  # of 100 steps, so that a run which stalls fails
        progress = lambda *_, slices=slices: next(slices)
        result = simulate(network, x0, 2, tol, times=times, progress=progress)
        assert np.abs(result.states - truth).max() <= result.error_bound + 1e-7
        assert result.reached_tolerance


@pytest.mark.parametrize("certify", [True, False])
def test_remembered_sides_change_nothing(monkeypatch, problems, certify):
    """Each slice of a run finds every median afresh, so short slices check the short cuts."""
    run = lambda W, x0, options: simulate(W, x0, 9, 1e-4, certify, times=[1, 9], **options)
    for (network, x0, options), (scale, offset) in zip(problems(60), cycle(SCALES), strict=False):
        with monkeypatch.context() as patch:
            patch.setattr(integration, "_SLICE", 0)
            sliced = run(network, x0 * scale + offset, options)
        whole = run(network, x0 * scale + offset, options)
        assert np.array_equal(whole.states, sliced.states)
        assert whole.error_bound == sliced.error_bound


@pytest.mark.parametrize(("scale", "offset"), SCALES)
def test_opinions_that_single_precision_cannot_tell_apart(scale, offset):
    """The rows are long enough to be thinned out, and have ties that take many digits."""
    rng, times = np.random.default_rng(0), np.linspace(0, 3, 7)
    W = 3**50 * rng.integers(0, 3, (30, 30)).astype(object) + (rng.random((30, 30)) < 0.05)
    network, x0 = Network(W), rng.integers(0, 64, 30) / 64
    truth = reference.integrate(network, x0, times, rtol=1e-9, atol=1e-9) * scale + offset
    result = simulate(network, x0 * scale + offset, 3, 1e-3 * scale, times=times)
    assert np.abs(result.states - truth).max() <= result.error_bound <= 1e-3 * scale


def test_the_weights_integrate_broken_lines():
    s = np.linspace(0, 1, 7 * 3000 + 1)
    for k, line in enumerate(np.eye(8)):
        height = np.interp(s, POINTS, line)
        factors = {bound.MEAN: 1, bound._LEFT: 1 - s, bound._LEFT_SQUARED: (1 - s) ** 2 / 2}
        for weights, factor in factors.items():
            assert weights[k] == pytest.approx(trapezoid(height * factor, s), abs=1e-8)
