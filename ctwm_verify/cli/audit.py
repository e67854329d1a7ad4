"""`ctwm-verify audit`: check every claim and write the report."""

import argparse
import shlex
from pathlib import Path

from ctwm_verify.cli import options
from ctwm_verify.cli.output import Exit, print_json, progress, say, warn
from ctwm_verify.errors import InputError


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
    from ctwm_verify.audit import store
    from ctwm_verify.audit.loading import load
    from ctwm_verify.audit.runner import audit
    from ctwm_verify.claims.declaration import Settings
    from ctwm_verify.report import render, summary_table

    collection = load(arguments.claims)
    claims = collection.select(arguments.ids)
    store.our_files(arguments.out)  # refuse a wrong folder before the work, not after it
    data = _checked_data(arguments.data) if arguments.data else None
    with progress("audit") as update:
        done = audit(
            collection,
            claims,
            Settings(arguments.seed, arguments.depth, data),
            command=_command(arguments),
            jobs=arguments.jobs,
            scheduler=arguments.scheduler,
            time_limit=arguments.time_limit,
            progress=update,
        )
    record = {store.RECORD: store.record_text(done.document)}
    files = {**done.files, **render(done.document, warn), **record}
    store.publish(arguments.out, files, replacing=store.our_files(arguments.out))
    if arguments.json:
        print_json(done.document)
    else:
        say(summary_table(done.document))
        written = [
            str(arguments.out / name) for name in (*store.RENDERINGS, *record) if name in files
        ]
        say(f"\nWrote {', '.join(written)}")
    verdicts = {claim["verdict"] for claim in done.document["claims"]}
    if "error" in verdicts:
        return Exit.INTERNAL_ERROR
    return Exit.UNDECIDED if "undecided" in verdicts else Exit.DONE


def _checked_data(path: str) -> str:
    from ctwm_verify.experiments.inertia_study import study

    try:
        study(path)
    except InputError as error:
        raise InputError(
            f"{error} (those flags belong to `reproduce inertia`)" if "--" in str(error) else error
        ) from None
    return str(Path(path).resolve())


def _command(arguments: argparse.Namespace) -> str:
    """The command that repeats this audit, less what does not change its results."""
    words = ["ctwm-verify", "audit", *arguments.ids]
    for flag in ("claims", "data", "time_limit", "depth", "seed"):
        if (value := getattr(arguments, flag)) is not None:
            words += [f"--{flag.replace('_', '-')}", str(value)]
    return shlex.join([*words, "--out", "audit"])
