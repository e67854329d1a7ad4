"""JSON itself, and the tables that pandas and R write in it."""

import json
import re
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.files.edges import repeated
from ctwm_verify.files.grid import Grid, grid_of
from ctwm_verify.files.notation import cell_text, is_whole, is_word, unmistakable
from ctwm_verify.files.source import Source


def looks_like_json(source: Source) -> bool:
    opening = re.match(r'\s*(\[\s*[-\d\[\]{"]|\{\s*["}])', source.text)
    return bool(opening) or source.name.endswith(".json")


def parse_json(text: str) -> Any:
    """The document with its numbers left as text, which keeps them exact."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise InputError(f"an object has the key {repeated(name for name, _ in pairs)!r} twice")
        return found

    try:
        return json.loads(
            text,
            parse_float=unmistakable,
            parse_int=str,
            parse_constant=str,
            object_pairs_hook=without_repeats,
        )
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is damaged: {error}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def json_table(document: Any) -> Grid | None:
    """Records, columns, or the `split` and `table` forms of pandas, as rows below a header."""
    index: Any = None
    rows: list[Any]
    columns: list[Any] = list(document.values()) if isinstance(document, dict) else []
    match document:
        case {"schema": {"fields": _}, "data": list(records)} | [*records] if _all(dict, records):
            names = list(dict.fromkeys(name for record in records[:100] for name in record))
            if not all(record.keys() <= {*names} for record in records):
                return None
            rows = [[record.get(name) for name in names] for record in records]
        case {"columns": list(names), "data": list(rows)} if _all(list, rows):
            index = document.get("index")
        case {"name": name, "index": list(index), "data": list(values)}:
            names, rows = [name or "value"], [[value] for value in values]
        case dict() if _all(dict, columns):
            names, index = list(document), list(columns[0])
            if any(each.keys() != columns[0].keys() for each in columns):
                return None
            rows = [[each[label] for each in columns] for label in index]
            if all(map(is_whole, names)) and all(map(is_word, index)):  # a row to each key
                names, index, rows = index, names, list(zip(*rows, strict=True))
        case dict() if _all(list, columns) and len(set(map(len, columns))) == 1:
            if any(isinstance(each[0], list | dict) for each in columns if each):
                return None
            names, rows = list(document), list(zip(*columns, strict=True))
        case _:
            return None
    if isinstance(index, list) and len(index) == len(rows):
        names, rows = ["", *names], [[label, *row] for label, row in zip(index, rows, strict=True)]
    if not rows or not names:
        return None
    return grid_of((map(cell_text, row) for row in [names, *rows]), first_line=0)


def _all(kind: type, values: list[Any]) -> bool:
    return bool(values) and all(isinstance(value, kind) for value in values)
