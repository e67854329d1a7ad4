"""Look for two cohesive camps: first by letting opinions settle, then with a solver."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from ctwm_verify.analysis.cases import Camp, least_camp_size, most_stubborn
from ctwm_verify.model.links import tie
from ctwm_verify.model.network import Network, Row
from ctwm_verify.model.peeling import peel
from ctwm_verify.model.subset_sum import TooHard

_SCALE = 2**24  # rows with a larger total are rounded up to this one for the solver


def split_around(network: Network, nodes: Iterable[int]) -> Camp | None:
    """One camp of a split, if both `nodes` and the other nodes hold a cohesive set.

    What resists one cohesive set is cohesive, and so is that set with all who give way to it.
    """
    core = peel(network, nodes).left
    return (peel(network, core).left or None) if core else None


def split_by_settling(network: Network, tries: int) -> Camp | None:
    """Let random opinions polarise around their mean, and test the sides that form."""
    from scipy.sparse import csr_array

    n = len(network)
    W = csr_array((network.shares, network.indices, network.indptr), shape=(n, n))
    rng = np.random.default_rng(0)
    for _ in range(tries):
        x = rng.normal(size=n)
        for sharpness in np.geomspace(0.5, 30, 100):
            heard = W @ x
            heard -= heard.mean()
            settled = np.tanh(sharpness * heard / (heard.std() or 1))
            x += rng.random(n) * (settled - x)
        side = x > 0
        for _ in range(30):
            follows = W @ side + 1e-9 * (side - 0.5) > 0.5
            side = np.where(rng.random(n) < 0.5, follows, side)
        if camp := split_around(network, np.flatnonzero(side).tolist()):
            return camp
    return None


def split_by_solver(network: Network) -> Camp | None:
    """One camp of a split, or None if CP-SAT proves that there is none. It has no time limit.

    Rounding up only adds splits, so "none" is safe. A split that exact weights reject is cut off.
    """
    from ortools.sat.python import cp_model

    n, smallest = len(network), least_camp_size(network)
    model = cp_model.CpModel()
    inside = [model.new_bool_var("") for _ in range(n)]
    model.add_bool_or([inside[most_stubborn(network)]])
    model.add_linear_constraint(cp_model.LinearExpr.sum(inside), smallest, n - smallest)
    for i in range(n):
        neighbours, weights, total = network.row(i)
        if total > _SCALE:
            weights, total = tuple(-(-weight * _SCALE // total) for weight in weights), _SCALE
        half = -(-total // 2)
        mass = cp_model.LinearExpr.weighted_sum([inside[j] for j in neighbours], weights)
        model.add(mass >= half).only_enforce_if(inside[i])
        model.add(sum(weights) - mass >= half).only_enforce_if(~inside[i])

    for i, j in _twins(network):
        model.add(inside[i] == inside[j])

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    while (status := solver.solve(model)) != cp_model.INFEASIBLE:
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise SolverGaveUp(solver.status_name(status))
        sides = [solver.boolean_value(variable) for variable in inside]
        if camp := split_around(network, (i for i in range(n) if sides[i])):
            return camp
        for clause in _cuts(network, sides, inside):
            model.add_bool_or(clause)
    return None


class SolverGaveUp(Exception):
    """The solver stopped with neither a split nor a proof."""


def _twins(network: Network) -> Iterable[tuple[int, int]]:
    """Nodes with the same row and no tie in it: they follow the same majority."""
    alike: dict[Row, list[int]] = {}
    for i in range(len(network)):
        alike.setdefault(network.row(i), []).append(i)
    for nodes in alike.values():
        with suppress(TooHard):
            if len(nodes) > 1 and tie(network, nodes[0], effort=2**12) is None:
                yield from pairwise(nodes)


def _cuts(network: Network, sides: list[bool], inside: list[Any]) -> Iterable[list[Any]]:
    """For each node outvoted by the other side: it joins them, or one of them joins it."""
    for i in range(len(network)):
        opposed = {j for j in network.row(i).neighbours if sides[j] != sides[i]}
        if network.balance(i, opposed.__contains__) > 0:
            yield [~inside[i], *(inside[j] for j in opposed)]
            yield [inside[i], *(~inside[j] for j in opposed)]
