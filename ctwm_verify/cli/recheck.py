"""`ctwm-verify recheck`: confirm a stored audit without Z3."""

import argparse
from dataclasses import asdict
from pathlib import Path

from ctwm_verify.cli.output import Exit, print_json, progress, say


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder that `audit` wrote")
    parser.add_argument("--claims", metavar="PATH", help="the source of a user's own claims")


def run(arguments: argparse.Namespace) -> int:
    from ctwm_verify.audit.recheck import recheck

    with progress("recheck") as update:
        result = recheck(arguments.folder, arguments.claims, update)
    if arguments.json:
        print_json({"ok": result.ok, **asdict(result)})
    else:
        for failure in result.failed:
            say(f"REJECTED {failure['name']}: {failure['why']}")
        if result.ok:
            say(
                f"Confirmed. Verdicts issued again: {result.claims}. Witnesses replayed: "
                f"{result.witnesses}. Queries unsatisfiable in cvc5: {result.queries}."
            )
        for note in result.notes:
            say(note)
    return Exit.DONE if result.ok else Exit.REJECTED
