"""Run `search`, at its defaults, on files of false claims: how many are refuted, and how soon.

Usage: python benchmarks/refuting.py [FILE.py ...]
"""

import sys
import time
from collections import Counter
from pathlib import Path
from statistics import median

from ctwm_verify import search
from ctwm_verify.audit.loading import load


def main(files: list[Path]) -> None:
    verdicts: Counter[str] = Counter()
    seconds = []
    for claim in (claim for file in files for claim in load(file).claims):
        started = time.perf_counter()
        result = search(claim)
        seconds.append(time.perf_counter() - started)
        verdicts[result.verdict] += 1
        print(f"{claim.id:32} {result.verdict:10} {seconds[-1]:5.1f} s", flush=True)
    print(f"{dict(verdicts)}; median {median(seconds):.1f} s, longest {max(seconds):.1f} s")


if __name__ == "__main__":
    main([*map(Path, sys.argv[1:])] or sorted(Path(__file__).parent.glob("claims/false_*.py")))
