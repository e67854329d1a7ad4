"""How long `certify` takes, for the paper and for one claim, beside `recheck` of the same audit.

Run `python benchmarks/certifying.py [DIR]`, where DIR is an audit of the paper. It is copied, and
left as it is; without it, the paper is audited first. A cold run compiles the library too.
"""

import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ctwm_verify import certify, recheck, run_audit

CLAIMS = '''
from ctwm_verify.claims import *

@claim("steps-shrink")
def steps_shrink(W: Weights, x: Opinions):
    """Synchronous steps never get longer."""
    y = medians(W, x)
    return distance(medians(W, y), y) <= distance(y, x)

@claim("rest-lasts")
def rest_lasts(W: Weights, x: Opinions, t: Time):
    """A trajectory from an equilibrium is constant."""
    return given(rests=equilibrium(W, x)).then(trajectory(W, x)(t) == x)

@claim("limits-agree")
def limits_agree(W: Weights, x: Opinions, i: Node, j: Node):
    """A node that gives j more than half ends where j ends."""
    limit = trajectory(W, x).limit
    return given(heavy=W[i, j] > HALF).then(limit[i] == limit[j])

@claim("all-agree")
def all_agree(W: Weights, x: Opinions):
    """Every trajectory ends in consensus, which is false."""
    return consensus(trajectory(W, x).limit)
'''


def timed(work: Callable[[Path], Any], folder: Path) -> tuple[float, Any]:
    began = time.perf_counter()
    result = work(folder)
    assert result.ok, result
    return time.perf_counter() - began, result


def row(name: str, folder: Path, twice: bool = True) -> None:
    baseline, _ = timed(recheck, folder)
    os.environ["XDG_CACHE_HOME"] = tempfile.mkdtemp(dir=folder.parent)
    cold, result = timed(certify, folder)
    warm = f"{timed(certify, folder)[0]:.0f} s" if twice else ""
    assert result.certified, result
    cells = (name, len(result.certified), f"{cold:.0f} s", warm, f"{baseline:.1f} s")
    print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    print("| Audit | Theorems | Cold | Warm | `recheck` |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        (source := Path(scratch, "mine.py")).write_text(CLAIMS, encoding="utf-8")
        for id in ("steps-shrink", "rest-lasts", "limits-agree", "all-agree"):
            row(f"`{id}`", run_audit(id, claims=source, out=Path(scratch, id)).folder)
        paper = Path(scratch, "paper")
        if sys.argv[1:]:
            shutil.copytree(sys.argv[1], paper)
        else:
            run_audit(out=paper)
        row("The paper", paper, twice=False)
