"""Guess a closed form for a sequence of vectors. Whoever uses a guess checks it first.

The sequence is an orbit, or the derivatives of a trajectory at time 0. If a linear map makes each
vector from the last, then the k-th is a sum of vectors times C(k, p)·λᵏ⁻ᵖ, for the map's roots λ.
"""

import itertools
import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from ctwm_verify.engines.trajectories.certain.sums import terms_of

Vector = tuple[Any, ...]
Modes = dict[tuple[Fraction, int], Vector]  # (λ, p): its vector


def combination(pairs: Iterable[tuple[Any, Vector]]) -> Vector:
    """The sum of some vectors, each times a number."""
    scaled = ([c * entry for entry in vector] for c, vector in pairs)
    return tuple(sum(entries[1:], entries[0]) for entries in zip(*scaled, strict=True))


class Recurrence:
    """The first linear relation among the vectors: Σ polynomial[k]·vectors[k] = 0.

    `steady` is the root that a constant has: 0 for derivatives, and 1 for steps. It is always one.
    """

    def __init__(self, sequence: Iterable[Vector], steady: int) -> None:
        self.steady, self.vectors = steady, []
        basis: list[tuple[Any, dict[Any, Any]]] = []
        for k, vector in enumerate(sequence):
            self.vectors.append(vector)
            row: dict[Any, Fraction] = {
                (i, term): c for i, v in enumerate(vector) for term, c in terms_of(v).items()
            }
            row |= {("one",): Fraction(steady**k), k: Fraction(1)}
            for pivot, other in basis:
                if factor := row.get(pivot, 0) / other[pivot]:
                    row |= {place: row.get(place, 0) - factor * c for place, c in other.items()}
            pivot = next((place for place in row if isinstance(place, tuple) and row[place]), None)
            if pivot is None or k > len(vector) + 1:
                break
            basis.append((pivot, row))
        self.polynomial = [row.get(j, Fraction(0)) for j in range(k + 1)]

    def limit(self) -> Vector | None:
        """The constant part of the sequence, unless the sequence drifts."""
        rest = _divided(self.polynomial, self.steady)[0]
        if not (total := _divided(rest, self.steady)[1]):
            return None
        return combination((c / total, v) for c, v in zip(rest, self.vectors, strict=False))

    def modes(self) -> Modes | None:
        """By Newton's interpolation at the roots, if they are all fractions."""
        if (roots := _rational_roots(self.polynomial)) is None:
            return None
        shares: dict[tuple[Fraction, int], list[tuple[Any, Vector]]] = {}
        vectors = self.vectors
        for k, root in enumerate(roots):
            for mode, c in _divided_difference(tuple(roots[: k + 1])).items():
                shares.setdefault(mode, []).append((c, vectors[0]))
            vectors = [combination([(1, b), (-root, a)]) for a, b in itertools.pairwise(vectors)]
        return {mode: combination(pairs) for mode, pairs in shares.items()}


def value_of(modes: Modes, basis: Callable[[Fraction, int], Any]) -> Vector:
    return combination((basis(*mode), vector) for mode, vector in modes.items())


def next_of(modes: Modes, basis: Callable[[Fraction, int], Any]) -> Vector:
    """The derivative of `value_of`, or its value one step later."""
    return value_of(modes, lambda λ, p: λ * basis(λ, p) + (basis(λ, p - 1) if p else 0))


def _divided(polynomial: list[Any], root: Any) -> tuple[list[Any], Any]:
    """The quotient by λ − root, and the remainder."""
    *quotient, remainder = itertools.accumulate(reversed(polynomial), lambda v, c: v * root + c)
    return quotient[::-1], remainder


def _rational_roots(polynomial: list[Fraction]) -> list[Fraction] | None:
    """Scaled, the roots are whole. If all are real, Newton's method comes down on the largest."""
    scale, degree = math.lcm(*(c.denominator for c in polynomial)), len(polynomial) - 1
    whole = [int(c * scale ** (degree - k)) for k, c in enumerate(polynomial)]
    guess, roots = scale * (1 + int(sum(map(abs, polynomial)))), []
    while len(whole) > 1:
        quotient, value = _divided(whole, guess)
        if not value:
            whole = quotient
            roots.append(Fraction(guess, scale))
        elif value < 0 or (slope := _divided(quotient, guess)[1]) <= 0:
            return None
        else:
            guess -= max(1, value // slope)
    return roots


def _divided_difference(roots: tuple[Fraction, ...]) -> dict[tuple[Fraction, int], Fraction]:
    table = [{(root, 0): Fraction(1)} for root in roots]
    for span in range(1, len(roots)):
        table = [
            {mode: (b.get(mode, 0) - a.get(mode, 0)) / gap for mode in a | b}
            if (gap := roots[k + span] - roots[k])
            else {(roots[k], span): Fraction(1)}
            for k, (a, b) in enumerate(itertools.pairwise(table))
        ]
    return table[0]
