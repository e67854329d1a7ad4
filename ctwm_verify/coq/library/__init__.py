"""The Coq files that ship with the package, and what each one needs."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

SOURCES = {p.stem: p.read_text(encoding="utf-8") for p in sorted(Path(__file__).parent.glob("*.v"))}


def required_by(text: str) -> list[str]:
    """The project's files that a Coq text loads."""
    lines = re.findall(r"^From CTWM Require (?:Import |Export )?([\w ]+)\.$", text, re.M)
    return list(dict.fromkeys(name for line in lines for name in line.split()))


def closure(names: Iterable[str]) -> list[str]:
    """The library's files among these and all that they need, each after those that it needs."""
    needed = (file for name in names if name in SOURCES for file in _with_needs(name))
    return list(dict.fromkeys(needed))


@cache
def _with_needs(name: str) -> list[str]:
    return [*closure(required_by(SOURCES[name])), name]


@cache
def home_of(name: str) -> str | None:
    """The file that has a theorem or a tactic of this name."""
    pattern = re.compile(rf"^ *(Theorem|Ltac) {re.escape(name)}\b(?!')", re.M)
    return next((file for file, text in SOURCES.items() if pattern.search(text)), None)
