"""Parse the command line, run one command, and turn its outcome into an exit status."""

import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from ctwm_verify import __version__
from ctwm_verify.errors import InputError

COMMANDS = {
    "audit": "check the paper's claims, or your own, and write a referee report",
    "claims": "list the claims and their named hypotheses",
    "recheck": "confirm the evidence of a stored audit, without Z3",
    "certify": "have Coq check the proofs and counterexamples of a stored audit",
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
    handler = None
    with suppress(ValueError):  # only the main thread may set one
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            handler = signal.signal(signal.SIGINT, lambda *_: _quit("--json" in words))
    try:
        arguments = _parser(words[0] if words else "").parse_args(words)
    finally:
        if handler:
            signal.signal(signal.SIGINT, handler)
    return _run(arguments)


def _quit(as_json: bool) -> None:
    """Ctrl-C during start-up. An exception would surface from some import as a traceback."""
    os.write(2, b"ctwm-verify: interrupted\n")
    os.write(1, b'{"error": "interrupted"}\n' * as_json)
    os._exit(130)


def _run(arguments: Any) -> int:
    from ctwm_verify.cli.output import Exit, PastLimit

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
    except PastLimit as error:
        return _fail(arguments, str(error), Exit.UNDECIDED)
    except KeyboardInterrupt:
        return _fail(arguments, "interrupted", Exit.INTERRUPTED)
    except Exception as error:
        if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):  # in an import
            return _fail(arguments, "interrupted", Exit.INTERRUPTED)
        if os.environ.get("CTWM_VERIFY_DEBUG"):
            import_module("traceback").print_exc()
        message = f"internal error: {error!r} (CTWM_VERIFY_DEBUG=1 shows where)"
        return _fail(arguments, message, Exit.INTERNAL_ERROR)


def _parser(chosen: str) -> Any:
    import argparse

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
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


def _fail(arguments: Any, message: str, status: int) -> int:
    from ctwm_verify.cli.output import print_json, warn

    warn(f"ctwm-verify: {message}")
    if arguments.json:
        print_json({"error": message})
    return status
