"""Reading a dense matrix against NumPy, and how reading and peeling grow with a network's size.

Run `python benchmarks/reading.py`; it takes a minute or two and prints two Markdown tables. The
base size is that of the largest public network in the tests, the retweets of Conover et al. (2011).
"""

import gzip
import json
import math
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from ctwm_verify import Network, read_network
from ctwm_verify.model.peeling import peel
from ctwm_verify.model.sources import Links

NODES, LINKS, GROWTH, REPEATS = 18_470, 48_365, 10, 3
SIDE = 500

Edges = list[tuple[int, int, int]]


def random_edges(nodes: int, links: int) -> Edges:
    """Distinct links with small whole weights, and with hubs, as in real networks."""
    random = np.random.default_rng(0)
    ends = (nodes * random.random((2 * links, 2)) ** 2).astype(int) + 1
    pairs = random.permutation(np.unique(ends, axis=0))[:links]
    return [(i, j, 1 + (i + j) % 5) for i, j in pairs.tolist()]


def edge_list(nodes: int, edges: Edges) -> bytes:
    return gzip.compress("".join(f"n{i} n{j} {w}\n" for i, j, w in edges).encode())


def spreadsheet_csv(nodes: int, edges: Edges) -> bytes:
    rows = "".join(f'"Zoë {i}";"Zoë {j}";{w},5\r\n' for i, j, w in edges)
    return f"Survey\r\n\r\nFrom;To;Weight\r\n{rows}".encode("utf-16")


def dense_matrix(nodes: int, edges: Edges) -> bytes:
    """As many entries as the others have links, each a different six-digit decimal."""
    side = math.isqrt(len(edges))
    rows = np.random.default_rng(0).random((side, side))
    return "\n".join(",".join(f"{w:.6f}" for w in row) for row in rows).encode()


def gml(nodes: int, edges: Edges) -> bytes:
    body = "".join(f"node [ id {i} ]\n" for i in range(1, nodes + 1))
    body += "".join(f"edge [ source {i} target {j} weight {w} ]\n" for i, j, w in edges)
    return f"graph [ directed 1\n{body}]".encode()


def graphml(nodes: int, edges: Edges) -> bytes:
    edge = '<edge source="{}" target="{}"><data key="weight">{}</data></edge>\n'
    body = "".join(f'<node id="{i}"/>\n' for i in range(1, nodes + 1))
    body += "".join(edge.format(*each) for each in edges)
    return f'<graphml><graph edgedefault="directed">{body}</graph></graphml>'.encode()


def node_link_json(nodes: int, edges: Edges) -> bytes:
    links = [{"source": i, "target": j, "weight": w} for i, j, w in edges]
    return json.dumps({"nodes": [{"id": i + 1} for i in range(nodes)], "links": links}).encode()


def triples_below(heading: str, nodes: int, edges: Edges) -> bytes:
    lines = "".join(f"{i} {j} {w}\n" for i, j, w in edges)
    return (heading.format(n=nodes, m=len(edges)) + lines).encode()


WRITERS: dict[str, Callable[[int, Edges], bytes]] = {
    "gzipped edge list": edge_list,
    "CSV in UTF-16 with decimal commas": spreadsheet_csv,
    "dense CSV matrix": dense_matrix,
    "GML": gml,
    "GraphML": graphml,
    "node-link JSON": node_link_json,
    "Pajek": partial(triples_below, "*Vertices {n}\n*Arcs\n"),
    "UCINET DL": partial(triples_below, "dl n={n} format=edgelist1\ndata:\n"),
    "Matrix Market": partial(
        triples_below, "%%MatrixMarket matrix coordinate integer general\n{n} {n} {m}\n"
    ),
}


def seconds(work: Callable[[], object]) -> float:
    """The least CPU time of a few runs."""
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def reading(write: Callable[[int, Edges], bytes], scale: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network")
        path.write_bytes(write(scale * NODES, random_edges(scale * NODES, scale * LINKS)))
        return seconds(lambda: read_network(path))


def peeling_hubs(scale: int) -> float:
    """Remove the tenth of the nodes that are listened to most."""
    nodes = scale * NODES
    i, j, w = np.array(random_edges(nodes, scale * LINKS)).T
    return peeling(Links(nodes, i - 1, j - 1, w), range(nodes // 10))


def peeling_chain(scale: int) -> float:
    """Each node listens to the two before it: one gives way at a time, each after an exact tie."""
    nodes = scale * LINKS // 2
    i = np.repeat(np.arange(2, nodes), 2)
    return peeling(Links(nodes, i, i - np.tile([1, 2], nodes - 2), np.ones(len(i))), range(2))


def peeling(links: Links, removed: range) -> float:
    networks = [Network.from_links(links) for _ in range(REPEATS)]  # none has cached rows
    return seconds(lambda: peel(networks.pop(), removed))


def against_numpy() -> None:
    """Random rows, and one with a tie that floats would miss, as `numpy.savetxt` writes them."""
    W = np.random.default_rng(0).random((SIDE, SIDE))
    W[0] = [0.1, 0.7, 0.8] + [0] * (SIDE - 3)
    print("| Matrix | `numpy.loadtxt` | `read_network` | Ratio |\n| --- | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "W.txt"), W)
        if read_network(path).balance(0, lambda j: j == 2) != 0:
            raise AssertionError("the tie was lost")
        theirs, ours = seconds(lambda: np.loadtxt(path)), seconds(lambda: read_network(path))
    print(
        f"| {SIDE} × {SIDE} | {theirs:.3f} s | {ours:.3f} s | {ours / theirs:.1f} |\n", flush=True
    )


def main() -> None:
    against_numpy()
    tasks: dict[str, Callable[[int], float]] = {
        **{f"Read {name}": partial(reading, write) for name, write in WRITERS.items()},
        "Peel from the hubs": peeling_hubs,
        "Peel a chain of ties": peeling_chain,
    }
    print(f"| Task | {LINKS:,} links | {GROWTH * LINKS:,} links | Ratio (linear is {GROWTH}) |")
    print("| --- | ---: | ---: | ---: |")
    for name, task in tasks.items():
        small, large = task(1), task(GROWTH)
        print(f"| {name} | {small:.3f} s | {large:.2f} s | {large / small:.1f} |", flush=True)


if __name__ == "__main__":
    main()
