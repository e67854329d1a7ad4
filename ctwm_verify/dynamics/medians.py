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
from ctwm_verify.runtime.compiled import entry_point, inner, raw

BLOCK = 128

_SCALE = 2**61
# Up to a factor common to its row, a share is within 5 ulps of the exact weight: 4 for the fraction
# that a float stands for, and the rest for scaling. That is under 2**12 votes in a whole row.
_MARGIN = 2**13

STRICTLY, OR_EQUAL = np.arange(2)  # not literals, for each of which Numba would compile anew


class Rows(NamedTuple):
    """The network for the kernels. Row i is the slots first[i] to first[i + 1]; i itself leads."""

    first: Integers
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
    doubtful: NDArray[np.bool_]
    """One mark per row, and a last one that is set along with any other."""


_KEPT: WeakKeyDictionary[Network, Rows] = WeakKeyDictionary()


def rows_of(network: Network) -> Rows:
    """The sharpest rows so far, with marks of the caller's own. Only the marks are ever written."""
    if (rows := _KEPT.get(network)) is None:
        rows = _KEPT[network] = _rounded_rows(network)
    return Rows(*rows[:-1], np.zeros(rows.size + 1, np.bool_))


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
    no_digits = np.empty(0, np.uint32), np.zeros(2 * n, np.int64)
    doubtful = np.zeros(n + 1, np.bool_)
    return Rows(
        first,
        nodes,
        shares,
        votes,
        half - margin,
        half + margin,
        *no_digits,
        np.lexsort((lengths, np.arange(n) // BLOCK)).astype(np.int32),
        n,
        int(lengths.max()),
        doubtful,
    )


def sharpen(network: Network, rows: Rows) -> Rows:
    """The `rows` with the doubtful ones made exact."""
    changing = ("votes", "losing", "winning", "digit_span")
    rows = rows._replace(**{name: getattr(rows, name).copy() for name in changing})
    known: dict[tuple[object, ...], list[int]] = {}  # large networks repeat a few kinds of row
    blocks, used = [rows.digits], len(rows.digits)
    for i in np.flatnonzero(rows.doubtful[:-1]).tolist():
        given = tuple(network._given[network.indptr[i] : network.indptr[i + 1]].tolist())
        if given not in known:
            known[given] = [1, *(2 * weight for weight in network.row(i).weights)]
        votes = known[given]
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
    _KEPT[network] = rows = rows._replace(digits=digits, doubtful=np.zeros_like(rows.doubtful))
    return rows


@inner
def median_slot(rows: Rows, i: int, x: Floats, guess: int, room: Floats) -> int:
    """Which of row i's slots holds Medᵢ(x)."""
    for k in range(rows.first[i + 1] - rows.first[i]):
        room[k] = x[rows.nodes[rows.first[i] + k]]
    return select(rows, i, room, guess)


@inner
def select(rows: Rows, i: int, values: Floats, guess: int) -> int:
    """Which of row i's `values`, given slot by slot, is the median.

    After `guess` it tries values in a fixed scrambled order, as quickselect does, so that a hub of
    d links takes about log d passes.
    """
    size, votes = rows.first[i + 1] - rows.first[i], raw(rows.votes, rows.first[i])
    low, high = -np.inf, np.inf
    while True:
        pivot = values[guess]
        below = up_to = 0
        for k in range(size):
            below += votes[k] * (values[k] < pivot)
            up_to += votes[k] * (values[k] <= pivot)
        if wins(rows, i, below, values, pivot, STRICTLY):
            high = pivot
        elif wins(rows, i, up_to, values, pivot, OR_EQUAL):
            return guess
        else:
            low = pivot
        best = 0
        for k in range(size):
            ticket = ((k * 0x9E3779B1 & 0x7FFFFFFF) << 32) | k
            ticket *= (low < values[k]) & (values[k] < high)
            best = ticket if ticket > best else best
        guess = best & 0xFFFFFFFF


@inner
def wins(rows: Rows, i: int, votes: int, values: Floats, pivot: float, closed: Any) -> bool:
    """Whether the slots below `pivot` (or equal to it, if `closed`) win; they hold `votes`."""
    if votes >= rows.winning[i] or votes <= rows.losing[i]:
        return votes >= rows.winning[i]
    place, stop = rows.digit_span[2 * i], rows.digit_span[2 * i + 1]
    if place == stop:
        rows.doubtful[i] = rows.doubtful[rows.size] = True
        return True
    lead = np.int64(0)  # of the set over the rest; it is odd, so its sign is that of the last carry
    while place < stop:
        lead >>= 32
        for k in range(rows.first[i + 1] - rows.first[i]):
            digit = np.int64(rows.digits[place])
            lead += digit if values[k] < pivot or (closed and values[k] == pivot) else -digit
            place += 1
    return bool(lead >= 0)


@entry_point
def find_leaders(rows: Rows, x: Floats, leaders: Integers, room: Floats) -> None:
    """For each node, a node whose opinion is its median; itself, if that will do."""
    rows, x, leaders, room = raw((rows, x, leaders, room), 0)
    for i in range(rows.size):
        leaders[i] = rows.nodes[rows.first[i] + median_slot(rows, i, x, np.int64(0), room)]
