"""The files that `reproduce` leaves in its output folder."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ctwm_verify.errors import InputError
from ctwm_verify.experiments.figures import image, inertia_figure, pinning_figure
from ctwm_verify.experiments.folder import read_record, write_record, write_table
from ctwm_verify.runtime.atomic import write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CHECKPOINT = "pinning-checkpoint.json"
PINNING_FILES = ("pinning.json", "pinning.csv", "pinning.png", "pinning.svg")
INERTIA_FILES = (
    "inertia.json",
    "inertia-predictions.csv",
    "inertia-coefficients.csv",
    "inertia.png",
    "inertia.svg",
)

Record = dict[str, Any]


def read_checkpoint(folder: Path) -> Record | None:
    """The state of an earlier pinning sweep. Refuses a folder where we would overwrite files."""
    record, *others = (folder / name for name in PINNING_FILES)
    read_record(record, others)
    checkpoint = read_record(folder / CHECKPOINT, [])
    if checkpoint is None and record.exists():
        raise InputError(f"{record}: an earlier result without its checkpoint; use another --out")
    return checkpoint


def write_pinning(folder: Path, result: Record) -> None:
    record, table, *images = (folder / name for name in PINNING_FILES)
    write_record(record, result)
    write_table(table, [_with_interval_ends(row) for row in result["rows"]])
    _write_images(images, pinning_figure(result["rows"]))


def check_inertia_folder(folder: Path, data: Path) -> None:
    """Refuse a folder where the inertia study would overwrite its input or a stranger's file."""
    record, *others = paths = [folder / name for name in INERTIA_FILES]
    if data.exists() and any(path.exists() and path.samefile(data) for path in paths):
        raise InputError(f"{data}: the results would overwrite this input; use another --out")
    read_record(record, others)


def write_inertia(folder: Path, result: Record) -> Record:
    """Write the files, and return the result without the long lists that went into tables."""
    record, predictions, coefficients, *images = (folder / name for name in INERTIA_FILES)
    summary = dict(result)
    tables = {predictions: summary.pop("predictions"), coefficients: summary.pop("coefficients")}
    write_record(record, summary)
    for path, rows in tables.items():
        write_table(path, rows)
    _write_images(images, inertia_figure(result))
    return summary


def _with_interval_ends(row: Record) -> Record:
    ends = dict(zip(("ci95_low", "ci95_high"), row["ci95"] or (None, None), strict=True))
    flat: Record = {}
    for name, value in row.items():
        flat |= ends if name == "ci95" else {name: value}
    return flat


def _write_images(paths: Iterable[Path], figure: "Figure") -> None:
    for path in paths:
        write_atomically(path, image(figure, path.suffix[1:]))
