"""`ctwm-verify search`: the smallest counterexample, a proof for every n, or an honest bound."""

import argparse
import sys
import textwrap
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ctwm_verify.cli import network_input, options
from ctwm_verify.cli.output import Exit, print_json, say, warn
from ctwm_verify.errors import InputError
from ctwm_verify.runtime.worker import Worker

if TYPE_CHECKING:
    from ctwm_verify.api.searching import SearchResult
    from ctwm_verify.claims.declaration import Claim

_ENGINES = "ctwm_verify.audit.checks"
_CLASSES = {
    "no-ties": "no set weighs exactly 1/2 in any row",
    "no-self-loops": "no node listens to itself",
    "symmetric": "W is symmetric",
    "equal-weights": "each node weighs its neighbours equally",
    "strongly-connected": "every node reaches every other",
}


def configure(parser: argparse.ArgumentParser) -> None:
    add, whole = parser.add_argument, options.positive_int
    add("target", metavar="ID|FILE.py", help="one of the paper's claims, or a file of your own")
    add("--claims", metavar="PATH", help="look the ID up in your own file or folder")
    add("--reading", choices=("stated", "repaired", "literal"), default="stated")
    add("--drop", action="append", default=[], metavar="HYPOTHESIS", help="leave it out")
    add("--max-nodes", type=whole, default=6, metavar="N", help="the largest size to try (6)")
    add("--witnesses", type=whole, default=1, metavar="K", help="how many, up to relabelling (1)")
    add("--out", type=Path, metavar="DIR", help="where to save them (counterexamples/ID)")
    add("--explain", action="store_true", help="give a proof as steps that a person can follow")
    options.add_time_limit(parser, None, "60 for each claim; S is for all together")
    options.add_seed(parser)
    only = parser.add_argument_group("search only the networks where").add_argument
    for name, meaning in _CLASSES.items():
        only(f"--{name}", action="append_const", const=name, dest="only", help=meaning)
    only("--support", metavar="NETWORK", help="the links are exactly those in this file")
    network_input.add_reading_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    """A worker takes as long to import the engines as we do, so it starts first."""
    if _ENGINES in sys.modules:
        return _search(arguments)
    with closing(Worker(ahead=_ENGINES)) as worker:
        return _search(arguments, worker)


def _search(arguments: argparse.Namespace, *workers: Worker) -> int:
    started = time.monotonic()
    from ctwm_verify.api.searching import SECONDS, Request, claims_for
    from ctwm_verify.audit.search import Workshop

    claims, library = claims_for(arguments.target, arguments.reading, arguments.claims)
    _check_drops(claims, arguments.drop)
    sizes = arguments.witnesses, arguments.max_nodes
    request = Request(
        [], arguments.only or [], _support(arguments), *sizes, arguments.seed, library
    )
    results: dict[Claim, SearchResult] = {}
    records: dict[Claim, dict[str, Any]] = {}
    with closing(Workshop(*workers)) as shop:
        turns: Iterator[tuple[Claim, float]] = ((claim, SECONDS) for claim in claims)
        if arguments.time_limit:
            turns = _shares(claims, results, started + arguments.time_limit)
        for claim, seconds in turns:
            own = replace(request, drop=[h for h in arguments.drop if h in _hypotheses(claim)])
            progress = lambda line, id=claim.id: warn(f"{id}: {line}")
            result = results[claim] = own.answer(claim, shop, seconds, progress)
            if result.stopped == "interrupted":
                break
            if not result.stopped or not arguments.time_limit:  # else it may get another turn
                records[claim] = _delivered(result, arguments, len(claims), is_first=not records)
    for claim in results:
        if claim not in records:
            records[claim] = _delivered(results[claim], arguments, len(claims), not records)
    if arguments.json:
        ordered = [records[claim] for claim in results]
        headline = max(ordered, key=lambda r: (r["found"], r["verdict"] != "proved"))
        print_json(headline | {"results": ordered})
    return _status(list(results.values()))


def _shares(
    claims: "list[Claim]", results: "dict[Claim, SearchResult]", deadline: float
) -> "Iterator[tuple[Claim, float]]":
    """Share out one time limit. What the quick claims leave goes to those that ran out."""
    had: dict[Claim, float] = {}
    for k, claim in enumerate(claims):
        left = deadline - time.monotonic()
        had[claim] = min(left, 2 * left / (len(claims) - k + 1))  # most need far less than this
        yield claim, had[claim]
    late = [c for c in claims if results[c].stopped and not results[c].found]
    for k, claim in enumerate(late):
        if (share := (deadline - time.monotonic()) / (len(late) - k)) > 1.5 * max(had[claim], 0):
            yield claim, share


def _delivered(
    result: "SearchResult", arguments: argparse.Namespace, claims: int, is_first: bool
) -> dict[str, Any]:
    """Print a result, save its witnesses, and return its JSON."""
    if not arguments.json:
        say("\n" * (not is_first) + str(result))
        steps = result.argument if arguments.explain else ()
        for text in result.glossary if steps else ():
            say("\n" + textwrap.fill(text, 100))
        for k, step in enumerate(steps, 1):
            say("\n" * (k == 1) + textwrap.fill(f"{k}. {step}", 100, subsequent_indent="   "))
    saved = _save(result, arguments.out and arguments.out / (result.id if claims > 1 else ""))
    if saved and not arguments.json:
        say(f"\nSaved in {', '.join(dict.fromkeys(str(path.parent) for path in saved))}")
    names = ["id", "reading", "verdict", "scope", "reach", "rests_on", "found", "witness"]
    names += [
        "witnesses",
        "suspect",
        "stopped",
        "open",
        *["argument", "glossary"] * arguments.explain,
    ]
    return {name: getattr(result, name) for name in names} | {"saved": list(map(str, saved))}


def _hypotheses(claim: "Claim") -> list[str]:
    return list(claim.statement.hypotheses) if claim.statement is not None else []


def _check_drops(claims: "list[Claim]", drops: list[str]) -> None:
    known = list(dict.fromkeys(name for claim in claims for name in _hypotheses(claim)))
    if unknown := [name for name in drops if name not in known]:
        raise InputError(
            f"there is no hypothesis {unknown[0]!r} among: {', '.join(known) or 'none'}"
        )


def _support(arguments: argparse.Namespace) -> Any:
    if not arguments.support:
        return None
    network = network_input.load_network(arguments, arguments.support)
    if list(network.labels) != [str(i + 1) for i in range(len(network))]:
        warn("Nodes: " + ", ".join(f"{i + 1} is {name}" for i, name in enumerate(network.labels)))
    return network


def _save(result: "SearchResult", out: Path | None) -> list[Path]:
    """Save in `out`, or in the first default folder where nothing would be replaced."""
    if out:
        return result.save(out)
    for k in count(1):
        folder = Path("counterexamples", result.id + f"-{k}" * (k > 1))
        try:
            return result.save(folder)
        except InputError:
            continue
        except OSError as error:
            warn(f"The witness was not saved in {folder}: {error.strerror}")
            break
    return []


def _status(results: "list[SearchResult]") -> Exit:
    verdicts = {result.verdict for result in results}
    if any(result.stopped == "interrupted" for result in results):
        return Exit.INTERRUPTED
    if "refuted" in verdicts:
        return Exit.REJECTED
    if "error" in verdicts:
        return Exit.INTERNAL_ERROR
    return Exit.UNDECIDED if verdicts & {"undecided", "unchecked"} else Exit.DONE
