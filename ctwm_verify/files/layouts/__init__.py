"""Read a table as a network: as a matrix, a list of links or lists of neighbours."""

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.layouts.edge_lists import edge_readings
from ctwm_verify.files.layouts.foreign import refuse_foreign
from ctwm_verify.files.layouts.margins import without_footer, without_title
from ctwm_verify.files.layouts.matrices import frame_of, matrix_readings, not_square
from ctwm_verify.files.layouts.neighbours import is_marked_as_neighbours, neighbour_readings
from ctwm_verify.files.layouts.readings import Reading, settle
from ctwm_verify.files.source import Source

LAYOUTS = ("matrix", "edges", "neighbours")


def read_cells(source: Source, grid: Grid) -> Edges:
    """Read delimited text, a sheet, a table in JSON or a data frame."""
    options = source.options
    if not (wanted := "edges" if options.ends else options.format):
        refuse_foreign(source, grid)
        wanted = "neighbours" if is_marked_as_neighbours(source, grid) else None
    table = without_footer(source, grid, asks=options.format is None)
    table = without_title(source, table, is_ragged=wanted == "neighbours")
    readings: list[Reading] = []
    if wanted in (None, "matrix") and (frame := frame_of(table, options.header)):
        readings += matrix_readings(source, table, frame)
        wanted = "matrix" if frame.is_unmistakable else wanted
    if wanted in (None, "edges"):
        readings += edge_readings(source, table)
    if wanted in (None, "neighbours"):
        readings += neighbour_readings(source, table)
    if not readings:
        one_column = "there is only one column; a network needs a matrix or pairs of nodes"
        raise InputError(not_square(table) if wanted == "matrix" else one_column)
    return settle(readings, source).read()
