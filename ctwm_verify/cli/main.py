"""Parse the command line, run one command, and turn its outcome into an exit status."""

import argparse
import io
import os
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module

from ctwm_verify import __version__
from ctwm_verify.cli.output import Exit, print_json, warn
from ctwm_verify.errors import InputError

COMMANDS = {
    "audit": "check the paper's claims, or your own, and write a referee report",
    "claims": "list the claims and their named hypotheses",
    "recheck": "confirm the evidence of a stored audit, without Z3",
    "report": "render a stored audit again",
    "search": "find the smallest counterexample to a claim, or prove it",
    "analyze": "say what the theorems imply for a network",
    "simulate": "integrate the dynamics, with an error bound",
    "pin": "check a pinned set, or find the fewest pins",
    "reproduce": "redo one of the paper's two experiments",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run `ctwm-verify` and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = _parser(words[0] if words else "").parse_args(words)
    try:
        return int(arguments.run(arguments))
    except BrokenPipeError:  # the reader, `head` say, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.DONE
    except InputError as error:
        return _fail(arguments, str(error), Exit.BAD_INPUT)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(arguments, f"{place}{error.strerror or error}", Exit.BAD_INPUT)
    except KeyboardInterrupt:
        return _fail(arguments, "interrupted", Exit.INTERRUPTED)
    except Exception as error:
        if os.environ.get("CTWM_VERIFY_DEBUG"):
            traceback.print_exc()
        message = f"internal error: {error!r} (CTWM_VERIFY_DEBUG=1 shows where)"
        return _fail(arguments, message, Exit.INTERNAL_ERROR)


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ctwm-verify",
        description="Machine checks for continuous-time weighted-median opinion dynamics.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == chosen:  # the other commands' imports are never paid for
            module = import_module(f"ctwm_verify.cli.{name}")
            command.add_argument("--json", action="store_true", help="print one JSON object")
            command.set_defaults(run=module.run)
            module.configure(command)
    return parser


def _fail(arguments: argparse.Namespace, message: str, status: Exit) -> int:
    warn(f"ctwm-verify: {message}")
    if arguments.json:
        print_json({"error": message})
    return status
