"""An audit's folder. A run either replaces the last report whole, or leaves it as it was."""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.runtime.ownership import nothing_lost

FORMAT = 2
RECORD = "report.json"
RENDERINGS = ("report.md", "report.html", "report.pdf", "letter.txt")
FIGURES = "report-figures"
DAMAGE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)
"""What code raises when it is given a record of the wrong shape."""


def read_report(folder: Path) -> dict[str, Any]:
    path = folder / RECORD
    if not path.is_file():
        raise InputError(f"{folder}: it has no {RECORD}; `ctwm-verify audit --out DIR` writes one")
    try:
        document = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: it is not valid JSON: {error}") from None
    if not isinstance(document, dict) or not {"format", "claims", "files"} <= document.keys():
        raise InputError(f"{path}: it is not an audit of ctwm-verify")
    if (found := document["format"]) not in range(1, FORMAT + 1):
        raise InputError(f"{path}: it has format {found}; this release reads 1 to {FORMAT}")
    return document


def digest(content: Any) -> str:
    """SHA-256 of a text, or of a JSON value in canonical form."""
    text = content if isinstance(content, str) else json.dumps(content, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def sealed(document: dict[str, Any]) -> dict[str, Any]:
    """The document with a digest of each claim and of the rest, so that an edit can be named."""
    rest = {name: value for name, value in document.items() if name not in ("claims", "digests")}
    claims = {f"{c['id']}.{c['reading']}": digest(c) for c in document["claims"]}
    return document | {"digests": {"claims": claims, "rest": digest(rest)}}


def is_untouched(document: dict[str, Any]) -> bool:
    try:
        return bool(sealed(document)["digests"] == document.get("digests"))
    except DAMAGE:
        return False


def inside(folder: Path, name: str) -> Path:
    """The file that a stored name refers to, which must lie in the folder."""
    relative = PurePosixPath(name)
    path = folder.joinpath(*relative.parts)
    if relative.is_absolute() or not path.resolve().is_relative_to(folder.resolve()):
        raise ValueError(f"{name} lies outside the audit's folder")
    return path


def our_files(folder: Path) -> set[str]:
    """The files that the last audit wrote here. Refuses a folder with others in the way."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: it is a file, not a folder")
    if not (folder / RECORD).exists():
        for name in (*RENDERINGS, FIGURES, "evidence"):
            if (folder / name).exists():
                raise _in_the_way(folder / name)
        return set()
    try:
        listed = read_report(folder)["files"]
    except InputError as error:
        raise InputError(f"{error}; it is left alone, so choose another folder") from None
    figures = (f"{FIGURES}/{path.name}" for path in folder.glob(f"{FIGURES}/*.svg"))
    evidence = (name for name in listed if name.startswith("evidence/") and ".." not in name)
    return {RECORD, *RENDERINGS, *figures, *evidence}


def record_text(document: Mapping[str, Any]) -> str:
    return json.dumps(document, ensure_ascii=False, indent=1) + "\n"


def publish(folder: Path, files: Mapping[str, str | bytes], replacing: set[str]) -> None:
    """Write `files`, and remove the rest of `replacing`. On any failure, undo it all."""
    for name in files.keys() - replacing:
        if (folder / name).exists():
            raise _in_the_way(folder / name)
    folder.mkdir(parents=True, exist_ok=True)
    with nothing_lost(folder, files, replacing):
        _swap(folder, files, replacing)


def _swap(folder: Path, files: Mapping[str, str | bytes], replacing: set[str]) -> None:
    stage = Path(tempfile.mkdtemp(prefix=".unfinished-", dir=folder))
    moves: list[tuple[Path, Path]] = []

    def move(source: Path, target: Path) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        moves.append((source, target))
        source.replace(target)

    try:
        for k, content in enumerate(files.values()):
            data = content.encode() if isinstance(content, str) else content
            (stage / f"new-{k}").write_bytes(data)
        for k, name in enumerate(sorted(replacing)):
            if (folder / name).is_file():
                move(folder / name, stage / f"old-{k}")
        for k, name in enumerate(files):
            move(stage / f"new-{k}", folder / name)
    except BaseException:
        for source, target in reversed(moves):
            if target.exists() and not source.exists():
                target.replace(source)
        _clean_up(folder, stage, set(files))
        raise
    _clean_up(folder, stage, replacing - files.keys())


def _clean_up(folder: Path, stage: Path, gone: set[str]) -> None:
    shutil.rmtree(stage)
    for name in sorted(gone, reverse=True):
        for parent in Path(name).parents[:-1]:
            with suppress(OSError):  # it still holds something
                (folder / parent).rmdir()


def _in_the_way(path: Path) -> InputError:
    return InputError(f"{path}: it is in the way, and is left alone; choose another folder")
