"""Write an audit's folder, with the report rendered from its record."""

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ctwm_verify.audit import legacy, store
from ctwm_verify.audit.evidence import Files, Record
from ctwm_verify.audit.runner import rejudged
from ctwm_verify.errors import InputError
from ctwm_verify.report import render

Warn = Callable[[str], None]


def write_audit(folder: Path, document: Record, evidence: Files, warn: Warn) -> list[Path]:
    """Replace the last audit in the folder. Returns the files that are meant to be read."""
    files = {**evidence, **render(document, warn), store.RECORD: store.record_text(document)}
    store.publish(folder, files, replacing=store.our_files(folder))
    return [folder / name for name in (*store.RENDERINGS, store.RECORD) if name in files]


def refuse_edited(folder: Path, document: Record) -> None:
    """Adding to a record seals it again, which would hide an edit."""
    if not store.is_untouched(document):
        raise InputError(
            f"{folder / store.RECORD}: it was edited; `ctwm-verify recheck` says where"
        )


def add_evidence(
    folder: Path, key: str, found: Mapping[tuple[str, str], Any], warn: Warn = warnings.warn
) -> Record:
    """File what was `found` for each (id, reading) under `key`, judge again, and render again."""
    document = store.read_report(folder)
    refuse_edited(folder, document)
    entries = document["claims"]
    if document["format"] == 1:
        entries = [legacy.upgraded(entry, document["run"]["depth"]) for entry in entries]
    for entry in entries:
        entry["evidence"].pop(key, None)
        if (entry["id"], entry["reading"]) in found:
            entry["evidence"][key] = found[entry["id"], entry["reading"]]
    document = store.sealed(
        document | {"format": store.FORMAT, "claims": [*map(rejudged, entries)]}
    )
    files = {**render(document, warn), store.RECORD: store.record_text(document)}
    store.publish(folder, files, renderings_in(folder) | {store.RECORD})
    return document


def renderings_in(folder: Path) -> set[str]:
    ours = store.our_files(folder) - {store.RECORD}
    return {name for name in ours if not name.startswith("evidence/")}
