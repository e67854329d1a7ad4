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
_KEPT_BACK = 2.0  # seconds by which a search on such a network stops early, to leave time for that
_GRACE = 1.0  # seconds that it may take past the limit, or a fifth of the limit if it is more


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
    """Searches stop by themselves. Give up if what surrounds them runs on past the limit."""

    def tick() -> None:
        if time.monotonic() > last_moment:
            raise _past_limit(arguments, arguments.network, "before anything was known")

    if not getattr(arguments, "has_time_limit", False) or len(network) + network.links < _LARGE:
        yield
        return
    limit, left = arguments.time_limit, time_left(arguments)
    last_moment = arguments.started + limit + max(_GRACE, limit / 5)
    arguments.kept_back = min(_KEPT_BACK, left / 2)
    with _ticking(tick):
        yield


def _is_late(arguments: argparse.Namespace) -> bool:
    return getattr(arguments, "has_time_limit", False) and time_left(arguments) <= 1e-9


def _past_limit(arguments: argparse.Namespace, path: str, when: str) -> PastLimit:
    limit = f"the time limit of {arguments.time_limit:g} s"
    return PastLimit(f"{path}: {limit} ran out {when}; give a longer --time-limit")


@contextmanager
def _ticking(tick: Callable[[], None]) -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    if not (is_main and hasattr(signal, "setitimer")):
        yield
        return
    handler = signal.signal(signal.SIGALRM, lambda *_: tick())
    timer = signal.setitimer(signal.ITIMER_REAL, _TICK, _TICK)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, *timer)
        signal.signal(signal.SIGALRM, handler)
