"""Pinning control (Proposition 14): check a pinned set, or find the fewest pins."""

from ctwm_verify.pinning.check import PinCheck, check_pins
from ctwm_verify.pinning.minimum import Pinning, minimum_pins

__all__ = ["PinCheck", "Pinning", "check_pins", "minimum_pins"]
