"""The default audit, first run after installing, beside that of release 9b03d2d.

Run `python benchmarks/audit.py` in the checkout; it takes about three minutes and prints a Markdown
table. Each tree is copied and byte-compiled, as pip would, and gets an empty cache for Numba.
"""

import compileall
import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT, RELEASE = Path(__file__).resolve().parents[1], "9b03d2d"
PACKAGES = ("ctwm_verify", "proofs_checks")


def install(tree: Path, revision: str | None) -> None:
    tree.mkdir()
    if revision:
        archive = subprocess.check_output(["git", "archive", revision, *PACKAGES], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=tree, check=True)
    for package in () if revision else PACKAGES:
        shutil.copytree(
            ROOT / package, tree / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    compileall.compile_dir(tree, quiet=1)


def measured(tree: Path) -> tuple[dict[str, float], dict[tuple[str, str], str]]:
    """The audit's times and counts, and its verdicts."""
    processor = lambda: sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    environment = os.environ | {"PYTHONPATH": str(tree), "NUMBA_CACHE_DIR": str(tree / "numba")}
    began, before = time.perf_counter(), processor()
    command = [sys.executable, "-m", "ctwm_verify", "audit", "--json"]
    output = subprocess.check_output(command, cwd=tree, env=environment)
    figures = {"Seconds": time.perf_counter() - began, "Processor seconds": processor() - before}
    document = json.loads(output)
    claims = document["claims"]
    counted = lambda key: sum(claim["evidence"].get(key, {}).get("met", 0) for claim in claims)
    figures |= {
        "Readings": len(claims),
        "Cases on trajectories": counted("trajectories"),
        "Finite cases": counted("sampling"),
        "Mutants": document["mutants"]["total"],
    }
    return figures, {(claim["id"], claim["reading"]): claim["verdict"] for claim in claims}


def main() -> None:
    runs = []
    with tempfile.TemporaryDirectory() as scratch:
        for name, revision in (("release", RELEASE), ("today", None)):
            install(Path(scratch, name), revision)
            runs.append(measured(Path(scratch, name)))
    (old, then), (new, now) = runs
    print(f"| | Release {RELEASE} | Today | Release over today |\n| --- | --- | --- | --- |")
    for name in old:
        print(f"| {name} | {old[name]:,.0f} | {new[name]:,.0f} | {old[name] / new[name]:.2f} |")
    for (id, reading), verdict in then.items():
        today = now.get((id, reading), "gone")
        if today != verdict and today != "proved":
            print(f"\n{id} ({reading}) was {verdict}, and is {today}.")


if __name__ == "__main__":
    main()
