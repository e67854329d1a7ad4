"""The weights, and the mass of a set in a row, with clauses that spare the solver most subsets."""

from collections import defaultdict
from itertools import combinations, pairwise

from ctwm_verify.engines.bounded.clauses import HALF, Clauses, choose, each, negation
from ctwm_verify.kernel.smtlib import apply

Members = tuple[str, ...]
"""A set, as a condition for each node."""


class Masses:
    def __init__(self, clauses: Clauses, n: int) -> None:
        self._clauses = clauses
        self._stretches: dict[Members, bool] = {}
        self._shares: dict[int, dict[Members, tuple[str, ...]]] = defaultdict(dict)
        self.W = [[clauses.unknown("Real") for _ in range(n)] for _ in range(n)]
        for row in self.W:
            clauses.require(each([f"(= {apply('+', row)} 1.0)", *(f"(>= {w} 0.0)" for w in row)]))

    def __call__(self, i: int, members: Members) -> str:
        weigh = self._partial_sum if members in self._stretches else self._sum
        return self._clauses.once((self, i, members), lambda: weigh(i, members))

    def note_stretch(self, members: Members, *, first: bool) -> None:
        """This set is sure to be the first so many nodes, or the last so many."""
        if members not in self._stretches and not self._clauses.is_quantified:
            self._stretches[members] = first
            for p, q in pairwise(members if first else members[::-1]):
                self._clauses.require(p, negation(q))

    def _sum(self, i: int, members: Members) -> str:
        named, pairs = self._clauses.named, zip(members, self.W[i], strict=True)
        shares = tuple(named("Real", choose(inside, w, "0.0")) for inside, w in pairs)
        if not set(members) <= {"true", "false"} and not self._clauses.is_quantified:
            self._shares[i][members] = shares
        return named("Real", apply("+", [share for share in shares if share != "0.0"]))

    def _partial_sum(self, i: int, members: Members) -> str:
        """A first stretch weighs at least the sum up to any member, and at most that before any
        other node. A last stretch is the complement of a first one.
        """
        require, first = self._clauses.require, self._stretches[members]
        total, ends = self._clauses.unknown("Real"), range(len(members) + 1)
        weight = total if first else f"(- 1.0 {total})"
        sums = [self._clauses.named("Real", apply("+", self.W[i][:k])) for k in ends]
        require(f"(<= 0.0 {total} 1.0)")
        for p, (before, after) in zip(members, pairwise(sums), strict=True):
            inside, outside = (p, negation(p)) if first else (negation(p), p)
            for unless, less, more in ((outside, after, weight), (inside, weight, before)):
                require(unless, f"(<= {less} {more})")
                for sign in ("<", "<="):  # implied, but they decide most cases without arithmetic
                    require(unless, f"(not ({sign} {more} {HALF}))", f"({sign} {less} {HALF})")
        return total

    def compare_node_by_node(self, i: int) -> None:
        """Add true clauses that relate any two masses in row i one node at a time."""
        require = self._clauses.require
        for (A, shares), (B, others) in combinations(self._shares[i].items(), 2):
            for p, q, a, b, w in zip(A, B, shares, others, self.W[i], strict=True):
                require(each([p, negation(q)]), f"(<= {a} {b})")
                require(each([q, negation(p)]), f"(<= {b} {a})")
                require(each([p, q]), f"(<= (+ {a} {b}) {w})")
                require(each([negation(p), negation(q)]), f"(>= (+ {a} {b}) {w})")
