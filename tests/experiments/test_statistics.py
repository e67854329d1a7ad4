import itertools
import math
from fractions import Fraction
from random import Random

import pytest

from ctwm_verify.experiments.statistics import interval95, rising, signed_ranks, wilcoxon


def test_ties_that_float_subtraction_would_break():
    pairs = [("0.2", "0.1"), ("0.2", "0.3"), ("0.9", "0.4")]
    differences = [Fraction(a) - Fraction(b) for a, b in pairs]
    assert signed_ranks(differences) == [1.5, -1.5, 3]
    assert wilcoxon(differences)["p_one_sided"] == 3 / 8


def test_differences_that_floats_cannot_tell_apart_are_not_tied():
    assert signed_ranks([1 + Fraction(1, 10**30), Fraction(-1)]) == [2, -1]


@pytest.mark.parametrize("seed", range(12))
def test_wilcoxon_against_every_choice_of_signs(seed):
    random = Random(seed)
    differences = [Fraction(random.randint(-3, 5), 10) for _ in range(seed + 1)]
    sizes = [abs(d) for d in differences if d]
    rank = lambda size: sum(s < size for s in sizes) + (sizes.count(size) + 1) / 2
    observed = sum(rank(d) for d in differences if d > 0)
    sums = list(map(sum, itertools.product(*[(0, rank(size)) for size in sizes])))
    above = sum(total >= observed for total in sums) / len(sums)
    below = sum(total <= observed for total in sums) / len(sums)
    test = wilcoxon(differences)
    assert (test["statistic"], test["zeros"]) == (observed, differences.count(0))
    assert test["p_one_sided"] == pytest.approx(above)
    assert test["p_value"] == pytest.approx(min(1, 2 * above, 2 * below))


def test_no_difference_is_no_evidence():
    assert wilcoxon([Fraction(0)] * 5)["p_value"] == 1
    assert rising([1, 2, 3], [4, 4, 4]) == (0, 1)


def test_the_interval_is_students():
    radius = 2.776445 * math.sqrt(2.5 / 5)  # four degrees of freedom, variance 2.5
    assert interval95([1, 2, 3, 4, 5]) == pytest.approx([3 - radius, 3 + radius])
    assert interval95([7, 7]) == [7, 7]
    assert interval95([7]) is None


def test_the_trend_test_keeps_its_level_on_heavily_tied_noise():
    random, x = Random(0), [k // 20 for k in range(120)]
    alarms = sum(rising(x, [random.randint(4, 6) for _ in x])[1] < 0.05 for _ in range(600))
    assert 15 <= alarms <= 45
