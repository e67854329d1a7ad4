"""Hold a time limit that the user gave over work that does not look at the clock."""

import argparse
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ctwm_verify.cli.options import time_left
from ctwm_verify.cli.output import PastLimit, warn
from ctwm_verify.model.network import Network

_TICK, _TELL_EVERY = 0.25, 3.0
_LEAST_SECONDS = 1.0  # for reading, so that a small file is read under any limit
_LARGE = 200_000  # nodes and links, from which setting up and summing up take seconds
_GRACE = 4.0  # seconds of processor time for that, or half the limit if it is more


@contextmanager
def reading(arguments: argparse.Namespace, path: str) -> Iterator[None]:
    """Say now and then that reading goes on, and stop it at the limit."""
    started = told = time.monotonic()

    def tick() -> None:
        nonlocal told
        if _is_late(arguments) and time.monotonic() - started > _LEAST_SECONDS:
            raise _past_limit(arguments, path, "while it was being read")
        if time.monotonic() - told >= _TELL_EVERY:
            told = time.monotonic()
            warn(f"Reading {path}: {told - started:.0f} s so far")

    with _ticking(tick):
        yield


@contextmanager
def working(arguments: argparse.Namespace, network: Network) -> Iterator[None]:
    """Searches stop by themselves. Give up if what surrounds them runs far past the limit."""
    in_time = time.process_time()

    def tick() -> None:
        nonlocal in_time
        if not _is_late(arguments):
            in_time = time.process_time()
        elif time.process_time() - in_time > max(_GRACE, arguments.time_limit / 2):
            raise _past_limit(arguments, arguments.network, "before anything was known")

    with _ticking(tick if len(network) + network.links >= _LARGE else None):
        yield


def _is_late(arguments: argparse.Namespace) -> bool:
    return getattr(arguments, "has_time_limit", False) and time_left(arguments) <= 1e-9


def _past_limit(arguments: argparse.Namespace, path: str, when: str) -> PastLimit:
    limit = f"the time limit of {arguments.time_limit:g} s"
    return PastLimit(f"{path}: {limit} ran out {when}; give a longer --time-limit")


@contextmanager
def _ticking(tick: Callable[[], None] | None) -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    if not (tick and is_main and hasattr(signal, "setitimer")):
        yield
        return
    handler = signal.signal(signal.SIGALRM, lambda *_: tick())
    timer = signal.setitimer(signal.ITIMER_REAL, _TICK, _TICK)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, *timer)
        signal.signal(signal.SIGALRM, handler)
