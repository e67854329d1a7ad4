"""Read a network from a file in any of the formats."""

import gc
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ctwm_verify.errors import InputError
from ctwm_verify.files.arrays import read_arrays
from ctwm_verify.files.direction import directed_links
from ctwm_verify.files.edges import Reading
from ctwm_verify.files.gml import read_gml
from ctwm_verify.files.json_networks import looks_like_json, read_json
from ctwm_verify.files.layout import read_cells
from ctwm_verify.files.matrix_market import read_matrix_market
from ctwm_verify.files.pajek import read_pajek
from ctwm_verify.files.source import FilePath, Options, Source, opened
from ctwm_verify.files.ucinet import read_dl
from ctwm_verify.files.xml_graphs import read_xml
from ctwm_verify.model.network import Network
from ctwm_verify.model.numbers import exact

_READERS: dict[str, Callable[[Source], Reading]] = {
    "matrix": read_cells,
    "edges": read_cells,
    "json": read_json,
    "npy": read_arrays,
    "mat": read_arrays,
    "mtx": read_matrix_market,
    "gml": read_gml,
    "graphml": read_xml,
    "gexf": read_xml,
    "pajek": read_pajek,
    "dl": read_dl,
}
FORMATS = tuple(_READERS)

_SIGNATURES = {
    "mtx": r"\A\s*%+ ?MatrixMarket",
    "graphml": r"\A\s*<(\?xml|!--|!DOCTYPE|graphml|gexf|html)",
    "pajek": r"^[ \t]*\*[ \t]*vertices\b",
    "dl": r"\A\s*dl[\s,]+(n[rcm]?[ \t]*=|n[ \t]+\d+\b(?=[\s\S]*data)|format[ \t]*=)",
    "gml": r'(^|^Creator "[^"]*")[ \t]*graph\s*\[',
}
_DOT = re.compile(r"^[ \t]*(strict )?(di)?graph\b[^\n{,]{0,80}\{[ \t]*($|\w)", re.MULTILINE)


def read_network(
    path: FilePath,
    *,
    format: str | None = None,
    reverse: bool = False,
    undirected: bool = False,
    relation: str | None = None,
    sheet: str | None = None,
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
        One of matrix, edges, json, npy, mat, mtx, gml, graphml, gexf, pajek and dl. The default
        is to tell from the contents.
    reverse, undirected : bool
        Take each link the other way round, or both ways.
    relation : str, optional
        The relation or variable to read, where the file has several; ``"all"`` adds relations up.
    sheet : str, optional
        The sheet to read, where a workbook has several.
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
        weight=None if weight is None else str(weight),
        missing=None if missing is None else _stand_in(missing),
        header=header,
        encoding=encoding,
        decimal=decimal,
    )
    with _collector_paused(), opened(path, options) as source:
        links, notes = directed_links(_reader(source)(source), reverse, undirected)
        return Network.from_links(links, notes=[*notes, *source.notes])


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


def _stand_in(missing: object) -> str:
    try:
        if (value := exact(missing)) < 0:
            raise InputError(f"{missing} is negative")
    except InputError as error:
        raise InputError(f"--missing needs a weight: {error}") from None
    return str(value)


def _reader(source: Source) -> Callable[[Source], Reading]:
    format = source.options.format
    if format not in (None, "matrix", "edges"):
        return _READERS[format]
    if source.container:
        if format == "edges" and source.container != "xlsx":
            raise InputError("NumPy and MATLAB files are read as matrices only")
        return _READERS.get(source.container, read_cells)
    if format == "edges":
        return read_cells
    detected = _text_format(source)
    return _READERS[detected] if format is None or detected in ("json", "mtx") else read_cells


def _text_format(source: Source) -> str:
    """Contents count for more than the name, which only decides whose error message is shown."""
    start = source.text[:20_000]
    if _DOT.search(start):
        raise InputError("Graphviz DOT is not read; save the network as GraphML or an edge list")
    for format, signature in _SIGNATURES.items():
        if re.search(signature, start, re.IGNORECASE | re.MULTILINE):
            return format
    if looks_like_json(source):
        return "json"
    suffix = Path(source.name).suffix[1:]
    return suffix if suffix in ("mtx", "gml", "graphml", "gexf", "pajek", "dl") else "matrix"
