"""Seeded cases that meet a statement's finite hypotheses, at every size.

Chance comes first, then small changes to cases that met the hypotheses. Where neither does well,
the solver takes a random case and keeps as much of it as the hypotheses allow.
"""

from collections.abc import Iterator, Sized
from contextlib import suppress
from functools import cache
from random import Random
from typing import Any

from ctwm_verify.engines.bounded.clauses import Unencodable, negation
from ctwm_verify.engines.bounded.encoding import Encoding, Style
from ctwm_verify.engines.bounded.search import grids, replayed, sizes
from ctwm_verify.engines.generators import draw_on, draw_values, nudge, vary
from ctwm_verify.engines.smt import Z3
from ctwm_verify.kernel.smtlib import numeral
from ctwm_verify.logic.exact import Evaluator, Undecidable
from ctwm_verify.logic.statement import Case, Matrix, Statement
from ctwm_verify.logic.terms import MAIN, NETWORK, SET, VECTOR

_BUDGET = 2_000_000
_TRIES = 30  # for one case
_LUCK = 12  # chance does well while one fresh draw in this many meets the hypotheses


class Cases:
    """Iterate over it for cases of each size in turn, none twice. It ends only if they run out.

    Each comes as an `Evaluator`, which has the `case` and remembers the work done on it.
    """

    def __init__(self, statement: Statement, seed: int, most: int) -> None:
        self.drawn = 0  # the cases tried, whether or not they met the hypotheses
        self.excluded: set[int] = set()  # the sizes at which the solver showed that none can
        self.sizes = sizes(statement, most)
        self._statement, self._vacuity, self._random = statement, statement.vacuity(), Random(seed)
        self._streams = {n: self._stream(n) for n in self.sizes}
        self._seen: set[Any] = set()

    def __iter__(self) -> Iterator[Evaluator]:
        while batch := [case for n in self.sizes if (case := self.of_size(n))]:
            yield from batch

    def of_size(self, n: int) -> Evaluator | None:
        """A new case on n nodes, or None if no more can be found."""
        with suppress(Undecidable):
            return next(self._streams[n], None)
        return None

    def on(self, W: Matrix, tries: int = _TRIES) -> Evaluator | None:
        """A new case on this network, if chance finds one."""
        lender = Evaluator(bare := Case(W, {}))
        draws = (draw_values(self._random.choice, self._statement, bare) for _ in range(tries))
        with suppress(Undecidable):
            return next(filter(None, (self._admitted(case, lender) for case in draws)), None)
        return None

    def _stream(self, n: int) -> Iterator[Evaluator]:
        random, pick = self._random, self._random.choice
        good: list[Evaluator] = []
        solved, due, fresh, lucky, failures = self._solved(n, good), 0, 0, 0, 0
        is_cramped = False  # whether fresh values have failed for so long that nudges may help
        while failures < 4 * _TRIES and (good or n not in self.excluded):
            is_starved = fresh >= _TRIES and _LUCK * lucky < fresh
            is_due = is_starved and (len(good) >= due or failures == _TRIES)
            if is_due and (case := next(solved, None)):
                found, due = self._admitted(case), 2 * len(good) + 4
            elif good and random.random() < (0.9 if is_starved else 0.5 - 0.5 * lucky / fresh):
                parent = pick(good)
                is_cramped |= failures > 2 * _TRIES and n > 1
                change = pick((vary, nudge)) if is_cramped else vary
                found = self._admitted(change(pick, self._statement, parent.case), parent)
            else:
                found = self._admitted(draw_on(pick, self._statement, n))
                fresh, lucky = fresh + 1, lucky + (found is not None)
            failures = 0 if found else failures + 1
            if found:
                good.append(found)
                yield found

    def _admitted(self, case: Case, lender: Evaluator | None = None) -> Evaluator | None:
        self.drawn += 1
        known = len(self._seen)
        if (evaluate := Evaluator(case, lender))(self._vacuity.premise):
            self._seen.add((case.counts, *case.values.values()))
        return evaluate if len(self._seen) > known else None

    def _solved(self, n: int, known: Sized) -> Iterator[Case]:
        """The solver's cases, until it gives up or only repeats itself."""
        pick, vacuity, repeats = self._random.choice, self._vacuity, 0
        coarse, *_, fine = grids(vacuity)
        encoded = cache(lambda shares: Encoding(vacuity, n, Style.BALANCED, shares))
        with suppress(Unencodable):
            if not known and Z3(Encoding(vacuity, n).text, _BUDGET).check() == "unsat":
                self.excluded.add(n)
                return
            while repeats < 3:
                model = draw_on(pick, vacuity, n)
                kinds = vacuity.parameters.items()
                drawn = [γ for k, kind in kinds if kind == "Strengths" for γ in model.values[k][:2]]
                options = (encoded(tuple(sorted({*s}))) for s in ([*coarse, *drawn], fine))
                if not (
                    case := next(filter(None, (self._nearest(e, model) for e in options)), None)
                ):
                    return
                repeats = repeats + 1 if (case.counts, *case.values.values()) in self._seen else 0
                yield case

    def _nearest(self, encoding: Encoding, model: Case) -> Case | None:
        """Wish for each of the model's values, and give up wishes until the rest can be met."""
        wishes = {f"wish_{k}": wish for k, wish in enumerate(_equations(encoding, model))}
        text = (f"(declare-const {k} Bool) (assert (=> {k} {wish}))" for k, wish in wishes.items())
        solver = Z3(encoding.text + "\n".join(text), _BUDGET // 10)
        kept, answer = [] if "(forall" in encoding.text else list(wishes), "unsat"
        while kept and (answer := solver.check(kept)) == "unsat":
            if not (blamed := sorted(solver.core())):
                return None
            dropped = self._random.sample(blamed, (len(blamed) + 1) // 2)
            dropped += self._random.sample(kept, len(kept) // 10)  # or it takes too many rounds
            kept = [wish for wish in kept if wish not in dropped]
        if answer != "sat":
            encoding = Encoding(self._vacuity, len(model), shares=encoding.shares)
            solver = Z3(encoding.text, _BUDGET)
            answer = solver.check()
        return replayed(encoding, solver) if answer == "sat" else None


def _equations(encoding: Encoding, case: Case) -> Iterator[str]:
    equal = lambda unknown, value: f"(= {unknown} {numeral(value)})"
    for free, unknown in encoding.unknowns.items():
        value = case.W if free is MAIN else case.values[free.data[1]]
        if free.sort is NETWORK:
            for row, weights in zip(unknown.W, value, strict=True):
                yield from map(equal, row, weights)
        elif free.sort is SET:
            yield from (p if j in value else negation(p) for j, p in enumerate(unknown))
        else:
            yield from (
                map(equal, unknown, value) if free.sort is VECTOR else [equal(unknown, value)]
            )
