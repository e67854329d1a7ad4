"""Time one full reading of Figure 2, on one process and on every core."""

import json
import subprocess
import sys
import tempfile
import time
from typing import Any

from ctwm_verify.runtime.pool import available_cores

READING = ["--directed", "no", "--self-loops", "yes"]  # the one with the largest minima


def timed_sweep(jobs: int, runs: int = 150) -> tuple[float, list[dict[str, Any]]]:
    """The seconds that the whole command takes, plots included, and its rows."""
    command = [sys.executable, "-m", "ctwm_verify", "reproduce", "pinning", "--json", *READING]
    with tempfile.TemporaryDirectory() as folder:
        options = ["--runs", str(runs), "--jobs", str(jobs), "--out", folder]
        started = time.perf_counter()
        finished = subprocess.run([*command, *options], capture_output=True, check=True)
        return time.perf_counter() - started, json.loads(finished.stdout)["rows"]


def main() -> None:
    timed_sweep(jobs=1, runs=1)  # fills the cache of compiled code
    results = {jobs: timed_sweep(jobs) for jobs in sorted({1, available_cores()})}
    baseline, expected = results[1]
    print("| Processes | Networks | Seconds | Speed-up | Same rows |")
    print("| --- | --- | --- | --- | --- |")
    for jobs, (seconds, rows) in results.items():
        networks, same = sum(row["runs"] for row in rows), "yes" if rows == expected else "NO"
        print(f"| {jobs} | {networks:,} | {seconds:.1f} | {baseline / seconds:.2f}× | {same} |")


if __name__ == "__main__":
    main()
