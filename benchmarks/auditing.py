"""The default audit, on its first run after installing, beside that of the first release.

Run `python benchmarks/auditing.py` in a git clone; it takes a few minutes. Each side is a fresh
copy with compiled bytecode, as an installer leaves it, and with no compiled kernels.
"""

import compileall
import io
import json
import os
import resource
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

RELEASE = "9b03d2d"
ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("ctwm_verify", "proofs_checks")


class Run(NamedTuple):
    seconds: float
    processor_seconds: float
    verdicts: dict[str, str]


def copy_release(folder: Path) -> None:
    words = ["git", "archive", RELEASE, *PACKAGES]
    archive = subprocess.run(words, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")


def copy_this(folder: Path) -> None:
    for name in PACKAGES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))


def first_audit(folder: Path) -> Run:
    """Audit the paper with the packages in `folder`, which come ahead of any installed ones."""
    compileall.compile_dir(folder, quiet=1)
    caches = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME"), str(folder / "cache"))
    environment = os.environ | caches | {"PYTHONPATH": str(folder)}
    words = [sys.executable, "-m", "ctwm_verify", "audit", "--json", "--out", "audit"]
    used = lambda: sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    began, before = time.perf_counter(), used()
    done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
    seconds = time.perf_counter() - began
    if done.returncode not in (0, 1, 3):
        sys.exit(f"the audit failed:\n{done.stderr}")
    claims = json.loads(done.stdout)["claims"]
    verdicts = {f"{claim['id']} ({claim['reading']})": claim["verdict"] for claim in claims}
    return Run(seconds, used() - before, verdicts)


def main() -> None:
    runs = {}
    for name, copy in ((f"Release {RELEASE}", copy_release), ("This tree", copy_this)):
        with tempfile.TemporaryDirectory() as folder:
            copy(Path(folder))
            runs[name] = first_audit(Path(folder))
    old, new = runs.values()
    print("| First audit | Readings | Time | Processor time | Speed-up |\n" + "| --- " * 5 + "|")
    for name, (seconds, used, verdicts) in runs.items():
        ratio = old.seconds / seconds
        print(f"| {name} | {len(verdicts)} | {seconds:.0f} s | {used:.0f} s | {ratio:.2f}× |")
    for claim, verdict in old.verdicts.items():
        if (now := new.verdicts.get(claim, "missing")) != verdict:
            print(f"{claim} was {verdict}, and is {now}.")


if __name__ == "__main__":
    main()
