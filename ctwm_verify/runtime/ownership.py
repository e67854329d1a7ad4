"""Tell our own outputs from users' files, so that writing never destroys one of theirs.

Each folder that is written to gets a hidden list of digests. A file is ours if the list has its
name with the digest of its contents, so an edit makes it the user's.
"""

import hashlib
import json
import logging
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import IO

LEDGER = ".ctwm-verify-written"
_FORMAT = 1


def is_ours(path: Path) -> bool:
    """Whether this is exactly what we last wrote under its name."""
    return _listed(path.parent).get(path.name) == _digest(path.read_bytes())


@contextmanager
def nothing_lost(
    folder: Path, files: Mapping[str, str | bytes], removing: Iterable[str] = ()
) -> Iterator[None]:
    """Surrounds code that writes `files` in the folder, and removes others.

    What it would destroy and is not ours is first copied to a new folder `kept-N`.
    """
    old, new = _listed(folder), {name: _digest(content) for name, content in files.items()}
    touched = {*files, *removing}
    theirs = [
        name
        for name in sorted(touched)
        if (folder / name).is_file()
        and _digest((folder / name).read_bytes()) not in (old.get(name), new.get(name))
    ]
    if theirs:
        _keep(folder, theirs)
    yield
    # Should the list be lost or damaged, the files count as the user's, which is the safe side.
    with suppress(OSError), (folder / LEDGER).open("a+b") as ledger:
        rest = {name: digest for name, digest in _read(ledger).items() if name not in touched}
        document = {"format": _FORMAT, "sha256": rest | new}
        ledger.truncate(0)
        ledger.write(json.dumps(document, indent=0, sort_keys=True).encode())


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


def _listed(folder: Path) -> dict[str, str]:
    with suppress(OSError), (folder / LEDGER).open("rb") as ledger:
        return _read(ledger)
    return {}


def _read(ledger: IO[bytes]) -> dict[str, str]:
    """The digests by name. Other runs that share the folder wait until the list is closed."""
    with suppress(ImportError, OSError):
        import fcntl

        fcntl.flock(ledger, fcntl.LOCK_EX)
    ledger.seek(0)
    with suppress(ValueError, RecursionError):
        match json.load(ledger):
            case {"format": number, "sha256": dict(digests)} if number == _FORMAT:
                return digests
    return {}


def _digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()
