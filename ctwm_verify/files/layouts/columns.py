"""The columns of a list of links: which two are the nodes, and which holds the weights."""

import re
import shlex
from collections.abc import Sequence
from itertools import chain, combinations, filterfalse, islice, pairwise

from ctwm_verify.errors import InputError
from ctwm_verify.files.grid import Grid
from ctwm_verify.files.layouts.headers import ID_NAME, INDEX_NAME, TIME_NAME, Ends, named_ends
from ctwm_verify.files.layouts.readings import survivors
from ctwm_verify.files.notation import TRUTH_VALUES, by_size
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
            ends: is_firm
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
        """The pairs of columns that their names, places or entries suggest, less those refuted."""
        trusted = [ends for ends in self.named if not self._is_span(ends)]
        if firm := list(filter(self.named.get, trusted)):
            return firm[:1]
        free = list(filterfalse(self._is_taken, range(self.first, min(self.width, 12))))
        pairs, leading = list(self.named), list(islice(pairwise(free), 1))
        for ends in filter(self._alike, leading):
            if not trusted or (max(ends) < min(chain(*trusted)) and self._recur(ends)):
                pairs.append(ends)
        if free[:3] == [0, 1, 2] and not trusted and self._precedes_the_nodes():
            pairs.append((1, 2))
        names = list(islice(filter(self._hold_names, chain(pairs, combinations(free, 2))), 1))
        pairs = sorted({*pairs, *names}) or leading or [(self.first, self.first + 1)]
        return survivors(
            pairs,
            lambda ends: not any(self._describes(ends, nodes) for nodes in pairs),
            lambda ends: ends in names and (self.named or ends == pairs[0]),
        )

    def stand_apart(self, ends: Ends) -> bool:
        """Whether these columns make sound links, and differ from the rest as a matrix's do not."""
        a, b = map(self.column, ends)
        links = {(i, j) for i, j in zip(a.cells, b.cells, strict=True) if i != j}
        if len(links) < len(self.body) or not a.meets(b):
            return False
        later = [self.column(k).values for k in range(max(ends) + 1, self.width)]
        largest = max(map(by_size, [*a.values, *b.values]))
        is_foreign = any(all(by_size(cell) > largest for cell in cells) for cells in later)
        has_zeros = any("0" in cells for cells in later)
        return (self.column(0).counts_rows or is_foreign) and not has_zeros

    def others(self, ends: Ends) -> list[int]:
        """The columns that may say something about the links."""
        counts = self.column(self.first).counts_rows and self.keys[self.first] not in WEIGHT_NAMES
        return [k for k in range(self.first + counts, self.width) if k not in ends]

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
        is_id = ID_NAME.fullmatch(self.keys[k]) or INDEX_NAME.fullmatch(self.titles[k])
        counts_rows = len(self.body) > 5 and self.column(k).counts_rows
        return self.column(k).is_numeric and not (self._is_taken(k) or is_id or counts_rows)

    def _is_taken(self, k: int) -> bool:
        """Whether the column holds times, or has a name that is known."""
        is_measure = self.keys[k] in WEIGHT_NAMES or TIME_NAME.fullmatch(self.keys[k])
        return bool(is_measure) or k in chain(*self.named) or self.column(k).holds_times

    def _is_span(self, ends: Ends) -> bool:
        """Whether these may be the times at which each link starts and ends."""
        if [self.keys[k] for k in ends] not in (["start", "end"], ["from", "to"]):
            return False
        a, b = map(self.column, ends)
        spans = (pair for pair in zip(a.cells, b.cells, strict=True) if pair[1] in b.values)
        is_ordered = a.is_whole and b.is_whole and all(by_size(i) <= by_size(j) for i, j in spans)
        return self.width > 3 and (is_ordered or a.has_fractions)

    def _alike(self, ends: Ends) -> bool:
        """Whether both hold the same kind of cell."""
        return self.column(ends[0]).is_numeric == self.column(ends[1]).is_numeric

    def _recur(self, ends: Ends) -> bool:
        """Whether some who listen are also listened to."""
        return self.column(ends[0]).meets(self.column(ends[1]))

    def _hold_names(self, ends: Ends) -> bool:
        return not self.column(ends[0]).is_numeric and self._alike(ends) and self._recur(ends)

    def _describes(self, later: Ends, ends: Ends) -> bool:
        """Whether the `later` pair is about the nodes in `ends`: their names, say, or teams."""
        are_nodes = not self._is_span(ends) if ends in self.named else self._recur(ends)
        if min(later) <= max(ends) or not are_nodes:
            return False
        if any(name in WEIGHT_NAMES for name in self.keys[max(ends) : min(later)]):
            return True
        nodes, facts = (self.column(a).cells + self.column(b).cells for a, b in (ends, later))
        is_function = len(set(zip(nodes, facts, strict=True))) == len(set(nodes))
        return is_function and self._hold_names(later)

    def _precedes_the_nodes(self) -> bool:
        """Whether the first column counts or groups the rows, beside two that look like nodes."""
        lead, a, b = map(self.column, range(3))
        if not (a.is_numeric and b.is_numeric):
            is_id = lead.counts_rows or (lead.is_numeric and ID_NAME.fullmatch(self.keys[0]))
            return bool(is_id) and self._alike((1, 2))
        shared, nodes = len(a.values.keys() & b.values), len(a.values.keys() | b.values)
        has_loops = any(map(str.__eq__, a.cells, b.cells))
        is_network = shared > 1 and 2 * shared >= nodes
        is_apart = 2 * len(a.values.keys() & lead.values) < len(a.values)
        if not lead.counts_rows:
            groups = lead.is_numeric or len(lead.values) < len(self.body)
            return groups and is_apart and is_network and not has_loops
        # Each node of a ring or a tree has one row too, and small weights pass for nodes.
        is_ring = a.values == lead.values and a.cells != lead.cells
        if (is_apart or self.width > 3 or self.names) and not (is_ring or has_loops):
            return shared > 0
        return is_network and len(self.body) > nodes + 2 * has_loops and not is_ring
