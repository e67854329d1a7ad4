"""The statistical tests of both studies. They were fixed before any result was seen."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, groupby
from statistics import fmean, stdev
from typing import Any

import numpy as np

LEVEL = 0.05
"""The significance level of a claim. Where a claim has several tests, they share it equally."""


def interval95(values: Sequence[float]) -> list[float] | None:
    """Student's 95% confidence interval for the mean, or None for a single value.

    >>> [round(end, 3) for end in interval95([1, 2, 3])]
    [-0.484, 4.484]
    """
    from scipy.stats import t

    if len(values) < 2:
        return None
    radius = float(t.ppf(0.975, len(values) - 1)) * stdev(values) / math.sqrt(len(values))
    return [fmean(values) - radius, fmean(values) + radius]


def rising(x: Sequence[float], y: Sequence[float]) -> tuple[float, float]:
    """Kendall's τ_b, and the one-sided p-value for "y rises with x".

    When x is a design parameter, this is the Jonckheere–Terpstra test, corrected for ties.

    >>> [round(number, 3) for number in rising([0, 0, 1, 1, 2, 2], [3, 4, 4, 5, 6, 6])]
    [0.881, 0.012]
    """
    from scipy.stats import kendalltau

    if len(x) < 3 or len(set(x)) < 2 or len(set(y)) < 2:
        return 0.0, 1.0
    result = kendalltau(x, y, method="asymptotic", alternative="greater")
    return float(result.statistic), float(result.pvalue)


def falls(samples: Sequence[Sequence[float]], level: float) -> list[tuple[int, int, float]]:
    """The (earlier, later, p-value) for which the later sample is significantly lower.

    Each pair gets a one-sided Mann–Whitney test, and an equal share of `level`.

    >>> [pair[:2] for pair in falls([[5, 6] * 9, [1, 2] * 9, [8, 9] * 9], 0.05)]
    [(0, 1)]
    """
    from scipy.stats import mannwhitneyu

    pairs = list(combinations(range(len(samples)), 2))
    found = []
    for i, j in pairs:
        if np.sign(np.subtract.outer(samples[i], samples[j])).sum() > 0:  # or else p ≥ 1/2
            p_value = float(mannwhitneyu(samples[i], samples[j], alternative="greater").pvalue)
            if p_value < level / len(pairs):
                found.append((i, j, p_value))
    return found


def signed_ranks(differences: Sequence[Fraction]) -> list[float]:
    """The rank of each non-zero difference by size, with its sign. Equal sizes share a rank.

    >>> signed_ranks([Fraction("0.1"), Fraction("-0.1"), Fraction(0), Fraction("0.5")])
    [1.5, -1.5, 3.0]
    """
    nonzero = [difference for difference in differences if difference]
    # A whole number in front settles most comparisons, far faster than fractions do.
    sizes = [((abs(d.numerator) << 64) // d.denominator, abs(d)) for d in nonzero]
    ranks, below = [0.0] * len(sizes), 0
    for _, group in groupby(sorted(range(len(sizes)), key=sizes.__getitem__), sizes.__getitem__):
        tied = list(group)
        for k in tied:
            ranks[k] = (below + (len(tied) + 1) / 2) * (1 if nonzero[k].numerator > 0 else -1)
        below += len(tied)
    return ranks


def wilcoxon(differences: Sequence[Fraction]) -> dict[str, Any]:
    """Wilcoxon's signed-rank test. Zeros are left out, and ties are found in exact arithmetic.

    Returns
    -------
    dict
        `pairs` and how many of them are `zeros`; `statistic`, the rank sum of the positive
        differences; `effect`, the rank-biserial correlation, from −1 to 1; the two-sided
        `p_value`; and `p_one_sided`, for "the differences are positive".

    Examples
    --------
    >>> wilcoxon([Fraction("0.1"), Fraction("-0.1"), Fraction("0.5")])["p_one_sided"]
    0.375
    """
    from scipy import stats

    ranks = signed_ranks(differences)

    def p_value(alternative: str) -> float:
        return float(stats.wilcoxon(ranks, alternative=alternative).pvalue) if ranks else 1.0

    return {
        "pairs": len(differences),
        "zeros": len(differences) - len(ranks),
        "statistic": float(sum(rank for rank in ranks if rank > 0)),
        "effect": sum(ranks) / sum(map(abs, ranks)) if ranks else 0.0,
        "p_value": p_value("two-sided"),
        "p_one_sided": p_value("greater"),
    }
