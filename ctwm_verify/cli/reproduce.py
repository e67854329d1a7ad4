"""`ctwm-verify reproduce`: redo one of the paper's two experiments."""

import argparse
import csv
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ctwm_verify.cli.options import add_seed, add_workers, positive_float, positive_int
from ctwm_verify.cli.output import Exit, print_json, progress, say, warn
from ctwm_verify.experiments import inertia_study, outputs, wording
from ctwm_verify.experiments.graphs import READINGS, WEIGHTINGS
from ctwm_verify.experiments.pinning_study import (
    PAPER_NODES,
    PAPER_RUNS,
    PARAMETERS,
    Design,
    summarise,
)
from ctwm_verify.experiments.protocol import OPTIONS
from ctwm_verify.experiments.sweep import restore, sweep
from ctwm_verify.runtime.ownership import LEDGER

_ANSWERS = {"no": [False], "yes": [True], "both": [False, True]}


def configure(parser: argparse.ArgumentParser) -> None:
    studies = parser.add_subparsers(required=True, metavar="STUDY", dest="study")
    for name, summary, add_arguments in (
        ("pinning", "Figure 2: the fewest pins on random graphs", _configure_pinning),
        ("inertia", "Figure 1: median against average, on your own table", _configure_inertia),
    ):
        study = studies.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        study.add_argument(
            "--json", action="store_true", default=argparse.SUPPRESS, help="print one JSON object"
        )
        study.add_argument(
            "--out", type=Path, required=True, metavar="DIR", help="folder for tables and plots"
        )
        add_arguments(study)


def run(arguments: argparse.Namespace) -> Exit:
    return _run_pinning(arguments) if arguments.study == "pinning" else _run_inertia(arguments)


def _configure_pinning(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    count: dict[str, Any] = {"type": positive_int, "metavar": "N"}
    add("--runs", **count, default=PAPER_RUNS, help="networks for each point (%(default)s)")
    add("--nodes", **count, default=PAPER_NODES, help="nodes in each network (%(default)s)")
    add("--model", choices=[*PARAMETERS, "both"], default="both", help="graph family (both)")
    add("--directed", choices=_ANSWERS, default="both", help="are links one-way? (both)")
    add("--self-loops", choices=_ANSWERS, default="both", help="do nodes hear themselves? (both)")
    add("--weights", choices=WEIGHTINGS, default="uniform", help="how they are drawn (uniform)")
    add(
        "--time-limit",
        type=positive_float,
        default=60.0,
        metavar="S",
        help="seconds for each network, after which its minimum counts as unproved (60)",
    )
    add_seed(parser)
    add_workers(parser)


def _run_pinning(arguments: argparse.Namespace) -> Exit:
    models = tuple(model for model in PARAMETERS if arguments.model in (model, "both"))
    readings = tuple(
        reading
        for reading in READINGS
        if reading.directed in _ANSWERS[arguments.directed]
        and reading.self_loops in _ANSWERS[arguments.self_loops]
    )
    design = Design(
        models, readings, arguments.runs, arguments.nodes, arguments.seed, arguments.weights
    )
    checkpoint, stored = arguments.out / outputs.CHECKPOINT, outputs.read_checkpoint(arguments.out)
    earlier = restore(design, checkpoint, stored) if stored else {}
    if earlier:
        proved = sum(found.exact for found in earlier.values())
        warn(f"Resuming: {proved:,} of {len(design.trials()):,} networks are done.")
    try:
        with progress("Fewest pins") as update:
            measured = sweep(
                design,
                checkpoint,
                earlier,
                jobs=arguments.jobs,
                scheduler=arguments.scheduler,
                time_limit=arguments.time_limit,
                on_progress=lambda done, total: update(done / total, f"of {total:,} networks"),
            )
    except KeyboardInterrupt:
        warn(f"The same command resumes from {arguments.out}.")
        raise
    result = summarise(design, measured)
    outputs.write_pinning(arguments.out, result)
    _show(arguments, result, wording.pinning_lines(result), outputs.PINNING_FILES)
    if result["exact"]:
        return Exit.DONE
    warn("Some minima are unproved. Run this again with a longer --time-limit to retry only those.")
    return Exit.UNDECIDED


def _configure_inertia(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("data", type=Path, metavar="DATA", help="a long or wide table of estimates")

    add = parser.add_argument_group("reading the table (usual column names are found)").add_argument
    add("--group", metavar="COLUMN", help="people who saw each other; 'none' for a single group")
    add("--person", metavar="COLUMN", help="who answered, within the group")
    add("--question", metavar="COLUMN", help="what was asked")
    add("--round", metavar="COLUMN", help="long table: the round")
    add("--estimate", metavar="COLUMN", help="long table: the answer")
    add(
        "--rounds",
        type=_names,
        default=[],
        metavar="A,B,C",
        help="in order: a wide table's columns, or with --round the labels in that column",
    )
    add(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=VALUE",
        help="keep only such rows; != drops them; may be repeated",
    )
    add("--encoding", metavar="NAME", help="the file's text encoding, if detection fails")
    add(
        "--decimal",
        type=lambda mark: {".": "point", ",": "comma"}.get(mark, mark),
        choices=("point", "comma"),
        help="the decimal mark, where 1,234 is in doubt",
    )
    add("--sheet", metavar="NAME", help="the sheet of a workbook")

    add = parser.add_argument_group("the protocol").add_argument
    for name, summary in {
        "pool": "share inertia within each group, or among all",
        "error": "relative to the actual estimate, absolute, or after taking log10",
        "even_median": "the median of an even group: midpoint, or nearest one's own estimate",
        "order": "take questions by their numbers, or as in the file",
    }.items():
        flag, choices = "--" + name.replace("_", "-"), OPTIONS[name]
        add(flag, choices=choices, default=choices[0], help=f"{summary} (%(default)s)")
    add("--clip", action="store_true", help="keep inertia within [0, 1]")
    add("--train", type=positive_int, metavar="N", help="questions to fit on (two thirds)")


def _names(text: str) -> list[str]:
    """A comma-separated list, in which CSV quoting applies."""
    lines = csv.reader(text.splitlines(), skipinitialspace=True)
    return [name.strip() for line in lines for name in line]


def _run_inertia(arguments: argparse.Namespace) -> Exit:
    outputs.check_inertia_folder(arguments.out, arguments.data)
    columns = ("group", "person", "question", "round", "estimate", "rounds")
    names = (*columns, "where", "encoding", "decimal", "sheet", *OPTIONS, "clip", "train")
    result = inertia_study.study(arguments.data, **{name: vars(arguments)[name] for name in names})
    for note in result["notes"]:
        warn(note)
    summary = outputs.write_inertia(arguments.out, result)
    _show(arguments, summary, wording.inertia_lines(result), outputs.INERTIA_FILES)
    return Exit.DONE


def _show(
    arguments: argparse.Namespace,
    result: dict[str, Any],
    lines: Iterable[str],
    files: Iterable[str],
) -> None:
    if arguments.json:
        print_json({**result, "files": [str(arguments.out / name) for name in (*files, LEDGER)]})
        return
    for line in lines:
        say(line)
    say()
    say(f"Written to {arguments.out}: {', '.join(files)}.")
