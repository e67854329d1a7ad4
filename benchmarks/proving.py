"""The proof for every n, and the bounded search, beside a direct encoding at n = 7.

Run `python benchmarks/proving.py`; it takes a few minutes and prints a Markdown table. Each figure
is taken in a fresh process, so no claim profits from the caches of another.
"""

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import accumulate

from ctwm_verify.audit.loading import load
from ctwm_verify.claims.declaration import Claim
from ctwm_verify.engines.bounded.encoding import Encoding, Style
from ctwm_verify.engines.bounded.search import search_size
from ctwm_verify.engines.prover.balance import med_is_balanced
from ctwm_verify.engines.prover.search import Prover
from ctwm_verify.engines.smt import ask_z3
from ctwm_verify.runtime.deadline import OutOfTime, stream

CLAIMS = ("theorem-8", "theorem-9.equilibria", "proposition-14.equilibria")
NODES, LIMIT, MOST, UNLIMITED = 7, 60, 30, 0


def seconds(succeeds: Callable[[], object]) -> float:
    gc.disable()  # as timeit does
    began = time.perf_counter()
    assert succeeds()
    return time.perf_counter() - began


def direct(style: Style, claim: Claim) -> Iterator[float]:
    ask_z3("")  # loading the solver is not timed
    query = Encoding(claim.statement, NODES, style).text
    yield seconds(lambda: ask_z3(query, UNLIMITED) == "unsat")


def every_n(claim: Claim) -> Iterator[float]:
    """Search and kernel, with the claim's own lemmas. All proofs share Med's balance form."""
    prover = Prover()
    prover.prove(med_is_balanced)
    yield seconds(lambda: prover.prove(claim.lemma))


def bounded(claim: Claim) -> Iterator[float]:
    ask_z3("")
    for n in range(1, MOST + 1):
        yield seconds(lambda n=n: search_size(claim.statement, n, UNLIMITED).ruled_out)


def measured(work: Callable[[Claim], Iterator[float]], claim: Claim, limit: float) -> list[float]:
    times: list[float] = []
    with suppress(OutOfTime):
        times.extend(stream(work, claim, time_limit=limit))
    return times


def main() -> None:
    print(f"| Claim | Baseline | At n = {NODES} | Every n | Ratio | Our n in the baseline's time |")
    print("| --- | --- | --- | --- | --- | --- |")
    for claim in map(load().find, CLAIMS):
        proof = min(measured(every_n, claim, LIMIT)[0] for _ in range(3))
        baselines = {
            style: sum(measured(partial(direct, style), claim, LIMIT)) or LIMIT
            for style in (Style.DIRECT, Style.BALANCED)
        }
        spent = list(accumulate(measured(bounded, claim, max(baselines.values()))))
        for style, baseline in baselines.items():
            over, reach = "over " * (baseline == LIMIT), sum(total <= baseline for total in spent)
            print(
                f"| `{claim.id}` | {style} | {over}{baseline:.1f} s | {1000 * proof:.0f} ms "
                f"| {over}{baseline / proof:,.0f}× | {reach}{' or more' * (reach == MOST)} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
