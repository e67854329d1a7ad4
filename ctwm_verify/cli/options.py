"""Argument types and options that several commands share."""

import argparse
import math
import time
from typing import Any


def positive_int(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least 1")
    return int(text)


def positive_float(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")
    return value


def add_seed(parser: argparse.ArgumentParser) -> None:
    def seed(text: str) -> int:
        if not text.isdecimal():
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least 0")
        return int(text)

    parser.add_argument("--seed", type=seed, default=0, metavar="N", help="random seed (0)")


def add_time_limit(parser: argparse.ArgumentParser, default: float | None, shown: str = "") -> None:
    """Add --time-limit, whose clock starts now. Only a limit that the user gives stops reading."""

    class Given(argparse.Action):
        def __call__(self, _: Any, arguments: Any, seconds: Any, __: Any = None) -> None:
            arguments.time_limit, arguments.has_time_limit = seconds, True

    parser.set_defaults(started=time.monotonic(), kept_back=0.0)
    parser.add_argument(
        "--time-limit",
        action=Given,
        type=positive_float,
        default=default,
        metavar="S",
        help=f"stop after S seconds and say what is known ({shown or default})",
    )


def time_left(arguments: argparse.Namespace) -> Any:
    """The seconds that remain of the time limit, as a positive number; None if there is none."""
    limit = arguments.time_limit
    return limit and max(arguments.started + limit - arguments.kept_back - time.monotonic(), 1e-9)


def add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=positive_int, metavar="N", help="processes (all cores)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
