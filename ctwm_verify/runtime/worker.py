"""A worker process, seen from its parent.

A solver may ignore its own time limit, hold the interpreter lock, or crash. Only a separate
process can be stopped whatever it is doing, and only a fresh interpreter inherits no solver state.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, cast

import cloudpickle

from ctwm_verify.errors import InputError
from ctwm_verify.runtime.child import GREETING, Message, describe, receive, send

START_LIMIT = 300.0
"""Seconds in which a worker must start and import a job's modules. Time limits run from then."""

_BOOT = (
    "import sys; sys.path[:] = sys.argv[1:]; del sys.argv[1:]; "
    "from ctwm_verify.runtime.child import serve; import {}; serve()"
)


class OutOfTime(Exception):
    """The time limit passed, and the worker was killed."""


class WorkerError(Exception):
    """The job raised an exception other than InputError, or its process died."""


def pack(generator_function: Callable[..., Iterable[Any]], *arguments: Any) -> bytes:
    """A job, ready to be sent to a worker."""
    try:
        return cloudpickle.dumps((generator_function, arguments))
    except Exception as error:
        raise WorkerError(f"the job cannot be sent to a worker: {describe(error)}") from error


def unpack(item: bytes) -> Any:
    """A value that a worker sent."""
    try:
        return pickle.loads(item)
    except Exception as error:
        raise WorkerError(f"the worker's answer cannot be read: {describe(error)}") from error


class Worker:
    """A fresh interpreter that runs one job after another. Only `kill` is for other threads.

    It imports the module `ahead` while it waits for its first job.
    """

    def __init__(self, ahead: str = "sys") -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _BOOT.format(ahead), *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONHASHSEED": "0"},
            start_new_session=True,  # out of reach of Ctrl-C, and one group with its children
        )
        self._jobs = cast(IO[bytes], self._process.stdin)
        self._answers = cast(IO[bytes], self._process.stdout)
        self._guard = _guard(self._process.pid)
        self._greeted = False
        self._killed = False
        self._killing = threading.Lock()
        self.started_at: float | None = None
        """When the latest job's clock started, by `time.monotonic`."""

    @property
    def alive(self) -> bool:
        return not self._killed and self._process.poll() is None

    def run(self, job: bytes, time_limit: float | None) -> Generator[bytes, None, None]:
        """Yield the job's items, still packed. Leaving before the end spoils the worker."""
        self.started_at = None
        with self._limit(START_LIMIT, WorkerError(f"the job did not load in {START_LIMIT:g} s")):
            self._submit(job)
            kind, body = receive(self._answers)
        if kind is Message.STARTED:
            self.started_at = time.monotonic()
            with self._limit(time_limit, OutOfTime(f"stopped after {time_limit} s")):
                kind, body = receive(self._answers)
                while kind is Message.ITEM:
                    yield body
                    kind, body = receive(self._answers)
        if kind is not Message.DONE:
            raise (InputError if kind is Message.REFUSED else WorkerError)(unpack(body))

    def kill(self) -> None:
        """Stop the process and its children at once."""
        with self._killing:
            if self._killed:
                return
            self._killed = True
            if self._guard is None:
                self._process.kill()
                return
            with suppress(ProcessLookupError, PermissionError):  # the group has already ended
                os.killpg(self._process.pid, signal.SIGKILL)
            self._guard.kill()

    def close(self) -> None:
        """Kill the process and give back what it held."""
        self.kill()
        for process in filter(None, (self._process, self._guard)):
            process.wait()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()

    def _submit(self, job: bytes) -> None:
        while not self._greeted:
            line = self._answers.readline()
            if not line:
                raise EOFError
            self._greeted = line.endswith(GREETING)
        send(self._jobs, Message.JOB, job)

    @contextmanager
    def _limit(self, seconds: float | None, overrun: Exception) -> Iterator[None]:
        """Kill the worker after `seconds`, and explain a broken channel by that or by its death."""
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            self.kill()

        longest = threading.TIMEOUT_MAX / 2
        timer = threading.Timer(longest if seconds is None else min(seconds, longest), expire)
        timer.daemon = True
        timer.start()
        try:
            yield
        except (EOFError, OSError):
            raise (overrun if expired.is_set() else self._death()) from None
        finally:
            timer.cancel()
            if not sys.is_finalizing():
                timer.join()  # so that a late kill cannot hit the next job

    def _death(self) -> WorkerError:
        self.kill()
        status = self._process.wait()
        cause = f"exit status {status}" if status >= 0 else signal.strsignal(-status)
        return WorkerError(f"the worker process died ({cause})")


def _guard(group: int) -> subprocess.Popen[bytes] | None:
    """A tiny process that kills the group when its input closes, as it does however we end."""
    if os.name != "posix":
        return None
    return subprocess.Popen(
        f"read line; kill -s KILL -- -{group}",
        shell=True,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
