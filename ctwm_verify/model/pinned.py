"""The pinned system, in the form that the paper prints and in the form that it analyses."""

from typing import Any, Literal

Form = Literal["repaired", "printed"]


def pinned_velocity(own: Any, median: Any, strength: Any, target: Any, form: Form) -> Any:
    """ẋᵢ for a node pinned to `target`; `strength` is γᵢ, and 0 gives the free system.

    The printed form is equation (2), and the repaired form is the one in Appendix F. They differ
    by γᵢxᵢ. The arguments may be fractions, arrays or symbols.

    >>> [pinned_velocity(5, 5, 1, 5, form) for form in ("repaired", "printed")]
    [0, 5]
    """
    if form == "printed":
        return strength * target + (1 - strength) * (median - own)
    return strength * target + (1 - strength) * median - own
