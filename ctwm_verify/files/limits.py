"""How large an input may be. The limit on digits is `model.numbers.MAX_DIGITS`."""

from ctwm_verify.errors import InputError

MAX_BYTES = 256 * 2**20
"""The size of a file, and of what it unpacks to."""

MAX_NODES = 2_000_000

MAX_CELLS = 25_000_000
"""The cells of a workbook, counting the blank ones between them."""


def check_bytes(size: int, what: str) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{what} is past the limit of {MAX_BYTES // 2**20} MiB")


def check_nodes(count: int) -> int:
    if count > MAX_NODES:
        raise InputError(f"{count:,} nodes are past the limit of {MAX_NODES:,}")
    return count
