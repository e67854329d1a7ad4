"""The fewest pins: run the methods on each part, and keep the best of what they prove and find."""

import heapq
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.model.network import Network
from ctwm_verify.model.peeling import peel
from ctwm_verify.pinning.parts import Part, decompose
from ctwm_verify.pinning.progress import Progress
from ctwm_verify.runtime.deadline import OutOfTime, stream
from ctwm_verify.runtime.threads import side_by_side

_TIME_TO_COMPILE = 8.0  # with less time than this, compiling happens where it can be stopped
_QUICK_REPORTS = 600  # how long the exact search may run in this process: a few seconds
_HANDICAP = 6


@dataclass(frozen=True)
class Pinning:
    """The outcome of `minimum_pins`. Nodes are given by label.

    Attributes
    ----------
    pins : tuple of str
        Nodes that control the network, checked exactly.
    lower_bound : int
        Fewer pins than this cannot control it.
    order : tuple of str
        The certificate: the other nodes, in the order in which they give way.
    """

    pins: tuple[str, ...]
    lower_bound: int
    order: tuple[str, ...]

    @property
    def optimal(self) -> bool:
        """Whether `pins` are proved to be the fewest."""
        return len(self.pins) == self.lower_bound


def minimum_pins(network: Any, time_limit: float | None = None) -> Pinning:
    """The fewest pins that meet every cohesive set, or the best found in `time_limit` seconds.

    Parameters
    ----------
    network : Network, or anything that `Network` accepts
    time_limit : float or None
        With None it runs until the optimum is proved, which on a large network may be for ever.

    Examples
    --------
    >>> result = minimum_pins([[0, 1, 1], [1, 0, 1], [1, 1, 0]])
    >>> len(result.pins), result.lower_bound, result.optimal
    (2, 2, True)
    """
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    search = PinSearch(network if isinstance(network, Network) else Network(network))
    for _ in search.improve(deadline):
        pass
    return search.result()


@dataclass
class _Standing:
    """The best that is known of one part."""

    part: Part
    pins: Sequence[int]
    lower_bound: int

    @property
    def solved(self) -> bool:
        return len(self.pins) <= self.lower_bound

    def learn(self, progress: Progress) -> bool:
        """Take in a report, and say whether it was news."""
        before = (self.lower_bound, len(self.pins))
        self.lower_bound = max(self.lower_bound, progress.lower_bound)
        if progress.pins is not None and len(progress.pins) < len(self.pins):
            self.pins = progress.pins
        return before != (self.lower_bound, len(self.pins))


class PinSearch:
    """A search that has a valid answer from the start, so it can be stopped at any time."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._forced, parts = decompose(network)
        # A part in which nobody gives way unprompted is cohesive, so it needs a pin.
        self._standings = [
            _Standing(part, part.greedy_pins(), int(part.least.min() > 0)) for part in parts
        ]

    @property
    def size(self) -> int:
        return len(self._forced) + sum(len(standing.pins) for standing in self._standings)

    @property
    def lower_bound(self) -> int:
        # Every network is cohesive as a whole, so it needs a pin.
        return max(1, len(self._forced) + sum(known.lower_bound for known in self._standings))

    def improve(self, deadline: float) -> Iterator[None]:
        """Work until `deadline`, by `time.monotonic`, yielding now and then."""
        self._solve_small_parts(deadline)
        unsolved = [standing for standing in self._standings if not standing.solved]
        if unsolved and self.size > self.lower_bound and (left := deadline - time.monotonic()) > 0:
            reports = stream(_all_methods, unsolved, time_limit=None if left == math.inf else left)
            with suppress(OutOfTime), closing(reports):
                for k, progress in reports:
                    unsolved[k].learn(progress)
                    if self.size <= self.lower_bound:
                        return
                    yield

    def result(self) -> Pinning:
        """The best pins so far, checked with the exact weights."""
        pins = list(self._forced)
        for standing in self._standings:
            pins += standing.part.nodes[list(standing.pins)].tolist()
        order, resisting = peel(self._network, pins)
        if resisting or any(len(known.pins) < known.lower_bound for known in self._standings):
            raise AssertionError("a pinned set or its lower bound failed its check")
        named = lambda nodes: tuple(self._network.labels[i] for i in nodes)
        return Pinning(named(sorted(pins)), self.lower_bound, named(order))

    def _solve_small_parts(self, deadline: float) -> None:
        """Most small parts take a millisecond, far less than starting a process."""
        if all(standing.solved for standing in self._standings):
            return
        from ctwm_verify.pinning.branching import MOST_NODES, branch, is_compiled

        now = time.monotonic()
        if not is_compiled() and deadline < now + _TIME_TO_COMPILE:
            return
        for standing in self._standings:
            if len(standing.part) <= MOST_NODES and not standing.solved:
                for progress in islice(branch(standing.part), _QUICK_REPORTS):
                    standing.learn(progress)
                    if standing.solved:
                        break
                    if time.monotonic() > (now + deadline) / 2:
                        return


def _all_methods(standings: list[_Standing]) -> Iterator[tuple[int, Progress]]:
    """One thread looks for pins while another raises the lower bounds."""
    from ctwm_verify.pinning.annealing import anneal
    from ctwm_verify.pinning.branching import MOST_NODES, branch
    from ctwm_verify.pinning.hitting import hit
    from ctwm_verify.pinning.ordering import is_dense, reorder

    parts = list(enumerate(standing.part for standing in standings))
    exact = [(k, branch(part)) for k, part in parts if len(part) <= MOST_NODES]
    upper = [(k, anneal(part)) for k, part in parts]
    upper += [(k, reorder(part)) for k, part in parts if len(part) > MOST_NODES and is_dense(part)]
    lower = [(k, hit(part)) for k, part in parts]
    reported = time.monotonic()
    # The exact search has a head start, so that easy parts need no other kernel compiled.
    head_start = ((k, progress) for k, steps in exact for progress in islice(steps, 30))
    threads = (_take_turns(standings, exact + upper), _take_turns(standings, lower))
    for k, progress in chain(head_start, side_by_side(*threads)):
        if standings[k].learn(progress) or time.monotonic() > reported + 0.5:
            reported = time.monotonic()
            yield k, progress


def _take_turns(
    standings: list[_Standing], methods: list[tuple[int, Iterator[Progress]]]
) -> Iterator[tuple[int, Progress]]:
    """Give each turn to the method that has had the least time, while its part is unsolved.

    The time of a method whose best pins another has beaten counts several times over.
    """
    turns, fewest = [(0.0, rank) for rank in range(len(methods))], [0.0] * len(methods)
    while turns:
        spent, rank = heapq.heappop(turns)
        k, steps = methods[rank]
        started = time.monotonic()
        if not standings[k].solved and (progress := next(steps, None)):
            yield k, progress
            if progress.pins is not None:
                fewest[rank] = min(fewest[rank] or math.inf, len(progress.pins))
            price = _HANDICAP if fewest[rank] > len(standings[k].pins) else 1
            heapq.heappush(turns, (spent + price * (time.monotonic() - started), rank))
