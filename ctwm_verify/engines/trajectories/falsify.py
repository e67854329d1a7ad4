"""Attack a statement about trajectories or orbits, and shrink and certify a failure.

Each case gets a first look in floating point. Where that sees a failure or cannot say, and on some
small cases anyway, exact arithmetic has the last word.
"""

import math
from collections import Counter
from collections.abc import Callable, Container, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import count
from operator import itemgetter
from random import Random
from typing import Any

from ctwm_verify.engines.bounded.search import search_size, sizes
from ctwm_verify.engines.cases import Cases
from ctwm_verify.engines.generators import draw_values, vary
from ctwm_verify.engines.majorities import every_network, reads_only_majorities
from ctwm_verify.engines.shrinking import shrink
from ctwm_verify.engines.trajectories.certificates import (
    UNCLEAR,
    certificate_for,
    refutation,
    settled,
)
from ctwm_verify.engines.trajectories.floats import Blurred, NoLimit
from ctwm_verify.engines.trajectories.glance import CLOSE, Glance
from ctwm_verify.engines.trajectories.simple import FAMILIES, Simple
from ctwm_verify.logic.exact import Evaluator, Undecidable
from ctwm_verify.logic.statement import Case, Matrix, Statement
from ctwm_verify.logic.terms import make

_SOLVER_BUDGET = 3_000_000
_KNOWN, _VIEWS = 1000, 10
_CLIMBS = ((20, 60, 50), (4, 0, 150))  # from the best cases and from others, for so many steps
_SCALABLE = ("Opinions", "Strengths", "Real", "Time")
_LATE_STEPS = (20, 21, 50, 51, 150, 151, 1000)
_first = itemgetter(0)


@dataclass
class Trials:
    cases: int = 0
    met: int = 0  # the cases that met the hypotheses, or may have
    settled: Counter[int] = field(default_factory=Counter)  # those that held or failed, by size
    unsettled: int = 0
    excluded: set[int] = field(default_factory=set)  # the sizes that the hypotheses exclude
    exhaustive: dict[str, list[int]] = field(default_factory=dict)  # by kind, the sizes done
    skipped: str = ""  # if a good part of the cases are unsettled, the commonest obstacle
    largest_error: float = 0.0  # what a first look allowed for rounding
    witness: Case | None = None
    certificate: str | None = None  # None: the witness is only numerical evidence


def falsify(
    statement: Statement,
    wanted: int,
    seed: int,
    most_nodes: int = 8,
    excluded: Container[Matrix] = (),
    thorough: bool = False,
) -> Trials:
    """Settle `wanted` random cases, or stop at a certified failure on a network not `excluded`.

    A `thorough` search adds the simplest trajectories, every small network, and near misses.
    """
    attack = _Attack(statement, seed, most_nodes, excluded, thorough)
    stages: list[Callable[[], None]] = [partial(attack.at_random, wanted)]
    if thorough:
        rest, straight = (partial(attack.simple, family) for family in FAMILIES)
        stages = [
            rest,
            attack.small_networks,
            *stages,
            straight,
            attack.extremes,
            attack.near_misses,
        ]
    try:
        for stage in stages:
            stage()
            attack.integrate()
    except _Refuted as found:
        attack.present(*found.args)
    trials = attack.trials
    trials.cases, trials.excluded = attack.cases.drawn, attack.cases.excluded
    if trials.unsettled > trials.met / 5 and not trials.certificate:
        trials.skipped = "".join(why for why, _ in attack.obstacles.most_common(1))
    return trials


class _Refuted(Exception):
    """Ends the search, with a witness and its certificate."""


class _Attack:
    def __init__(
        self,
        statement: Statement,
        seed: int,
        most: int,
        excluded: Container[Matrix],
        thorough: bool,
    ) -> None:
        self.statement, self.excluded, self.most = statement, excluded, most
        self.cases, self.random, self.trials = Cases(statement, seed, most), Random(seed), Trials()
        self.obstacles: Counter[str] = Counter()
        self.density = 2 if thorough else 1
        self.second_opinions = Counter(
            {1: 15, 2: 40, 3: 50, 4: 10} if thorough else {1: 1, 2: 2, 3: 1}
        )
        self.integrations = 8 if thorough else 3
        self.failures: list[tuple[bool, int, Case]] = []  # whether by a tie, the size, the case
        self.margins: dict[Any, tuple[float, Case]] = {}  # the least for each start and network
        self.premise = make("and", *(h for h in statement.hypotheses.values() if h.temporal))
        self.finite_premise = statement.vacuity().premise

    def at_random(self, wanted: int) -> None:
        """Each size in turn. Over five nodes come less often if they are dear, or time is short."""
        trials, over_sets = self.trials, self.statement.ranges_over_sets
        rarity = 4 if over_sets else 1 if self.density > 1 else 2
        left, tried, goal = list(self.cases.sizes), 0, trials.settled.total() + wanted
        for round in count():
            for n in [n for n in left if round % rarity ** max(n - max(5, left[0]), 0) == 0]:
                is_hopeless = tried >= 8 * wanted or trials.unsettled >= max(20, wanted // 20)
                if is_hopeless or trials.settled.total() >= goal:
                    return
                if exact := self.cases.of_size(n):
                    any(self._tally(other) != "unmet" for other in self._retries(exact))
                    tried += 1
                else:
                    left.remove(n)
            if not left:
                return

    def _retries(self, exact: Evaluator) -> Iterator[Evaluator]:
        """The case, and then other numbers on its paths, in case a hypothesis about time fails."""
        yield exact
        case, kinds = exact.case, self.statement.parameters
        kept = [name for name, kind in kinds.items() if kind not in ("Real", "Time")]
        for _ in range(3 if self.premise.temporal and len(kept) < len(kinds) else 0):
            self.cases.drawn += 1
            other = Evaluator(draw_values(self.random.choice, self.statement, case, kept), exact)
            with suppress(Undecidable):
                if other.case != case and other(self.finite_premise):
                    yield other

    def simple(self, family: str) -> None:
        if (finite := (simple := Simple(self.statement, family)).finite) is None:
            return
        for n in sizes(finite, self.most if family == "rest" else min(self.most, 4)):
            outcome = search_size(finite, n, _SOLVER_BUDGET)
            if outcome.ruled_out:
                self.trials.exhaustive.setdefault(family, []).append(n)
            elif not outcome.witness:
                return
            elif (case := simple.case_from(outcome.witness)).W not in self.excluded:
                self._exactly(case)

    def small_networks(self) -> None:
        """Each gets a few cases. That is said only if other weights would add nothing."""
        if self.statement.size or not reads_only_majorities(self.statement):
            return
        missed, done, before = set[int](), set[int](), self.trials.unsettled
        for W in every_network(self.most):
            if self.trials.unsettled > before + 20:
                return
            for _ in range({3: 30, 4: 1}.get(len(W), 8)):
                if (exact := self.cases.on(W)) and (outcome := self._tally(exact)) != "unmet":
                    (done if outcome else missed).add(len(W))
        self.trials.exhaustive["networks"] = sorted(done - missed)

    def extremes(self) -> None:
        """Small cases with one value blown up or all but wiped out. Only a closed form counts."""
        kinds = self.statement.parameters
        names = [name for name, kind in kinds.items() if kind in (*_SCALABLE, "Step")]
        known = [case for _, case in self.margins.values() if len(case) <= 4] if names else []
        doubts = 0
        for case in self.random.sample(known, min(len(known), 400)):
            value = case.values[name := self.random.choice(names)]
            factor = Fraction(10) ** self.random.choice((-40, -12, -4, 4, 12, 40))
            if kinds[name] == "Step":
                value, factor = Fraction(self.random.choice(_LATE_STEPS)), Fraction(1)
            scaled = (
                tuple(v * factor for v in value) if isinstance(value, tuple) else value * factor
            )
            if doubts < 20 and self._fails(other := case.having({name: scaled})):
                doubts += 1
                self._exactly(other)

    def near_misses(self) -> None:
        """Look at known paths from other nodes and times. Then change the cases that came closest
        to failing, and keep each change that comes closer.
        """
        kinds, pick = self.statement.parameters, self.random.choice
        views = {name for name, kind in kinds.items() if kind in ("Node", "Nodes", "Time", "Step")}
        known = [case for _, case in self.margins.values() if views and len(case) > 1]
        # Three or four nodes are the fewest on which much can happen.
        for case in sorted(known, key=lambda case: abs(len(case) - 3.4))[:_KNOWN] * _VIEWS:
            self._probe(draw_values(pick, self.statement, case, kinds.keys() - views))
        for best, others, steps in _CLIMBS:
            ranked = sorted((pair for pair in self.margins.values() if pair[0] < 1), key=_first)
            starts = sorted({pair[1].W: pair for pair in reversed(ranked)}.values(), key=_first)
            large = [pair for pair in starts[best:] if len(pair[1]) > 2]
            for margin, case in starts[:best] + self.random.sample(large, min(others, len(large))):
                for _ in range(steps):
                    if (found := self._probe(other := self._nudged(case))) <= margin:
                        margin, case = found, other

    def _probe(self, case: Case) -> float:
        """Its margin, if that is positive. It is not counted; only a plain failure is pursued."""
        exact = Evaluator(case)
        with suppress(*UNCLEAR):
            if case.W not in self.excluded and exact(self.finite_premise):
                if (margin := self._margin(exact, self.density) or math.inf) > 0:
                    self._note(margin, case)
                    return margin
                if len(self.failures) < 10 and self._fails(case, lenient=True):
                    self._examine(exact)
        return math.inf

    def _note(self, margin: float, case: Case) -> None:
        key = (case.counts, *(v for v in case.values.values() if isinstance(v, tuple)))
        self.margins[key] = min(self.margins.get(key, (margin, case)), (margin, case), key=_first)

    def _nudged(self, case: Case) -> Case:
        random, kinds = self.random, self.statement.parameters
        names = [name for name, kind in kinds.items() if kind in _SCALABLE]
        if not names or random.random() < 0.15:
            return vary(random.choice, self.statement, case)
        value = case.values[name := random.choice(names)]
        entries = list(value) if isinstance(value, tuple) else [value]
        old, other = entries[k := random.randrange(len(entries))], random.choice([0, *entries])
        factor = Fraction(random.choice((0, 1, 4, 7, 9, 11, 13, 20, 100, -10)), 10)
        new = other + (old - other) * factor if old != other else old + factor - 1
        new = Fraction(f"{float(new):.6g}") if factor else Fraction(new)
        alike = random.random() < 0.3
        entries = [new if j == k or (alike and v == old) else v for j, v in enumerate(entries)]
        return case.having({name: tuple(entries) if isinstance(value, tuple) else new})

    def _margin(self, exact: Evaluator, density: int, *, lenient: bool = False) -> float | None:
        return self._margin_at(Glance(exact, self.statement, density, lenient=lenient))

    def _margin_at(self, glance: Glance) -> float | None:
        """How clearly the conclusion holds; None if a hypothesis about time does not."""
        if glance.margin(self.premise, -1) < 0:
            return None
        margin = glance.margin(self.statement.conclusion)
        self.trials.largest_error = max(self.trials.largest_error, glance.noise)
        return margin

    def _fails(self, case: Case, density: int = 2, *, lenient: bool = False) -> bool:
        """Whether it seems to. One that runs away fails whatever is said of its limit."""
        exact = Evaluator(case)
        try:
            fits = self.statement.size in (None, len(case)) and case.W not in self.excluded
            return (
                fits
                and exact(self.finite_premise)
                and (self._margin(exact, density, lenient=lenient) or 1) < 0
            )
        except UNCLEAR as why:
            return isinstance(why, NoLimit)

    def _tally(self, exact: Evaluator) -> str | None:
        if exact.case.W in self.excluded:
            return "unmet"
        trials = self.trials
        outcome: str | None = "settled"  # as a witness is, which ends the search
        try:
            outcome = self._examine(exact)
        finally:
            trials.met += outcome != "unmet"
            trials.unsettled += outcome is None
            trials.settled[len(exact.case)] += outcome == "settled"
        return outcome

    def _examine(self, exact: Evaluator) -> str | None:
        """The outcome is "settled", "unmet" or None, unless a closed form refutes the statement."""
        case, is_unclear, is_out_of_scale = exact.case, False, False
        try:
            glance = Glance(exact, self.statement, self.density)
            is_out_of_scale = glance.is_out_of_scale
            margin = self._margin_at(glance)
        except UNCLEAR as why:
            margin, is_unclear = -1.0, True
            self.obstacles.update(why.args if isinstance(why, Blurred) else ())
        if is_out_of_scale:  # worth a look for a witness, but no more
            return (self._exactly(case) if margin and margin < 0 else None) or "unmet"
        if margin is None or margin > 0:
            if self.second_opinions[len(case)] > 0:
                self.second_opinions[len(case)] -= 1
                self._exactly(case)
            if margin and self.density > 1:
                self._note(margin, case)
            return "settled" if margin else "unmet"
        if outcome := self._exactly(case):
            return outcome
        with suppress(*UNCLEAR):
            if not is_unclear and (margin := self._margin(exact, CLOSE) or 0) >= 0:
                return "settled" if margin else "unmet"
        is_plain = self._fails(case, CLOSE, lenient=True)
        if is_plain or not is_unclear:
            self.failures.append((not is_plain, len(case), case))
        return None

    def _exactly(self, case: Case, certificate: str = "closed form") -> str | None:
        truth, replay = settled(case, self.statement, certificate)
        if truth is False:
            raise _Refuted(case, certificate)
        return ("unmet" if replay.truth(self.premise) is False else "settled") if truth else None

    def integrate(self) -> None:
        """Take up the failures with no closed form. A plain one that stays open is a suspect."""
        failures, self.failures = sorted(self.failures, key=itemgetter(0, 1)), []
        tried = []
        for is_close, _, case in failures[: self.integrations]:
            smaller = shrink(case, partial(self._fails, lenient=not is_close))
            self._exactly(smaller)
            tried.append((is_close, smaller, case))
            self.integrations -= 1
        for is_close, smaller, case in tried:
            is_wrong = not is_close and self._fails(smaller, CLOSE, lenient=True)
            if self._exactly(smaller, "error bound") is None and is_wrong:
                self._suspect(smaller)
            elif case != smaller and not self._exactly(case, "error bound") and not is_close:
                self._suspect(case)
        for is_close, _, case in failures[len(tried) :]:
            if not is_close:
                self._suspect(case)

    def _suspect(self, case: Case) -> None:
        self.trials.witness = min(filter(None, (self.trials.witness, case)), key=len)

    def present(self, case: Case, kind: str) -> None:
        """Make the witness as plain as its certificate allows."""
        seems = self._fails if self._fails(case) else lambda c: c.W not in self.excluded
        keeps = lambda c: seems(c) and refutation(c, self.statement, kind) is not None
        self.trials.witness = witness = shrink(case, keeps)
        self.trials.certificate = certificate_for(witness, self.statement)
