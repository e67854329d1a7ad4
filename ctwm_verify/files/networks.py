"""Read a network from a file in any of the formats."""

import csv
import gc
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.delimited import split_text
from ctwm_verify.files.edges import Edges
from ctwm_verify.files.formats.arrays import read_arrays
from ctwm_verify.files.formats.dot import read_dot
from ctwm_verify.files.formats.gml import read_gml
from ctwm_verify.files.formats.json_networks import read_json
from ctwm_verify.files.formats.matrix_market import read_matrix_market
from ctwm_verify.files.formats.pajek import read_pajek
from ctwm_verify.files.formats.ucinet import read_dl
from ctwm_verify.files.formats.xml_graphs import read_xml
from ctwm_verify.files.json_tables import looks_like_json
from ctwm_verify.files.layouts import LAYOUTS, read_cells
from ctwm_verify.files.links import links_in
from ctwm_verify.files.sheets import read_grid
from ctwm_verify.files.source import WORKBOOKS, FilePath, Options, Source, opened
from ctwm_verify.files.text import tidy
from ctwm_verify.model.network import Network
from ctwm_verify.model.numbers import exact


def _read_table(source: Source) -> Edges:
    if not source.container and source.text.count("\n") >= limits.MAX_NODES // 2:
        _count_nodes_ahead(source)
    return read_cells(source, read_grid(source))


def _count_nodes_ahead(source: Source) -> None:
    """Refuse too many nodes before all rows are held: the first show which columns have them."""
    blocks = (match[0] for match in re.finditer(r"(?s).{1,50000}[^\n]*\n?", source.text))
    start = Source(source.name, next(blocks).encode(), replace(source.options))
    nodes: set[str] = set()
    with suppress(InputError):  # reading all of the file will tell
        edges = read_cells(start, grid := read_grid(start))
        nodes.update(edges.labels)
        found = [[edges.labels[i] for i in end[-100:]] for end in (edges.sources, edges.targets)]
        ends = [k for k in range(grid.width) if grid.column(k).cells[-100:] in found]
        for block in takewhile(lambda _: len(nodes) <= limits.MAX_NODES, blocks):
            part = split_text(block, [], grid.separator)
            nodes.update(*(part.column(k).values for k in ends))
    limits.check_nodes(len(nodes))


_READERS: dict[str, Callable[[Source], Edges]] = {
    **dict.fromkeys(LAYOUTS, _read_table),
    "json": read_json,
    "npy": read_arrays,
    "mat": read_arrays,
    "mtx": read_matrix_market,
    "gml": read_gml,
    "graphml": read_xml,
    "gexf": read_xml,
    "pajek": read_pajek,
    "dl": read_dl,
    "dot": read_dot,
}
FORMATS = tuple(_READERS)

_SIGNATURES = {
    "dot": r"^[ \t]*(strict )?(di)?graph\b[^\n{,]{0,80}\n?\{(?!['}])",
    "mtx": r"\A\s*%+ ?MatrixMarket",
    "graphml": r"\A\s*<(\?xml|!--|!DOCTYPE|graphml|gexf|html)",
    "pajek": r"^[ \t]*\*[ \t]*vertices\b",
    "dl": r"\A\s*dl[\s,]+(n[rcm]?[ \t]*=|n[ \t]+\d+\b(?=[\s\S]*data)|format[ \t]*=)",
    "gml": r'(^|^Creator "[^"]*")[ \t]*graph\s*\[',
}


def read_network(
    path: FilePath,
    *,
    format: str | None = None,
    reverse: bool = False,
    undirected: bool = False,
    relation: str | None = None,
    sheet: str | None = None,
    ends: str | Sequence[str | int] | None = None,
    weight: str | None = None,
    missing: object = None,
    header: bool | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Network:
    """Read a matrix, an edge list or a graph file, which may be compressed.

    Row i, or the edge `i j w`, says that i listens to j. The network's `notes` say how the file
    was read.

    Parameters
    ----------
    format : str, optional
        One of matrix, edges, neighbours, json, npy, mat, mtx, gml, graphml, gexf, pajek, dl and
        dot. The default is to tell from the contents.
    reverse, undirected : bool
        Take each link the other way round, or both ways.
    relation : str, optional
        The relation or variable to read, where the file has several; ``"all"`` adds relations up.
    sheet : str, optional
        The sheet to read, where a workbook has several.
    ends : str or pair, optional
        The two columns of an edge list that hold the nodes, by name or number: ``"who,whom"``.
    weight : str, optional
        The column or attribute that holds the weights, or ``"none"`` for weights of 1.
    missing : number, optional
        The weight to use where one is blank or NaN. The default is to refuse the file.
    header : bool, optional
        Whether the first row holds names, where that cannot be told.
    encoding : str, optional
        The code page of a file that is not Unicode.
    decimal : {"point", "comma"}, optional
        The decimal mark, where the file's numbers do not show it.

    Raises
    ------
    InputError
        If the file is damaged, too large, or open to two readings.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "advice.csv")
    ...     _ = path.write_text("from;to;weight\\nAnn;Bob;0,5\\nAnn;Cy;1")
    ...     network = read_network(path)
    >>> network.labels, network.matrix()[0]
    (('Ann', 'Bob', 'Cy'), [Fraction(0, 1), Fraction(1, 3), Fraction(2, 3)])
    """
    if format is not None and format not in _READERS:
        raise InputError(f"the format {format!r} is not one of {', '.join(FORMATS)}")
    options = Options(
        format=format,
        relation=None if relation is None else str(relation),
        sheet=None if sheet is None else str(sheet),
        ends=None if ends is None else _two_names(ends),
        weight=None if weight is None else str(weight),
        missing=None if missing is None else _stand_in(missing),
        header=header,
        encoding=encoding,
        decimal=decimal,
        reverse=reverse,
        undirected=undirected,
    )
    with _collector_paused(), opened(path, options) as source:
        return Network.from_links(links_in(source, _reader(source)(source)))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes millions of small lists but no cycles, and searching them costs a third."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _two_names(ends: Any) -> tuple[str, ...]:
    names = next(csv.reader(ends.splitlines()), []) if isinstance(ends, str) else ends
    if not isinstance(names, Sequence) or len(names) != 2:
        raise InputError(f"--ends needs two columns, as in --ends who,whom, not {ends!r}")
    return tuple(map(tidy, names))


def _stand_in(missing: object) -> str:
    try:
        if (value := exact(missing)) < 0:
            raise InputError(f"{missing} is negative")
    except InputError as error:
        raise InputError(f"--missing needs a weight: {error}") from None
    return str(value)


def _reader(source: Source) -> Callable[[Source], Edges]:
    wanted = source.options.format
    if wanted is not None and wanted not in LAYOUTS:
        found = wanted
    elif source.container:
        found = "matrix" if source.container in WORKBOOKS else source.container
        if found != "matrix" and wanted not in (None, "matrix"):
            raise InputError("NumPy and MATLAB files are read as matrices only")
    else:
        found = _text_format(source)
        holds_layout = (found, wanted) in (("json", "matrix"), ("mtx", "matrix"))
        if wanted and not (holds_layout or (found == "json" and '":' in source.text[:1000])):
            found = wanted
    if source.options.ends and found not in ("json", *LAYOUTS):
        raise InputError("--ends applies only to an edge list in a table")
    return _READERS[found]


def _text_format(source: Source) -> str:
    """Contents count for more than the name, which only decides whose error message is shown."""
    start = source.text[:20_000]
    for format, signature in _SIGNATURES.items():
        if re.search(signature, start, re.IGNORECASE | re.MULTILINE):
            return format
    if looks_like_json(source):
        return "json"
    suffix = Path(source.name).suffix[1:]
    return suffix if suffix in ("mtx", "gml", "graphml", "gexf", "pajek", "dl") else "matrix"
