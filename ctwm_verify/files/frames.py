"""pandas data frames, under the rules for tables in files."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ctwm_verify.errors import InputError
from ctwm_verify.files.grid import Grid, grid_of
from ctwm_verify.files.layouts import read_cells
from ctwm_verify.files.layouts.headers import named_ends
from ctwm_verify.files.layouts.matrices import matched
from ctwm_verify.files.links import links_in
from ctwm_verify.files.notation import cell_text, is_word
from ctwm_verify.files.opinions import Nodes, opinions_in
from ctwm_verify.files.source import Options, Source
from ctwm_verify.files.text import tidy
from ctwm_verify.model.frames import is_made_up
from ctwm_verify.model.network import Network
from ctwm_verify.model.sources import Links, links_of


def frame_links(frame: Any) -> Links:
    """A square of numbers is a matrix, matched by its labels. Any other frame is a table."""
    n, entries = len(frame), frame.to_numpy()
    above, left = (
        None if is_made_up(side) else list(map(tidy, side)) for side in (frame.columns, frame.index)
    )
    if above and not left and set(above) == set(map(str, range(n))):
        left = list(map(str, range(n)))
    has_words = entries.dtype.kind == "O" and any(
        is_word(cell_text(x)) for x in entries[:, :2].flat
    )
    names_ends = above and named_ends(above) and set(above) != set(left or ())
    if entries.shape == (n, n) and not has_words and not names_ends:
        notes: list[str] = []
        labels, columns = matched(above, left, n, notes)
        return replace(links_of(entries[:, np.argsort(columns)]), labels=labels, notes=notes)
    source = Source("", b"", Options(header=True))
    try:
        return links_in(source, read_cells(source, _grid(frame)))
    except InputError as error:
        advice = " (for such options, save the frame and use read_network)" * ("--" in str(error))
        raise InputError(f"the data frame: {error}{advice}") from None


def frame_opinions(frame: Any, network: Network) -> list[Fraction]:
    source = Source("", b"", Options())
    return opinions_in(source, Nodes(source, network), _grid(frame))


def _grid(frame: Any) -> Grid:
    """The frame as `to_csv` would write it, but without an index that pandas made up."""
    has_index = not is_made_up(frame.index) or frame.shape[1] == 1
    names = (
        [f"column {k + 1}" for k in frame.columns] if is_made_up(frame.columns) else frame.columns
    )
    rows = [[frame.index.name] * has_index + list(names), *frame.itertuples(has_index, None)]
    return grid_of(map(cell_text, row) for row in rows)
