"""The one way to settle what a table is: form each reading, test it, and see which are left."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Edges
from ctwm_verify.files.source import Source

T = TypeVar("T")


def survivors(readings: Iterable[T], *tests: Callable[[T], object]) -> list[T]:
    """Each test, the weightiest first, removes the readings that fail it, unless all of them do.

    >>> survivors(["ant", "bee", "Bear"], str.isdigit, str.islower)
    ['ant', 'bee']
    """
    left = list(readings)
    for test in tests:
        if len(left) > 1:
            left = list(filter(test, left)) or left
    return left


class Reading(NamedTuple):
    """One way to read a table as a network, and what all of the table says about it."""

    choices: dict[str, str]
    """The flags that would select it, from the coarsest choice down, with what each stands for."""
    read: Callable[[], Edges]
    objection: str = ""
    """What it leaves unexplained."""
    is_confirmed: bool = False
    """Whether it explains what would otherwise be chance, such as a header `from,to`."""
    is_unusual: bool = False
    """Whether it only fits a table that is far more often meant in another way."""


def settle(readings: list[Reading], source: Source) -> Reading:
    """One survivor is the answer. Several are a question, which names the flag for each."""
    best, *rivals = survivors(
        readings,
        lambda reading: not reading.is_unusual,
        lambda reading: not reading.objection,
        lambda reading: reading.is_confirmed,
    )
    hint = ""
    if other := next((each for each in readings if each is not best and not each.objection), None):
        *_, (flag, meaning) = _first_difference(best, other).items()
        hint = f"rows also fit {meaning}; {flag} would read them so"
    if best.objection and not (best.is_confirmed or source.options.format or source.options.ends):
        raise InputError(f"{best.objection}; the {hint}" if hint else best.objection)
    if rivals:
        choices = _first_difference(best, *rivals)
        raise InputError(
            f"these rows fit {'both' if len(choices) == 2 else 'all of'} "
            f"{' and '.join(choices.values())}; say which with {' or '.join(choices)}"
        )
    source.notes.extend([f"The {hint}."] if hint else [])
    return best


def _first_difference(*readings: Reading) -> dict[str, str]:
    levels = zip(*(reading.choices.items() for reading in readings), strict=False)
    return next(choices for level in levels if len(choices := dict(level)) > 1)
