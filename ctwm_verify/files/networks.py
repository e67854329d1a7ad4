"""Read a network from a file."""

import gzip
import os
from pathlib import Path

from ctwm_verify.model.network import Network
from ctwm_verify.model.sources import Links


def read_network(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    reverse: bool = False,
    undirected: bool = False,
    relation: str | None = None,
    weight: str | None = None,
) -> Network:
    """Read a network from a file."""
    file = Path(path)
    if file.suffix in (".gml", ".graphml", ".gexf"):
        import networkx as nx

        if file.suffix == ".gml":
            return Network(nx.read_gml(file, label="id"))
        return Network(getattr(nx, f"read_{file.suffix[1:]}")(file))
    if file.suffix == ".mtx":
        from scipy.io import mmread

        return Network(mmread(file))
    data = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
    lines = data.decode("utf-8-sig").replace(",", " ").splitlines()
    rows = [line.split() for line in lines if line.strip() and line[0] not in "#%"]
    if rows[0][0] == "node":
        return Network([row[1:] for row in rows[1:]], rows[0][1:])
    if format == "matrix" or (format is None and len(rows) == len(rows[0])):
        return Network(rows)
    rows = rows[rows[0][0] in ("u", "source") :]
    index: dict[str, int] = {}
    ends = [[index.setdefault(row[k], len(index)) for row in rows] for k in (0, 1)]
    weights = [row[2] if len(row) > 2 else "1" for row in rows]
    links = Links(len(index), ends[reverse], ends[not reverse], weights, list(index))
    return Network.from_links(links)
