"""The independent cross-check: SciPy's `solve_ivp` on a vectorised NumPy median.

It shares no arithmetic with the compiled kernels, and it claims no error bound.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.dynamics.system import Rule, starts_of, system_of
from ctwm_verify.model.median import nearest_median
from ctwm_verify.model.network import Network
from ctwm_verify.model.pinned import Form, pinned_velocity

Floats = NDArray[np.float64]
Map = Callable[[Floats], Floats]


def integrate(
    network: Any,
    x0: Any,
    times: Any,
    *,
    pins: Any = None,
    target: Any = None,
    strength: Any = 1,
    form: Form = "repaired",
    rule: Rule = "median",
    method: str = "RK45",
    rtol: float = 1e-10,
    atol: float = 1e-10,
) -> Floats:
    """The states from one start at increasing `times`, a row for each; or at one time, the state.

    >>> integrate([[1, 0], [1, 0]], [0, 1], 1.0).round(6).tolist()
    [0.0, 0.367879]
    """
    from scipy.integrate import solve_ivp

    system = system_of(network, pins, target, strength, form, rule)
    network = system.network
    pull = median_map(network) if rule == "median" else average_map(network)
    gamma, u = np.zeros((2, len(network)))
    for i in system.strengths:
        gamma[i], u[i] = system.strengths[i], system.targets[i]

    def velocity(_: float, x: Floats) -> Floats:
        return pinned_velocity(x, pull(x), gamma, u, form) if system.strengths else pull(x) - x

    (start,) = starts_of(network, x0).x
    grid = np.atleast_1d(np.asarray(times, float))
    states = start[None]
    if grid[-1] > 0:
        solution = solve_ivp(velocity, (0, grid[-1]), start, method, grid, rtol=rtol, atol=atol)
        if not solution.success:
            raise ArithmeticError(f"solve_ivp failed: {solution.message}")
        states = solution.y.T
    return states if np.ndim(times) else states[0]


def average_map(network: Network) -> Map:
    """x ↦ Wx."""
    from scipy.sparse import csr_array

    shape = len(network), len(network)
    return csr_array((network.shares, network.indices, network.indptr), shape).dot


def median_map(network: Network) -> Map:
    """x ↦ Med(x; W) on arrays of floats. A row near a tie goes to the exact model.

    >>> median_map(Network([[0, 1, 1], [0, 1, 0], [0, 0, 1]]))(np.array([3.0, 0, 10])).tolist()
    [3.0, 0.0, 10.0]
    """
    degrees = np.diff(network.indptr)
    classes = np.frexp(degrees // 16)[1]  # rows of like length are padded to one block
    blocks = [_block(network, np.flatnonzero(classes == k)) for k in np.unique(classes)]

    def med(x: Floats) -> Floats:
        result = np.empty_like(x)
        for members, block in blocks:
            result[members] = block(x)
        return result

    @lru_cache(maxsize=64)
    def leaders(order: bytes) -> Any:
        nodes = np.frombuffer(order, np.intp)
        return nodes[med(nodes.argsort().astype(float)).astype(int)]

    # Only the order of the opinions matters, and in a small network it seldom changes.
    return (lambda x: x[leaders(x.argsort().tobytes())]) if len(network) <= 16 else med


def _block(network: Network, members: Any) -> tuple[Any, Map]:
    """Med for some rows: sort each, and add up its weights in that order until they reach 1/2."""
    degrees = np.diff(network.indptr)[members, None]
    columns = np.arange(degrees.max())
    links = network.indptr[members, None] + np.minimum(columns, degrees - 1)
    neighbours = network.indices[links]
    shares = np.where(columns < degrees, network.shares[links], 0.0)
    margin = network.share_error(members[degrees.argmax()])
    offsets = np.arange(len(members)) * len(columns)

    def med(x: Floats) -> Floats:
        values = x.take(neighbours)
        order = values.argsort(axis=1)
        order += offsets[:, None]
        reached = shares.take(order).cumsum(axis=1)
        place = (reached >= 0.5 - margin).argmax(axis=1) + offsets
        medians = values.take(order.take(place))
        for k in np.flatnonzero(reached.take(place) <= 0.5 + margin):  # too close to call
            i = members[k]
            row = network.row(i)
            medians[k] = nearest_median(values[k, : len(row.weights)].tolist(), row.weights, x[i])
        return medians

    return members, med
