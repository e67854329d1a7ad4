"""Statements about time: the arithmetic that certifies, the first look, and the search."""

import math
from fractions import Fraction as F
from functools import partial
from pathlib import Path
from random import Random

import pytest

from ctwm_verify import claims as v
from ctwm_verify.audit.loading import load
from ctwm_verify.claims import HALF, Node, Opinions, Real, Step, Strengths, Time, Weights
from ctwm_verify.dynamics import reference
from ctwm_verify.engines.bounded.search import search_size
from ctwm_verify.engines.generators import draw_network, draw_value
from ctwm_verify.engines.trajectories import certificates, pieces
from ctwm_verify.engines.trajectories.certain import quantifiers as over
from ctwm_verify.engines.trajectories.certain.flows import Flow, median_of
from ctwm_verify.engines.trajectories.certain.orbits import Orbit
from ctwm_verify.engines.trajectories.certain.sums import Unsettled, between, bounds, exponential
from ctwm_verify.engines.trajectories.falsify import falsify
from ctwm_verify.engines.trajectories.glance import Observer
from ctwm_verify.engines.trajectories.margins import to_float
from ctwm_verify.engines.trajectories.replay import Replay
from ctwm_verify.engines.trajectories.simple import Simple
from ctwm_verify.logic.exact import Evaluator, med_by_definition
from ctwm_verify.logic.statement import Case, statement_of

CLAIMS = Path(__file__).parents[2] / "benchmarks/claims"
FALSE, TRUE = (load(CLAIMS / f"{truth}_temporal.py") for truth in ("false", "true"))
FOLLOWER = ((F(0), F(1)), (F(0), F(1)))
RING = tuple(tuple(F(j == (i + 1) % 3) for j in range(3)) for i in range(3))


def totals(state):
    return [z.real + z.imag for z in state]


def problems(count, seed):
    random = Random(seed)
    for k in range(count):
        n, pick = 2 + k % 4, random.choice
        x, u = ([F(random.randrange(-9, 10), 2) for _ in range(n)] for _ in "xu")
        γ = draw_value(pick, "Strengths", n) if k % 3 else (F(0),) * n
        form, rule = pick(["repaired"] * 2 + ["printed"]), pick(["median"] * 4 + ["average"])
        yield draw_network(pick, n), tuple(x), γ, tuple(u), form, rule


def first_look(W, x, γ, u, form, rule):
    return pieces.Path(Case(W, {}).counts, *map(to_float, (x, γ, u)), form, rule, 2)


def test_three_integrators_agree_and_the_bounds_hold():
    kinds = set()
    for W, x, γ, u, form, rule in problems(24, seed=0):
        pins = {str(i): g for i, g in enumerate(γ, 1) if g}
        system = {"pins": list(pins), "strength": list(pins.values()), "target": u} if pins else {}
        [expected] = reference.integrate(W, x, [2], form=form, rule=rule, **system)
        flow, path = Flow(W, x, γ, u, form, rule), first_look(W, x, γ, u, form, rule)
        for (low, high), seen, peer in zip(
            map(bounds, flow(F(2))), totals(path(2)), expected, strict=True
        ):
            assert high - low < 1e-9 and low - 1e-10 <= seen <= high + 1e-10
            assert seen == pytest.approx(peer, abs=1e-6)
        kinds.add((flow.modes is not None, len(path.pieces) > 1))
    assert kinds == {(True, False), (False, False), (False, True)}


def test_a_switch_at_a_round_time_is_not_missed():
    """Node 1 is at (4 − t)·exp(−t), and node 3 follows it from when it passes 0."""
    W, none = ((F(0), F(0), F(1)), (F(0), F(1), F(0)), (F(1, 3),) * 3), (F(0),) * 3
    path = first_look(W, (F(4), F(0), F(-1)), none, none, "repaired", "median")
    assert totals(path.limit())[0] == pytest.approx(-math.exp(-4) / 2, abs=1e-12)


def test_the_integrator_encloses_what_a_closed_form_gives():
    checked = 0
    for problem in problems(16, seed=1):
        exact, integrated = Flow(*problem), Flow(*problem)
        integrated.modes = None
        if exact.modes and len(exact.modes) > 1:
            checked += 1
            for value, enclosure in zip(exact(F(3, 2)), integrated(F(3, 2)), strict=True):
                low, high = bounds(enclosure)
                assert low < value < high
    assert checked >= 5


def test_limits_lie_where_the_first_look_says():
    for problem in [p for p in problems(14, seed=2) if p[4] == "repaired" and len(p[0]) < 5]:
        flow = Flow(*problem)
        for i, seen in enumerate(totals(first_look(*problem).limit())):
            low, high = bounds(over.limit_superior(lambda t, f=flow, i=i: f(t)[i], of_steps=False))
            assert low - 1e-7 <= seen <= high + 1e-7


def test_pins_fix_the_limit_only_where_they_leave_no_room():
    """The middle node stays wherever it starts between its two pinned neighbours."""
    W, γ = ((F(1), 0, 0), (F(1, 3),) * 3, (0, 0, F(1))), (F(1), F(0), F(1))
    for u, z, is_fixed in [
        ((0, 0, 2), (0, 1, 2), False),
        ((0, 0, 2), (0, 0, 2), False),
        ((1, 0, 1), (1, 1, 1), True),
    ]:
        flow = Flow(W, z, γ, u, "repaired", "median")
        assert not any(flow.field(z)) and flow.attracts(z) == is_fixed


def test_both_medians_are_the_definition():
    random = Random(0)
    for _ in range(150):
        W, x = draw_network(random.choice, 5), draw_value(random.choice, "Opinions", 5)
        order = sorted(range(5), key=x.__getitem__)
        for i, row in enumerate(Case(W, {}).counts):
            expected = med_by_definition(row, x, x[i])
            assert median_of(W[i], x, i) == x[pieces.leader(row, order, i)] == expected


def test_a_sweep_finds_the_signs_that_a_fine_grid_does():
    random = Random(0)
    for _ in range(25):
        terms = [
            (random.randint(-6, 6), random.randint(0, 2), F(random.randint(0, 4), 2))
            for _ in range(4)
        ]
        curve = lambda t, exp, terms=terms: sum(
            math.prod([t] * p, start=c) * exp(t, -r) for c, p, r in terms
        )
        seen = min(curve(k / 20, lambda t, r: math.exp(r * t)) for k in range(500))
        found = over.exception_among_times(lambda t, curve=curve: curve(t, exponential) >= 0, F(0))
        assert found is not None or seen > -1e-12
        assert found is None or curve(found, exponential) < 0


def test_one_instant_is_enough_to_fail_and_a_near_miss_is_not():
    hump = lambda t: t * exponential(t, -1)
    assert over.exception_among_times(lambda t: 3 * hump(t) != 1, F(0)) is not None
    assert over.exception_among_times(lambda t: hump(t) < F(367879441171443, 10**15), F(0)) is None
    assert over.exception_among_times(lambda t: hump(t) < F(367879441171442, 10**15), F(0)) == 1
    assert 0 < exponential(10**320, -1) < F(1, 10**320)


def test_what_is_within_an_error_is_not_decided():
    with pytest.raises(Unsettled):
        _ = between(F(-1, 10**30), F(1)) > 0
    with pytest.raises(Unsettled):
        over.exception_among_times(lambda t: between(F(-1), F(1)) + t >= 0, F(0))
    spiral = Flow(RING, (F(1), F(0), F(0)), (F(0),) * 3, (F(0),) * 3, "repaired", "median")
    with pytest.raises(Unsettled):
        _ = spiral(F(60))[0] < F(1, 3)


def test_a_late_step_that_fails_alone_is_found():
    halving = Orbit((F(1),), lambda x: (x[0] * HALF,))
    assert over.exception_among_steps(lambda k: halving(k)[0] != F(1, 2**300)) == 300
    assert over.exception_among_steps(lambda k: halving(k)[0] != F(1, 3)) is None


@pytest.mark.parametrize("share", [F(0), F(1, 3), F(9, 10)])
def test_the_tails_of_orbits_agree_with_plain_iteration(share):
    def settles(W: Weights, x: Opinions):
        return v.equilibrium(
            W, v.orbit(x, lambda y: share * y + (1 - share) * v.medians(W, y)).limit
        )

    statement, random, tails = statement_of(settles), Random(0), 0
    for n in (2, 3, 3, 4):
        W, x = draw_network(random.choice, n), tuple(F(random.randrange(9)) for _ in range(n))
        case = Case(W, {"x": x})

        def step(y, a=share, W=case.counts):
            return tuple(a * y[i] + (1 - a) * median_of(W[i], y, i) for i in range(len(y)))

        late = [tuple(map(float, x))]
        while len(late) <= 1030:
            late.append(step(late[-1], float(share)))
        limit = Observer(case, statement)(statement.conclusion.args[1])
        assert limit == pytest.approx(list(map(max, *late[-12:])), abs=1e-6)
        if (orbit := Orbit(x, step)).tail:
            tails += 1
            assert list(map(float, orbit(1030))) == pytest.approx(late[-1], abs=1e-9)
    assert tails >= 2


def test_an_orbit_that_spirals_is_enclosed():
    def ends_high(W: Weights, x: Opinions, i: Node):
        return v.orbit(x, lambda y: (3 * y + v.medians(W, y)) / 4).limit[i] > F(34, 100)

    case = Case(RING, {"x": (F(1), F(0), F(0)), "i": 0})
    assert certificates.certificate_for(case, statement_of(ends_high)) == "error bound"


def test_words_that_time_passes_through_mean_what_the_exact_evaluator_says():
    """At time 0 a trajectory is its start, so each formula has a finite twin."""

    def words(W, V, y, x, c):
        step = lambda z: v.opinions(lambda j: v.blend(F(1, 3), c, v.med(V, z, j)))
        yield v.size(v.above(y, c)) >= 2
        yield v.forall(lambda i: v.mass(V, i, v.below(y, y[i])) <= HALF)
        yield v.medians(W, y) == v.medians(V, y)
        yield v.reachable(V, y, v.medians(V, x))
        yield v.orbit(y, step)(2) <= v.largest(x, v.below(y, c))
        yield v.exists_real(lambda r: (v.smallest(y) < r) & (r < c))
        yield v.exists_set(lambda S: v.cohesive(V, S) & (v.smallest(y, S) >= v.maximum(c, 0)))

    def said(W: Weights, V: Weights, x: Opinions, c: Real):
        starts = (x, v.trajectory(V, x)(0))
        return v.all_of(*(v.all_of(*words(W, V, y, x, c)) for y in starts))

    statement, random, seen = statement_of(said), Random(0), set()
    for _ in range(25):
        values = {k: draw_value(random.choice, kind, 3) for k, kind in statement.parameters.items()}
        case = Case(draw_network(random.choice, 3), values)
        for finite, temporal in zip(
            *(part.args for part in statement.conclusion.args), strict=True
        ):
            truth = Evaluator(case)(finite)
            assert Replay(case)(temporal) == Observer(case, statement)(temporal) == truth
            seen.add((finite, truth))
    assert len(seen) == 14


def test_what_happens_only_late_is_not_denied():
    def true(W: Weights, x: Opinions, i: Node):
        falling = lambda t: v.opinions(lambda j: v.if_else(j == i, x[j], 10**9 - t))
        return v.sometime(lambda t: v.med(W, falling(t), i) < -5)

    assert Replay(Case(FOLLOWER, {"x": (F(0), F(1)), "i": 0})).truth(statement_of(true).formula)


def test_an_infinite_limit_is_no_number_in_particular():
    def bounded(W: Weights, x: Opinions, g: Strengths, i: Node):
        return v.trajectory(W, x, g, 1, form="printed").limit[i] <= 5

    case = Case(((F(1),),), {"x": (F(0),), "g": (F(1),), "i": 0})
    assert Replay(case).truth(statement_of(bounded).formula) is None


def test_an_error_bound_witness_of_format_1_still_replays():
    def stays(W: Weights, x: Opinions, i: Node):
        return v.always(lambda t: v.size(v.above(v.trajectory(W, x)(t), x[i])) != 2, since=3)

    for i, stands in [(1, True), (2, False)]:
        case = Case(RING, {"x": (F(0), F(1), F(2)), "i": i})
        assert certificates.replays(case, statement_of(stays), "error bound") == stands
        assert not certificates.replays(case, statement_of(stays), "closed form")


@pytest.mark.parametrize(
    "id",
    [
        *("pins-act-by-1000", "skips-the-middle", "settled-by-100", "arrives", "brief-window"),
        *("printed-is-bounded", "tiny-bias", "restart-is-idle", "eventually-still", "period-two"),
        *("some-constant", "same-links-same-end", "inertia-stops", "worked-chain", "own-target"),
    ],
)
def test_false_claims_are_refuted_by_closed_forms(id):
    assert falsify(FALSE.find(id).statement, 400, 0, 4).certificate == "closed form"


@pytest.mark.parametrize(
    "claim", [c for c in TRUE.claims if "drift" not in c.id], ids=lambda c: c.id
)
def test_true_claims_are_settled(claim):
    trials = falsify(claim.statement, 24, 0, 4)
    assert trials.witness is None and trials.settled.total() >= 24 and trials.unsettled <= 1


def test_the_solver_searches_trajectories_at_rest_and_straight_ones():
    def slow(W: Weights, x: Opinions, i: Node, t: Time):
        return abs(v.trajectory(W, x)(t)[i] - x[i]) <= v.distance(x, v.medians(W, x)) * F(9, 10)

    statement = statement_of(slow)
    rest, straight = map(partial(Simple, statement), ("rest", "straight"))
    assert search_size(rest.finite, 2).ruled_out and search_size(straight.finite, 1).ruled_out
    case = straight.case_from(search_size(straight.finite, 2).witness)
    assert certificates.certificate_for(case, statement) == "closed form"
    apart = Simple(FALSE.find("thin-weights-agree").statement, "rest").finite
    assert search_size(apart, 3).ruled_out and search_size(apart, 4).witness


def test_a_step_is_also_tried_late():
    def stays_near(x: Opinions, k: Step):
        return v.orbit(x, lambda y: y + 1)(k) <= x + 40

    trials = falsify(statement_of(stays_near), 20, seed=0, most_nodes=1, thorough=True)
    assert trials.certificate == "closed form" and trials.witness.values["k"] > 40


def test_networks_on_which_no_case_was_found_are_not_said_to_be_tried():
    def rests(W: Weights, x: Opinions):
        return v.given(odd=x == F(22, 7)).then(v.trajectory(W, x)(1) == x)

    trials = falsify(statement_of(rests), 1, seed=0, most_nodes=2, thorough=True)
    assert trials.settled[2] and 2 not in trials.exhaustive["networks"]


def test_an_orbit_has_a_ceiling():
    def swaps(W: Weights, x: Opinions):
        return v.ceiling(v.orbit(x, lambda y: v.medians(W, y)), HALF) == 1

    swap, formula = ((F(0), F(1)), (F(1), F(0))), statement_of(swaps).formula
    truths = [Replay(Case(W, {"x": (F(1), F(0))})).truth(formula) for W in (swap, FOLLOWER)]
    assert truths == [True, False]


def test_one_infinite_ceiling_is_not_said_to_exceed_another():
    def truth(says):
        def statement(x: Opinions):
            return says(v.orbit(x, lambda y: y + 1))

        return Replay(Case(((F(1),),), {"x": (F(0),)})).truth(statement_of(statement).formula)

    assert truth(lambda path: v.ceiling(path, 0) <= v.ceiling(path, 1)) is None
    assert truth(lambda path: v.ceiling(path, 0) <= 1000) is False
    assert truth(lambda path: v.converges_to(path, path.limit)) is False
