"""The generators, sampling, and the checks along trajectories."""

from collections import Counter
from fractions import Fraction as F
from itertools import combinations
from random import Random

import pytest

from ctwm_verify import claims as v
from ctwm_verify.audit.loading import load
from ctwm_verify.claims import HALF, Node, Opinions, Weights
from ctwm_verify.dynamics import reference
from ctwm_verify.engines.generators import draw_network, draw_value
from ctwm_verify.engines.sampling import sample
from ctwm_verify.engines.trajectories.closed_forms import Problem
from ctwm_verify.engines.trajectories.enclosure import certainly_refutes
from ctwm_verify.engines.trajectories.falsify import falsify
from ctwm_verify.engines.trajectories.solutions import limit_of
from ctwm_verify.logic.statement import Case, statement_of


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


def test_limits_agree_with_scipy():
    random, closed_forms = Random(0), 0
    for _ in range(25):
        W, x = draw_network(random.choice, 3), draw_value(random.choice, "Opinions", 3)
        problem = Problem.free(Case(W, {}).counts, x)
        late = reference.integrate(W, x, [40])[-1].tolist()
        opinions, error = limit_of(problem, 1e-6)
        assert list(map(float, opinions)) == pytest.approx(late, abs=error + 1e-7)
        if problem.limit and problem.limit != x:
            closed_forms += 1
            assert list(map(float, problem.limit)) == pytest.approx(late, abs=1e-7)
    assert closed_forms >= 3


def test_a_failure_within_the_error_bound_is_not_certified():
    def follows(W: Weights, x: Opinions, i: Node):
        return v.trajectory(W, x)(1)[i] <= F(367879441171442, 10**15)  # just under 1/e

    case = Case(((F(0), F(1)), (F(0), F(1))), {"x": (F(1), F(0)), "i": 0})
    assert not certainly_refutes(case, statement_of(follows), 1e-7)


def test_what_happens_only_after_the_grid_of_times_is_not_denied():
    def true(W: Weights, x: Opinions, i: Node, a: Node, b: Node):
        falling = lambda t: v.opinions(lambda j: v.if_else(j == i, 100 - t, x[j]))
        halves = v.all_of(W[i, a] == HALF, W[i, b] == HALF, a != b, a != i, b != i)
        low = lambda t: v.med(W, falling(t), i) <= v.minimum(x[a], x[b])
        return v.given(halves=halves).then(v.sometime(low))

    W = ((F(0), HALF, HALF), (F(0), F(1), F(0)), (F(0), F(0), F(1)))
    case = Case(W, {"x": (F(0), F(0), F(1)), "i": 0, "a": 1, "b": 2})
    assert not certainly_refutes(case, statement_of(true), None)


def test_late_times_are_looked_at_when_a_claim_names_them():
    def false(W: Weights, x: Opinions):
        return v.always(lambda t: v.consensus(v.trajectory(W, x)(t)), since=30)

    assert falsify(statement_of(false), 100, seed=0).certificate
