"""An audit's record, rendered for readers."""

from typing import Any


def render(document: dict[str, Any]) -> dict[str, str | bytes]:
    return {"report.md": summary_table(document)}


def summary_table(document: dict[str, Any]) -> str:
    rows = document["claims"]
    return "\n".join(f"{c['id']:32} {c['reading']:9} {c['verdict']:12} {c['scope']}" for c in rows)
