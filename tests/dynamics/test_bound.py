"""The true error never exceeds the bound: closed forms, SciPy, and curves made to be wrong."""

import dataclasses
import math
from fractions import Fraction

import mpmath
import numba
import numpy as np
import pytest
from scipy.linalg import expm
from scipy.stats import poisson

from ctwm_verify import Network, simulate
from ctwm_verify.dynamics import bound, reference
from ctwm_verify.dynamics.integration import Integration, Settings
from ctwm_verify.dynamics.medians import rows_of, sharpen
from ctwm_verify.dynamics.system import starts_of, system_of

TOLERANCES = [1, 1e-2, 1e-5, 1e-9]
ACCURATE = {"method": "DOP853", "rtol": 1e-12, "atol": 1e-12}


def assert_covers(result, truth):
    assert np.abs(result.states - truth).max() <= result.error_bound <= result.tol
    assert result.reached_tolerance


@pytest.mark.parametrize("tol", TOLERANCES)
def test_a_chain_follows_the_poisson_law(tol):
    W = np.eye(30, k=-1)
    result = simulate(W, [0] + [1] * 29, until=40, tol=tol)
    assert_covers(result, poisson.cdf(np.arange(30) - 1, result.times[:, None]))


@pytest.mark.parametrize("tol", TOLERANCES)
@pytest.mark.parametrize("level", [0.9, 0.61, 0.37, 0.05])
def test_a_switch_of_the_median(tol, level):
    """Node 4 follows the falling node 3 until that passes `level`, and then stays with `level`."""
    W = [[1, 0, 0, 0], [0, 1, 0, 0], [1, 0, 0, 0], [0, 2, 2, 1]]
    result = simulate(W, [0, level, 1, 2], until=8, tol=tol)
    t, switch = result.times, -math.log(level)
    follower = np.where(t < switch, (2 + t) * np.exp(-t), level + (1 + switch) * np.exp(-t))
    assert_covers(result, np.stack([0 * t, 0 * t + level, np.exp(-t), follower], axis=1))


@pytest.mark.parametrize("tol", TOLERANCES)
@pytest.mark.parametrize(
    ("form", "strength", "solution"),
    [
        ("repaired", 1, lambda t: 2 - np.exp(-t)),
        ("repaired", 0.25, lambda t: 0.5 + 0.5 * np.exp(-t)),
        ("printed", 0.25, lambda t: 2 / 3 + np.exp(-0.75 * t) / 3),
        ("printed", 1, lambda t: 1 + 2 * t),
    ],
)
def test_a_pin_that_listens_to_a_stubborn_node(tol, form, strength, solution):
    pinning = {"pins": [2], "target": 2, "strength": strength, "form": form}
    result = simulate([[1, 0], [1, 0]], [0, 1], until=30, tol=tol, **pinning)
    assert_covers(result, np.stack([0 * result.times, solution(result.times)], axis=1))


@pytest.mark.parametrize("tol", TOLERANCES)
def test_averaging_is_a_matrix_exponential(tol):
    rng = np.random.default_rng(0)
    W, x0, gamma = rng.dirichlet(np.ones(6), 6), rng.random(6), np.array([0.5, 0, 0, 0, 0, 0])
    result = simulate(W, x0, 10, tol, pins=[1], target=3, strength=0.5, rule="average")
    A = (1 - gamma[:, None]) * W - np.eye(6)
    assert_covers(result, [3 + expm(A * t) @ (x0 - 3) for t in result.times])


@pytest.mark.parametrize("offset", [0, 10**6, 10**12, 10**20])
@pytest.mark.parametrize("scale", [Fraction(1), Fraction(1, 10**315)])
def test_rounding_is_allowed_for(offset, scale):
    x0, times = [offset + scale / 3, offset - scale / 7], [Fraction(k, 3) for k in range(20)]
    result = simulate([[0, 1], [1, 0]], x0, times[-1], tol=1e-320, times=times)
    assert result.finished
    assert not result.reached_tolerance
    assert "not reached" in repr(result)
    with mpmath.workdps(400):
        precise = lambda value: mpmath.mpf(value.numerator) / value.denominator
        middle, half = precise(sum(x0) / 2), precise((x0[0] - x0[1]) / 2)
        for t, state in zip(times, result.states.tolist(), strict=True):
            truth = middle + half * mpmath.exp(-2 * precise(t))
            assert abs(state[0] - truth) <= result.error_bound <= 1e-10 * (offset + 1)


@pytest.mark.parametrize(("rule", "count"), [("median", 60), ("average", 18)])
def test_against_scipy(problems, rule, count):
    times = np.linspace(0, 6, 61)
    for network, x0, options in problems(count, rule):
        truth = reference.integrate(network, x0, times, **options, **ACCURATE)
        for tol in (10, 1e-2, 1e-4, 1e-6):
            result = simulate(network, x0, 6, tol, times=times, **options)
            assert np.abs(result.states - truth).max() <= result.error_bound + 1e-9
            assert result.reached_tolerance
        quick = simulate(network, x0, 6, 1e-5, certify=False, times=times, **options)
        assert quick.error_bound is None
        assert not quick.reached_tolerance
        assert np.abs(quick.states - truth).max() < 5e-5


def coarse_integration(
    network, x0, errors, pins=None, target=None, strength=1, form="repaired", rule="median"
):
    starts = starts_of(network, x0)
    starts = dataclasses.replace(starts, errors=starts.errors + errors)
    system = system_of(network, pins, target, strength, form, rule)
    return Integration(system, starts, Settings(1e6, True, math.inf, 1, None))


@pytest.mark.parametrize("rule", ["median", "average"])
def test_errors_are_carried_from_node_to_node(problems, rule):
    """The flow is monotone, so the corners of the box of starts are the worst cases."""
    rng, times, closest = np.random.default_rng(0), [0.1, 0.5, 1.5, 4], 0
    for network, x0, options in problems(24, rule):
        errors = 0.2 * (rng.random(len(x0)) < 0.4)
        integration = coarse_integration(network, x0, errors, **options)
        corners = [reference.integrate(network, x0 + s * errors, times, **options) for s in (-1, 1)]
        for k, t in enumerate(times):
            integration.run(t, np.empty(0))
            error = np.abs(np.array(corners)[:, k] - integration.paths.x[0]).max(axis=0)
            assert (error <= integration.paths.errors[0] + 1e-7).all()
            closest = max(closest, error.max() / integration.paths.bound[0])
    assert closest > 0.99


def test_the_bound_catches_an_integrator_that_follows_the_wrong_node():
    network = Network([[1, 0, 0], [0, 1, 0], [2, 1, 0]])
    integration = coarse_integration(network, [0, 1, 0.5], 0)
    integration.run(1e-9, np.empty(0))
    leaders = integration.paths.leaders
    leaders.slots[0, 2], leaders.nodes[0, 2], leaders.patterns[0, 2] = 2, 1, int("221", 3)
    integration.run(3, np.empty(0))
    error = abs(integration.paths.x[0, 2] - 0.5 * math.exp(-3))
    assert 0.9 < error <= integration.paths.errors[0, 2]


@numba.njit
def forcing(rows, i, a, b, c, v0, v1, h, curve, e, guess):
    q = bound.demand(curve[i], v0, v1, h, b, c)
    return bound.median_forcing(rows, i, a, q, curve, e, guess, np.empty((2, rows.longest)))


def test_the_defect_of_any_cubic_is_bounded_over_the_whole_step(problems):
    rng, (a, b, c, h) = np.random.default_rng(0), (0.75, 0.875, 0.25, 0.5)
    for network, x0, _ in problems(100):
        n, med, rows = len(x0), reference.median_map(network), rows_of(network)
        rows.doubtful[:] = True
        rows = sharpen(network, rows)
        curve = x0[:, None] + rng.normal(size=(n, 4)) * rng.choice([0.001, 0.3])
        e, slopes = rng.random(n) * 0.3, 3 * np.diff(curve) / h
        guesses = rng.integers(np.diff(network.indptr) + 1)
        bounds = [
            forcing(rows, i, a, b, c, *slopes[i, ::2], h, curve, e, guesses[i]) for i in range(n)
        ]
        defects, forcings = np.array(bounds).T + 1e-12
        for s in np.linspace(0, 1, 9):
            p = curve @ [math.comb(3, k) * s**k * (1 - s) ** (3 - k) for k in range(4)]
            q = slopes @ [(1 - s) ** 2, 2 * s * (1 - s), s**2] + b * p - c
            assert (np.abs(a * med(p) - q) <= defects).all()
            assert all((np.abs(a * med(p + sign * e) - q) <= forcings).all() for sign in (-1, 1))
