"""`ctwm-verify recheck`: confirm a stored audit without Z3."""

import argparse
from dataclasses import asdict
from pathlib import Path

from ctwm_verify.cli import options
from ctwm_verify.cli.output import Exit, print_json, progress, say


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder that `audit` wrote")
    parser.add_argument("--claims", metavar="PATH", help="the source of a user's own claims")
    limit = "seconds for each query (120)"
    parser.add_argument("--time-limit", type=options.positive_float, metavar="S", help=limit)


def run(arguments: argparse.Namespace) -> int:
    from ctwm_verify.audit.recheck import SECONDS, recheck

    with progress("recheck") as update:
        seconds = arguments.time_limit or SECONDS
        result = recheck(arguments.folder, arguments.claims, update, time_limit=seconds)
    if arguments.json:
        print_json({"ok": result.ok, **asdict(result)})
    else:
        say(str(result))
    return Exit.REJECTED if result.failed else Exit.DONE if result.ok else Exit.UNDECIDED
