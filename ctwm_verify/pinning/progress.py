"""What a method reports as it works on one part."""

from collections.abc import Sequence
from typing import NamedTuple


class Progress(NamedTuple):
    """A proved lower bound, and pins known to control the part, if the method has any."""

    lower_bound: int = 0
    pins: Sequence[int] | None = None
