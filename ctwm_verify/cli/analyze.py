"""`ctwm-verify analyze`: say what the theorems imply for a network."""

import argparse
from pathlib import Path
from typing import Any

from ctwm_verify.analysis import Analysis, analyze, wording
from ctwm_verify.analysis.graphs import LinkGraph
from ctwm_verify.analysis.sets import MOST_LISTED_NODES, check_set, cohesive_sets, moving_nodes
from ctwm_verify.cli import network_input, saving, watch
from ctwm_verify.cli.options import add_time_limit, time_left
from ctwm_verify.cli.output import Exit, print_json, say, warn
from ctwm_verify.errors import InputError
from ctwm_verify.files import csv_text
from ctwm_verify.model.network import Network
from ctwm_verify.runtime.atomic import write_atomically

_MAKER = "ctwm-verify analyze"
_START_HEADER = ("node", "split_opinion")


def configure(parser: argparse.ArgumentParser) -> None:
    network_input.add_network_arguments(parser)
    add_time_limit(parser, default=60)
    add = parser.add_argument
    add("--set", metavar="A,B", help="also check whether these nodes are a cohesive set")
    network_input.add_opinions(parser, "also check whether these opinions are an equilibrium")
    add(
        "--list-cohesive",
        action="store_true",
        help=f"also list the cohesive sets (up to {MOST_LISTED_NODES} nodes)",
    )
    add("--save-start", type=Path, metavar="FILE", help="write a start that keeps the camps apart")
    add("--plot", type=Path, metavar="FILE", help="draw the camps, as .png, .svg or .pdf")


def run(arguments: argparse.Namespace) -> Exit:
    _check_outputs(arguments)
    network = network_input.load_network(arguments)
    with watch.working(arguments, network):
        extra_fields, extra_lines = _extra_checks(arguments, network)
        analysis = analyze(network, time_limit=time_left(arguments))

    if arguments.save_start:
        _save_start(analysis, arguments.save_start)
    if arguments.plot:
        saving.save_plot(analysis.plot(), arguments.plot, _MAKER)
        warn(f"Wrote {arguments.plot}")
    if arguments.json:
        print_json(_document(analysis) | extra_fields)
    else:
        say("\n".join([*wording.of_analysis(analysis), *extra_lines]))
    return Exit.DONE if analysis.decided else Exit.UNDECIDED


def _check_outputs(arguments: argparse.Namespace) -> None:
    start, plot = arguments.save_start, arguments.plot
    inputs = [name for name in (arguments.network, arguments.opinions) if name]
    if start and plot and start.resolve() == plot.resolve():
        raise InputError(f"{plot}: the start and the plot need a file each")
    if start:
        header = csv_text([_START_HEADER]).encode()
        saving.check_output(start, inputs, lambda content: content.startswith(header))
    if plot:
        saving.check_plot(plot, inputs, _MAKER)


def _extra_checks(
    arguments: argparse.Namespace, network: Network
) -> tuple[dict[str, Any], list[str]]:
    """The JSON fields and the lines for the optional questions, none of which needs a search."""
    fields: dict[str, Any] = {}
    lines: list[str] = []
    if arguments.set is not None:
        check = check_set(network, network_input.parse_nodes(network, arguments.set))
        fields["set"] = {"cohesive": check.cohesive, "maximal": check.maximal, **vars(check)}
        lines += ["", *wording.of_set(check)]
    if arguments.opinions is not None:
        opinions = network_input.load_opinions(arguments, arguments.opinions, network)
        moving = moving_nodes(network, opinions)
        fields["equilibrium"] = not moving
        fields["moving"] = {label: {"opinion": x, "median": m} for label, (x, m) in moving.items()}
        lines += ["", *wording.of_opinions(moving)]
    if arguments.list_cohesive:
        sets = cohesive_sets(network)
        fields["cohesive_sets"] = [vars(found) for found in sets]
        lines += ["", *wording.of_cohesive_sets(sets)]
    return fields, lines


def _save_start(analysis: Analysis, path: Path) -> None:
    if analysis.start is None:
        reason = "no split is known" if analysis.always_consensus is None else "there is no split"
        warn(f"{path} was not written: {reason}.")
        return
    write_atomically(path, csv_text([_START_HEADER, *analysis.start.items()]))
    warn(f"Wrote {path}")


def _document(analysis: Analysis) -> dict[str, Any]:
    return {
        "nodes": len(analysis.network),
        "links": analysis.network.links,
        "decided": analysis.decided,
        "always_consensus": analysis.always_consensus,
        "consensus_certificate": analysis.consensus_certificate,
        "split": analysis.split,
        "start": analysis.start,
        "forces_disagreement": analysis.forces_disagreement,
        **_graph_fields("decisive", analysis.decisive),
        **_graph_fields("essential", analysis.essential),
        "ties": analysis.ties,
        "undecided_ties": analysis.undecided_ties,
        "notes": [*analysis.network.notes, *wording.caveats(analysis)],
    }


def _graph_fields(name: str, graph: LinkGraph) -> dict[str, Any]:
    return {
        f"{name}_links": graph.links,
        f"undecided_{name}_links": graph.undecided,
        f"{name}_graph": {
            "has_reachable_node": graph.has_reachable_node,
            "reachable_node": graph.reachable_node,
            "closed_groups": graph.closed_groups,
            "certificates": {
                node: {"lightest": lightest, "theta": theta}
                for node, (lightest, theta) in graph.certificates.items()
            },
        },
    }
