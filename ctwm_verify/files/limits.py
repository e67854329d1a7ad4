"""How large an input may be. The limit on digits is `model.numbers.MAX_DIGITS`."""

from ctwm_verify.errors import InputError

MAX_BYTES = 256 * 2**20
"""The size of a file, and of what it unpacks to."""

MAX_NODES = 2_000_000

MAX_LINES = 10_000_000

MAX_CELLS = 50_000_000
"""Rows times columns of delimited text or a workbook, so blank cells count."""


def check_bytes(size: int, what: str) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{what} is past the limit of {MAX_BYTES // 2**20} MiB")


def check_nodes(count: int) -> int:
    return check_count(count, MAX_NODES, "nodes")


def check_count(count: int, most: int, noun: str) -> int:
    if count > most:
        raise InputError(f"{count:,} {noun} are past the limit of {most:,}")
    return count
