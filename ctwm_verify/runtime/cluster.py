"""Run tasks on a Dask cluster.

Dask only carries bytes. Each of its threads hands its task to a worker process of ours, so time
limits, crashes and the hash seed behave as they do locally, and no solver is shared by threads.
"""

import importlib.metadata
import secrets
import threading
import time
from collections import Counter
from collections.abc import Callable, Generator
from queue import Empty, SimpleQueue
from typing import Any

from ctwm_verify import __version__
from ctwm_verify.errors import InputError
from ctwm_verify.runtime.child import describe
from ctwm_verify.runtime.crew import Crew, Finished

CONNECT_LIMIT = 10.0
"""Seconds in which the scheduler must answer."""

WORKER_WAIT = 300.0
"""Seconds for which a cluster may have no workers before we give up."""

ATTEMPTS = 3
"""How often a task is submitted, when it is the cluster that fails and not the task."""

_POLL = 1.0

# These two live on each Dask worker: one crew for each call of `run_on_cluster`.
_crews: dict[str, Crew] = {}
_crews_lock = threading.Lock()


def run_on_cluster(
    fresh: Callable[[], dict[int, bytes]], address: str, time_limit: float | None
) -> Generator[Finished, None, None]:
    """Yield one outcome for each job from `fresh`. A lost worker's jobs are run again."""
    with _connect(address) as client:
        _check_versions(client, address)
        run = f"ctwm-verify-{secrets.token_hex(8)}"
        ended: SimpleQueue[int] = SimpleQueue()
        packed: dict[int, bytes] = {}
        futures: dict[int, Any] = {}
        attempts: Counter[int] = Counter()

        def submit(index: int) -> None:
            attempts[index] += 1
            key = (run, index, attempts[index])
            futures[index] = client.submit(_attend, run, index, packed[index], time_limit, key=key)
            futures[index].add_done_callback(lambda _: ended.put(index))

        while True:
            for index, job in fresh().items():
                packed[index] = job
                submit(index)
            if not futures:
                return
            index = _next_ended(ended, client, address)
            try:
                finished = futures[index].result(timeout=CONNECT_LIMIT)
            except TimeoutError:  # the result went down with its worker, and is being redone
                _count_workers(client, address)
                futures[index].add_done_callback(lambda _, index=index: ended.put(index))
                continue
            except Exception as error:
                _count_workers(client, address)
                if attempts[index] < ATTEMPTS:
                    submit(index)
                    continue
                finished = Finished(index, error=f"the cluster failed: {describe(error)}")
            del futures[index], packed[index]
            yield finished


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask, which is an extra: pip install '.[cluster]' in the checkout"
        ) from None
    if not address.strip():
        raise InputError("the scheduler's address is empty; it looks like tcp://HOST:8786")
    try:
        return Client(address, timeout=CONNECT_LIMIT, set_as_default=False)
    except Exception as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _check_versions(client: Any, address: str) -> None:
    versions = client.run(importlib.metadata.version, "ctwm-verify", on_error="return")
    for worker, version in versions.items():
        if isinstance(version, str | ImportError) and version != __version__:
            found = f"version {version}" if isinstance(version, str) else "none"
            raise InputError(
                f"every worker of {address} needs ctwm-verify {__version__}; {worker} has {found}"
            )


def _next_ended(ended: SimpleQueue[int], client: Any, address: str) -> int:
    staffed_at = time.monotonic()
    while True:
        try:
            return ended.get(timeout=_POLL)
        except Empty:
            if _count_workers(client, address):
                staffed_at = time.monotonic()
            elif time.monotonic() - staffed_at > WORKER_WAIT:
                raise InputError(
                    f"the Dask cluster at {address} has had no workers for {WORKER_WAIT:g} s"
                ) from None


def _count_workers(client: Any, address: str) -> int:
    try:
        return len(client.nthreads(callback_timeout=3 * CONNECT_LIMIT))
    except Exception:
        raise InputError(f"the connection to the Dask scheduler at {address} was lost") from None


def _attend(run: str, index: int, job: bytes, time_limit: float | None) -> Finished:
    """The Dask task."""
    from distributed import get_worker

    with _crews_lock:
        if run not in _crews:
            _crews[run] = Crew()
            threading.Thread(target=_dismiss, args=(run, get_worker()), daemon=True).start()
        crew = _crews[run]
    return crew.run(index, job, time_limit)


def _dismiss(run: str, dask_worker: Any) -> None:
    """Close the run's crew once nobody waits for it, even if the client died without a word."""

    def wanted() -> bool:
        tasks = list(dask_worker.state.executing)
        return any(run in str(task.key) and task.state != "cancelled" for task in tasks)

    idle_polls = 0
    while idle_polls < 3:
        time.sleep(_POLL)
        idle_polls = 0 if wanted() else idle_polls + 1
    with _crews_lock:
        _crews.pop(run).close()
