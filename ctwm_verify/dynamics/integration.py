"""Drive the compiled integrator in short slices: threads, doubtful rows, the clock and Ctrl-C."""

import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ctwm_verify.dynamics.bound import ROUNDING
from ctwm_verify.dynamics.medians import BLOCK, rows_of, sharpen
from ctwm_verify.dynamics.stepper import BOUND, LEDGER, SAMPLED, SPEED, TIME, advance, workspace
from ctwm_verify.dynamics.system import Floats, Integers, Starts, System
from ctwm_verify.dynamics.team import CAN_MEET, dismiss, has_stalled, team_of

_SLICE = 16_000_000  # slots times steps between looks at the clock: some tens of milliseconds
_THREAD_BATCH = 4_000  # slots times starts that make another thread worth starting
_THREAD_SLOTS = 15_000  # the same for the slots of one trajectory, whose threads must meet often
_MOST_MEMBERS = 8 if CAN_MEET else 1
_ALONE = team_of([0, 0], 0)  # a team of one owns every node, and writes nothing here


class Settings(NamedTuple):
    """How well to integrate, and with what means."""

    tol: float
    certify: bool
    time_limit: float
    jobs: int | None
    progress: Callable[[float, str], None] | None


def _column(index: int, meaning: str) -> Any:
    return property(lambda paths: paths.ledger[:, index], doc=meaning)


class Paths:
    """Where each trajectory of a batch stands. The first axis of every array is the start."""

    def __init__(self, starts: Starts, samples: int) -> None:
        count, n = shape = starts.x.shape
        self.x, self.errors = starts.x.copy(), starts.errors.copy()  # a bound for each node, now
        self.leaders, self.ledger = np.empty(shape, np.int64), np.zeros((count, len(LEDGER)))
        self.samples = np.empty((count, samples, n))

    time = _column(TIME, "How far it has come.")
    bound = _column(BOUND, "A bound on every error so far, those of the samples included.")
    speed = _column(SPEED, "The largest |ẋᵢ|, as computed.")
    sampled = _column(SAMPLED, "How many of the samples are filled in.")


class Integration:
    """A batch of trajectories on their way, with samples at the `times`; by default at 0."""

    def __init__(
        self, system: System, starts: Starts, settings: Settings, times: Floats | None = None
    ) -> None:
        self.system, self.starts, self.settings = system, starts, settings
        self.rows, self._table = rows_of(system.network)
        self.field = _field(system) if system.strengths else _free_field(self.rows.size)
        self.rounding = ROUNDING + (system.rule == "average") * (self.rows.longest + 16) * 2.0**-49
        self.times = np.zeros(1) if times is None else times
        self.paths = Paths(starts, len(self.times))
        self.now = -1.0  # how far every trajectory has come, once all have begun
        self._began, self._slices_alone = 0.0, 0
        self._work: dict[tuple[int, int], Floats] = {}  # by thread, and the size of its team

    @property
    def seconds(self) -> float:
        """The time spent so far, not counting compilation."""
        return time.monotonic() - self._began if self._began else 0.0

    @property
    def out_of_time(self) -> bool:
        return self.seconds > self.settings.time_limit

    def run(self, end: float, times: Floats | None = None, goal: float | None = None) -> None:
        """Go on to `end`, with samples at further `times`, unless time runs out.

        Progress is measured against the time `goal` or, without one, against the time limit.
        """
        if times is not None:
            room = np.empty((len(self.paths.x), len(times), self.rows.size))
            self.paths.samples = np.concatenate([self.paths.samples, room], axis=1)
            self.times = np.concatenate([self.times, times])
        if not self._began:
            if not advance.overloads:
                self._advance(end, 0, 0, 0, self._workspace(0, 1), _ALONE, 0)
            self._began = time.monotonic()
        while self.now < 0 or (self.now < end and not self.out_of_time):
            self.now = self._slice(end)
            if self.rows.doubtful[-1]:
                self.rows, self._table = sharpen(self.system.network, self.rows)
            if self.settings.progress:
                now = float(self.paths.time.mean())
                done = now / goal if goal else self.seconds / self.settings.time_limit
                measure = "of the way" if goal else "of the time limit"
                self.settings.progress(min(done, 1.0), f"{measure}, at t = {now:.4g}")

    def stay_at(self, rest: Floats) -> None:
        """End the run with the states `rest`, which are also all further samples."""
        self.paths.x[:] = rest
        self.paths.samples[:, int(self.paths.sampled.min()) :] = rest[:, None]
        self.paths.sampled[:] = len(self.times)

    def samples(self) -> tuple[Floats, Floats]:
        """The sample times that every trajectory has passed, and the states at them."""
        if self.now >= self.times.item(-1):
            return self.times, self.paths.samples
        common = int(self.paths.sampled.min())
        return self.times[:common], self.paths.samples[:, :common]

    def _slice(self, end: float) -> float:
        """Threads take a share of the starts each or, as a team, of one trajectory's links."""
        count, slots = len(self.paths.x), len(self.rows.nodes)
        fuel = max(_SLICE // (slots + 50), 4)
        if count > 1 and (threads := self._threads(slots * count // _THREAD_BATCH)) > 1:
            parts = np.array_split(np.flatnonzero(self.paths.time < end), threads)
            cuts = pairwise([0, *(int(part[0]) for part in parts[1:] if len(part)), count])
            shares = [(*cut, self._workspace(k, 1), _ALONE, 0) for k, cut in enumerate(cuts)]
            if len(shares) > 1:
                return self._side_by_side(end, fuel, shares)
        self._slices_alone -= 1
        size = self._threads(min(slots // _THREAD_SLOTS, _MOST_MEMBERS))
        if size == 1 or self._slices_alone >= 0:
            return self._advance(end, fuel, 0, count, self._workspace(0, 1), _ALONE, 0)
        blocks = np.append(self.rows.first[:-1:BLOCK], slots)
        nodes = BLOCK * blocks.searchsorted(np.arange(size + 1) * slots // size)
        team = team_of(nodes.clip(0, self.rows.size).tolist(), patience=20 * slots)
        shares = [(0, count, self._workspace(0, size), team, k) for k in range(size)]
        reached = self._side_by_side(end, fuel, shares)
        self._slices_alone = 8 * has_stalled(team)  # on a busy machine it only waits for itself
        return reached

    def _side_by_side(self, end: float, fuel: int, shares: Sequence[tuple[Any, ...]]) -> float:
        with ThreadPoolExecutor(len(shares)) as pool:
            try:
                others = [pool.submit(self._advance, end, fuel, *share) for share in shares[1:]]
                reached = self._advance(end, fuel, *shares[0])
                return min(reached, *(other.result() for other in others))
            finally:
                dismiss(shares[0][-2])

    def _advance(
        self,
        end: float,
        fuel: int,
        first: int,
        stop: int,
        work: Floats,
        team: Integers,
        member: int,
    ) -> float:
        system, paths, (tol, certify, *_) = self.system, self.paths, self.settings
        kind = self._table, self.field, system.rule == "average", bool(system.strengths)
        state = paths.x, paths.errors, paths.leaders, paths.ledger, self.times, paths.samples
        share = fuel, first, stop, work, team, member
        return advance(*kind, self.rounding, *state, float(end), tol, certify, *share)

    def _workspace(self, thread: int, size: int) -> Floats:
        if (work := self._work.get((thread, size))) is None:
            work = self._work[thread, size] = workspace(self.rows, size)
        return work

    def _threads(self, useful: int) -> int:
        if useful < 2:
            return 1
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(useful, self.settings.jobs or cores or 1)


@lru_cache(maxsize=4)
def _free_field(n: int) -> Floats:
    return np.repeat([[1.0], [1.0], [0.0]], n, axis=1)


def _field(system: System) -> Floats:
    """Rows of the a, b and c of ẋᵢ = cᵢ + aᵢFᵢ(x) − bᵢxᵢ, each rounded to the nearest float."""
    field = _free_field(len(system.network)).copy()
    field[:, list(system.strengths)] = np.array(
        [[*map(float, system.coefficients(i))] for i in system.strengths]
    ).T
    return field
