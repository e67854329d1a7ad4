"""How the names of columns and attributes are matched, in files and in Python objects alike."""

from collections.abc import Iterable, Sequence

WEIGHT_NAMES = ("weight", "weights", "edgeweight", "w", "value", "strength", "influence", "count")
"""In order of preference."""


def key(name: str) -> str:
    """A name without its letter case, punctuation and spaces.

    >>> key("From Node_ID")
    'fromnodeid'
    """
    return "".join(filter(str.isalnum, name.casefold()))


def first_named(names: Iterable[str], wanted: Sequence[str]) -> str | None:
    """The name whose key comes first among the `wanted`. An exact spelling goes before others.

    >>> first_named(["Value", "age", "Weight"], WEIGHT_NAMES)
    'Weight'
    """
    found = (name for name in names if key(name) in wanted)
    return min(found, key=lambda name: (wanted.index(key(name)), name not in wanted), default=None)
