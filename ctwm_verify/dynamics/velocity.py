"""The right-hand side for the integrator, which looks at each link once a step.

Between switches a node's median is the opinion of one node, its *leader*. Before a step, one pass
finds the rows in which someone is about to cross the leader. Only those are *watched*: their
medians are worked out at every stage. The error bound makes no use of any of this.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.dynamics.bound import Field
from ctwm_verify.dynamics.medians import Rows, select
from ctwm_verify.dynamics.native import Floats, Integers, inlined

Indices = NDArray[np.uint32]


class Leaders(NamedTuple):
    """For each row: the leader's slot, its node, and a `pattern` of who is above and below it."""

    slots: Indices
    nodes: Indices
    patterns: Integers


@inlined
def pattern(rows: Rows, i: int, x: Floats, leader: int) -> np.int64:
    """A digit in base 3 for each slot. Long rows wrap around, which makes it a hash."""
    level, digits = x[leader], np.int64(0)
    for slot in range(rows.first[i], rows.first[i + np.uint32(1)]):
        value = x[rows.nodes[slot]]
        digits = 3 * digits + (np.int64(value < level) + np.int64(value <= level))
    return digits


@inlined
def watch(rows: Rows, leaders: Leaders, ahead: Floats, own: range, watched: Indices) -> int:
    """List the `own` rows whose pattern is different at the point `ahead`, and count them."""
    count = 0
    for i in own:
        watched[count] = i
        count += pattern(rows, i, ahead, leaders.nodes[i]) != leaders.patterns[i]
    return count


@inlined
def elect(rows: Rows, leaders: Leaders, x: Floats, watched: Indices, slots: Indices) -> None:
    """Make the `slots` that hold the medians of `x` the leaders of the `watched` rows."""
    for i in watched:
        leaders.slots[i], leaders.nodes[i] = slots[i], rows.nodes[rows.first[i] + slots[i]]
        leaders.patterns[i] = pattern(rows, np.uint64(i), x, leaders.nodes[i])


@inlined
def follow(rows: Rows, field: Field, leaders: Leaders, x: Floats, own: range, out: Floats) -> None:
    """The velocities at `x` if the leaders hold; for the average, simply the velocities."""
    if field.averaging:
        for i in own:
            average = 0.0
            for slot in range(rows.first[i], rows.first[i + np.uint32(1)]):
                average += rows.shares[slot] * x[rows.nodes[slot]]
            out[i] = _velocity(field, i, average, x[i])
    else:
        for i in own:
            out[i] = _velocity(field, i, x[leaders.nodes[i]], x[i])


@inlined
def correct(
    rows: Rows,
    field: Field,
    x: Floats,
    watched: Indices,
    slots: Indices,
    scratch: Floats,
    out: Floats,
) -> None:
    """The true velocities of the `watched` rows. `slots` holds guesses, and gets the medians."""
    for i in watched:
        nodes = rows.nodes[rows.first[i] : rows.first[i + np.uint32(1)]]
        for k in range(len(nodes)):
            scratch[k] = x[nodes[k]]
        slots[i] = select(rows, np.int64(i), scratch, np.int64(slots[i]))
        out[i] = _velocity(field, i, scratch[slots[i]], x[i])


@inlined
def _velocity(field: Field, i: int, pull: float, own: float) -> float:
    return field.c[i] + (field.a[i] * pull - field.b[i] * own)
