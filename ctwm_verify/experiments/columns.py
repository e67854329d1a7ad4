"""Which column of an experiment's table holds what."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ctwm_verify.errors import InputError
from ctwm_verify.files import Table
from ctwm_verify.model.network import some

_USUAL_NAMES = {
    "group": "group|session|experiment|team",
    "person": "person|subject|participant|individual|agent|player|user",
    "question": "question|task|item",
    "round": "round|stage|step|time|t",
    "estimate": "estimate|est|answer|response|guess|opinion|value|x",
}
_ROUND_COLUMN = re.compile(f"((?:{_USUAL_NAMES['estimate']})?(?:round|r|t)?)([0-9]{{1,6}})")


@dataclass(frozen=True)
class Columns:
    """Positions in a table. A wide one has no `round`, and an estimate column for each round."""

    group: int | None
    person: int
    question: int
    round: int | None
    estimates: tuple[int, ...]

    def names(self, table: Table) -> dict[str, object]:
        roles = {"group": self.group, "person": self.person, "question": self.question}
        return {
            "layout": "wide" if self.round is None else "long",
            **{role: None if k is None else table.header[k] for role, k in roles.items()},
            "round": None if self.round is None else table.header[self.round],
            "estimates": [table.header[k] for k in self.estimates],
        }


def find_columns(
    table: Table,
    *,
    group: str | None,
    person: str | None,
    question: str | None,
    round: str | None,
    estimate: str | None,
    rounds: Sequence[str],
) -> Columns:
    """The named columns, and for the others the only column with a usual name."""
    named = [name for name in (group, person, question, round, estimate) if name]
    if round is None and estimate is None:
        named += rounds
    taken = {table.column(name) for name in named if name.casefold() != "none"}
    free = {k: _plain(title) for k, title in enumerate(table.header) if k not in taken}

    def usual(role: str) -> list[int]:
        pattern = f"(?:{_USUAL_NAMES[role]})(?:id|no|nr|num|number)?"
        return [k for k, name in free.items() if re.fullmatch(pattern, name)]

    def find(role: str, name: str | None, hint: str = "") -> int:
        found = usual(role) if name is None else [table.column(name)]
        if len(found) != 1:
            choice = some([table.header[k] for k in found or range(len(table.header))], 20)
            raise InputError(
                f"{table.path}: cannot tell which column is the {role}, among {choice}; "
                f"name it with --{role}{hint}"
            )
        return found[0]

    who, what = find("person", person), find("question", question)
    long = round is not None or estimate is not None
    series = [] if long else [table.column(name) for name in rounds] or _series(table, free)
    if series and not rounds and usual("round") and usual("estimate"):
        raise InputError(
            f"{table.path}: the table reads as long and as wide; give --estimate or --rounds"
        )
    wide_hint = ", or name one column for each round with --rounds A,B,C"
    when = None if series else find("round", round, wide_hint)
    estimates = tuple(series or [find("estimate", estimate, wide_hint)])
    used = [who, what, *estimates, *([] if when is None else [when])]
    if (group or "").casefold() == "none" or (group is None and len(used) == len(table.header)):
        team = None
    else:
        team = find("group", group, ", or give --group none if everyone is in one group")
        used.append(team)
    for k in used:
        if used.count(k) > 1:
            raise InputError(f"{table.path}: the column {table.header[k]} is given two roles")
    return Columns(team, who, what, when, estimates)


def _plain(title: str) -> str:
    return re.sub(r"[\W_]", "", title.casefold())


def _series(table: Table, free: dict[int, str]) -> list[int]:
    """The columns that are numbered by round, such as est1, est2, est3, in order."""
    families: dict[str, list[tuple[int, int]]] = {}
    for k, name in free.items():
        if (match := _ROUND_COLUMN.fullmatch(name)) and match[1]:
            families.setdefault(match[1], []).append((int(match[2]), k))
    found = [sorted(family) for family in families.values() if len(family) > 1]
    if not found:
        return []
    numbers = [number for number, _ in found[0]]
    if len(found) > 1 or numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        titles = some([table.header[k] for family in found for _, k in family], 20)
        raise InputError(
            f"{table.path}: cannot tell the rounds among {titles}; name them with --rounds A,B,C"
        )
    return [k for _, k in found[0]]
