"""Steps with switches inside: many at once, from tied starts, and the cubics that bound them."""

import math

import numba
import numpy as np
import pytest

from ctwm_verify import Network, simulate
from ctwm_verify.dynamics import integration, reference
from ctwm_verify.dynamics.cubics import above_integral, restricted
from ctwm_verify.runtime.lanes import lanes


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


@numba.njit
def transformed(p, u, v):
    cubic = lanes(p[0], p[1], p[2], p[3])
    part, above = restricted(cubic, u, v), above_integral(abs(cubic))
    return (part[0], part[1], part[2], part[3]), (above[0], above[1], above[2], above[3])


def test_restriction_and_the_bound_on_an_integral():
    rng, s = np.random.default_rng(0), np.linspace(0, 1, 33)
    at = lambda p, s: sum(
        math.comb(len(p) - 1, k) * c * s**k * (1 - s) ** (len(p) - 1 - k) for k, c in enumerate(p)
    )
    for _ in range(200):
        p, (u, v) = rng.normal(size=4) * rng.integers(0, 2, 4), np.sort(rng.random(2))
        part, above = transformed(p, u, v)
        assert at(part, s) == pytest.approx(at(p, u + s * (v - u)), abs=1e-13)
        assert (at([0, *np.abs(p).cumsum() / 4], s) <= at(above, s) + 1e-13).all()
        assert (np.diff(above) >= 0).all()
