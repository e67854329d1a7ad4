"""Write CSV in which a user's text stays text."""

import re
from collections.abc import Iterable

from ctwm_verify.files.notation import is_number

_FORMULA = re.compile(r"'*\s*[-=+@]")
_BARE = re.compile(r"[\w./+-]*")


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """The rows as CSV that a spreadsheet will not run.

    Text that starts like a formula gets an apostrophe in front, which this package's readers take
    off again. Cells with spaces or punctuation are quoted, and None is an empty cell.

    >>> print(csv_text([["node", "opinion"], ["=A1", -0.5], ["Lee, Ann", None]]), end="")
    node,opinion
    "'=A1",-0.5
    "Lee, Ann",
    """
    return "".join(",".join(map(_cell, row)) + "\n" for row in rows)


def unguarded(text: str) -> str:
    """The cell without the apostrophe that `csv_text` puts before a formula."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _cell(value: object) -> str:
    text = "" if value is None else str(value)
    if _FORMULA.match(text.lstrip()) and not is_number(text):
        text = "'" + text.lstrip()
    return text if _BARE.fullmatch(text) else '"' + text.replace('"', '""') + '"'
