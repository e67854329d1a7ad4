"""Read people's estimates from a long or a wide table, and account for every row."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ctwm_verify.errors import InputError
from ctwm_verify.experiments.columns import Columns
from ctwm_verify.files import Table
from ctwm_verify.files.grid import Row
from ctwm_verify.model.network import some

_MISSING_LABELS = ("", "NA", "N/A", "#N/A", "NaN", "nan")
_NUMBERED = re.compile(r"(\D*?)(-?[0-9]{1,30}(?:\.[0-9]{1,30})?)")


class Answer(NamedTuple):
    """One person's estimate in one round, or None where it is missing."""

    group: str
    question: str
    round: str
    person: str
    value: Fraction | None
    line: int


@dataclass(frozen=True)
class Answers:
    """The estimates, the order of the rounds, and the lines that were dropped for each reason."""

    answers: list[Answer]
    rounds: list[str]
    dropped: dict[str, list[int]]


def read_answers(
    table: Table, columns: Columns, where: Iterable[str], rounds: Sequence[str]
) -> Answers:
    """The answers in the rows that meet the conditions `where`.

    In a long table, `rounds` may give the labels of the rounds to use, in order.
    """
    objections = [*_filters(table, where), *_label_checks(table, columns, rounds)]
    dropped = defaultdict(list)
    answers: dict[tuple[str, ...], Answer] = {}
    for row in table.rows:
        if reason := next((reason for reason, applies in objections if applies(row)), None):
            dropped[reason].append(row.line)
            continue
        for answer in _answers_in(table, columns, row):
            if (earlier := answers.setdefault(answer[:4], answer)) is not answer:
                raise InputError(
                    f"{table.path}: lines {earlier.line} and {row.line} both hold the estimate of "
                    f"person {answer.person} in group {answer.group} for question "
                    f"{answer.question}, round {answer.round}; check the columns, or use --where"
                )
    if not answers:
        reasons = "".join(f"; rows {reason}: {len(lines)}" for reason, lines in dropped.items())
        raise InputError(f"{table.path}: no rows are left to study{reasons}")
    found = list(answers.values())
    return Answers(found, _round_order(table, columns, rounds, found), dict(dropped))


def in_numeric_order(labels: Iterable[str]) -> list[str] | None:
    """The distinct labels by number, or None unless they differ only in a number at the end.

    >>> in_numeric_order(["q10", "q9", "q10"]), in_numeric_order(["before", "after"])
    (['q9', 'q10'], None)
    """
    distinct = set(labels)
    matches = [match for label in distinct if (match := _NUMBERED.fullmatch(label))]
    by_number = {
        Fraction(match[2].lstrip("-") if match[1] else match[2]): match[0] for match in matches
    }
    if len(by_number) < len(distinct) or len({match[1].casefold() for match in matches}) > 1:
        return None
    return [by_number[number] for number in sorted(by_number)]


def _answers_in(table: Table, columns: Columns, row: Row) -> Iterator[Answer]:
    group = "all" if columns.group is None else row.cells[columns.group]
    question, person = row.cells[columns.question], row.cells[columns.person]
    for k in columns.estimates:
        label = table.header[k] if columns.round is None else row.cells[columns.round]
        yield Answer(group, question, label, person, table.number(row, k), row.line)


def _round_order(
    table: Table, columns: Columns, given: Sequence[str], answers: Sequence[Answer]
) -> list[str]:
    seen = list(dict.fromkeys(answer.round for answer in answers))
    order = seen if columns.round is None else list(given) or in_numeric_order(seen)
    if order is None:
        raise InputError(
            f"{table.path}: cannot tell the order of the rounds {some(seen)}; "
            "name their column with --round, and list them in order with --rounds A,B,C"
        )
    if sorted(order) != sorted(seen):
        raise InputError(f"{table.path}: --rounds lists {some(order)}, but found {some(seen)}")
    if len(order) < 2:
        raise InputError(f"{table.path}: the study needs two rounds, but there is only {order[0]}")
    return order


_Objection = tuple[str, Callable[[Row], bool]]


def _label_checks(table: Table, columns: Columns, rounds: Sequence[str]) -> Iterator[_Objection]:
    def unlabelled(k: int) -> _Objection:
        return f"with no {table.header[k]}", lambda row: row.cells[k] in _MISSING_LABELS

    labels = (columns.group, columns.person, columns.question, columns.round)
    yield from (unlabelled(k) for k in labels if k is not None)
    if rounds and (when := columns.round) is not None:
        yield "excluded by --rounds", lambda row: row.cells[when] not in rounds


def _filters(table: Table, conditions: Iterable[str]) -> Iterator[_Objection]:
    """A row must have one of the `=` values of each column, and none of its `!=` values."""
    values: dict[tuple[int, str], list[str]] = defaultdict(list)
    for condition in conditions:
        match = re.fullmatch(r"(.+?)(!=|==?)(.*)", condition, re.DOTALL)
        if not match:
            raise InputError(f"--where {condition!r} is not COLUMN=VALUE or COLUMN!=VALUE")
        k, value = table.column(match[1].strip()), match[3].strip()
        present = list(dict.fromkeys(row.cells[k] for row in table.rows))
        if value not in present:  # a misspelt `!=` would otherwise keep every row
            raise InputError(
                f"{table.path}: no row has {value!r} in the column {table.header[k]}, "
                f"whose values are {some(list(map(repr, present)), 10)}"
            )
        values[k, "!=" if match[2] == "!=" else "="].append(value)

    def objection(k: int, relation: str) -> _Objection:
        listed = values[k, relation]
        reason = f"excluded by --where {table.header[k]}{relation}{' or '.join(listed)}"
        return reason, lambda row: (row.cells[k] in listed) == (relation == "!=")

    return (objection(*key) for key in values)
