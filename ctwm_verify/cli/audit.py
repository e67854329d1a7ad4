"""`ctwm-verify audit`: check every claim and write the report."""

import argparse
from pathlib import Path

from ctwm_verify.cli import options
from ctwm_verify.cli.output import Exit, print_json, progress, say, warn


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("ids", nargs="*", metavar="ID", help="audit only these claims (all)")
    add("--out", type=Path, default=Path("audit"), metavar="DIR", help="where to write (audit)")
    add("--claims", metavar="PATH", help="a file or folder of your own claims")
    add("--depth", choices=("quick", "full"), default="quick", help="how far to search (quick)")
    add("--data", metavar="FILE", help="the table of estimates behind Figure 1")
    add("--time-limit", type=options.positive_float, metavar="S", help="seconds for each check")
    options.add_seed(parser)
    options.add_workers(parser)


def run(arguments: argparse.Namespace) -> int:
    from ctwm_verify.api.auditing import run_audit

    names = ("out", "claims", "depth", "seed", "jobs", "scheduler", "time_limit", "data")
    given = {name: getattr(arguments, name) for name in names}
    with progress("audit") as update:
        result = run_audit(arguments.ids, **given, progress=update, warn=warn)
    if arguments.json:
        print_json(result.document)
    else:
        say(f"{result}\n\nWrote {', '.join(map(str, result.written))}")
    if any(claim["verdict"] == "error" for claim in result.claims):
        return Exit.INTERNAL_ERROR
    return Exit.DONE if result.ok else Exit.UNDECIDED
