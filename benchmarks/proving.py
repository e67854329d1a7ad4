"""How many true claims the prover proves with no hint, and how long each takes.

Run `python benchmarks/proving.py [FILE...]`. It takes about three minutes for its own three
files, and prints a Markdown table. Each claim gets a fresh process, as in `search`, so
its time includes the kernel's check of every fact that it uses.
"""

import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from ctwm_verify.audit.loading import load
from ctwm_verify.engines.prover.lemmas import Lemma
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.engines.smt import ask_z3
from ctwm_verify.runtime.deadline import stream
from ctwm_verify.theory import LIBRARY
from ctwm_verify.theory.stored import recall

FILES = ("tuning.py", "held_out.py", "more.py")
LIMIT = 600


def attempt(lemma: Lemma) -> Iterator[tuple[bool, float]]:
    ask_z3("")  # loading the solver is not timed
    began = time.process_time()
    yield Prover(LIBRARY, recall).prove(lemma) is not None, time.process_time() - began


def main(files: list[Path]) -> None:
    print("| Claims | Proved | Of them about time | Median | Slowest proof | Not proved |")
    print("| --- | --- | --- | --- | --- | --- |")
    for file in files:
        claims = load(file).claims
        results = {c: next(iter(stream(attempt, c.lemma, time_limit=LIMIT))) for c in claims}
        times = [seconds for is_proved, seconds in results.values() if is_proved]
        timed = [results[claim][0] for claim in claims if not claim.statement.is_finite]
        missed = [f"`{c.id}` ({took:.0f} s)" for c, (done, took) in results.items() if not done]
        print(
            f"| `{file.name}` | {len(times)} of {len(claims)} | {sum(timed)} of {len(timed)} "
            f"| {median(times):.1f} s | {max(times):.1f} s | {', '.join(missed)} |",
            flush=True,
        )


if __name__ == "__main__":
    main(
        [*map(Path, sys.argv[1:])] or [Path(__file__).with_name("claims") / name for name in FILES]
    )
