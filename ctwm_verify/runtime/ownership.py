"""Tell our own outputs from users' files, so that writing never destroys one of theirs.

Each folder that is written to gets a hidden list of digests. A file is ours if the list has the
digest of its name and contents, so an edit makes it the user's.
"""

import hashlib
import logging
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

LEDGER = ".ctwm-verify-written"
_HEADING = "# Format 1. Digests of the files that ctwm-verify wrote here, and may write again."


def is_ours(path: Path) -> bool:
    """Whether we wrote exactly this file, under this name."""
    return _digest(path.name, path.read_bytes()) in _listed(path.parent)


@contextmanager
def nothing_lost(
    folder: Path, files: Mapping[str, str | bytes], removing: Iterable[str] = ()
) -> Iterator[None]:
    """Surrounds code that writes `files` in the folder, and removes others.

    What it would destroy and is not ours is first copied to a new folder `kept-N`.
    """
    listed = _listed(folder)
    new = {name: _digest(name, content) for name, content in files.items()}
    known = listed.union(new.values())
    theirs = [
        name
        for name in sorted({*files, *removing})
        if (folder / name).is_file() and _digest(name, (folder / name).read_bytes()) not in known
    ]
    if theirs:
        _keep(folder, theirs)
    yield
    if lines := [line for line in (_HEADING, *sorted(new.values())) if line not in listed]:
        # One appended block, as runs may share a folder. If it fails, the files count as users'.
        with suppress(OSError), (folder / LEDGER).open("ab", buffering=0) as ledger:
            ledger.write("".join(line + "\n" for line in lines).encode())


def withdraw(path: Path) -> None:
    """Remove a file that we have just written, and the list too if nothing else is left."""
    path.unlink(missing_ok=True)
    if [each.name for each in path.parent.iterdir()] == [LEDGER]:
        (path.parent / LEDGER).unlink()


def _keep(folder: Path, names: list[str]) -> None:
    for k in count(1):
        with suppress(FileExistsError):
            (kept := folder / f"kept-{k}").mkdir()
            break
    for name in names:
        (kept / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(folder / name, kept / name)
    more = f" and {len(names) - 1:,} more" if names[1:] else ""
    logging.getLogger(__name__).warning(
        "Kept in %s, as it may hold your own changes: %s%s.", kept, names[0], more
    )


def _listed(folder: Path) -> set[str]:
    try:
        return set((folder / LEDGER).read_text(errors="replace").splitlines())
    except OSError:
        return set()


def _digest(name: str, content: str | bytes) -> str:
    data = content.encode() if isinstance(content, str) else content
    return hashlib.sha256(name.encode(errors="backslashreplace") + b"\0" + data).hexdigest()
