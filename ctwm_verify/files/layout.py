"""Recognise a table: form each reading that it could have, and keep the one that fits best."""

from dataclasses import replace

from ctwm_verify.errors import InputError
from ctwm_verify.files.candidates import best_of
from ctwm_verify.files.edge_lists import edge_candidates
from ctwm_verify.files.edges import Reading
from ctwm_verify.files.foreign import refuse_foreign
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.margins import table_rows
from ctwm_verify.files.matrices import matrix_candidates, not_square
from ctwm_verify.files.neighbours import is_marked_as_neighbours, neighbour_candidates
from ctwm_verify.files.source import Source

LAYOUTS = {
    "matrix": matrix_candidates,
    "edges": edge_candidates,
    "neighbours": neighbour_candidates,
}


def read_cells(source: Source, grid: Grid) -> Reading:
    """Read delimited text, a sheet, a table in JSON or a data frame."""
    if source.options.ends:
        source = replace(source, options=replace(source.options, format="edges"))
    wanted = source.options.format
    if wanted is None:
        refuse_foreign(source, grid)
    rows = table_rows(source, grid, is_ragged=is_marked_as_neighbours(source, grid))
    candidates = [
        candidate
        for layout, candidates_in in LAYOUTS.items()
        if wanted in (None, layout)
        for candidate in candidates_in(source, grid, rows)
    ]
    if not candidates and wanted == "matrix":
        raise InputError(not_square(rows))
    if not candidates:
        raise InputError("there is only one column; a network needs a matrix or pairs of nodes")
    return best_of(candidates, source).read()
