"""Trajectories and their limits, with error bounds that hold. docs/simulation.md has the method."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ctwm_verify.dynamics.result import Limit, Simulation

if TYPE_CHECKING:
    from ctwm_verify.dynamics.simulation import simulate

__all__ = ["Limit", "Simulation", "simulate"]


def __getattr__(name: str) -> Any:
    if name != "simulate":  # it loads on first use, since Numba is slow to import
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.simulation").simulate
