"""Subset sum in whole numbers of any size: a subset whose sum is in a window, or none at all.

Every "none" comes from an exhaustive or arithmetic argument. Guessing only ever finds subsets.
"""

import math
import random
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate

FULL_EFFORT = 2**20
"""The most partial sums worth holding at once: enough for any 40 weights."""

_BITS_PER_SUM = 1024  # a table of this many bits costs about as much as one stored sum
_GUESSES = 8


class TooHard(Exception):
    """The question was not settled with the effort allowed."""


def find_subset(
    weights: Sequence[int], low: int, high: int, effort: int = FULL_EFFORT
) -> list[int] | None:
    """Positions of positive `weights` that sum to between `low` and `high`, or None.

    >>> find_subset([5, 8, 13, 21], 26, 26), find_subset([5, 8, 13, 21], 14, 17)
    ([0, 3], None)

    Raises
    ------
    TooHard
        If it would take more than `effort` partial sums.
    """
    if high < max(low, 0):
        return None
    order = sorted((k for k, w in enumerate(weights) if w <= high), key=weights.__getitem__)
    unit = math.gcd(*(weights[k] for k in order)) or 1
    low, high = -(-low // unit), high // unit
    if high < low:
        return None
    items = [weights[k] // unit for k in order]

    # An item no wider than the window cannot jump it. Set it aside, and widen the window by it.
    floors = [low]
    for item in items:
        if item > high - floors[-1] + 1:
            break
        floors.append(floors[-1] - item)
    small = len(floors) - 1
    large = _search(items[small:], floors[-1], high, effort)
    if large is None:
        return None
    chosen = [small + k for k in large]
    reached = sum(items[k] for k in chosen)
    for k in reversed(range(small)):
        if reached < floors[k]:
            chosen.append(k)
            reached += items[k]
    return sorted(order[k] for k in chosen)


def _search(items: list[int], low: int, high: int, effort: int) -> list[int] | None:
    """The cheapest method that applies. Here and below, `items` are in increasing order."""
    if low <= 0:
        return []
    greedy, reached = _fill(items, range(len(items))[::-1], high)
    if reached >= low:
        return greedy
    if _no_count_fits(items, low, high) or _no_remainder_fits(items, low, high):
        return None
    if len(items) * high <= _BITS_PER_SUM * min(effort, 2 ** (len(items) // 2)):
        return _by_table(items, low, high)
    return _by_halves(items, low, high, effort)


def _fill(items: list[int], order: Sequence[int], room: int) -> tuple[list[int], int]:
    chosen, reached = [], 0
    for k in order:
        if reached + items[k] <= room:
            chosen.append(k)
            reached += items[k]
    return chosen, reached


def _no_count_fits(items: list[int], low: int, high: int) -> bool:
    """Whether, for every k, the k lightest are too heavy or the k heaviest too light."""
    ranges = zip(accumulate(items), accumulate(reversed(items)), strict=True)
    return all(lightest > high or heaviest < low for lightest, heaviest in ranges)


def _no_remainder_fits(items: list[int], low: int, high: int) -> bool:
    """Whether a factor shared by all items but one rules the window out.

    Rows of unrelated fractions, which is what random floats stand for, nearly always have one.
    """
    for k, item in enumerate(items[:32]):
        factor = 0
        for other in items[:k] + items[k + 1 :]:
            factor = math.gcd(factor, other)
            if factor <= high - low + 1:  # so small a factor has a multiple in every window
                break
        if factor and all((high - own) % factor > high - low for own in (0, item)):
            return True
    return False


def _by_table(items: list[int], low: int, high: int) -> list[int] | None:
    """Dynamic programming: bit s of `sums[k]` says that some of the first k items sum to s."""
    mask = (2 << high) - 1
    sums = list(accumulate(items, lambda bits, item: (bits | bits << item) & mask, initial=1))
    target = sums[-1].bit_length() - 1
    if target < low:
        return None
    chosen = []
    for k in reversed(range(len(items))):
        if not sums[k] >> target & 1:
            chosen.append(k)
            target -= items[k]
    return chosen


def _by_halves(items: list[int], low: int, high: int, effort: int) -> list[int] | None:
    """Meet in the middle on as many items as `effort` allows, and guess the others."""
    halves: list[dict[int, int]] = [{0: 0}, {0: 0}]  # from a sum to its items, as a bit mask
    listed = 0
    while listed < len(items) and 2 * len(half := min(halves, key=len)) <= effort:
        item, bit = items[listed], 1 << listed
        half.update({s + item: mask | bit for s, mask in half.items() if s + item <= high})
        listed += 1
    first, second = halves
    ordered, others = sorted(second), list(range(listed, len(items)))
    rng = random.Random(0)
    for guess in range(_GUESSES if others else 1):
        # Aim to leave the listed items half of their total, where their sums lie thickest.
        room = high - sum(items[:listed]) // 2 + items[listed - 1] * (guess % 2)
        chosen, reached = _fill(items, rng.sample(others, len(others)), room)
        for partial, mask in first.items():
            k = bisect_left(ordered, low - reached - partial)
            if k < len(ordered) and reached + partial + ordered[k] <= high:
                both = mask | second[ordered[k]]
                return chosen + [k for k in range(listed) if both >> k & 1]
    if others:
        raise TooHard
    return None
