"""The generators, sampling, and the checks along trajectories."""

from collections import Counter
from itertools import combinations
from random import Random

from ctwm_verify.audit.loading import load
from ctwm_verify.claims import HALF
from ctwm_verify.engines.generators import draw_network, draw_value
from ctwm_verify.engines.sampling import sample


def test_generators_often_hit_the_awkward_cases():
    random, seen = Random(0), Counter()
    for _ in range(400):
        W, x = draw_network(random.choice, 4), draw_value(random.choice, "Opinions", 4)
        tied = any(sum(part) == HALF for row in W for k in (1, 2) for part in combinations(row, k))
        seen.update(tied=tied, tie_free=not tied, repeated=len(set(x)) < 4)
        seen.update(zero=any(0 in row for row in W), loop=any(W[i][i] for i in range(4)))
    assert len(seen) == 5 and min(seen.values()) >= 80


def test_sampling_is_seeded_and_counts_the_cases_that_met_the_hypotheses():
    statement = load().find("lemma-2.2").statement
    first = sample(statement, 100, seed=3)
    assert first == sample(statement, 100, seed=3)
    assert 100 == first.met < first.cases
    assert sorted(first.settled) == [2, 3, 4, 5, 6] and first.excluded == {1}
