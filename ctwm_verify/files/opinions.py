"""Read one opinion for each node of a network."""

import csv
import os
from fractions import Fraction
from pathlib import Path

from ctwm_verify.model.network import Network


def read_opinions(
    path: str | os.PathLike[str],
    network: Network,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
) -> list[Fraction]:
    """The opinions in node order, from `label,value` rows or from one column."""
    rows = [row for row in csv.reader(Path(path).read_text("utf-8-sig").splitlines()) if row]
    if rows[0][-1] == "value":
        rows = rows[1:]
    if len(rows[0]) == 1:
        return network.exact_opinions([row[0] for row in rows])
    return network.exact_opinions({row[0]: row[1] for row in rows})
