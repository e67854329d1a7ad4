"""`ctwm-verify certify`: have Coq check the proofs and counterexamples of a stored audit."""

import argparse
from dataclasses import asdict
from pathlib import Path

from ctwm_verify.cli import options
from ctwm_verify.cli.output import Exit, print_json, progress, say, warn


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder that `audit` wrote")
    parser.add_argument("--no-build", action="store_true", help="only write the project, DIR/coq")
    jobs = "processes (all cores)"
    parser.add_argument("--jobs", type=options.positive_int, metavar="N", help=jobs)
    limit = "seconds for each run of Coq (300)"
    parser.add_argument("--time-limit", type=options.positive_float, metavar="S", help=limit)


def run(arguments: argparse.Namespace) -> int:
    from ctwm_verify.api.certifying import SECONDS, certify

    with progress("certify") as update:
        result = certify(
            arguments.folder,
            build=not arguments.no_build,
            jobs=arguments.jobs,
            time_limit=arguments.time_limit or SECONDS,
            progress=update,
            warn=warn,
        )
    if arguments.json:
        print_json({"ok": result.ok, **asdict(result), "project": str(result.project)})
        if result.note:
            warn(result.note)
    else:
        say(str(result))
    return Exit.REJECTED if result.rejected else Exit.DONE if result.ok else Exit.UNDECIDED
