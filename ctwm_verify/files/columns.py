"""The columns of a list of links: which two are the nodes, and which holds the weights."""

import re
import shlex
from collections.abc import Sequence
from itertools import chain, combinations

from ctwm_verify.errors import InputError
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.headers import ID_NAME, INDEX_NAME, TIME_NAME, Ends, named_ends
from ctwm_verify.files.notation import TRUTH_VALUES, by_size, is_node_number
from ctwm_verify.files.readings import survivors
from ctwm_verify.files.source import choose
from ctwm_verify.files.text import shown
from ctwm_verify.model.names import WEIGHT_NAMES, first_named, key

_UNIX_TIME = re.compile(r"1\d{9}(\d{3})?")


class Columns:
    """The rows below a header, or all rows if there is none."""

    def __init__(self, body: Grid, names: Sequence[str]) -> None:
        self.body, self.names, self.column = body, list(names), body.column
        self.width = max(
            len(names) or max(body.width, len(body.rows[0])), 2 * (max(body.widths) > 1)
        )
        padded = self.names + [""] * (self.width - len(names))
        self.titles = [name or f"column {k}" for k, name in enumerate(padded, 1)]
        self.keys = list(map(key, self.titles))
        self.named = {
            ends: is_firm and not self._is_span(ends)
            for ends, is_firm in named_ends(names).items()
            if self.width == 2 or not self.column(ends[0]).holds_times
        }
        self.first = 0
        """The first column that is not the index of pandas or R."""
        while names and self.first < self.width - 2 and INDEX_NAME.fullmatch(names[self.first]):
            self.first += 1

    def chosen_ends(self, wanted: tuple[str, ...]) -> Ends:
        numbers = [str(k + 1) for k in range(self.width)]
        i, j = (choose(self.titles if self.names else numbers, w, "column", "") for w in wanted)
        if i == j:
            raise InputError("--ends needs two different columns")
        return i, j

    def likely_ends(self) -> list[Ends]:
        """The pairs of columns that may be the nodes, by their names, places and contents."""
        if firm := [ends for ends, is_firm in self.named.items() if is_firm]:
            return firm[:1]
        starts = (k for k in range(self.first, self.width - 1) if not self._is_measure(k))
        leading = (start := next(starts, self.first), start + 1)
        leading = next((ends for ends in self.named if {*ends} == {*leading}), leading)
        if self.width == self.first + 2:
            return [leading]
        pairs = list(self.named)
        is_free = set(leading).isdisjoint(chain(*pairs)) and self._alike(leading)
        if is_free and (all(map(self._is_span, pairs)) or self._recur(leading)):
            pairs.insert(0, leading)
        others = combinations(range(self.first, min(self.width, 12)), 2)
        names = next(filter(self._hold_names, chain(self.named, others)), None)
        if names and not (leading in pairs and self._describes(names, leading)):
            pairs.append(names)
        if not self.named and self._precedes_the_nodes():
            pairs.append((1, 2))
        is_clear = lambda ends: ends == names and (self.named or ends == leading)
        return survivors(dict.fromkeys(pairs), is_clear) or [leading]

    def stand_apart(self, ends: Ends) -> bool:
        """Whether these columns make sound links, and differ from the rest as a matrix's do not."""
        a, b = map(self.column, ends)
        links = {(i, j) for i, j in zip(a.cells, b.cells, strict=True) if i != j}
        nodes = [*a.values, *b.values]
        if len(links) < len(self.body) or not a.meets(b) or not all(map(is_node_number, nodes)):
            return False
        later = [self.column(k).values for k in range(max(ends) + 1, self.width)]
        largest = max(map(by_size, nodes))
        is_foreign = any(all(by_size(cell) > largest for cell in cells) for cells in later)
        return all("0" not in cells for cells in later) and (
            self.column(0).counts_rows or is_foreign
        )

    def others(self, ends: Ends) -> list[int]:
        """The columns that may say something about the links."""
        first = self.first
        is_counter = min(ends) > first and self.column(first).counts_rows
        first += is_counter and self.keys[first] not in WEIGHT_NAMES
        return [k for k in range(first, self.width) if k not in ends]

    def weight(self, ends: Ends, others: list[int]) -> str | None:
        """Of the other columns, the one named as the weights, or else the one that could be."""
        if name := first_named((self.titles[k] for k in others), WEIGHT_NAMES):
            return name
        found = list(filter(self._could_weigh, others)) if any(self.names) else others[:1]
        if len(found) > 1:
            raise InputError(
                f"the weights may be in any of the columns "
                f"{', '.join(self.titles[k] for k in found)}; "
                "choose with --weight NAME, or --weight none"
            )
        for k in found:
            stands_first = k < min(ends) and ends not in self.named
            if stands_first or all(map(_UNIX_TIME.fullmatch, self.column(k).cells)):
                name = shlex.quote(self.titles[k].removeprefix("column "))
                raise InputError(
                    f"{shown(self.titles[k])} may hold weights, or else times or groups; "
                    f"say which with --weight {name} or --weight none"
                )
        return self.titles[found[0]] if found else None

    def _could_weigh(self, k: int) -> bool:
        if self.column(k).cells[0] in TRUTH_VALUES:  # FALSE may be no link, or any other fact
            return self.keys[k] in ("tie", "link", "edge", "connected", "freq")
        is_other = TIME_NAME.fullmatch(self.keys[k]) or ID_NAME.fullmatch(self.keys[k])
        counts_rows = len(self.body) > 5 and self.column(k).counts_rows
        return self.column(k).is_numeric and not (
            is_other or counts_rows or k in chain(*self.named)
        )

    def _is_measure(self, k: int) -> bool:
        """Whether the column holds times, or is named as a weight or a time and nothing else."""
        is_named = self.keys[k] in WEIGHT_NAMES or TIME_NAME.fullmatch(self.keys[k])
        return bool(is_named or self.column(k).holds_times) and k not in chain(*self.named)

    def _is_span(self, ends: Ends) -> bool:
        """Whether these may be the times at which each link starts and ends."""
        if [self.keys[k] for k in ends] not in (["start", "end"], ["from", "to"]) or self.width < 4:
            return False
        a, b = map(self.column, ends)
        spans = (pair for pair in zip(a.cells, b.cells, strict=True) if pair[1] in b.values)
        is_ordered = a.is_whole and b.is_whole and all(by_size(i) <= by_size(j) for i, j in spans)
        return is_ordered or a.has_fractions

    def _alike(self, ends: Ends) -> bool:
        """Whether both hold the same kind of cell, and neither is a measure."""
        a, b = map(self.column, ends)
        return a.is_numeric == b.is_numeric and not any(map(self._is_measure, ends))

    def _recur(self, ends: Ends) -> bool:
        """Whether some who listen are also listened to."""
        return self.column(ends[0]).meets(self.column(ends[1]))

    def _hold_names(self, ends: Ends) -> bool:
        return not self.column(ends[0]).is_numeric and self._alike(ends) and self._recur(ends)

    def _describes(self, other: Ends, ends: Ends) -> bool:
        """Whether the `other` pair is about the nodes in `ends`: their names, say, or teams."""
        if other == ends or any(k in WEIGHT_NAMES for k in self.keys[max(ends) : min(other)]):
            return True
        nodes, facts = (self.column(a).cells + self.column(b).cells for a, b in (ends, other))
        is_function = len(set(zip(nodes, facts, strict=True))) == len(set(nodes))
        is_trusted = ends in self.named and not self._is_span(ends)
        return is_function and (is_trusted or self._recur(ends))

    def _precedes_the_nodes(self) -> bool:
        """Whether the first column counts or groups the rows, beside two that look like nodes."""
        if self.first or not self._alike((1, 2)):
            return False
        lead, a, b = map(self.column, range(3))
        if not a.is_numeric:
            return lead.counts_rows or bool(lead.is_numeric and ID_NAME.fullmatch(self.keys[0]))
        if not lead.counts_rows and (not lead.is_numeric or lead.meets(a)):
            return False
        has_loops = any(map(str.__eq__, a.cells, b.cells))
        if not lead.counts_rows and has_loops:
            return False
        if lead.counts_rows and self.names and a.meets(b) and not (has_loops or lead.meets(a)):
            return True
        shared, nodes = len(a.values.keys() & b.values), len(a.values.keys() | b.values)
        is_bare = not self.names and self.width == 3
        spare_rows = len(self.body) - nodes - is_bare - 2 * has_loops
        # Each node of a small tree has one row too, and small weights pass for nodes.
        is_tree = is_bare and lead.counts_rows and lead.cells[0] != "0" and spare_rows < 2
        return shared > 1 and 2 * shared >= nodes and spare_rows >= 0 and not is_tree
