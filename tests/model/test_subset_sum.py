import random

import pytest

from ctwm_verify.model.subset_sum import TooHard, find_subset


@pytest.mark.parametrize("largest", [4, 60, 10**4, 10**25])
@pytest.mark.parametrize("effort", [4, 2**20])
def test_answers_agree_with_listing_every_sum(largest, effort):
    rng = random.Random(largest)
    for _ in range(600):
        factor = rng.choice([1, 1, 6])
        weights = [factor * rng.randint(1, largest) for _ in range(rng.randint(0, 9))]
        weights += [rng.randint(1, largest)] * rng.randint(0, 2)
        sums = {0}
        for weight in weights:
            sums |= {s + weight for s in sums}
        low = rng.choice(sorted(sums)) + rng.randint(-2, 2)
        high = low + rng.choice([-1, 0, 0, 1, largest // 50])
        try:
            subset = find_subset(weights, low, high, effort)
        except TooHard:
            assert effort == 4
            continue
        if subset is None:
            assert not any(low <= s <= high for s in sums)
        else:
            assert len(set(subset)) == len(subset)
            assert low <= sum(weights[k] for k in subset) <= high


def test_a_long_row_of_large_weights_is_solved_without_listing_it():
    rng = random.Random(0)
    weights = [rng.randint(1, 10**9) for _ in range(300)]
    half = sum(weights) // 2
    assert sum(weights[k] for k in find_subset(weights, half, half, 2**14)) == half


def test_nearly_equal_weights_are_ruled_out_by_counting():
    rng = random.Random(0)
    weights = [10**30 + rng.randint(1, 10**27) for _ in range(101)]
    assert find_subset(weights, sum(weights) // 2, sum(weights) // 2, 4) is None


def test_a_failed_guess_is_not_taken_for_a_proof():
    rng = random.Random(0)
    weights = [rng.randint(1, 10**40) for _ in range(60)]
    with pytest.raises(TooHard):
        find_subset(weights, sum(weights[::2]), sum(weights[::2]), 2**8)
