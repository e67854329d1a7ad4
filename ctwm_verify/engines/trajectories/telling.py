"""Put what a replay found into words: its numbers, and how each path is known."""

import math
from collections.abc import Iterator
from contextlib import suppress
from decimal import Context
from fractions import Fraction
from functools import partial
from typing import Any

from ctwm_verify.engines.trajectories.certain.flows import Flow, growth
from ctwm_verify.engines.trajectories.certain.orbits import Orbit, power
from ctwm_verify.engines.trajectories.certain.quantifiers import Instant, Late
from ctwm_verify.engines.trajectories.certain.recurrences import value_of
from ctwm_verify.engines.trajectories.certain.sums import (
    Sum,
    Unknown,
    Unsettled,
    bounds,
    unknowns_in,
)
from ctwm_verify.engines.trajectories.replay import Findings
from ctwm_verify.logic.explanation import INFINITE
from ctwm_verify.logic.notation import show_value, unused
from ctwm_verify.logic.statement import Case

_MOST_PATHS = 4
_LONGEST = 120


class Teller:
    def __init__(self, findings: Findings, case: Case) -> None:
        self.findings, self.W, self.values = findings, case.W, case.values
        self.names: dict[Any, str] = {}

    def show(self, value: Any) -> str:
        """Exactly, unless the number is known only within bounds."""
        if isinstance(value, tuple):
            return f"({', '.join(self.show(v).partition(' ≈')[0] for v in value)})"
        if not isinstance(value, Sum):
            return show_value(value) if _is_short(value) else f"about {_rounded(value)}"
        unknowns, (low, high) = unknowns_in(value), bounds(value)
        if any(v.low == -math.inf for v in unknowns):
            return INFINITE
        if all(v.is_time for v in unknowns) and len(text := self._formula(value)) < _LONGEST:
            return text if unknowns or math.inf in (-low, high) else f"{text} ≈ {_rounded(high)}"
        if math.inf in (-low, high):
            return "a number that changes with time"
        if high - low > max(abs(low), abs(high)) / 10**6 and high - low > 1e-9:
            return f"between {_rounded(low)} and {_rounded(high)}"
        return f"about {_rounded((low + high) / 2 if low * high > 0 else 0)}"

    def _formula(self, value: Any) -> str:
        if not isinstance(value, Sum):
            return show_value(value)
        texts = []
        for (q, factors), c in sorted(value.terms.items(), key=lambda term: term[0] != (0, ())):
            named: list[Any] = [(self._name(v), *shape) for v, shape in factors]
            exponent = [show_value(Fraction(q))] * bool(q)
            exponent += [_product(r, [name]) for name, _, r, _ in named if r]
            powers = [name + f"^{p}" * (p > 1) for name, p, _, _ in named if p]
            powers += [f"({b})^{name}" for name, _, _, b in named if b != 1]
            texts.append(_product(c, powers + [f"e^({_total(exponent)})"] * bool(exponent)))
        return _total(texts)

    def _name(self, v: Unknown) -> str:
        if v not in self.names:
            letter = "m" if getattr(v, "counts_steps", False) else "τ"
            self.names[v] = unused(letter, [*self.values, *self.names.values()])
        return self.names[v]

    def about_times(self) -> list[str]:
        """What the letters that `show` has brought in stand for."""
        sentences = []
        for v, name in self.names.items():
            if isinstance(v, Late):
                kind = "whole number" if v.counts_steps else "number"
                sentences.append(f"{name} is any {kind} that is large enough.")
            elif isinstance(v, Instant):
                with suppress(Unsettled):
                    while v.root.high - v.root.low > v.root.high / 10**8:
                        v.root.narrow()
                sentences.append(f"{name} is the root near {_rounded(v.root.low)}.")
            else:
                sentences.append(f"{name} is any number just above {_rounded(v.start.low)}.")
        return sentences

    def about_paths(self) -> list[str]:
        is_plain = lambda x: not any(map(unknowns_in, x))
        flows = [flow for flow in self.findings.flows.values() if is_plain(flow.start)]
        orbits = [orbit for orbit in self.findings.orbits.values() if is_plain(orbit.states[0])]
        told = [*map(self._flow, flows), *map(self._orbit, orbits)]
        return list(dict.fromkeys(" ".join(s) for s in map(list, told) if s))[:_MOST_PATHS]

    def _flow(self, flow: Flow) -> Iterator[str]:
        start, system = self.show(flow.start), self._system(flow)
        if flow.chain:
            yield f"The solution from {start}{system} is integrated, with an error of at most"
            yield f"{_rounded(flow.chain.error * Fraction(11, 10), 2)}."
            if tube := vars(flow.chain).get("tube"):
                yield f"From time {math.ceil(tube[0])} on it stays within"
                yield f"{_rounded(tube[2] * Fraction(11, 10), 2)} of an equilibrium,"
                yield f"{self.show(tube[1])}, as the flow never increases a distance."
            if limit := vars(flow.chain).get("limit"):
                yield f"The pins draw every solution to the equilibrium {self.show(limit)}."
        elif modes := vars(flow).get("modes"):
            if len(modes) == 1:
                yield f"At {start}{system} every node has velocity 0, so the opinions never change."
                return
            curve = self._curve(modes, growth, "t")
            yield f"The solution from {start}{system} is x(t) = {curve}."

    def _system(self, flow: Flow) -> str:
        remarks = [f"in {name}" for name, V in self.values.items() if V == flow.W != self.W]
        if any(flow.strengths):
            remarks.append("under equation (2) as printed" if flow.form == "printed" else "pinned")
        remarks += ["with the average for the median"] * (flow.rule == "average")
        return f", {' and '.join(remarks)}," * bool(remarks)

    def _orbit(self, orbit: Orbit) -> Iterator[str]:
        start = self.show(orbit.states[0])
        if orbit.cycle:
            first, period = orbit.cycle
            states = " → ".join(self.show(orbit(k)) for k in range(min(first + period, 12) + 1))
            yield f"The orbit goes {states}{' → …' * (first + period > 12)}."
            yield f"From step {first} on it " + (
                "rests." if period == 1 else f"repeats every {period} steps."
            )
        elif tail := vars(orbit).get("tail"):
            first, period, modes = tail
            curve = self._curve(modes, power, "m")
            count = f"{first} + " * bool(first) + _product(period, ["m"])
            yield f"After {count} steps from {start} the state is {curve}, for every whole m."
        elif box := vars(orbit).get("box"):
            first, period, ranges = box
            shown = " × ".join(f"[{_rounded(a)}, {_rounded(b)}]" for a, b in ranges)
            yield f"After {first} steps from {start} the state is in a box, about {shown},"
            yield f"which {period} more step{'s' * (period > 1)} cannot leave."

    def _curve(self, modes: Any, basis: Any, letter: str) -> str:
        self.names[v := Late(counts_steps=False)] = letter
        text = ", ".join(map(self._formula, value_of(modes, partial(basis, v.number()))))
        del self.names[v]
        return f"({text})"


def _is_short(value: Any) -> bool:
    return not isinstance(value, Fraction) or abs(value.numerator) * value.denominator < 10**40


def _product(c: Any, factors: list[str]) -> str:
    """
    >>> _product(Fraction(-1, 2), ["t"]), _product(3, ["t", "e^(−t)"]), _product(Fraction(2, 3), [])
    ('−t/2', '3·t·e^(−t)', '2/3')
    """
    top, bottom = Fraction(c).as_integer_ratio()
    shown = [str(abs(top))] * (abs(top) != 1 or not factors) + factors
    return "−" * (top < 0) + "·".join(shown) + f"/{bottom}" * (bottom > 1)


def _total(texts: list[str]) -> str:
    return " + ".join(texts).replace("+ −", "− ")


def _rounded(value: Any, digits: int = 6) -> str:
    number = Context(digits).divide(*Fraction(value).as_integer_ratio())
    return f"{number:g}".replace("-", "−")
