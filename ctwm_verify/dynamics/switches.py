"""Who holds each median when, along the curves of one step.

Between switches a node's median is the opinion of one node, its *leader*. One pass over the links
finds the rows in which someone has crossed the leader by the end of the step. Only those are
walked through, crossing by crossing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.dynamics.bound import Step
from ctwm_verify.dynamics.cubics import Cubic, value
from ctwm_verify.dynamics.medians import OR_EQUAL, STRICTLY, Rows, median_slot, wins
from ctwm_verify.dynamics.system import Floats, Integers
from ctwm_verify.runtime.compiled import inlined, inner, leading_zeros, raw
from ctwm_verify.runtime.lanes import larger, smaller

_MOST_CROSSINGS = 24  # in one row and step, so that a step takes time linear in the links
_NEARLY_ONE = 1 - 2.0**-53
_POWERS = 3 ** np.arange(39, dtype=np.int64)
_PLACES = np.zeros(65, np.int64)  # which of the powers has this many leading zeros when doubled
_PLACES[[63 - power.bit_length() for power in _POWERS.tolist()]] = range(len(_POWERS))


class Leaders(NamedTuple):
    """For each row: the leader's slot, its node, and a `pattern` of who is above and below it."""

    slots: Integers
    nodes: NDArray[np.int32]
    patterns: Integers
    below: Integers
    up_to: Integers
    """The votes of those below the leader, and of those not above it."""


class Changes(NamedTuple):
    """The `rows` whose pattern is new at the end of a step, and their `leaders` then."""

    rows: Integers
    leaders: Leaders


@inlined
def pattern(rows: Rows, i: int, x: Floats, level: float) -> int:
    """A digit in base 3 for each slot. Long rows wrap around, which makes it a hash."""
    digits = 0
    for slot in range(rows.first[i], rows.first[i + 1]):
        opinion = x[rows.nodes[slot]]
        digits = 3 * digits + ((opinion < level) + (opinion <= level))
    return digits


@inner
def elect(
    rows: Rows, i: int, x: Floats, guess: int, leaders: Leaders, place: int, room: Floats
) -> None:
    """Find row i's leader at x, and write it at that `place` of the `leaders`."""
    slot = median_slot(rows, i, x, guess, room)
    node, below, up_to = rows.nodes[rows.first[i] + slot], 0, 0
    for k in range(rows.first[i], rows.first[i + 1]):
        below += rows.votes[k] * (x[rows.nodes[k]] < x[node])
        up_to += rows.votes[k] * (x[rows.nodes[k]] <= x[node])
    _write(leaders, place, slot, node, pattern(rows, i, x, x[node]), below, up_to)


@inlined
def _write(
    leaders: Leaders, place: int, slot: int, node: int, digits: int, below: int, up_to: int
) -> None:
    leaders.slots[place], leaders.nodes[place], leaders.patterns[place] = slot, node, digits
    leaders.below[place], leaders.up_to[place] = below, up_to


@inner
def commit(changes: Changes, count: int, leaders: Leaders) -> None:
    new = changes.leaders
    for m in range(count):
        _write(
            leaders,
            changes.rows[m],
            new.slots[m],
            new.nodes[m],
            new.patterns[m],
            new.below[m],
            new.up_to[m],
        )


@inner
def trace(
    rows: Rows, now: Leaders, step: Step, low: int, high: int, changes: Changes, room: Floats
) -> tuple[int, float]:
    """List the switches of the rows `low` to `high`, and their `changes`.

    Return the number of changes, and how far off a row may be that had too many crossings.
    """
    count, then, event, doubt = 0, changes.leaders, rows.first[low], 0.0
    for place in range(low, high):
        i = rows.order[place]
        seen = pattern(rows, i, step.stops, step.stops[now.nodes[i]])
        changes.rows[count], then.patterns[count] = i, seen
        count += seen != now.patterns[i]
    for m in range(count):
        i = changes.rows[m]
        after = _one_crossing(rows, i, now, step, event, then, m)
        if after < 0:
            after, unsure = _walk(rows, i, now.slots[i], step, event, then, m, room)
            doubt = larger(doubt, unsure)
        event = after
    step.rows[event] = -1
    return count, doubt


@inlined
def _one_crossing(
    rows: Rows, i: int, now: Leaders, step: Step, event: int, then: Leaders, m: int
) -> int:
    """What `_walk` would do if just one slot has crossed, which is the usual case; or else −1."""
    slot, node, seen = now.slots[i], now.nodes[i], then.patterns[m]
    change, last = seen - now.patterns[i], rows.first[i + 1] - rows.first[i] - 1
    place, falls = _PLACES[leading_zeros(abs(change))], 1 if change > 0 else -1
    if abs(change) != 2 * _POWERS[place] or last >= len(_POWERS):
        return -1
    crosser, votes = (
        rows.nodes[rows.first[i] + last - place],
        rows.votes[rows.first[i] + last - place],
    )
    if falls * (step.stops[node] - step.stops[crosser]) <= 0:  # two digits have changed, by 1 each
        return -1
    below, up_to = now.below[i] + falls * votes, now.up_to[i] + falls * votes
    if below > rows.losing[i] or up_to < rows.winning[i]:  # the one that crossed takes over
        below = below - votes if change > 0 else up_to
        up_to, seen = below + votes, seen - falls * (_POWERS[place] + _POWERS[last - slot])
        is_sure = below <= rows.losing[i] and up_to >= rows.winning[i]
        if not is_sure or seen != pattern(rows, i, step.stops, step.stops[crosser]):
            return -1
        time, slot = _crossing(step.curves[crosser] - step.curves[node], 0.0), last - place
        event, node = _note(rows, step, event, i, slot, time), crosser
    _write(then, m, slot, node, seen, below, up_to)
    return event


@inlined
def _note(rows: Rows, step: Step, event: int, i: int, slot: int, time: float) -> int:
    step.rows[event], step.times[event] = i, time
    step.slots[event], step.nodes[event] = slot, rows.nodes[rows.first[i] + slot]
    return event + 1


@inlined
def _walk(
    rows: Rows, i: int, slot: int, step: Step, event: int, then: Leaders, m: int, room: Floats
) -> tuple[int, float]:
    """List row i's switches from `event` on, and its last leader. Return the next and a doubt.

    `sides` is −1, 0 or 1 for each slot, as it is below the leader, level with it or above.
    """
    size = rows.first[i + 1] - rows.first[i]
    nodes, votes = raw(rows.nodes, rows.first[i]), raw(rows.votes, rows.first[i])
    sides, crossers, times = room, raw(room, size), raw(room, 2 * size)
    last_event = event + size - 2
    for attempt in range(2):
        level, below, up_to = step.starts[nodes[slot]], 0, 0
        for k in range(size):
            under, over = step.starts[nodes[k]] < level, step.starts[nodes[k]] > level
            sides[k] = over - under
            below, up_to = below + votes[k] * under, up_to + votes[k] * (not over)
        if attempt or _leads(rows, i, below, up_to, sides):
            break
        slot = median_slot(rows, i, step.starts, slot, room)  # the last step ended off its curves
        event = _note(rows, step, event, i, slot, 0.0)

    now, spare, left_behind = 0.0, _MOST_CROSSINGS, 0.0
    while True:
        leader = step.curves[nodes[slot]]
        count = digits = 0
        for k in range(size):
            digit = (step.stops[nodes[k]] < leader[3]) + (step.stops[nodes[k]] <= leader[3])
            digits = 3 * digits + digit
            sides[k] += left_behind * ((sides[k] == 0) & (k != slot))
            crossers[count] = k
            count += sides[k] != 1 - digit
        for c in range(count):
            times[c] = _crossing(step.curves[nodes[int(crossers[c])]] - leader, now)

        is_led = True
        while is_led and count > 0 and spare > 0:
            c = 0
            for other in range(1, count):
                c = other if times[other] < times[c] else c
            k, now, count, spare = int(crossers[c]), times[c], count - 1, spare - 1
            crossers[c], times[c] = crossers[count], times[count]
            side = (step.stops[nodes[k]] > leader[3]) - (step.stops[nodes[k]] < leader[3])
            below += votes[k] * ((side < 0) - (sides[k] < 0))
            up_to += votes[k] * ((side <= 0) - (sides[k] <= 0))
            sides[k] = side
            is_led = _leads(rows, i, below, up_to, sides)
        if is_led and count == 0:
            _write(then, m, slot, nodes[slot], digits, below, up_to)
            return event, 0.0
        if is_led or event >= last_event:
            break
        below, up_to = (up_to, up_to + votes[k]) if side > 0 else (below - votes[k], below)
        event, slot, sides[k], left_behind = (
            _note(rows, step, event, i, k, now),
            k,
            0.0,
            -float(side),
        )

    elect(rows, i, step.stops, slot, then, m, room)
    if then.slots[m] != slot and event <= last_event:
        event = _note(rows, step, event, i, then.slots[m], now)
    return event, abs(value(step.curves[then.nodes[m]] - leader, now)) * (1 - now)


@inlined
def _leads(rows: Rows, i: int, below: int, up_to: int, sides: Floats) -> bool:
    """Whether side 0 holds the median, given the votes `below` it and those `up_to` it."""
    if below <= rows.losing[i] and up_to >= rows.winning[i]:
        return True
    return not wins(rows, i, below, sides, 0.0, STRICTLY) and wins(
        rows, i, up_to, sides, 0.0, OR_EQUAL
    )


@inlined
def _crossing(g: Cubic, low: float) -> float:
    """About when, after `low` and before 1, g takes the sign that it ends with."""
    c1, c2, c3 = 3 * (g[1] - g[0]), 3 * (g[0] - 2 * g[1] + g[2]), g[3] - g[0] + 3 * (g[1] - g[2])
    first, high = g[0] + low * (c1 + low * (c2 + low * c3)), 1.0
    if first == 0 or g[3] == 0 or (first > 0) == (g[3] > 0):
        return low
    s = low + (1 - low) * (first / (first - g[3]))
    for _ in range(12):  # Newton's method, kept inside a bracket
        height = g[0] + s * (c1 + s * (c2 + s * c3))
        low, high = (low, s) if (height > 0) == (g[3] > 0) else (s, high)
        move = height / (c1 + s * (2 * c2 + 3 * s * c3))
        if not low <= s - move <= high:
            s = (low + high) / 2
            continue
        s -= move
        if abs(move) < 0.01:
            break
    return smaller(s, _NEARLY_ONE)
