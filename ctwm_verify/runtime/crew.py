"""Worker processes that are kept between tasks, and replaced when one is lost."""

import threading
import time
from dataclasses import dataclass
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.runtime.child import describe
from ctwm_verify.runtime.worker import OutOfTime, Worker, WorkerError


@dataclass(frozen=True)
class Finished:
    """How task number `index` ended: with a `value`, or an `error`, or `timed_out`.

    Only one of the three applies; `error` is None for a task that ran out of time.
    """

    index: int
    value: Any = None
    error: str | None = None
    timed_out: bool = False
    seconds: float = 0.0

    @property
    def ok(self) -> bool:
        return self.error is None and not self.timed_out


class Dismissed(Exception):
    """The crew was closed before the task ended, which says nothing about the task."""


class Crew:
    """Lends each calling thread a worker of its own, so that no solver is shared by threads."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._closed = False

    def run(self, index: int, job: bytes, time_limit: float | None) -> Finished:
        """Run a job that yields one item. The value that comes back is still packed."""
        worker = self._borrow()
        outcome: dict[str, Any]
        try:
            [value] = worker.run(job, time_limit)
            outcome = {"value": value}
        except OutOfTime:
            outcome = {"timed_out": True}
        except WorkerError as error:
            outcome = {"error": str(error)}
        except InputError as error:
            outcome = {"error": describe(error)}
        seconds = 0.0 if worker.started_at is None else time.monotonic() - worker.started_at
        self._give_back(worker)
        return Finished(index, seconds=seconds, **outcome)

    def close(self) -> None:
        """Kill every worker. Tasks under way, and later ones, raise Dismissed."""
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.kill()
            while self._idle:
                self._idle.pop().close()

    def _borrow(self) -> Worker:
        with self._lock:
            if self._closed:
                raise Dismissed
            while self._idle and not self._idle[-1].alive:
                self._idle.pop().close()
            worker = self._idle.pop() if self._idle else Worker()
            self._busy.add(worker)
            return worker

    def _give_back(self, worker: Worker) -> None:
        with self._lock:
            self._busy.remove(worker)
            if self._closed:
                worker.close()
                raise Dismissed
            self._idle.append(worker)
