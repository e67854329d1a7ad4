"""Matrix Market. SciPy rounds its entries to floats, and tiny ones to 0, so it is parsed here."""

from collections.abc import Iterator

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges, numbered_labels
from ctwm_verify.files.grid import Row
from ctwm_verify.files.notation import by_size, is_whole, whole_number
from ctwm_verify.files.source import Source


def read_matrix_market(source: Source) -> Edges:
    lines = source.text.split("\n")
    sparse, pattern, symmetric = _banner(next(filter(str.strip, lines), ""))
    split = (Row(number, line.split()) for number, line in enumerate(lines, 1))
    rows = [row for row in split if row.cells and not row.cells[0].startswith("%")]
    if not rows or len(rows[0].cells) != 2 + sparse or (sparse and _starts_with_a_link(rows)):
        hint = "; --format edges reads the rows as links" * bool(sparse and rows)
        raise InputError(f"the line that gives the size of the matrix is missing{hint}")
    (line, cells), rows = rows[0], rows[1:]
    n, columns, *declared = (whole_number(text, f"line {line}: a size") for text in cells)
    if n != columns:
        raise InputError(f"the influence matrix must be square, but it is {n:,} by {columns:,}")
    count = declared[0] if sparse else n * (n + 1) // 2 if symmetric else n * n
    if len(rows) != count:
        raise InputError(f"line {line} calls for {count:,} entries, but {len(rows):,} follow")
    edges = Edges("Matrix Market", numbered_labels(n), is_matrix=True)
    width, places = 2 * sparse + (not pattern), _down_the_columns(n, symmetric)
    for line, cells in rows:
        if len(cells) != width:
            raise InputError(f"line {line} has {len(cells)} numbers where {width} are expected")
        i, j = (edges.node(text, line) for text in cells[:2]) if sparse else next(places)
        edges.add(line, i, j, {} if pattern else {"weight": cells[-1]}, symmetric)
    return edges


def _starts_with_a_link(rows: list[Row]) -> bool:
    """Whether the first three numbers fit the rows below neither as their count nor as a bound."""
    height, width, count = rows[0].cells
    if count == str(len(rows) - 1) and height == width:
        return False
    largest = max((cell for row in rows for cell in row.cells[:2]), key=by_size)
    return (
        not is_whole(count)
        or largest not in (height, width)
        or (height != width and count != str(len(rows) - 1))
    )


def _banner(line: str) -> tuple[bool, bool, bool]:
    """Whether the matrix is sparse, holds only a pattern, and is symmetric."""
    match line.lower().lstrip("% ").split():
        case [
            "matrixmarket",
            "matrix",
            "coordinate" | "array" as storage,
            "real" | "double" | "integer" | "unsigned-integer" | "pattern" as entries,
            "general" | "symmetric" as symmetry,
        ] if (storage, entries) != ("array", "pattern"):
            return storage == "coordinate", entries == "pattern", symmetry == "symmetric"
    raise InputError(
        "expected a first line such as `%%MatrixMarket matrix coordinate real general`; "
        "complex and skew-symmetric matrices hold no weights"
    )


def _down_the_columns(n: int, lower_half: bool) -> Iterator[tuple[int, int]]:
    return ((i, j) for j in range(n) for i in range(j if lower_half else 0, n))
