"""Equilibria of the averaging (Taylor) model, where they solve a linear system."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from ctwm_verify.dynamics.equilibria import MOST_BITS, Equilibrium, common_level
from ctwm_verify.dynamics.integration import Integration
from ctwm_verify.dynamics.system import Floats, Integers, System

_MOST_UNKNOWNS = 64
_MOST_WORK = 400_000  # of exact elimination: unknowns³ × (1 + thousands of bits)²


def closed_groups(system: System) -> list[Integers]:
    """The smallest groups that nothing outside pulls on. At an equilibrium each agrees.

    Under the repaired form the target pulls on every pin, so a group with a pin is not closed.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    network, n = system.network, len(system.network)
    listens, leaks = np.ones(n, np.bool_), np.zeros(n, np.bool_)
    for i in system.strengths:
        a, b, _ = system.coefficients(i)
        listens[i], leaks[i] = a > 0, a < b
    sources = np.repeat(np.arange(n), np.diff(network.indptr))
    sources, targets = sources[listens[sources]], network.indices[listens[sources]]
    graph = csr_array((np.ones(len(sources)), (sources, targets)), (n, n))
    _, group = connected_components(graph, connection="strong")
    leaks[sources[group[sources] != group[targets]]] = True
    members = np.flatnonzero(~np.isin(group, group[leaks]))
    members = members[group[members].argsort(kind="stable")]
    return np.split(members, np.flatnonzero(np.diff(group[members])) + 1) if len(members) else []


def average_equilibria(integration: Integration, s: int, noise: float) -> Iterator[Equilibrium]:
    """The equilibrium in which each closed group stays where start s has taken it, if any."""
    system, n = integration.system, len(integration.system.network)
    known: dict[int, Fraction] = {}
    for group in closed_groups(system):
        known |= dict.fromkeys(group.tolist(), common_level(integration, s, group, noise))
    if any(system.targets.get(i) for i in known):
        return
    levels = set(known.values()) or set(system.targets.values())
    level = min(levels)
    pins = map(system.coefficients, system.strengths)
    unknown = [i for i in range(n) if i not in known]
    if len(levels) == 1 and all(c + a * level == b * level for a, b, c in pins):
        yield Equilibrium.consensus(level, n)
    elif not unknown or _is_small(system, levels, unknown):
        opinions = _eliminate(system, known, unknown)
        if all(_rests(system, opinions, i) for i in unknown):
            yield Equilibrium.of(opinions)
    else:
        z = integration.paths.x[s].copy()
        z[list(known)] = [float(value) for value in known.values()]
        if (error := _distance_to_solution(integration, z, unknown)) < np.inf:
            opinions = [known.get(i, Fraction(value)) for i, value in enumerate(z.tolist())]
            yield Equilibrium.of(opinions, error)


def _rests(system: System, z: list[Fraction], i: int) -> bool:
    (a, b, c), row = system.coefficients(i), system.network.row(i)
    pull = sum(weight * z[j] for j, weight in zip(row.neighbours, row.weights, strict=True))
    return c + a * pull / row.total == b * z[i]


def _is_small(system: System, levels: set[Fraction], unknown: list[int]) -> bool:
    """Whether exact elimination would be quick, and its fractions short enough to print."""
    if len(unknown) > _MOST_UNKNOWNS or np.diff(system.network.indptr)[unknown].sum() > 5000:
        return False
    bits = sum(system.network.row(i).total.bit_length() for i in unknown)
    numbers = (*levels, *system.strengths.values(), *set(system.targets.values()))
    bits += sum(number.denominator.bit_length() for number in numbers)
    return bits <= MOST_BITS and len(unknown) ** 3 * (1 + bits / 1000) ** 2 <= _MOST_WORK


def _eliminate(system: System, known: dict[int, Fraction], unknown: list[int]) -> list[Fraction]:
    """Gaussian elimination in fractions. Every unknown is pulled from outside: no pivot is 0."""
    constant = -1
    equations = {}  # i ↦ zᵢ as a combination of a constant and the unknowns
    for i in unknown:
        (a, b, c), row = system.coefficients(i), system.network.row(i)
        equations[i] = terms = {constant: c / b}
        for j, weight in zip(row.neighbours, row.weights, strict=True):
            key = constant if j in known else j
            terms[key] = terms.get(key, 0) + a / b * Fraction(weight, row.total) * known.get(j, 1)
    for i in unknown:
        pivot = 1 - equations[i].pop(i, Fraction(0))
        equations[i] = solved = {j: term / pivot for j, term in equations[i].items()}
        for terms in equations.values():
            if factor := terms.pop(i, None):
                for j, term in solved.items():
                    terms[j] = terms.get(j, 0) + factor * term
    return [known[i] if i in known else equations[i][constant] for i in range(len(system.network))]


def _distance_to_solution(integration: Integration, z: Floats, unknown: list[int]) -> float:
    """How far the `unknown` entries of z can be from the solution of the linear system Az = c.

    A has no positive entry off its diagonal. So if v ≥ 0 and Av ≥ m > 0, a residual of at most r
    puts z within rv/m of the solution. Any v will do, and an iterative solver suggests one.
    """
    from scipy.sparse import csr_array, diags_array
    from scipy.sparse.linalg import lgmres, spsolve

    network, (a, b, c), n = integration.system.network, integration.field, len(z)
    W = csr_array((network.shares, network.indices, network.indptr), (n, n))
    rows: Any = (diags_array(b) - diags_array(a) @ W).tocsr()[unknown]
    residual = np.abs(rows @ z - c[unknown]).max()
    residual += integration.rounding * (np.abs(z).max() + np.abs(c).max()) + 1e-300
    A, ones = rows[:, unknown], np.ones(len(unknown))
    v, unfinished = lgmres(A, ones, rtol=0, atol=0.1, maxiter=20)
    if unfinished and len(unknown) <= 5000:
        v = spsolve(A.tocsc(), ones)
    margin = (A @ v).min() - integration.rounding * np.abs(v).max()
    return float(residual * v.max() / margin) * 1.001 if margin > 0 and v.min() >= 0 else np.inf
