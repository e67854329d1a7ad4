"""A time limit that holds even when the code under it ignores one."""

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from typing import Any, TypeVar

from ctwm_verify.runtime.worker import OutOfTime, Worker, WorkerError, pack, unpack

__all__ = ["OutOfTime", "WorkerError", "stream"]

Item = TypeVar("Item")


def stream(
    generator_function: Callable[..., Iterable[Item]], *args: Any, time_limit: float | None
) -> Generator[Item, None, None]:
    """Run `generator_function(*args)` in a fresh process, and yield its items as they come.

    The process and its children are killed at the limit, on Ctrl-C, when the iterator is closed,
    and when this process dies. What it prints goes to standard error.

    Parameters
    ----------
    time_limit : float or None
        Seconds, counted from when the process has started and loaded the function.

    Raises
    ------
    OutOfTime
        At the limit, after every item that was sent in time.
    InputError
        If the generator raised one.
    WorkerError
        If it raised anything else, or its process died.

    Examples
    --------
    >>> list(stream(range, 3, time_limit=60))
    [0, 1, 2]
    """
    job = pack(generator_function, *args)
    with closing(Worker()) as worker, closing(worker.run(job, time_limit)) as items:
        yield from map(unpack, items)
