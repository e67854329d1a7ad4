"""Write a file whole or not at all."""

import os
import secrets
from pathlib import Path

from ctwm_verify.errors import InputError
from ctwm_verify.runtime.ownership import nothing_lost


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace `path` in one step, so that a failure leaves the old file as it was.

    An old file that is not ours is kept; see `nothing_lost`.
    """
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
            with nothing_lost(path.parent, {path.name: content}):
                draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write it: {error.strerror or error}") from None
