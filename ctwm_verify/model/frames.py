"""What the model knows about pandas. Data frames are tables, which a higher layer reads."""

from collections.abc import Callable
from typing import Any

readers: Callable[[], Any]
"""Gives `frame_links` and `frame_opinions`. The package's root sets it, so they load on need."""


def is_frame(value: Any) -> bool:
    return hasattr(value, "columns") and hasattr(value, "to_csv")


def is_made_up(index: Any) -> bool:
    """Whether this is the index that pandas gives to rows or columns without labels."""
    return (getattr(index, "start", None), getattr(index, "step", None)) == (0, 1)
