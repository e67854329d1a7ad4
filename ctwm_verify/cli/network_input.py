"""The network argument and reading flags that `analyze`, `simulate` and `pin` share."""

import argparse
import csv
from fractions import Fraction

from ctwm_verify.cli import watch
from ctwm_verify.cli.output import warn
from ctwm_verify.errors import InputError
from ctwm_verify.files import FORMATS, read_network, read_opinions
from ctwm_verify.files.text import tidy
from ctwm_verify.model.network import Network

_FLAGS = (
    *("format", "reverse", "undirected", "relation", "sheet", "ends", "weight"),
    *("missing", "header", "encoding", "decimal"),
)


def add_network_arguments(parser: argparse.ArgumentParser) -> None:
    """Add NETWORK and the flags that say how to read it."""
    parser.add_argument("network", metavar="NETWORK", help="a matrix, edge list or graph file")
    add_reading_flags(parser)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading files").add_argument
    add("--format", choices=FORMATS, metavar="NAME", help=f"one of {', '.join(FORMATS)} (detected)")
    add("--reverse", action="store_true", help="the link i j says that j listens to i")
    add("--undirected", action="store_true", help="every link goes both ways")
    add("--relation", metavar="NAME", help="the relation or MATLAB variable to read")
    add("--sheet", metavar="NAME", help="the sheet of a workbook to read")
    add("--ends", metavar="A,B", help="the two columns of an edge list that hold the nodes")
    add("--weight", metavar="NAME", help="the column or attribute with the weights, or none")
    add("--missing", metavar="W", help="the weight to use where one is blank or NaN (refused)")
    add(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether the first row holds names (detected)",
    )
    add("--encoding", metavar="NAME", help="the code page of files that are not Unicode")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where 1,234 is in doubt")


def add_opinions(parser: argparse.ArgumentParser, help: str, required: bool = False) -> None:
    parser.add_argument("--opinions", required=required, metavar="FILE", help=help)
    parser.add_argument("--column", metavar="NAME", help="the column that holds the opinions")


def load_network(arguments: argparse.Namespace, path: str | None = None) -> Network:
    """Read the network, and print its notes on standard error."""
    path = path or arguments.network
    with watch.reading(arguments, path):
        network = read_network(path, **{name: getattr(arguments, name) for name in _FLAGS})
    for note in network.notes:
        warn(note)
    return network


def load_opinions(
    arguments: argparse.Namespace, path: str, network: Network, flag: str = "--column"
) -> list[Fraction]:
    """Read opinions under the same --encoding and --decimal. The `flag` names their column."""
    options = {name: getattr(arguments, name) for name in ("encoding", "decimal")}
    column = getattr(arguments, flag[2:].replace("-", "_"), None)
    own = lambda message: str(message).replace("--column", flag)
    try:
        with watch.reading(arguments, path):
            return read_opinions(
                path, network, column=column, tell=lambda note: warn(own(note)), **options
            )
    except InputError as error:
        raise InputError(own(error)) from None


def parse_nodes(network: Network, text: str) -> list[int]:
    """The positions of the nodes in a list such as `A,B`, each once. CSV quoting applies.

    >>> parse_nodes(Network([[1, 0], [0, 1]], ["Lee, Ann", "Bob"]), 'Bob, "Lee, Ann"')
    [1, 0]
    """
    try:
        names = next(csv.reader([text.strip()], skipinitialspace=True, strict=True), [])
    except csv.Error:
        names = None
    labels = set(network.labels)
    if tidy(text) in labels and not (names and labels.issuperset(map(tidy, names))):
        names = [text]  # one label, whose commas or quotes the user did not escape
    if names is None:
        raise InputError(f"the quotes in the list of nodes {text!r} do not pair up")
    return list(dict.fromkeys(network.index(tidy(name)) for name in names if name.strip()))
