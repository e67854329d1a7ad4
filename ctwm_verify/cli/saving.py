"""Write a command's optional files, never over an input or a file that something else made."""

import io
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.runtime.atomic import write_atomically
from ctwm_verify.runtime.ownership import is_ours

_MAKER_FIELDS = {".png": "Software", ".svg": "Creator", ".pdf": "Creator"}


def check_output(path: Path, inputs: Iterable[str], is_alike: Callable[[bytes], bool]) -> None:
    """Before the run, refuse a `path` that holds anything but an unedited output of this kind."""
    if not path.exists():
        return
    if any(Path(name).exists() and path.samefile(name) for name in inputs):
        raise InputError(f"{path} is an input; choose another name")
    if not path.is_file() or (
        path.stat().st_size and not (is_ours(path) and is_alike(path.read_bytes()))
    ):
        raise InputError(
            f"{path} exists and is no earlier output of this kind, or was edited since; "
            "choose another name"
        )


def check_plot(path: Path, inputs: Iterable[str], maker: str) -> None:
    """Before the run, refuse a `path` that `save_plot` could not or should not write."""
    if path.suffix.lower() not in _MAKER_FIELDS:
        raise InputError(f"{path}: a plot's name ends in {' or '.join(_MAKER_FIELDS)}")
    check_output(path, inputs, lambda content: maker.encode() in content)


def save_plot(figure: Any, path: Path, maker: str) -> None:
    """Write the figure, marked with its `maker` so that a later run may replace it."""
    picture, suffix = io.BytesIO(), path.suffix.lower()
    figure.savefig(picture, format=suffix[1:], dpi=160, metadata={_MAKER_FIELDS[suffix]: maker})
    write_atomically(path, picture.getvalue())
