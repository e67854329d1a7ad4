"""`ctwm-verify search`: the smallest counterexample, a proof for every n, or an honest bound."""

import argparse
import time
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ctwm_verify.cli import options
from ctwm_verify.cli.output import Exit, print_json, say, warn
from ctwm_verify.errors import InputError

if TYPE_CHECKING:
    from ctwm_verify.audit.search import SearchResult
    from ctwm_verify.claims.declaration import Claim

_TO_COMPILE = 30  # seconds that the first claim about trajectories may take, whatever its share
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
    options.add_time_limit(parser, 60)
    options.add_seed(parser)
    only = parser.add_argument_group("search only the networks where").add_argument
    for name, meaning in _CLASSES.items():
        only(f"--{name}", action="append_const", const=name, dest="only", help=meaning)
    only("--support", metavar="NETWORK", help="the links are exactly those in this file")
    only("--format", metavar="NAME", help="the format of that file, if it is in doubt")


def run(arguments: argparse.Namespace) -> int:
    deadline = time.monotonic() + arguments.time_limit
    from ctwm_verify.audit.search import claims_for, search

    claims = claims_for(arguments.target, arguments.reading, arguments.claims)
    first = next((c for c in claims if c.statement is not None and not c.statement.is_finite), None)
    support = _support(arguments)
    _check_drops(claims, arguments.drop)
    results, records = [], []
    for k, claim in enumerate(claims):
        left = deadline - time.monotonic()
        result = search(
            claim,
            drop=[name for name in arguments.drop if name in _hypotheses(claim)],
            only=arguments.only or (),
            support=support,
            witnesses=arguments.witnesses,
            max_nodes=arguments.max_nodes,
            time_limit=max(left / (len(claims) - k), min(left, _TO_COMPILE * (claim is first))),
            seed=arguments.seed,
            progress=lambda line, id=claim.id: warn(f"{id}: {line}"),  # type: ignore[misc]
        )
        if not arguments.json:
            say("\n" * bool(k) + str(result))
        out = arguments.out and arguments.out / (claim.id if len(claims) > 1 else "")
        saved = _save(result, out)
        if saved and not arguments.json:
            say(f"\nSaved in {', '.join(dict.fromkeys(str(path.parent) for path in saved))}")
        results.append(result)
        records.append(_record(result, saved))
        if result.stopped == "interrupted":
            break
    if arguments.json:
        headline = max(records, key=lambda r: (r["found"], r["verdict"] != "proved"))
        print_json(headline | {"results": records})
    return _status(results)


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
    from ctwm_verify.files import read_network

    network = read_network(arguments.support, format=arguments.format)
    for note in network.notes:
        warn(note)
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


def _record(result: "SearchResult", saved: list[Path]) -> dict[str, Any]:
    names = ("id", "reading", "verdict", "scope", "found", "witness", "witnesses", "suspect")
    record = {name: getattr(result, name) for name in (*names, "stopped")}
    return record | {"saved": list(map(str, saved))}


def _status(results: "list[SearchResult]") -> Exit:
    verdicts = {result.verdict for result in results}
    if any(result.stopped == "interrupted" for result in results):
        return Exit.INTERRUPTED
    if "refuted" in verdicts:
        return Exit.REJECTED
    if "error" in verdicts:
        return Exit.INTERNAL_ERROR
    return Exit.UNDECIDED if verdicts & {"undecided", "unchecked"} else Exit.DONE
