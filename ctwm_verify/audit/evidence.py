"""What the engines found about one claim: data for report.json, and the files beside it."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

Record = dict[str, Any]
Files = dict[str, str]


@dataclass
class Evidence:
    record: Record = field(default_factory=dict)
    files: Files = field(default_factory=dict)

    def __ior__(self, later: "Evidence") -> "Evidence":
        """Add what a later check found. Of two cases, the smaller is kept with its files."""
        files = dict(later.files)
        for key, new in later.record.items():
            old = self.record.get(key)
            if old is None:
                self.record[key] = new
            elif key in _SUMS:
                self.record[key] = _SUMS[key](old, new)
            elif key in ("witness", "suspect"):
                is_smaller = new["nodes"] < old["nodes"]
                self.record[key] = new if is_smaller else old
                for name in (old if is_smaller else new)["files"]:
                    (self.files if is_smaller else files).pop(name)
        self.files |= files
        return self


def _both_searches(old: Record, new: Record) -> Record:
    lists = {name: old[name] + new[name] for name in ("ruled_out", "styles")}
    unknown = old["unknown"] | new["unknown"]
    return (
        old
        | lists
        | {"unknown": {n: unknown[n] for n in unknown if int(n) not in new["ruled_out"]}}
    )


def _both_samples(old: Record, new: Record) -> Record:
    settled: Counter[str] = Counter(old["settled"]) + Counter(new["settled"])
    return {
        **old,
        **{name: old[name] + new[name] for name in ("cases", "met", "unsettled")},
        **{name: sorted({*old[name], *new[name]}) for name in ("sizes", "excluded")},
        **{name: max(old[name], new[name]) for name in ("most_nodes", "largest_error", "skipped")},
        "settled": {n: settled[n] for n in sorted(settled, key=int)},
        "exhaustive": old["exhaustive"] | new["exhaustive"],
    }


_SUMS: dict[str, Callable[[Any, Any], Any]] = {
    "search": _both_searches,
    "sampling": _both_samples,
    "trajectories": _both_samples,
    "crashed": list.__add__,
    "timed_out": lambda old, new: list(dict.fromkeys(old + new)),
}
