"""`ctwm-verify report`: render a stored audit again, without rerunning it."""

import argparse
from pathlib import Path

from ctwm_verify.cli.output import Exit, print_json, say, warn
from ctwm_verify.errors import InputError

_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder that `audit` wrote")


def run(arguments: argparse.Namespace) -> int:
    from ctwm_verify.audit import store
    from ctwm_verify.audit.runner import sealed
    from ctwm_verify.report import render

    folder, record = arguments.folder, arguments.folder / store.RECORD
    document = store.read_report(folder)
    try:
        is_untouched = sealed(document)["digests"] == document.get("digests")
    except _DAMAGE:
        is_untouched = False
    try:
        files = render(document, warn)
        ours = store.our_files(folder)
    except _DAMAGE as error:
        if is_untouched:
            raise
        cause = error if isinstance(error, InputError) else f"a part has the wrong shape: {error!r}"
        raise InputError(f"{record}: it is damaged: {cause}") from None
    if not is_untouched:
        warn(f"{record} was edited after the audit; `ctwm-verify recheck` says whether it stands.")
    figures = {name for name in ours if name.startswith(f"{store.FIGURES}/")}
    # An earlier PDF of the same audit stays if no new one could be made.
    store.publish(folder, files, replacing=figures | (files.keys() & ours))
    if arguments.json:
        print_json({"files": [str(folder / name) for name in files]})
    else:
        say(f"Wrote {', '.join(str(folder / name) for name in store.RENDERINGS if name in files)}")
    return Exit.DONE
