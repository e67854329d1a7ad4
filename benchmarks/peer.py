"""The strongest peer that we found for `simulate`: CyRK, with a Numba median on sorted rows.

It needs `pip install CyRK`. The solver is CyRK's C++ one and the median is a C callback, so no
Python runs between the first step and the last. It certifies nothing, and does not handle ties.
"""

from typing import Any

import numba
import numpy as np
from CyRK import nb_diffeq_addr, nbsolve2_ivp
from numba import types
from numba.extending import intrinsic

from ctwm_verify import Network

METHODS = ("RK23", "RK45", "Tsit5")


@intrinsic
def _pointer(typing: Any, address: Any, like: Any) -> Any:
    kind = types.CPointer(like.dtype)
    emit = lambda context, builder, _, given: builder.inttoptr(
        given[0], context.get_value_type(kind)
    )
    return kind(types.int64, like), emit


def _velocity(out: Any, t: float, x: Any, given: Any) -> None:
    """Each row stays sorted between calls, and remembers which of its links is the median."""
    first, middle = _pointer(int(given[1]), np.int64), _pointer(int(given[2]), np.int64)
    nodes, shares = _pointer(int(given[3]), np.int32), _pointer(int(given[4]), np.float64)
    for i in range(int(given[0])):
        start, stop = first[i], first[i + 1]
        last, is_moved = x[nodes[start]], False
        for k in range(start + 1, stop):
            value = x[nodes[k]]
            if value >= last:
                last = value
                continue
            node, share, place, is_moved = nodes[k], shares[k], k, True
            while place > start and x[nodes[place - 1]] > value:
                nodes[place], shares[place] = nodes[place - 1], shares[place - 1]
                place -= 1
            nodes[place], shares[place] = node, share
        if is_moved or middle[i] < 0:
            total, place = 0.0, start
            for k in range(start, stop - 1):
                total += shares[k]
                place += total < 0.5
            middle[i] = place
        out[i] = x[nodes[middle[i]]] - x[i]


_CALLBACK = nb_diffeq_addr(_velocity)


@numba.njit
def _solve(links: Any, x0: Any, times: Any, method: int, tol: float) -> Any:
    first, nodes, shares = links[0], links[1].astype(np.int32), links[2].copy()
    middle = np.full(len(x0), -1)
    addresses = first.ctypes.data, middle.ctypes.data, nodes.ctypes.data, shares.ctypes.data
    given = np.array((np.uint64(len(x0)), *addresses), np.float64)
    solution = nbsolve2_ivp(
        _CALLBACK, (0.0, times[-1]), x0, METHODS[method], times, args=given, rtol=1e-12, atol=tol
    )
    states = solution.y.T.copy()
    solution.free()
    return states, (middle, nodes, shares)  # returned only to keep them alive until here


def solve(network: Network, x0: Any, times: Any, method: str, tol: float) -> Any:
    """The states at `times`, a row for each."""
    links = network.indptr, network.indices, network.shares
    return _solve(links, x0, times, METHODS.index(method), tol)[0]
