"""The columns of a list of links: what each holds, and which two are the nodes."""

import re
import shlex
from collections import Counter
from functools import cache, partial
from itertools import chain, combinations

from ctwm_verify.errors import InputError
from ctwm_verify.files.grid import Row, column, usual_width
from ctwm_verify.files.headers import FIRM, named_ends
from ctwm_verify.files.nodes import NOBODY
from ctwm_verify.files.notation import (
    are_times,
    by_size,
    counts_up,
    is_float_of_whole,
    is_number,
    is_numeric,
    is_whole,
)
from ctwm_verify.files.source import choose
from ctwm_verify.files.text import shown
from ctwm_verify.model.names import WEIGHT_NAMES, first_named, key

Ends = tuple[int, int]

INDEX_NAME = re.compile(r"|Unnamed: [\d.]+|\.\.\.1|index", re.IGNORECASE)

_TIMES = r".*(time|timestamp|date|year)|t|(unix)?ts|start|end|onset|terminus"
_IDS = r"(edge)?id|key|index|relation|layer|kind|type"
_UNIX_TIME = re.compile(r"1\d{9}(\d{3})?")


class Columns:
    """The rows below a header, or all rows if there is none."""

    def __init__(self, rows: list[Row], names: list[str] | None) -> None:
        self.rows, self.names = rows, (names := names or [])
        self.width = len(names) if names else max(usual_width(rows), len(rows[0].cells))
        self.width = max(self.width, 2 * any(len(cells) > 1 for _, cells in rows))
        self.titles = [
            (k < len(names) and names[k]) or f"column {k + 1}" for k in range(self.width)
        ]
        self.cells = cache(partial(column, rows))
        self.values = cache(lambda k: set(self.cells(k)) - NOBODY)
        self.is_numeric = cache(lambda k: is_numeric(self.cells(k)))
        self.named = {
            ends: 1 if self._is_span(ends) else strength
            for ends, strength in named_ends(names).items()
            if strength == FIRM or not are_times(self.cells(ends[0]))
        }
        self.first = 0
        """The first column that is not the index of pandas or R."""
        while names and self.first < self.width - 2 and INDEX_NAME.fullmatch(names[self.first]):
            self.first += 1

    def has_fractions(self, k: int) -> bool:
        """Whether column k holds numbers that cannot be nodes' numbers."""
        if not self.is_numeric(k) or is_whole("".join(self.values(k))):
            return False
        return any(is_number(v) and not is_float_of_whole(v.lstrip("-")) for v in self.values(k))

    def chosen_ends(self, wanted: tuple[str, ...]) -> Ends:
        numbers = [str(k + 1) for k in range(self.width)]
        i, j = (choose(self.titles if self.names else numbers, w, "column", "") for w in wanted)
        if i == j:
            raise InputError("--ends needs two different columns")
        return i, j

    def likely_ends(self) -> list[Ends]:
        """The pairs of columns with the best claim to be the nodes, by name, place and contents."""
        starts = (k for k in range(self.first, self.width - 1) if not self._is_measure(k))
        leading = (start := next(starts, self.first), start + 1)
        leading = next((ends for ends in self.named if {*ends} == {*leading}), leading)
        if self.width == self.first + 2:
            return [leading]
        claims = Counter(self.named)
        is_free = set(leading).isdisjoint(chain(*self.named))
        if leading in claims or (is_free and self._alike(leading)):
            is_unrivalled = all(map(self._is_span, self.named))
            claims[leading] += is_unrivalled or leading in self.named or self._recur(leading)
        if FIRM not in self.named.values():  # names that recur outweigh a vague header
            worded = [k for k in range(self.first, min(self.width, 12)) if not self.is_numeric(k)]
            pairs = (e for e in (*self.named, *combinations(worded, 2)) if {*e} <= {*worded})
            ends = next((e for e in pairs if self._alike(e) and self._recur(e)), None)
            if ends and not (claims[leading] and self._describes(ends, leading)):
                claims[ends] += 2 if self.named else 1
        if not self.named and self._precedes_the_nodes():
            claims[1, 2] = max(claims[1, 2], 1)
        most = max(claims.values(), default=0)
        return [ends for ends in claims if claims[ends] == most > 0] or [leading]

    def stand_apart(self, ends: Ends) -> bool:
        """Whether these columns make sound links, and differ from the rest as a matrix's do not."""
        pairs = list(zip(*map(self.cells, ends), strict=True))
        nodes = self.values(ends[0]) | self.values(ends[1])
        are_sound = len({(a, b) for a, b in pairs if a != b}) == len(pairs) and self._recur(ends)
        if not are_sound or not all(map(is_float_of_whole, nodes)):
            return False
        later = [self.values(k) for k in range(max(ends) + 1, self.width)]
        largest = max(map(by_size, nodes))
        is_foreign = lambda cells: all(by_size(cell) > largest for cell in cells)
        has_zeros = any("0" in cells for cells in later)
        return not has_zeros and (counts_up(self.cells(0)) or any(map(is_foreign, later)))

    def others(self, ends: Ends) -> list[int]:
        """The columns that may say something about the links."""
        counter = self.first if min(ends) > self.first and counts_up(self.cells(self.first)) else -1
        return [
            k
            for k in range(self.first, self.width)
            if k not in ends and (k != counter or self._key(k) in WEIGHT_NAMES)
        ]

    def weight(self, ends: Ends, others: list[int]) -> int | None:
        """Of the other columns, the one named as the weights, or else the one that could be."""
        if name := first_named((self.titles[k] for k in others), WEIGHT_NAMES):
            return self.titles.index(name)
        found = [k for k in others if self._could_weigh(k)] if any(self.names) else others[:1]
        if len(found) > 1:
            raise InputError(
                f"the weights may be in any of the columns "
                f"{', '.join(self.titles[k] for k in found)}; "
                "choose with --weight NAME, or --weight none"
            )
        for k in found:
            stands_first = k < min(ends) and ends not in self.named
            if stands_first or all(map(_UNIX_TIME.fullmatch, self.cells(k))):
                name = shlex.quote(self.titles[k].removeprefix("column "))
                raise InputError(
                    f"{shown(self.titles[k])} may hold weights, or else times or groups; "
                    f"say which with --weight {name} or --weight none"
                )
        return found[0] if found else None

    def _could_weigh(self, k: int) -> bool:
        is_other = k in chain(*self.named) or re.fullmatch(f"{_TIMES}|{_IDS}", self._key(k))
        counts_rows = len(self.rows) > 5 and counts_up(self.cells(k))
        return self.is_numeric(k) and not is_other and not counts_rows

    def _key(self, k: int) -> str:
        return key(self.titles[k])

    def _is_measure(self, k: int) -> bool:
        """Whether the column holds times, or is named as a weight or a time and nothing else."""
        is_named = self._key(k) in WEIGHT_NAMES or re.fullmatch(_TIMES, self._key(k))
        return bool(is_named or are_times(self.cells(k))) and k not in chain(*self.named)

    def _is_span(self, ends: Ends) -> bool:
        """Whether these may be the times at which each link starts and ends."""
        if tuple(map(self._key, ends)) not in (("start", "end"), ("from", "to")) or self.width < 4:
            return False
        spans = (pair for pair in zip(*map(self.cells, ends), strict=True) if pair[1] not in NOBODY)
        return all(is_whole(a + b) and by_size(a) <= by_size(b) for a, b in spans)

    def _alike(self, ends: Ends) -> bool:
        """Whether both hold the same kind of cell, and neither is a measure."""
        return len(set(map(self.is_numeric, ends))) == 1 and not any(map(self._is_measure, ends))

    def _recur(self, ends: Ends) -> bool:
        """Whether some who listen are also listened to."""
        return not self.values(ends[0]).isdisjoint(self.values(ends[1]))

    def _describes(self, other: Ends, ends: Ends) -> bool:
        """Whether the `other` pair is about the nodes in `ends`: their names, say, or teams."""
        if other == ends or any(self._key(k) in WEIGHT_NAMES for k in range(max(ends), min(other))):
            return other != ends
        nodes, facts = (self.cells(a) + self.cells(b) for a, b in (ends, other))
        is_function = len(set(zip(nodes, facts, strict=True))) == len(set(nodes))
        is_trusted = ends in self.named and not self._is_span(ends)
        return is_function and (is_trusted or self._recur(ends))

    def _precedes_the_nodes(self) -> bool:
        """Whether the first column counts or groups the rows, beside two that look like nodes."""
        if self.first or not self._alike((1, 2)):
            return False
        counts = counts_up(self.cells(0))
        if not self.is_numeric(1):
            return counts or bool(self.is_numeric(0) and re.fullmatch(_IDS, self._key(0)))
        has_loops = any(map(str.__eq__, self.cells(1), self.cells(2)))
        is_apart = self.is_numeric(0) and not has_loops and not self._recur((0, 1))
        if not counts and not is_apart:
            return False
        if counts and is_apart and self.names and self._recur((1, 2)):
            return True
        shared, nodes = self.values(1) & self.values(2), self.values(1) | self.values(2)
        is_bare = not self.names and self.width == 3
        least = len(nodes) + is_bare + 2 * has_loops
        fits = len(shared) > 1 and 2 * len(shared) >= len(nodes) and len(self.rows) >= least
        # Each node of a small tree has one row too, and small weights pass for nodes.
        is_tree = is_bare and counts and self.cells(0)[0] != "0" and len(self.rows) <= least + 1
        return fits and not is_tree
