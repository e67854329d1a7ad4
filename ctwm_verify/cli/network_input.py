"""The network argument and reading flags that `analyze`, `simulate` and `pin` share."""

import argparse
import csv
from fractions import Fraction

from ctwm_verify.cli.output import warn
from ctwm_verify.files import read_network, read_opinions
from ctwm_verify.model.network import Network


def add_network_arguments(parser: argparse.ArgumentParser) -> None:
    """Add NETWORK and the flags that say how to read it."""
    parser.add_argument("network", metavar="NETWORK", help="a matrix, edge list or graph file")
    group = parser.add_argument_group("reading files")
    group.add_argument("--format")
    group.add_argument("--reverse", action="store_true")
    group.add_argument("--undirected", action="store_true")
    group.add_argument("--relation")
    group.add_argument("--weight")


def load_network(arguments: argparse.Namespace) -> Network:
    """Read the network, and print its notes on standard error."""
    names = ("format", "reverse", "undirected", "relation", "weight")
    network = read_network(arguments.network, **{name: getattr(arguments, name) for name in names})
    for note in network.notes:
        warn(note)
    return network


def load_opinions(arguments: argparse.Namespace, path: str, network: Network) -> list[Fraction]:
    """Read an opinions file under the same --encoding and --decimal as the network."""
    return read_opinions(path, network)


def parse_nodes(network: Network, text: str) -> list[int]:
    """The positions of the nodes in a list such as `A,B`."""
    return [network.index(name.strip()) for name in next(csv.reader([text]), [])]
