"""`minimum_pins` beside the usual CP-SAT model and the published best sets, and `analyze`.

Run `python benchmarks/pinning.py [PART ...]`; all parts take about four minutes and print Markdown
tables. The parts `published` and `analyze` read the public networks in $CTWM_VERIFY_DATA.
"""

import argparse
import os
import time
from collections.abc import Iterable
from pathlib import Path
from random import Random

import networkx as nx
import numpy as np
from ortools.sat.python import cp_model
from scipy.sparse import coo_array

from ctwm_verify import Network, analyze, minimum_pins, read_network
from ctwm_verify.experiments.graphs import READINGS, random_weights
from ctwm_verify.model.peeling import peel
from ctwm_verify.pinning.minimum import PinSearch

BASELINE_LIMIT, LIMIT = 10.0, 45.0
PUBLISHED = {
    "karate.gml": 3,
    "soc-dolphins.mtx": 6,
    "football.gml": 22,
    "CA-GrQc.txt": 889,
    "facebook_combined.txt.gz": 460,
}
"""From Doerr, Krejca and Vu (GECCO 2024, arXiv:2404.04018), for the threshold ⌈d/2⌉."""


def table(header: str, rows: Iterable[Iterable[object]]) -> None:
    print(f"\n| {header} |\n|{' --- |' * (header.count('|') + 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def usual_model(network: Network) -> tuple[float, int, int]:
    """A rank per node, a Boolean per link, one worker. Returns seconds and its two bounds."""
    began, n = time.perf_counter(), len(network)
    model = cp_model.CpModel()
    pinned = [model.new_bool_var("") for _ in range(n)]
    rank = [model.new_int_var(0, n - 1, "") for _ in range(n)]
    for i in range(n):
        neighbours, weights, total = network.row(i)
        lost = []
        for j, weight in zip(neighbours, weights, strict=True):
            if j != i:
                earlier = model.new_bool_var("")
                model.add(rank[j] < rank[i]).only_enforce_if(earlier)
                lost.append(weight * earlier)
        model.add(cp_model.LinearExpr.sum(lost) > total // 2).only_enforce_if(~pinned[i])
    model.minimize(sum(pinned))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = BASELINE_LIMIT
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    seconds = min(time.perf_counter() - began, BASELINE_LIMIT)
    return (
        seconds,
        round(solver.best_objective_bound),
        round(solver.objective_value) if found else n,
    )


def race(model: str, probabilities: list[float]) -> list[object]:
    """One graph for each parameter value, taking the four readings in turn."""
    ours, theirs, timeouts = 0.0, 0.0, 0
    for k, p in enumerate(probabilities):
        weights = random_weights(model, READINGS[k % 4], 30, p, Random(k))
        began = time.perf_counter()
        result = minimum_pins(weights)
        ours += time.perf_counter() - began
        seconds, lower, upper = usual_model(Network(weights))
        assert result.optimal and lower <= len(result.pins) <= upper
        theirs, timeouts = theirs + seconds, timeouts + (lower < upper)
    times = [f"{theirs:.1f} s", timeouts, f"{1000 * ours:.0f} ms", f"{theirs / ours:,.0f}×"]
    return [len(probabilities), *times]


def figure_2() -> None:
    minimum_pins(nx.cycle_graph(5))  # loads the compiled search
    families = [("Erdős–Rényi", "er", range(1, 7)), ("Watts–Strogatz", "ws", range(11))]
    table(
        f"Figure 2 | Graphs | CP-SAT | Time-outs at {BASELINE_LIMIT:g} s | Ours | Ratio",
        ([name, *race(model, [k / 10 for k in tenths])] for name, model, tenths in families),
    )


def with_published_threshold(network: Network) -> Network:
    """Neighbours weigh 2 and a new hub 1, so ⌈d/2⌉ neighbours tip a node. The hub costs a pin."""
    n = len(network)
    graph = nx.empty_graph(n + 1, nx.DiGraph)
    links = ((i, j) for i in range(n) for j in network.row(i).neighbours if i != j)
    graph.add_edges_from(links, weight=2)
    graph.add_edges_from(((i, n) for i in range(n)), weight=1)
    return Network(graph)


def timed_search(network: Network, target: int | None, hubs: int) -> list[object]:
    began = time.monotonic()
    search, reached = PinSearch(network), None
    for _ in search.improve(began + LIMIT):
        if reached is None and target and search.size - hubs <= target:
            reached = time.monotonic() - began
    result, seconds = search.result(), time.monotonic() - began
    size = len(result.pins) - hubs
    matched = f"{reached or seconds:.1f} s" if target and size <= target else "–"
    proved = "yes" if result.optimal else "no"
    return [target or "–", size, matched, result.lower_bound - hubs, proved, f"{seconds:.1f} s"]


def published(folder: Path) -> None:
    def rows() -> Iterable[list[object]]:
        for name, best in PUBLISHED.items():
            network = with_published_threshold(
                read_network(folder / name, undirected=name.endswith(".gz"))
            )
            yield [name, "⌈d/2⌉", *timed_search(network, best, hubs=1)]
        dolphins = read_network(folder / "soc-dolphins.mtx")
        yield ["soc-dolphins.mtx", "the paper's", *timed_search(dolphins, None, hubs=0)]

    header = "Network | Threshold | Published | Ours | Matched after | Lower bound | Optimal | Time"
    table(header, rows())


def analyses(folder: Path) -> None:
    def row(path: Path) -> list[object]:
        began = time.perf_counter()
        network = read_network(path, relation="SAMPIN" if path.name == "SAMPSON.DAT" else None)
        analysis = analyze(network)
        answer = {True: "yes", False: "no", None: "undecided"}[analysis.always_consensus]
        seconds = f"{time.perf_counter() - began:.1f} s"
        return [
            path.name,
            f"{len(network):,}",
            answer,
            "yes" if analysis.decided else "no",
            seconds,
        ]

    header = "Network | Nodes | Always consensus | All decided | Time"
    table(header, map(row, sorted(folder.iterdir())))


def peeling() -> None:
    """Each node listens to three earlier ones, so that one pin peels the whole network."""

    def per_link(n: int) -> float:
        sources = np.repeat(np.arange(n), 3)
        rng = np.random.default_rng(0)
        targets = (rng.random(3 * n) * sources).astype(int)
        network = Network(coo_array((rng.integers(1, 4, 3 * n), (sources, targets)), (n, n)))
        began = time.perf_counter()
        assert not peel(network, [0]).left
        return (time.perf_counter() - began) / network.links

    costs = {n: per_link(n) for n in (18_500, 185_000)}
    rows = ([f"{n:,}", f"{1e6 * c:.2f} µs", f"{c / costs[18_500]:.2f}"] for n, c in costs.items())
    table("Nodes peeled | Time per link | Ratio to the first", rows)


def main() -> None:
    plain = {"figure-2": figure_2, "peeling": peeling}
    with_data = {"published": published, "analyze": analyses}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(plain | with_data))
    parts = parser.parse_args().parts or list(plain | with_data)
    if unknown := set(parts) - set(plain | with_data):
        parser.error(f"there is no part {min(unknown)!r}")
    for part in parts:
        if part in plain:
            plain[part]()
        elif folder := os.environ.get("CTWM_VERIFY_DATA"):
            with_data[part](Path(folder) / "networks")
        else:
            print(f"\nSkipped {part}: CTWM_VERIFY_DATA is not set.")


if __name__ == "__main__":
    main()
