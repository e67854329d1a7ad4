"""One way to read a table, and what the file says for and against it."""

from collections.abc import Callable
from dataclasses import dataclass

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import Reading
from ctwm_verify.files.source import Source


@dataclass
class Candidate:
    """A reading that the table's shape allows."""

    choices: dict[str, str]
    """The flags that would select it, from the coarsest choice down, with what each stands for."""
    read: Callable[[], Reading]
    support: int = 0
    """What speaks for it, less what only speaks for a rival."""
    doubt: int = 0
    objection: str = ""
    """Why it is in `doubt`. With no support, such a reading is taken only when it is asked for."""

    @property
    def score(self) -> int:
        return self.support - self.doubt


def best_of(candidates: list[Candidate], source: Source) -> Candidate:
    """The one that fits best. Several that fit equally well are a question for the user."""
    best, *rivals = sorted(candidates, key=lambda candidate: -candidate.score)
    if best.doubt and best.support <= 0 and source.options.format is None:
        raise InputError(best.objection)
    if tied := [rival for rival in rivals if rival.score == best.score]:
        choices = _first_difference([best, *tied])
        raise InputError(
            f"these rows fit {'both' if len(choices) == 2 else 'all of'} "
            f"{' and '.join(choices.values())}; say which with {' or '.join(choices)}"
        )
    if rivals and not rivals[0].doubt and best.score - rivals[0].score == 1:
        *_, (flag, meaning) = _first_difference([best, rivals[0]]).items()
        source.notes.append(f"The rows also fit {meaning}; {flag} would read them so.")
    return best


def _first_difference(candidates: list[Candidate]) -> dict[str, str]:
    levels = zip(*(candidate.choices.items() for candidate in candidates), strict=False)
    return next(choices for level in levels if len(choices := dict(level)) > 1)
