"""The true error never exceeds the bound: closed forms, SciPy, and curves made to be wrong."""

import dataclasses
import math
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
from scipy.linalg import expm
from scipy.stats import poisson

from ctwm_verify import Network, simulate
from ctwm_verify.dynamics import bound, reference
from ctwm_verify.dynamics.curves import POINTS, Step
from ctwm_verify.dynamics.integration import Integration, Settings
from ctwm_verify.dynamics.medians import rows_at, rows_of
from ctwm_verify.dynamics.stepper import STEP
from ctwm_verify.dynamics.system import starts_of, system_of
from ctwm_verify.runtime.compiled import entry_point, raw
from ctwm_verify.runtime.lanes import aligned, as_lanes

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
    integration.paths.leaders[0, 2], integration.paths.ledger[0, STEP] = 1, 1.0
    integration.run(1, np.empty(0))
    error = abs(integration.paths.x[0, 2] - 0.5 * math.exp(-1))
    assert 0.3 < error <= integration.paths.errors[0, 2]


@pytest.mark.parametrize("rule", ["median", "average"])
def test_one_step_of_any_length_behind_any_leaders(problems, rule):
    """Each node's own bound, with no earlier errors to hide behind."""
    rng, closest = np.random.default_rng(0), []
    for network, x0, options in problems(90 if rule == "median" else 15, rule):
        lengths = [0.02, 0.1, 0.4, 1.0]
        truths = reference.integrate(network, x0, lengths, **options, **ACCURATE)
        for (h, truth), wrong in product(zip(lengths, truths, strict=True), (0, 0.3)):
            integration = coarse_integration(network, x0, 0, **options)
            integration.run(0)
            paths, others = integration.paths, rng.integers(len(x0), size=len(x0))
            paths.leaders[0] = np.where(rng.random(len(x0)) < wrong, others, paths.leaders[0])
            paths.ledger[0, STEP] = h
            integration.run(h)
            assert (np.abs(paths.x[0] - truth) <= paths.errors[0] + 1e-10).all()
            closest.append((np.abs(paths.x[0] - truth) / (paths.errors[0] + 1e-8)).max())
    assert max(closest) > 0.7


@entry_point
def forcing(table, h, floats, integers, work):
    """`work` has curves, medians, tubes, and then room for three results a node."""
    rows, curves = rows_at(table), as_lanes(raw(work, 0))
    n, f, k = rows.size, raw(floats, 0), raw(integers, 0)
    pulls, tubes, out = raw(curves, n), raw(curves, 2 * n), raw(curves, 4 * n)
    terms, zeros, room = raw(f, n), raw(f, 4 * n), raw(k, 2 * n)
    lines = curves, curves, k, pulls, k, f, zeros, tubes, f, room
    step = Step(True, False, f, f, f, 0, n, f, f, k, terms, *lines)  # no detours in the tubes
    _, widest = bound.enclose(n, step, h)
    speed = 0.0  # the least that goes with these higher derivatives
    for i in range(n):
        speed = max(speed, abs(terms[n + i]) / 2, abs(terms[2 * n + i]) / 4)
    reach = bound.reach_of(h, widest, speed)
    for i in range(n):
        out[i], out[n + i], out[2 * n + i] = bound.median_forcing(rows, step, i, h, reach)


def test_the_defect_of_any_cubic_is_bounded_over_the_whole_step(problems):
    rng, h, points, s = np.random.default_rng(0), 0.5, np.array(POINTS), np.linspace(0, 1, 57)
    broken = lambda lines: np.array([np.interp(s, points, line) for line in lines])
    for network, x0, _ in problems(100):
        n, med = len(x0), reference.median_map(network)
        terms = rng.normal(size=(3, n)) * [[1], [10], [50]] * rng.choice([0.001, 0.3, 3])
        cubics = lambda s: x0[:, None] + terms.T @ [h * s, (h * s) ** 2 / 2, (h * s) ** 3 / 6]  # noqa: B023
        e, leaders = rng.random(n) * rng.choice([0.003, 0.3]), rng.integers(n, size=n)
        work = aligned(7, n, 8)
        work[0] = cubics(points)
        work[1] = np.transpose([med(p) for p in work[0].T])
        floats, integers = np.vstack([e, terms, 0 * e]), np.r_[leaders, n : 2 * n, [0] * (n + 1)]
        forcing(rows_of(network)[1], h, floats, integers, work)

        p = cubics(s)
        pull = p[leaders] + broken(work[1] - work[0][leaders])
        tents = work[6][:, (7 * s).astype(int)] + 1e-12
        misses = lambda p: np.abs(np.transpose([med(column) for column in p.T]) - pull)  # noqa: B023
        assert (misses(p) <= broken(work[4]) + tents).all()
        assert all(
            (misses(p + sign * e[:, None]) <= broken(work[5]) + tents).all() for sign in (-1, 1)
        )
