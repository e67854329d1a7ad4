"""Clause learning (CDCL) that remembers how each clause was derived."""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Protocol


@dataclass(eq=False)
class Clause:
    """A literal is a variable's number, or its negative. The first two are watched."""

    literals: list[int]
    origin: Any = None  # None if it follows by propagating through its premises, in order
    premises: tuple["Clause", ...] = ()


class Theory(Protocol):
    def assume(self, literals: Iterable[int]) -> Clause | None:
        """Take these as well. If they cannot hold with the rest, give a clause that says so."""

    def mark(self) -> int: ...

    def undo(self, mark: int) -> None: ...

    def prefers(self, variable: int) -> bool | None:
        """The value that would cost it nothing, if it has a view."""


class Learner:
    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.empty: Clause | None = None  # once it is derived
        self.true: dict[int, int] = {}  # each true literal, and its place on the trail
        self._trail: list[int] = []
        self._reasons: list[Clause | None] = []
        self._levels: list[int] = []
        self._decisions: list[tuple[int, int]] = []  # the trail's length, and the theory's mark
        self._propagated = self._assumed = 0
        self._watches: dict[int, list[Clause]] = defaultdict(list)
        self._activity: dict[int, float] = {}
        self._queue: list[tuple[float, int]] = []
        self._phase: dict[int, bool] = {}
        self._bump = 1.0

    def add(self, clause: Clause) -> None:
        self._backtrack(0)
        for variable in map(abs, clause.literals):
            if variable not in self._activity:
                self._activity[variable] = 0
                heapq.heappush(self._queue, (0, variable))
        clause.literals.sort(key=lambda literal: -literal in self.true)
        possible = [literal for literal in clause.literals if -literal not in self.true]
        if not possible:
            self._learn(clause)
        elif possible[1:]:
            self._watch(clause)
        elif possible[0] not in self.true:
            self._assign(possible[0], clause)

    def search(self) -> None:
        """Go on until `empty` is set or every variable has a value."""
        patience, conflicts = 100.0, 0
        while self.empty is None:
            if conflict := self._propagate() or self._consult():
                self._learn(conflict)
                if (conflicts := conflicts + 1) > patience:
                    patience, conflicts = patience * 1.2, 0
                    self._backtrack(0)
            elif not self._decide():
                return

    def _watch(self, clause: Clause) -> None:
        for literal in clause.literals[:2]:
            self._watches[literal].append(clause)

    def _assign(self, literal: int, reason: Clause | None) -> None:
        if reason and not self._decisions and reason.literals[1:]:
            others = (self._unit(-other) for other in reason.literals if other != literal)
            reason = Clause([literal], None, (*others, reason))
        self.true[literal] = len(self._trail)
        self._trail.append(literal)
        self._reasons.append(reason)
        self._levels.append(len(self._decisions))

    def _unit(self, literal: int) -> Any:
        return self._reasons[self.true[literal]]

    def _propagate(self) -> Clause | None:
        true = self.true
        while self._propagated < len(self._trail):
            false = -self._trail[self._propagated]
            self._propagated += 1
            watching, self._watches[false] = self._watches[false], []
            for k, clause in enumerate(watching):
                literals = clause.literals
                if literals[0] == false:
                    literals[:2] = literals[1], false
                if literals[0] not in true:
                    j = next((j for j in range(2, len(literals)) if -literals[j] not in true), 0)
                    if j:
                        literals[1], literals[j] = literals[j], false
                        self._watches[literals[1]].append(clause)
                        continue
                    if -literals[0] in true:
                        self._watches[false] += watching[k:]
                        return clause
                    self._assign(literals[0], clause)
                self._watches[false].append(clause)
        return None

    def _consult(self) -> Clause | None:
        news, self._assumed = self._trail[self._assumed :], len(self._trail)
        return self.theory.assume(news)

    def _decide(self) -> bool:
        while self._queue:
            variable = heapq.heappop(self._queue)[1]
            if variable not in self.true and -variable not in self.true:
                value = self.theory.prefers(variable)
                value = self._phase.get(variable, False) if value is None else value
                self._decisions.append((len(self._trail), self.theory.mark()))
                self._assign(variable if value else -variable, None)
                return True
        return False

    def _backtrack(self, level: int) -> None:
        if level < len(self._decisions):
            length, mark = self._decisions[level]
            for literal in self._trail[length:]:
                del self.true[literal]
                self._phase[abs(literal)] = literal > 0
                heapq.heappush(self._queue, (-self._activity[abs(literal)], abs(literal)))
            del self._decisions[level:], self._trail[length:]
            del self._reasons[length:], self._levels[length:]
            self._propagated = self._assumed = length
            self.theory.undo(mark)

    def _learn(self, conflict: Clause) -> None:
        """Resolve until one literal of the last level is left, and go back to where it follows."""
        levels, reasons = self._levels, self._reasons
        causes = lambda clause: {self.true[-p] for p in clause.literals if -p in self.true}
        kept, resolved = causes(conflict), set()
        last = max((levels[place] for place in kept), default=0)
        while last and sum(levels[place] == last for place in kept) > 1:
            kept.remove(place := max(kept))
            resolved.add(place)
            kept |= causes(reasons[place])
        for place in sorted(kept):  # drop what is fixed, or follows from the rest
            if reasons[place] and levels[place] < max(last, 1):
                before = causes(reasons[place])
                if all(p in kept or p in resolved or not levels[p] for p in before):
                    resolved |= {place, *(before - kept)}
                    kept.remove(place)
        places = sorted(kept, reverse=True)
        premises: Any = (*(reasons[place] for place in sorted(resolved)), conflict)
        clause = Clause([-self._trail[place] for place in places], None, premises)
        if not places:
            self.empty = clause
            return
        self._reward(abs(self._trail[place]) for place in kept | resolved)
        self._backtrack(levels[places[1]] if places[1:] else 0)
        if places[1:]:
            self._watch(clause)
        self._assign(clause.literals[0], clause)

    def _reward(self, variables: Iterable[int]) -> None:
        for variable in variables:
            self._activity[variable] += self._bump
        self._bump *= 1.05
        if self._bump > 1e100:
            self._activity = {v: a / self._bump for v, a in self._activity.items()}
            self._queue = sorted((-a, v) for v, a in self._activity.items())
            self._bump = 1.0
