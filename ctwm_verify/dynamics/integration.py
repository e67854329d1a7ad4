"""Drive the compiled integrator in short slices: threads, doubtful rows, the clock and Ctrl-C."""

import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from ctwm_verify.dynamics.bound import ROUNDING, Field
from ctwm_verify.dynamics.medians import BLOCK, find_leaders, rows_of, sharpen
from ctwm_verify.dynamics.stepper import FIRST_STEP, Paths, Workspace, advance
from ctwm_verify.dynamics.switches import Leaders
from ctwm_verify.dynamics.system import Floats, Integers, Starts, System
from ctwm_verify.dynamics.team import CAN_MEET, Team

_SLICE = 4_000_000  # slots times steps between looks at the clock: some tens of milliseconds
_THREAD_BATCH = 4_000  # slots times starts that make another thread worth starting
_THREAD_SLOTS = 15_000  # the same for the slots of one trajectory, whose threads must meet often
_MOST_MEMBERS = 8


@dataclass(frozen=True)
class Settings:
    """How well to integrate, and with what means."""

    tol: float
    certify: bool
    time_limit: float
    jobs: int | None
    progress: Callable[[float, str], None] | None


class Integration:
    """A batch of trajectories on their way. `paths` says where they are, at the sample `times`."""

    def __init__(self, system: System, starts: Starts, settings: Settings) -> None:
        self.system, self.starts, self.settings = system, starts, settings
        self.rows = rows_of(system.network)
        self.field = _field(system, self.rows.longest)
        self.times = np.zeros(1)
        self.paths = _paths(starts)
        self._seconds_a_step: dict[int, float] = {}  # by the size of the team
        self._slices = 0
        self._work: dict[tuple[int, int], Workspace] = {}  # by thread, and the size of its team
        self._began = self._end = 0.0

    @property
    def seconds(self) -> float:
        """The time spent so far, not counting compilation."""
        return time.monotonic() - self._began if self._began else 0.0

    @property
    def now(self) -> float:
        """How far every trajectory has come."""
        return float(self.paths.time[self.paths.time.argmin()])

    @property
    def out_of_time(self) -> bool:
        return self.seconds > self.settings.time_limit

    def run(self, end: float, times: Floats, goal: float | None = None) -> None:
        """Go on to `end`, with samples at further `times`, unless time runs out.

        Progress is measured against the time `goal` or, without one, against the time limit.
        """
        self._add_samples(times)
        while self.now < end and not self.out_of_time:
            self._slice((self.paths.time < end).nonzero()[0], end)
            if self.settings.progress:
                now = float(self.paths.time.mean())
                done = now / goal if goal else self.seconds / self.settings.time_limit
                measure = "of the way" if goal else "of the time limit"
                self.settings.progress(min(done, 1.0), f"{measure}, at t = {now:.4g}")

    def stay_at(self, rest: Floats, times: Floats) -> None:
        """End the run with the states `rest`, which are also the samples at further `times`."""
        self.paths.x[:] = rest
        self._add_samples(times)
        self.paths.samples[:, len(self.times) - len(times) :] = self.paths.x[:, None]
        self.paths.sampled[:] = len(self.times)

    def samples(self) -> tuple[Floats, Floats]:
        """The sample times that every trajectory has passed, and the states at them."""
        common = min(self.paths.sampled.tolist())
        return self.times[:common], self.paths.samples[:, :common]

    def leaders(self, x: Floats) -> Integers:
        """For each node, a node whose opinion in `x` is exactly its median."""
        leaders, scratch = np.empty(len(x), np.int64), np.empty(self.rows.longest)
        while True:
            find_leaders(self.rows, x, leaders, scratch)
            if not self.rows.doubtful[-1]:
                return leaders
            self.rows = sharpen(self.system.network, self.rows)

    def _add_samples(self, times: Floats) -> None:
        count, before, n = self.paths.samples.shape
        samples = np.empty((count, before + len(times), n))
        samples[:, :before] = self.paths.samples
        self.times = np.concatenate([self.times, times])
        self.paths = Paths(*self.paths[:-1], samples)

    def _slice(self, starts: Integers, end: float) -> None:
        self._end = end
        slots = len(self.rows.nodes)
        fuel = max(_SLICE // (slots + 50), 4)
        if not self._began:
            if not advance.overloads:
                self._kernels(starts, 0, 1)[0]()
            self._began = time.monotonic()
        if len(starts) > 1 and (threads := self._threads(slots * len(starts) // _THREAD_BATCH)) > 1:
            parts = np.array_split(starts, min(threads, len(starts)))
            _side_by_side([self._kernels(part, fuel, 1, k)[0] for k, part in enumerate(parts)])
        elif (
            CAN_MEET and (threads := self._threads(min(slots // _THREAD_SLOTS, _MOST_MEMBERS))) > 1
        ):
            self._slice_as_team(starts, fuel, threads)
        else:
            self._kernels(starts, fuel, 1)[0]()
        if self.rows.doubtful[-1]:
            self.rows = sharpen(self.system.network, self.rows)

    def _slice_as_team(self, starts: Integers, fuel: int, threads: int) -> None:
        """On a busy machine a team only waits for itself, so race it against one thread."""
        self._slices += 1
        pace = self._seconds_a_step
        is_team_slow = pace.get(threads, 0) > 2 * pace.get(1, np.inf)  # steps vary that much
        is_trial = len(pace) == 1 or self._slices % 8 == 0  # of the way that is not preferred
        size = threads if is_team_slow == is_trial else 1
        if is_trial or not pace:
            fuel = fuel // 8 + 1
        began, is_typical = time.perf_counter(), self.paths.time[starts[0]] > 0
        kernels = self._kernels(starts, fuel, size)
        _side_by_side(kernels, dismiss=kernels[0].args[-2].dismiss)
        if is_typical and not self.rows.doubtful[-1]:
            pace[size] = (time.perf_counter() - began) / fuel

    def _kernels(
        self, starts: Integers, fuel: int, members: int, thread: int = 0
    ) -> list["partial[None]"]:
        """One call for each member of a team, whose shares of the links are about equal."""
        n, slots, blocks = self.rows.size, len(self.rows.nodes), self.rows.first[:-1:BLOCK]
        inner = [int(blocks.searchsorted(slots * k // members)) for k in range(1, members)]
        team = Team.of([0, *(min(BLOCK * cut, n) for cut in inner), n])
        if (work := self._work.get((thread, members))) is None:
            work = self._work[thread, members] = Workspace.of(self.rows, members)
        problem = self.rows, self.field, self.paths, starts, self._end, self.times
        options = self.settings.tol, self.settings.certify, fuel
        return [partial(advance, *problem, *options, work, team, k) for k in range(members)]

    def _threads(self, useful: int) -> int:
        if useful < 2:
            return 1
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(useful, self.settings.jobs or cores or 1)


def _side_by_side(
    calls: Sequence[Callable[[], None]], dismiss: Callable[[], None] = lambda: None
) -> None:
    with ThreadPoolExecutor(len(calls)) as pool:
        try:
            others = [pool.submit(call) for call in calls[1:]]
            calls[0]()
            for other in others:
                other.result()
        finally:
            dismiss()


def _field(system: System, longest_row: int) -> Field:
    n = len(system.network)
    a, b, c = np.empty(n), np.empty(n), np.zeros(n)
    a[:] = b[:] = 1.0
    for i in system.strengths:
        a[i], b[i], c[i] = map(float, system.coefficients(i))
    averaging = system.rule == "average"
    return Field(a, b, c, averaging, ROUNDING + averaging * (longest_row + 16) * 2.0**-49)


def _paths(starts: Starts) -> Paths:
    x, count, whole = starts.x, len(starts.x), np.zeros((4, *starts.x.shape), np.int64)
    return Paths(
        x=x.copy(),
        errors=starts.errors.copy(),
        leaders=Leaders(whole[0], np.zeros(x.shape, np.int32), whole[1], whole[2], whole[3]),
        time=np.zeros(count),
        step=np.array([FIRST_STEP] * count),
        bound=np.maximum.reduce(starts.errors, 1),
        speed=np.array([np.inf] * count),
        sampled=np.array([1] * count, np.int64),
        samples=x[:, None].copy(),
    )
