"""`ctwm-verify report`: render a stored audit again, without rerunning it."""

import argparse
from pathlib import Path

from ctwm_verify.cli.output import Exit, print_json, say, warn
from ctwm_verify.errors import InputError

_EDITED = "report.json was edited after the audit. Run ctwm-verify recheck to see if it stands."


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder that `audit` wrote")


def run(arguments: argparse.Namespace) -> int:
    from ctwm_verify.api.folders import renderings_in
    from ctwm_verify.audit import store
    from ctwm_verify.report import render

    folder, record = arguments.folder, arguments.folder / store.RECORD
    document = store.read_report(folder)
    is_untouched = store.is_untouched(document)
    try:
        files = render(document, warn, caveat="" if is_untouched else _EDITED)
        replacing = renderings_in(folder)
    except InputError as error:
        raise InputError(f"{record}: it is damaged: {error}") from None
    except store.DAMAGE as error:
        if is_untouched:
            raise
        raise InputError(
            f"{record}: it is damaged: a part has the wrong shape: {error!r}"
        ) from None
    if not is_untouched:
        warn(f"{folder}: {_EDITED}")
    if is_untouched and "report.pdf" not in files:
        replacing.discard("report.pdf")  # an earlier PDF of the same audit is better than none
    store.publish(folder, files, replacing)
    if arguments.json:
        print_json({"files": [str(folder / name) for name in files]})
    else:
        say(f"Wrote {', '.join(str(folder / name) for name in store.RENDERINGS if name in files)}")
    return Exit.DONE
