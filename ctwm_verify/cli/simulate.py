"""`ctwm-verify simulate`: integrate the dynamics, with an error bound."""

import argparse
import math
from pathlib import Path
from typing import Any

from ctwm_verify import dynamics
from ctwm_verify.cli import network_input, watch
from ctwm_verify.cli.options import add_time_limit, positive_float, positive_int, time_left
from ctwm_verify.cli.output import Exit, print_json, progress, say, warn
from ctwm_verify.cli.saving import check_output, check_plot, save_plot
from ctwm_verify.dynamics import Limit, Simulation
from ctwm_verify.dynamics.system import number
from ctwm_verify.errors import InputError
from ctwm_verify.files import csv_text
from ctwm_verify.model.network import Network, some

_MOST_LINES = 40
_MAKER = "ctwm-verify simulate"


def configure(parser: argparse.ArgumentParser) -> None:
    network_input.add_network_arguments(parser)
    add = parser.add_argument
    network_input.add_opinions(parser, "the start: label,value rows, or a column", required=True)
    add("--until", metavar="T", help="the end time (without it, run to the limit)")
    add("--tol", type=positive_float, default=1e-5, metavar="E", help="error to aim for (1e-5)")
    add("--no-certify", action="store_true", help="go faster, and claim no error bound")
    add("--rule", choices=("median", "average"), default="median", help="whom to follow (median)")
    add("--csv", type=Path, metavar="FILE", help="write the trajectory as a table")
    add("--plot", type=Path, metavar="FILE", help="draw it, as .png, .svg or .pdf")
    add_time_limit(parser, None, "60; none with --until")
    add("--jobs", type=positive_int, metavar="N", help="threads for a large network (all cores)")
    add = parser.add_argument_group("pinning").add_argument
    add("--pin", metavar="A,B", help="the nodes that are drawn to the target (all, with a file)")
    add(
        "--target",
        metavar="U",
        help="the opinion that they are drawn to, or a file with one for each node",
    )
    add("--target-column", metavar="NAME", help="the column of that file that holds the targets")
    add("--strength", metavar="G", help="in (0, 1]; one number, or a list with one per pin (1)")
    form_help = "the system that the paper analyses, or equation (2) as printed (repaired)"
    add("--form", choices=("repaired", "printed"), help=form_help)


def run(arguments: argparse.Namespace) -> Exit:
    network = network_input.load_network(arguments)
    _check_outputs(arguments, network)
    opinions = network_input.load_opinions(arguments, arguments.opinions, network)
    with watch.working(arguments, network), progress("simulate") as update:
        result = dynamics.simulate(
            network,
            opinions,
            arguments.until,
            arguments.tol,
            certify=not arguments.no_certify,
            rule=arguments.rule,
            time_limit=time_left(arguments),
            jobs=arguments.jobs,
            progress=update,
            **_pinning(arguments, network),
        )
    if arguments.csv:
        result.to_csv(arguments.csv)
        warn(f"Wrote {arguments.csv}")
    if arguments.plot:
        _save_plot(result, arguments.plot)
        warn(f"Wrote {arguments.plot}")
    is_done = result.finished and (arguments.no_certify or result.reached_tolerance)
    if arguments.json:
        print_json(_document(result, network))
        if not is_done:
            warn(f"Undecided: {result.accuracy}.")
    else:
        _describe(result)
    return Exit.DONE if is_done else Exit.UNDECIDED


def _pinning(arguments: argparse.Namespace, network: Network) -> dict[str, Any]:
    target = _target(arguments, network)
    if arguments.pin is None and not isinstance(target, list):
        for flag in ("target", "strength", "form"):
            if getattr(arguments, flag) is not None:
                raise InputError(f"--{flag} needs --pin")
        return {}
    if target is None:
        raise InputError("--pin needs --target")
    nodes = None if arguments.pin is None else network_input.parse_nodes(network, arguments.pin)
    if nodes == []:
        raise InputError("--pin names no node")
    strengths = ["1"] if arguments.strength is None else arguments.strength.split(",")
    return {
        "pins": nodes and [network.labels[i] for i in nodes],
        "target": target,
        "strength": strengths if len(strengths) > 1 else strengths[0],
        "form": arguments.form or "repaired",
    }


def _target(arguments: argparse.Namespace, network: Network) -> Any:
    """A number if --target reads as one, and otherwise the targets in the file of that name."""
    if arguments.target is None:
        return None
    try:
        return number("the target", arguments.target)
    except InputError as error:
        if not Path(arguments.target).exists():
            raise InputError(f"{error}, and there is no file of that name") from None
    return network_input.load_opinions(arguments, arguments.target, network, "--target-column")


def _check_outputs(arguments: argparse.Namespace, network: Network) -> None:
    """Before the run, refuse to write over anything but an earlier output of this command."""
    table, plot = arguments.csv, arguments.plot
    inputs = [path for path in (arguments.network, arguments.opinions, arguments.target) if path]
    if plot:
        check_plot(plot, inputs, _MAKER)
    if table and plot and table.resolve() == plot.resolve():
        raise InputError(f"{plot}: the table and the plot need a file each")
    if table:
        first_lines = csv_text([["time", *network.labels]]) + "0.0,"
        check_output(table, inputs, lambda content: first_lines.encode() in content)


def _save_plot(result: Simulation, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure((7, 4.2), layout="constrained")
    result.plot(figure.subplots())
    save_plot(figure, path, _MAKER)


def _document(result: Simulation, network: Network) -> dict[str, Any]:
    by_label = lambda values: values and dict(zip(result.labels, values, strict=True))
    finite = lambda bound: None if bound == math.inf else bound
    limit = result.limit
    return {
        "state": by_label(result.state.tolist()),
        "error_bound": finite(result.error_bound),
        "tol": result.tol,
        "reached_tolerance": result.reached_tolerance,
        "finished": result.finished,
        "time": result.time,
        "limit": limit
        and {
            **vars(limit),
            "equilibrium": by_label(limit.equilibrium),
            "distance": finite(limit.distance),
        },
        "notes": network.notes,
    }


def _describe(result: Simulation) -> None:
    limit = result.limit
    if limit:
        status = "proved" if limit.proved else "observed, not proved"
        status = "" if limit.outcome == "unknown" else f" ({status})"
        say(f"{limit.outcome.capitalize()}{status}: {limit.reason}.")
    if limit and limit.settled:
        _describe_clusters(result, limit)
    else:
        stopped = "" if result.finished else ", where the run stopped"
        say(f"Opinions at t = {result.time:g}{stopped}:")
        _table([(label, _number(result, i)) for i, label in enumerate(result.labels)], "nodes")
    say(f"{result.accuracy.capitalize()}.")


def _describe_clusters(result: Simulation, limit: Limit) -> None:
    verified = ", an equilibrium verified exactly" if limit.equilibrium else ""
    say(f"Opinions in the limit{verified}:")
    position = {label: i for i, label in enumerate(result.labels)}
    rows = [(_number(result, position[nodes[0]]), some(nodes, 10)) for nodes in limit.clusters]
    _table(rows, "clusters")


def _number(result: Simulation, i: int) -> str:
    """Node i's opinion, to one digit past the tolerance."""
    places = min(max(1 - math.floor(math.log10(result.tol)), 6), 16)
    value = float(result.state[i])
    if result.limit and result.limit.settled:
        return f"{value:.12g}" if abs(value) * 1e-11 < result.tol else repr(value)
    return f"{value:z.{places}f}"


def _table(rows: list[tuple[str, str]], what: str) -> None:
    shown = rows[:_MOST_LINES]
    width = max(len(left) for left, _ in shown)
    for left, right in shown:
        say(f"  {left:{width}}  {right}")
    if len(rows) > len(shown):
        say(f"  and {len(rows) - len(shown):,} more {what}; --json lists them all")
