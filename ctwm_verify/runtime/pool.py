"""Run many tasks, on this machine's cores or on a Dask cluster."""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from queue import SimpleQueue
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.runtime.crew import Crew, Finished
from ctwm_verify.runtime.worker import WorkerError, pack, unpack

__all__ = ["Finished", "available_cores", "run_tasks"]


def run_tasks(
    function: Callable[[Any], Any],
    tasks: Iterable[Any],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
) -> Generator[Finished, None, None]:
    """Call `function(task)` for each task in worker processes; yield the outcomes as they come.

    A task that overruns, raises or kills its process is reported, and the rest still run. Closing
    the iterator stops them all. A process serves many tasks, so a result must not depend on what
    an earlier task left behind. If `tasks` is a list, more may be appended as outcomes come; here,
    those run next, in the process that has just become free.

    Parameters
    ----------
    jobs : int, optional
        How many processes to use here. The default is one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers are then used instead.
    time_limit : float, optional
        Seconds for each task, counted from when its process has started and loaded it.

    Examples
    --------
    >>> for finished in run_tasks(lambda x: 1 / x, [4, 0], jobs=1):
    ...     print(finished.index, finished.value, finished.error)
    0 0.25 None
    1 None ZeroDivisionError: division by zero
    """
    if jobs is not None and jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    listed, taken = tasks if isinstance(tasks, list) else list(tasks), 0

    def fresh() -> dict[int, bytes]:
        nonlocal taken
        new, taken = range(taken, len(listed)), len(listed)
        return {index: _packed(function, listed[index]) for index in new}

    if scheduler is None:
        outcomes = _run_here(fresh, jobs or available_cores(), time_limit)
    else:
        from ctwm_verify.runtime.cluster import run_on_cluster

        outcomes = run_on_cluster(fresh, scheduler, time_limit)
    with closing(outcomes):
        yield from map(_unpacked, outcomes)


def available_cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _packed(function: Callable[[Any], Any], task: Any) -> bytes:
    try:
        return pack(_call, function, task)
    except WorkerError as error:
        return pack(_fail, str(error))


def _fail(why: str) -> Iterator[Any]:
    raise WorkerError(why)


def _call(function: Callable[[Any], Any], task: Any) -> Iterator[Any]:
    yield function(task)


def _unpacked(finished: Finished) -> Finished:
    try:
        return replace(finished, value=unpack(finished.value)) if finished.ok else finished
    except WorkerError as error:
        return replace(finished, value=None, error=str(error))


def _run_here(
    fresh: Callable[[], dict[int, bytes]], jobs: int, time_limit: float | None
) -> Generator[Finished, None, None]:
    crew, waiting = Crew(), deque(fresh().items())
    threads: dict[int, threading.Thread] = {}
    ended: SimpleQueue[Finished | Exception] = SimpleQueue()

    def attend(index: int, job: bytes) -> None:
        try:
            ended.put(crew.run(index, job, time_limit))
        except Exception as error:
            ended.put(error)

    try:
        while waiting or threads:
            while waiting and len(threads) < jobs:
                index, job = waiting.popleft()
                # Daemon threads, unlike an executor's, do not hold up the end of the program.
                threads[index] = threading.Thread(target=attend, args=(index, job), daemon=True)
                threads[index].start()
            outcome = ended.get()
            if isinstance(outcome, Exception):
                raise outcome
            del threads[outcome.index]
            yield outcome
            waiting.extendleft(reversed(fresh().items()))
    finally:
        if not sys.is_finalizing():  # by then the threads are frozen, and the guards take over
            crew.close()
            for thread in filter(threading.Thread.is_alive, threads.values()):
                thread.join()
