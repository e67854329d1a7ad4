"""The two studies, under their public names."""

from ctwm_verify.experiments.inertia_study import study as reproduce_inertia
from ctwm_verify.experiments.pinning_study import study as reproduce_pinning

__all__ = ["reproduce_inertia", "reproduce_pinning"]
