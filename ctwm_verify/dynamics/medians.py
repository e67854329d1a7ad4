"""Med in compiled code, with every comparison with 1/2 exact. Part of what the bound trusts.

A set of nodes *wins* at row i if it weighs more than 1/2, or exactly 1/2 and holds i itself.
Medᵢ(x) is the least m for which {j : xⱼ ≤ m} wins. So with whole weights, doubled, and one extra
vote for the node itself, the total is odd and Med is a plain weighted median without ties.

Rows start with rounded votes and a margin. A sum that falls inside the margin marks its row as
doubtful; the caller then drops the result, has the row made exact by `sharpen`, and tries again.
"""

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.dynamics.system import Floats, Integers
from ctwm_verify.model.network import Network
from ctwm_verify.runtime.compiled import (
    entry_point,
    inlined,
    prefetch,
    raw,
    reader,
    retyped,
    table_of,
    trailing_zeros,
)
from ctwm_verify.runtime.lanes import (
    WIDTH,
    Lanes,
    as_lanes,
    every,
    larger,
    lowest,
    smaller,
    spread,
    where,
)

BLOCK = 128

_SCALE = 2**61
# Up to a factor common to its row, a share is within 5 ulps of the exact weight: 4 for the fraction
# that a float stands for, and the rest for scaling. That is under 2**12 votes in a whole row.
_MARGIN = 2**13

_LONG = 16  # slots in a row that is worth thinning out
_CACHED = 20_000  # nodes whose curves stay in the cache
_FAR = 1e200  # beyond every opinion


class Rows(NamedTuple):
    """The network for the kernels. Row i is the slots first[i] to first[i + 1]; i itself leads."""

    first: Integers
    voters: Integers
    """The first slot that counts: the row's second, unless i's own vote may break a tie."""
    nodes: NDArray[np.int32]
    shares: Floats
    votes: Integers
    losing: Integers
    """A set with at most this many votes surely loses."""
    winning: Integers
    """A set with at least this many votes surely wins. In an exact row it is `losing` + 1."""
    digits: NDArray[np.uint32]
    """Exact votes too large for 64 bits, in base 2³²: all lowest digits of a row, and so on up."""
    digit_span: Integers
    """Where each row's digits start and stop."""
    order: NDArray[np.int32]
    """The rows by length within each `BLOCK`, so that the processor foresees where loops end."""
    size: int
    longest: int
    doubtful: NDArray[np.uint8]
    """One mark per row, and a last one that is set along with any other. None is ever cleared."""


rows_at = reader(Rows)
_KEPT: WeakKeyDictionary[Network, tuple[Rows, Integers]] = WeakKeyDictionary()


def rows_of(network: Network) -> tuple[Rows, Integers]:
    """The sharpest rows so far, and their table. Only the marks are ever written."""
    return _KEPT.get(network) or _keep(network, _rounded_rows(network))


def _keep(network: Network, rows: Rows) -> tuple[Rows, Integers]:
    _KEPT[network] = kept = rows, table_of(rows)
    return kept


def _rounded_rows(network: Network) -> Rows:
    n = len(network)
    first = network.indptr + np.arange(n + 1)
    is_link = np.ones(first[-1], np.bool_)
    is_link[first[:-1]] = False
    nodes, shares = np.empty(first[-1], np.int32), np.zeros(first[-1])
    nodes[first[:-1]] = np.arange(n)
    nodes[is_link], shares[is_link] = network.indices, network.shares
    votes = (shares * _SCALE).astype(np.int64)
    half = np.add.reduceat(votes, first[:-1]) // 2
    lengths = first[1:] - first[:-1]
    margin = _MARGIN + lengths  # each slot lost less than one vote to rounding
    losing, winning = half - margin, half + margin

    # Equal weights are the commonest cause of ties, and are made exact at once.
    given, owners = network._given, np.repeat(np.arange(n), lengths - 1)
    heads = network.indptr[owners]
    is_like = network.shares == network.shares[heads]
    is_like[is_like] = given[is_like] == given[heads[is_like]]
    is_even = np.logical_and.reduceat(is_like, network.indptr[:-1])
    votes[is_even.repeat(lengths)] = 2
    votes[first[:-1][is_even]] = 1
    losing[is_even], winning[is_even] = lengths[is_even] - 1, lengths[is_even]

    voters = first[:-1] + ~(is_even & (lengths % 2 == 1))

    no_digits = np.empty(0, np.uint32), np.zeros(2 * n, np.int64)
    order = np.lexsort((first[1:] - voters, np.arange(n) // BLOCK)).astype(np.int32)
    rest: tuple[Any, ...] = *no_digits, order, n, int(lengths.max()), np.zeros(n + 1, np.uint8)
    return Rows(first, voters, nodes, shares, votes, losing, winning, *rest)


def sharpen(network: Network, rows: Rows) -> tuple[Rows, Integers]:
    """The `rows` with the doubtful ones made exact, and their table."""
    changing = ("voters", "votes", "losing", "winning", "digit_span")
    rows = rows._replace(**{name: getattr(rows, name).copy() for name in changing})
    known: dict[tuple[object, ...], list[int]] = {}  # large networks repeat a few kinds of row
    blocks, used = [rows.digits], len(rows.digits)
    for i in np.flatnonzero(rows.doubtful[:-1]).tolist():
        given = tuple(network._given[network.indptr[i] : network.indptr[i + 1]].tolist())
        if given not in known:
            known[given] = [1, *(2 * weight for weight in network.row(i).weights)]
        votes, rows.voters[i] = known[given], rows.first[i]
        if (total := sum(votes)) <= _SCALE:
            rows.votes[rows.first[i] : rows.first[i + 1]] = votes
            rows.losing[i], rows.winning[i] = total // 2, total // 2 + 1
        else:
            places = -(-total.bit_length() // 32)
            packed = b"".join(vote.to_bytes(4 * places, "little") for vote in votes)
            blocks.append(np.frombuffer(packed, "<u4").reshape(-1, places).T.ravel())
            rows.digit_span[2 * i : 2 * i + 2] = used, used + len(blocks[-1])
            used += len(blocks[-1])
    digits = np.concatenate(blocks) if len(blocks) > 1 else rows.digits
    return _keep(network, rows._replace(digits=digits, doubtful=np.zeros_like(rows.doubtful)))


@inlined
def announce(rows: Rows, i: int, x: Lanes) -> None:
    """Tell the processor that row i will soon read `x`."""
    if rows.size > _CACHED:
        for slot in range(rows.first[i], rows.first[i + 1]):
            prefetch(raw(x, rows.nodes[slot]))


@inlined
def clearance(rows: Rows, i: int, x: Lanes, leader: int, sides: Floats) -> float:
    """How far, at least, all others keep to their `sides` of the leader; a NaN is passed over.

    If that is positive, the same nodes are above and below as when the leader held the median.
    """
    level, least = x[leader], spread(np.float32(np.inf))
    for slot in range(rows.voters[i], rows.first[i + 1]):
        least = smaller((x[rows.nodes[slot]] - level) * sides[slot], least)
    return lowest(least)


@inlined
def _thinned(
    rows: Rows, i: int, x: Lanes, low: Lanes, high: Lanes, room: Integers
) -> tuple[int, Lanes]:
    """Put in the `room` the votes, and after them the nodes, that come between `low` and `high`.

    Return their number, or 0 unless the median is surely there, and the votes left out below.
    """
    kept, nodes, stop = 0, retyped(raw(room, rows.longest), np.int32), rows.first[i + 1]
    below = kept_below = kept_up_to = spread(0)
    for start in range(rows.voters[i], stop, 62):
        inside = 0  # a bit for each slot, since a branch here could not be foreseen
        for slot in range(start, min(start + 62, stop)):
            opinion = x[rows.nodes[slot]]
            below = where(opinion < low, below + rows.votes[slot], below)
            inside |= (not every((opinion < low) | (opinion > high))) << (slot - start)
        while inside:
            slot, inside = start + trailing_zeros(inside), inside & (inside - 1)
            nodes[kept], room[kept] = node, vote = rows.nodes[slot], rows.votes[slot]
            kept_below = where(x[node] < low, kept_below + vote, kept_below)
            kept_up_to = where(x[node] > high, kept_up_to, kept_up_to + vote)
            kept += 1
    dropped = below - kept_below
    is_there = (below <= rows.losing[i]) & (dropped + kept_up_to >= rows.winning[i])
    return kept * every(is_there), dropped


@inlined
def median(rows: Rows, i: int, x: Lanes, guess: Lanes, slack: float, room: Integers) -> Lanes:
    """Medᵢ(x), lane by lane. A long row is first thinned out to the `slack` around the `guess`.

    Each pass over the row moves `low` or `high` past the pivot, to the nearest opinion. Pivots go
    ever further from the guess and then bisect, so a guess k places off takes about log k passes.
    """
    first, stop = rows.voters[i], rows.first[i + 1]
    nodes, votes, count = raw(rows.nodes, first), raw(rows.votes, first), stop - first
    low, high, pivot, stride, dropped = spread(-_FAR), spread(_FAR), guess, 0.0, spread(0)
    if count > _LONG and slack < _FAR:
        kept, left_out = _thinned(rows, i, x, guess - slack, guess + slack, room)
        if kept:
            nodes, votes, count = retyped(raw(room, rows.longest), np.int32), room, kept
            low, high, dropped = guess - slack, guess + slack, left_out
    losing, winning = rows.losing[i], rows.winning[i]
    while True:
        below, up_to, under, over = dropped, dropped, spread(-_FAR), spread(_FAR)
        for k in range(count):
            opinion, vote = x[nodes[k]], votes[k]
            is_under, is_over = opinion < pivot, opinion > pivot
            below = where(is_under, below + vote, below)
            up_to = where(is_over, up_to, up_to + vote)
            under = where(is_under, larger(under, opinion), under)
            over = where(is_over, smaller(over, opinion), over)
        is_lower, is_reached = below > losing, up_to > losing
        if not every(
            ((below <= losing) | (below >= winning)) & ((up_to <= losing) | (up_to >= winning))
        ):
            place, last = rows.digit_span[2 * i], rows.digit_span[2 * i + 1]
            if place == last:
                rows.doubtful[i] = rows.doubtful[rows.size] = 1
                return guess
            # Each set's lead over the rest is odd, so its sign is that of the last carry.
            below = up_to = spread(0)
            while place < last:
                below, up_to = below >> 32, up_to >> 32
                for slot in range(first, stop):
                    opinion, digit = x[rows.nodes[slot]], rows.digits[place]
                    below = where(opinion < pivot, below + digit, below - digit)
                    up_to = where(opinion <= pivot, up_to + digit, up_to - digit)
                    place += 1
            is_lower, is_reached = below >= 0, up_to >= 0
        low = where(is_lower, low, where(is_reached, pivot, over))
        high = where(is_lower, under, where(is_reached, pivot, high))
        if every(low >= high):
            return low
        middle = (low + high) * 0.5
        rising, falling = low + (low - guess) * stride, high + (high - guess) * stride
        pivot = where(low > guess, smaller(middle, rising), larger(middle, falling))
        stride += count / 16


@inlined
def take_sides(rows: Rows, i: int, x: Lanes, level: float, sides: Floats) -> int:
    """Return a node of row i that holds the median `level` in the last lane, to be its leader.

    Note in `sides` who is above it (up to 1), below (down to −1) or level (0); for itself, NaN.
    """
    first, held = rows.first[i], 0
    for slot in range(rows.voters[i], rows.first[i + 1]):
        gap = x[rows.nodes[slot]][WIDTH - 1] - level
        sides[slot] = larger(smaller(gap * _FAR, 1.0), -1.0)
        held = max(held, slot * (gap == 0))
    leader = rows.nodes[held]
    sides[held] = sides[first if leader == i else held] = np.nan
    return leader


@entry_point
def _find_leaders(table: Integers, x: Floats, leaders: Integers, work: Floats) -> None:
    rows, out, opinions = rows_at(table), raw(leaders, 0), as_lanes(raw(work, 0))
    sides = retyped(raw(opinions, rows.size), np.float32)
    for i in range(rows.size):
        opinions[i] = spread(raw(x, 0)[i])
    for i in range(rows.size):
        level = median(rows, i, opinions, opinions[i], _FAR, out)[0]  # this slack needs no room
        out[i] = i if level == opinions[i][0] else take_sides(rows, i, opinions, level, sides)


def leaders_at(network: Network, x: Floats) -> Integers:
    """For each node, a node whose opinion in `x` is exactly its median; itself, if that will do."""
    rows, table = rows_of(network)
    leaders, work = np.empty(len(x), np.int64), np.empty(WIDTH * (len(x) + 1) + len(rows.nodes))
    while True:
        _find_leaders(table, x, leaders, work)
        if not rows.doubtful[-1]:
            return leaders
        rows, table = sharpen(network, rows)
