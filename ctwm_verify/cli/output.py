"""What every command shares on its way out: exit statuses, JSON, messages and progress."""

import json
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from fractions import Fraction
from typing import Any

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Exit(IntEnum):
    DONE = 0
    REJECTED = 1  # `search` found a counterexample, or `recheck` rejected evidence
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERNAL_ERROR = 4
    INTERRUPTED = 130


class PastLimit(BaseException):
    """The user's time limit ran out. It is no `Exception`, so no reader takes it for damage."""


def print_json(document: dict[str, Any]) -> None:
    """Print the command's one JSON object. Exact numbers become strings."""

    def exact_text(value: object) -> str:
        if isinstance(value, Fraction):
            return str(value)
        raise TypeError(f"{type(value).__name__} has no JSON form")

    print(json.dumps(document, default=exact_text, allow_nan=False))


def printable(text: str) -> str:
    """The text with control characters spelled out, so that a label cannot steer the terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def say(text: str = "") -> None:
    """Print a result on standard output."""
    print(printable(text))


def warn(text: str) -> None:
    """Print progress or a warning on standard error."""
    print(printable(text), file=sys.stderr, flush=True)


@contextmanager
def progress(title: str) -> Iterator[Callable[[float, str], None]]:
    """Yield `update(fraction_done, detail)`: a bar on a terminal, else a line now and then."""
    if not sys.stderr.isatty():
        last = time.monotonic()

        def log(fraction: float, detail: str) -> None:
            nonlocal last
            if time.monotonic() - last >= 3:
                last = time.monotonic()
                warn(f"{title}: {fraction:.0%} {detail}".rstrip())

        yield log
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    detail_column = TextColumn("{task.description}", markup=False)
    columns = (TextColumn(title, markup=False), BarColumn(), TimeElapsedColumn(), detail_column)
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=1)
        yield lambda done, detail: bar.update(task, completed=done, description=printable(detail))
