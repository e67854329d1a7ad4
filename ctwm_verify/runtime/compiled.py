"""Compile a kernel with Numba, keeping the result on disk where there is a place to write."""

from collections.abc import Callable
from typing import Any

import numba


def compiled(function: Callable[..., Any]) -> Any:
    try:
        return numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # a read-only install with no writable home
        return numba.njit(nogil=True)(function)
