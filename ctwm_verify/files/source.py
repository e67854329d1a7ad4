"""Open a file: unpack it within the limits, and keep what its readers need to know."""

import bz2
import gzip
import io
import lzma
import os
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.files import limits
from ctwm_verify.files.text import decode
from ctwm_verify.model.network import some
from ctwm_verify.runtime.deadline import OutOfTime, WorkerError, stream

FilePath = str | os.PathLike[str]

WORKBOOKS = ("xlsx", "xls", "ods")

_SECONDS_APART = 120
_PACKERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}


@dataclass
class Options:
    """What the user said about a file; `read_network` describes each field.

    A reader that has acted on one, or learnt better from the file, changes it for those after it.
    """

    format: str | None = None
    relation: str | None = None
    sheet: str | None = None
    ends: tuple[str, ...] | None = None
    column: str | None = None
    weight: str | None = None
    missing: str | None = None
    header: bool | None = None
    encoding: str | None = None
    decimal: str | None = None
    reverse: bool = False
    undirected: bool = False


@dataclass(frozen=True)
class Source:
    """An unpacked file, and the notes that its readers leave for the user."""

    name: str
    """In lower case, without the folder and the packer's suffix."""
    data: bytes
    options: Options
    notes: list[str] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        text = decode(self.data, self.options.encoding, self.notes)
        limits.check_count(text.count("\n"), limits.MAX_LINES, "lines")
        return text

    @cached_property
    def container(self) -> str | None:
        """The binary format that the file is in, if it is not text."""
        if self.data.startswith(b"\x93NUMPY"):
            return "npy"
        if self.data.startswith(b"PK\x03\x04"):
            members = _members(self.data)
            return "ods" if "mimetype" in members else "npy" if ".npy" in members[0] else "xlsx"
        if self.data.startswith(b"\xd0\xcf\x11\xe0"):
            return "xls"
        marked = self.data.startswith(b"MATLAB") or self.name.endswith(".mat")
        return "mat" if marked and b"\0\0\0" in self.data[:1024] else None


@contextmanager
def opened(path: FilePath, options: Options) -> Iterator[Source]:
    """Yield the file as a `Source`, and put its name in front of every `InputError`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    try:
        if options.decimal not in (None, "point", "comma"):
            raise InputError(f"the decimal mark is 'point' or 'comma', not {options.decimal!r}")
        name, data = _unpacked(Path(path).name, _contents(Path(path)))
        if not data or data.isspace():
            raise InputError("the file is empty")
        source = Source(name.lower(), data, options)
        if options.sheet is not None and source.container not in WORKBOOKS:
            raise InputError(f"there is no sheet {options.sheet!r}, as this is not a workbook")
        yield source
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


@contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    """Libraries answer a damaged file with any exception at all. Make it an `InputError`."""
    try:
        with warnings.catch_warnings(action="ignore"):  # they are about styles and versions
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"cannot read it as {kind}: {error or type(error).__name__}") from None


def require(module: str, kind: str) -> None:
    """Refuse a file of this kind if the optional library that reads it is not installed."""
    if find_spec(module) is None:
        raise InputError(
            f"reading {kind} needs the extra `formats`: in the checkout, pip install '.[formats]'"
        )


def apart(read: Callable[[bytes], Iterable[Any]], data: bytes, kind: str) -> list[Any]:
    """What `read` yields in a process of its own, as native code can crash on a damaged file."""
    try:
        return list(stream(read, data, time_limit=_SECONDS_APART))
    except (WorkerError, OutOfTime):
        raise InputError(f"cannot read it as {kind}: it is damaged") from None


def choose(names: Sequence[str], wanted: str | None, noun: str, flag: str) -> int:
    """The position of the one that the user wants, by name in any case or else by number."""
    if wanted is None:
        if len(names) > 1:
            raise InputError(
                f"there are {len(names)} {noun}s: {some(names, 20)}; choose one with {flag}"
            )
        return 0
    if wanted in names:
        return names.index(wanted)
    folded = [name.casefold() for name in names]
    if folded.count(wanted.casefold()) == 1:
        return folded.index(wanted.casefold())
    numbers = [str(k + 1) for k in range(len(names))]
    if wanted in numbers and not any(name.isdecimal() for name in names):
        return numbers.index(wanted)
    choice = f"the choice is {some(names, 20)}" if names else "the file names none"
    raise InputError(f"there is no {noun} {wanted!r}; {choice}")


def _contents(path: Path) -> bytes:
    try:
        limits.check_bytes(path.stat().st_size, "the file's size")
        with path.open("rb") as file:
            return _within_limit(file, "the file's size")  # a pipe does not tell its size
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None


def _within_limit(file: Any, what: str) -> bytes:
    buffer = io.BytesIO()
    while chunk := file.read(2**20):
        limits.check_bytes(buffer.tell() + len(chunk), what)
        buffer.write(chunk)
    return buffer.getvalue()


def _unpacked(name: str, data: bytes) -> tuple[str, bytes]:
    for magic, unpack in _PACKERS.items():
        if data.startswith(magic):
            with damage_reported("a compressed file"), unpack(io.BytesIO(data)) as file:
                data = _within_limit(file, "the unpacked size")
            if Path(name).suffix.lower() in (".gz", ".bz2", ".xz"):
                name = Path(name).stem
            break
    if data[257:262] == b"ustar" and b"\0" in data[:257]:
        raise InputError("this is a tar archive; unpack it and name the file inside")
    if data.startswith(b"PK\x03\x04"):
        members = _members(data)
        is_workbook = "[Content_Types].xml" in members or "mimetype" in members
        if is_workbook or all(each.endswith(".npy") for each in members):
            return name, data
        if len(members) > 1:
            raise InputError(f"this zip archive holds {some(members)}; unpack it and name one")
        with damage_reported("a zip archive"), zipfile.ZipFile(io.BytesIO(data)) as archive:
            return Path(members[0]).name, archive.read(members[0])
    return name, data


def _members(data: bytes) -> list[str]:
    """The files of a zip archive. `zipfile` never unpacks more than the sizes checked here."""
    with damage_reported("a zip archive"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_bytes(sum(each.file_size for each in archive.infolist()), "the unpacked size")
        names = [name for name in archive.namelist() if not name.endswith("/")]
    names = [name for name in names if not name.startswith("__MACOSX/")]
    if not names:
        raise InputError("the zip archive is empty")
    return names
