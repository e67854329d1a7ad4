"""`simulate` beside CyRK at the same true error, and how its cost grows.

Run `python benchmarks/simulation.py [PART ...]`; all parts take about two minutes and print
Markdown tables. The part `against_cyrk` needs `pip install CyRK`.
"""

import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from ctwm_verify import Network, simulate

END, ERROR = 20.0, 1e-5
TIMES = np.linspace(0, END, 21)
TOLERANCES = [10 ** (-k / 4) for k in range(14, 44)]


def random_problem(n: int, seed: int = 0, hub: bool = False, links: int = 8) -> tuple[Network, Any]:
    """Random weights on `links` ± 2 links a node; with `hub`, node 1 listens to everyone."""
    rng = np.random.default_rng(seed)
    rows = [rng.choice(n, rng.integers(links - 2, links + 3), replace=False) for _ in range(n)]
    if hub:
        rows[0] = np.arange(n)
    sources = np.repeat(np.arange(n), [len(row) for row in rows])
    W = coo_array((rng.random(len(sources)), (sources, np.concatenate(rows))), (n, n))
    return Network(W), rng.random(n)


def seconds(call: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs."""
    best = np.inf
    for _ in range(repeats):
        began = time.perf_counter()
        call()
        best = min(best, time.perf_counter() - began)
    return best


def at_true_error(solve: Callable[[float], Any], truth: Any, scale: float = 1) -> Callable[[], Any]:
    """`solve` at the loosest tolerance that gives a true error of at most ERROR."""
    tolerances = (tol * scale for tol in TOLERANCES)
    return partial(solve, next(t for t in tolerances if np.abs(solve(t) - truth).max() <= ERROR))


def race(n: int, links: int, seed: int) -> list[float]:
    """Seconds for CyRK's best method; then ours, uncertified and certified, on one core and all."""
    import peer

    network, x0 = random_problem(n, seed, links=links)
    exact = simulate(network, x0, END, ERROR / 100, times=TIMES)
    assert exact.reached_tolerance

    def ours(certify: bool, jobs: int | None, tol: float) -> Any:
        result = simulate(network, x0, END, tol, certify, times=TIMES, jobs=jobs)
        assert result.reached_tolerance == certify
        return result.states

    theirs = [partial(peer.solve, network, x0, TIMES, method) for method in peer.METHODS]
    calls = [
        *(at_true_error(solve, exact.states, scale=0.01) for solve in theirs),
        *(at_true_error(partial(ours, False, jobs), exact.states) for jobs in (1, None)),
        *(partial(ours, True, jobs, ERROR) for jobs in (1, None)),
    ]
    # They take turns, so that a slow spell of the machine hits them alike.
    best = np.min([[seconds(call, 10 if n < 100 else 1) for call in calls] for _ in range(4)], 0)
    return [best[: len(theirs)].min(), *best[len(theirs) :]]


def against_cyrk() -> Iterable[list[str]]:
    yield [
        "Nodes",
        "Links a node",
        "CyRK",
        "Uncertified, one core",
        "All cores",
        "Certified, one core",
        "All cores",
    ]
    for n, links, seeds in ((30, 8, 5), (10_000, 8, 1), (1_000, 40, 1), (500, 300, 1)):
        baseline, *ours = np.mean([race(n, links, seed) for seed in range(seeds)], axis=0)
        ratios = (f"{shown(t)}, {baseline / t:.2f}×" for t in ours)
        yield [f"{n:,}", f"{links - 2} to {links + 2}", shown(baseline), *ratios]


def cost_per_link(n: int, hub: bool) -> tuple[int, float, float]:
    """Links, seconds for a certified run of about 25 long steps, and peak memory in MB."""
    network, x0 = random_problem(n, hub=hub)
    elapsed = seconds(lambda: simulate(network, x0, END, tol=1e3, times=[END], jobs=1))
    simulate(network, x0, END, tol=1e-3)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return network.links, elapsed, peak / (2**20 if sys.platform == "darwin" else 2**10)


def growth() -> Iterable[list[str]]:
    yield ["Network", "Links", "Time per link, against the first row", "Peak memory"]
    first = None
    for n, hub in ((1_250, False), (10_000, False), (10_000, True), (125_000, False)):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            links, elapsed, peak = pool.apply(cost_per_link, (n, hub))
        first = first or elapsed / links
        name = f"{n:,} nodes" + (", one listening to all" if hub else "")
        yield [name, f"{links:,}", f"{elapsed / links / first:.2f}", f"{peak:.0f} MB"]


def cores() -> Iterable[list[str]]:
    yield ["Certified run", "One core", "All cores"]
    small, batch = random_problem(30)[0], np.random.default_rng(0).random((1000, 30))
    for name, problem, tol in (
        ("1,000 starts on 30 nodes, to 1e-5", (small, batch), 1e-5),
        ("125,000 nodes, to 1e-3", random_problem(125_000), 1e-3),
    ):
        one, every = (seconds(partial(simulate, *problem, END, tol, jobs=j), 2) for j in (1, None))
        yield [name, shown(one), f"{shown(every)}, {one / every:.1f}×"]


def first_call() -> Iterable[list[str]]:
    yield ["First call in a process", "Time"]
    words = [sys.executable, "-c", "from ctwm_verify import simulate; simulate([[1]], [0], 1)"]
    with tempfile.TemporaryDirectory() as cache:
        call = partial(
            subprocess.run, words, env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True
        )
        for name in ("Compiling the kernels", "From the cache"):
            yield [name, shown(seconds(call, 1))]


def shown(elapsed: float) -> str:
    return f"{elapsed:.3g} s" if elapsed >= 1 else f"{elapsed * 1000:.3g} ms"


if __name__ == "__main__":
    tables = {table.__name__: table for table in (growth, against_cyrk, cores, first_call)}
    if unknown := set(sys.argv[1:]) - set(tables):
        sys.exit(f"there is no part {min(unknown)!r}; the parts are {', '.join(tables)}")
    for table in map(tables.__getitem__, sys.argv[1:] or tables):
        for k, row in enumerate(table()):
            print("| " + " | ".join(row) + " |", flush=True)
            if k == 0:
                print("|" + " --- |" * len(row))
        print()
