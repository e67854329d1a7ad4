"""`ctwm-verify pin`: check a pinned set, or find the fewest pins."""

import argparse
import csv
import io
import time

from ctwm_verify.cli import network_input, watch
from ctwm_verify.cli.options import add_time_limit, time_left
from ctwm_verify.cli.output import Exit, print_json, progress, say, warn
from ctwm_verify.model.network import Network, some
from ctwm_verify.pinning import Pinning, check_pins
from ctwm_verify.pinning.minimum import PinSearch

_MOST_NAMED = 40


def configure(parser: argparse.ArgumentParser) -> None:
    network_input.add_network_arguments(parser)
    parser.add_argument("--check", metavar="A,B", help="check these pins instead of searching")
    add_time_limit(parser, default=60)


def run(arguments: argparse.Namespace) -> Exit:
    network = network_input.load_network(arguments)
    with watch.working(arguments, network):
        if arguments.check is not None:
            _check(network, network_input.parse_nodes(network, arguments.check), arguments.json)
            return Exit.DONE
        result, status = _search(network, arguments)
    if arguments.json:
        print_json({**vars(result), "optimal": result.optimal, "notes": network.notes})
    else:
        _describe(result)
    return status


def _search(network: Network, arguments: argparse.Namespace) -> tuple[Pinning, Exit]:
    search, status = PinSearch(network), Exit.DONE
    try:
        with progress("pin") as update:
            for _ in search.improve(time.monotonic() + time_left(arguments)):
                used = 1 - time_left(arguments) / arguments.time_limit
                update(used, f"{search.size:,} pins, at least {search.lower_bound:,}")
    except KeyboardInterrupt:
        warn("ctwm-verify: interrupted; this is the best so far")
        status = Exit.INTERRUPTED
    return search.result(), status


def _check(network: Network, pins: list[int], as_json: bool) -> None:
    result = check_pins(network, [network.labels[i] for i in pins])
    if as_json:
        print_json({"controllable": result.controllable, **vars(result), "notes": network.notes})
        return
    if result.controllable:
        say("Controllable: every cohesive set holds a pin.")
    else:
        say(f"Not controllable: a cohesive set of {len(result.resisting):,} holds no pin.")
        say(f"Resisting: {some(result.resisting, _MOST_NAMED)}")
    _describe_order(result.order)


def _describe(result: Pinning) -> None:
    size = len(result.pins)
    if result.optimal:
        say(f"Fewest pins: {size:,} (optimal).")
    else:
        say(f"Best set found: {size:,} pins. The minimum is at least {result.lower_bound:,}.")
    line = io.StringIO()
    csv.writer(line).writerow(result.pins)  # as --check reads it
    say(f"Pins: {line.getvalue().rstrip()}")
    _describe_order(result.order)


def _describe_order(order: tuple[str, ...]) -> None:
    if order:
        say(f"Giving way, in order: {some(order, _MOST_NAMED)}")
