"""Machine checks for continuous-time weighted-median opinion dynamics, ẋ = Med(x; W) − x.

The names below are the public interface, together with `ctwm_verify.claims`, the vocabulary for
writing claims, and `ctwm_verify.theory`, the facts that they may cite. Every other module is
internal. Names load on first use, so importing is cheap.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "InputError": "errors",
    "Network": "model.network",
    "weighted_medians": "model.median",
    "read_network": "files",
    "simulate": "dynamics",
    "analyze": "analysis",
    "check_pins": "pinning",
    "minimum_pins": "pinning",
    "search": "api.searching",
    "run_audit": "api.auditing",
    "recheck": "audit.recheck",
    "certify": "api.certifying",
    "reproduce_inertia": "experiments.studies",
    "reproduce_pinning": "experiments.studies",
}

__all__ = list(_HOMES)

# The model takes data frames, but the layer above it reads them. The two are joined here.
_frames: Any = import_module(".model.frames", __name__)
_frames.readers = lambda: import_module(".files.frames", __name__)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
