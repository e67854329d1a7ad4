"""Does every start reach consensus? The methods in order of cost, and the check of each answer."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from threading import Event
from typing import Literal

import numpy as np

from ctwm_verify.analysis.cases import (
    Camp,
    Cases,
    least_camp_size,
    rules_out_splits,
    split_or_cases,
)
from ctwm_verify.analysis.splits import (
    SolverGaveUp,
    split_around,
    split_by_settling,
    split_by_solver,
)
from ctwm_verify.model.network import Network
from ctwm_verify.runtime.threads import side_by_side

_QUICK, _PATIENT = 2_000_000, 8_000_000  # links visited: about one second, and four
_MOST_BRANCHED = 42


@dataclass(frozen=True)
class Consensus:
    """An answer. Its certificate is in the field that `proof` names; the last two have none."""

    proof: Literal["split", "size", "cases", "search", "solver"]
    split: Camp | None = None
    size: int | None = None
    cases: tuple[int | None, ...] | None = None


def decide_consensus(network: Network) -> Iterator[Consensus]:
    """Yield the answer, and then perhaps the same answer with a better certificate."""
    size, cost = least_camp_size(network), len(network.indices) + 500
    if 2 * size > len(network):
        yield Consensus("size", size=size)
        return
    tries = min(len(network), 20, 1 + _QUICK // cost // 10)
    if answer := split_by_settling(network, tries) or split_or_cases(network, 2 + _QUICK // cost):
        yield checked(network, answer)
        return
    settled = Event()
    result = next(side_by_side(_by_solver(network), _by_kernels(network, settled)), None)
    settled.set()
    if result:
        yield result
        if not result.split and (answer := split_or_cases(network, _PATIENT // cost)):
            yield checked(network, answer)


def _by_solver(network: Network) -> Iterator[Consensus]:
    with suppress(SolverGaveUp):
        camp = split_by_solver(network)
        yield Consensus("solver") if camp is None else checked(network, camp)


def _by_kernels(network: Network, settled: Event) -> Iterator[Consensus]:
    from ctwm_verify.analysis.kernels import candidates_by_branching, candidates_by_walking

    candidates = candidates_by_walking(network)
    if len(network) <= _MOST_BRANCHED:
        candidates = candidates_by_branching(network)
    for nodes in candidates:
        if settled.is_set():
            return
        if nodes and (camp := split_around(network, nodes)):
            yield checked(network, camp)
            return
    yield Consensus("search")  # only branching ever runs out


def checked(network: Network, answer: Camp | Cases) -> Consensus:
    """Accept a certificate only after an exact check. A split is named by its smaller camp."""
    if isinstance(answer, Cases):
        if not rules_out_splits(network, answer.tree):
            raise AssertionError("a case analysis failed its check")
        return Consensus("cases", cases=answer.tree)
    if not 0 < len(answer) < len(network) or not _is_split(network, answer):
        raise AssertionError("a split failed its check")
    other = frozenset(range(len(network))) - answer
    return Consensus("split", split=min(answer, other, key=lambda camp: (len(camp), min(camp))))


def _is_split(network: Network, camp: Camp) -> bool:
    """Whether each node gives at least half to its own side. Floats settle the clear cases."""
    inside = np.zeros(len(network), np.bool_)
    inside[list(camp)] = True
    given = np.add.reduceat(network.shares * inside[network.indices], network.indptr[:-1])
    unclear = np.flatnonzero(np.where(inside, given, 1 - given) < 0.501).tolist()
    return all(network.balance(i, camp.__contains__) != (-1 if i in camp else 1) for i in unclear)
