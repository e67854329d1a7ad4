"""A study's output folder, in which only the study's own files are ever replaced."""

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.files import csv_text
from ctwm_verify.runtime.atomic import write_atomically

FORMAT = 1


def read_record(record: Path, others: Iterable[Path]) -> dict[str, Any] | None:
    """The record that an earlier run left, or None if there was no such run.

    A run writes its record first, so without one the `others` must be somebody else's files.
    """
    if record.parent.exists() and not record.parent.is_dir():
        raise InputError(f"{record.parent}: this is a file, and --out needs a folder")
    if not os.path.lexists(record):
        for path in filter(os.path.lexists, others):
            raise InputError(f"{path}: not written by this study; move it, or use another --out")
        return None
    try:
        stored = json.loads(record.read_bytes())
    except (ValueError, RecursionError):
        stored = None
    if not isinstance(stored, dict) or stored.get("written_by") != "ctwm-verify":
        raise InputError(
            f"{record}: damaged, or not written by this study; move it, or use another --out"
        )
    if stored.get("format") != FORMAT:
        raise InputError(
            f"{record}: it has format {stored.get('format')}, and this version reads format "
            f"{FORMAT}; use another --out"
        )
    return stored


def write_record(record: Path, content: Mapping[str, Any]) -> None:
    document = {"format": FORMAT, "written_by": "ctwm-verify", **content}
    write_atomically(record, json.dumps(document, allow_nan=False) + "\n")


def write_table(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    """Write records that share their fields as CSV. None becomes an empty cell."""

    def cell(value: object) -> object:
        return "" if value is None else json.dumps(value) if isinstance(value, bool) else value

    write_atomically(path, csv_text([list(rows[0]), *(map(cell, row.values()) for row in rows)]))
