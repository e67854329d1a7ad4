from fractions import Fraction
from random import Random

import pytest

from ctwm_verify import claims as v
from ctwm_verify.claims import Node, Nodes, Opinions, Real, Step, Strengths, Weights
from ctwm_verify.logic.statement import statement_of


class Babbler:
    """Random terms of each sort, over the given symbols."""

    def __init__(self, random, W, x, y, S, i, j, c):
        self.random, self.W, self.c = random, W, c
        self.vectors, self.sets, self.nodes = [x, y], [S], [i, j]

    def pick(self, depth, simple, compound):
        return self.random.choice(simple + compound * (depth > 0))()

    def binding(self, scope, build):
        def body(k):
            scope.append(k)
            result = build()
            scope.pop()
            return result

        return body

    def node(self):
        return self.random.choice(self.nodes + self.nodes[-1:])

    def vector(self, d):
        entries = self.binding(self.nodes, lambda: self.number(d - 1))
        named = lambda: self.random.choice(self.vectors)
        return self.pick(d, [named] * 4, [lambda: -named(), lambda: v.opinions(entries)])

    def set(self, d):
        members = self.binding(self.nodes, lambda: self.formula(d - 1))
        named = lambda: self.random.choice(self.sets)
        compound = [
            lambda: v.where(members),
            lambda: self.set(d - 1) | self.set(d - 1),
            lambda: v.below(self.vector(0), self.number(d - 1)),
            lambda: ~v.at_or_above(self.vector(0), self.number(d - 1)),
            lambda: v.above(self.vector(0), self.number(d - 1)),
        ]
        return self.pick(d, [named, named, lambda: ~named(), lambda: v.just(self.node())], compound)

    def number(self, d):
        simple = [
            lambda: self.vector(0)[self.node()],
            lambda: v.med(self.W, self.vector(d - 1), self.node()),
            lambda: self.c,
        ]
        compound = [
            lambda: v.largest(self.vector(d - 1), self.set(d - 1)),
            lambda: self.number(d - 1) - self.number(d - 1) / 2,
            lambda: abs(self.number(d - 1)),
        ]
        return self.pick(d, simple, compound)

    def comparison(self, a, b):
        return self.random.choice([a < b, a <= b, a >= b, a == b])

    def formula(self, d):
        inner = lambda: self.formula(d - 1)
        mass = lambda: v.mass(self.W, self.node(), self.set(d - 1))
        simple = [
            lambda: self.comparison(self.number(d - 1), self.number(d - 1)),
            lambda: self.comparison(mass(), self.random.choice([Fraction(1, 2), 0, 1, mass()])),
            lambda: self.set(0).has(self.node()),
        ]
        compound = [
            lambda: inner() | inner(),
            lambda: v.implies(inner(), inner()),
            lambda: v.iff(inner(), inner()),
            lambda: self.node() == self.node(),
            lambda: v.cohesive(self.W, self.set(d - 1)),
            lambda: v.forall(self.binding(self.nodes, inner)),
            lambda: v.exists(self.binding(self.nodes, inner)),
            lambda: self.random.choice([v.forall_sets, v.exists_set])(
                self.binding(self.sets, inner)
            ),
        ]
        return self.pick(d, simple, compound)


class WiderBabbler(Babbler):
    """It also has a second network, strengths, a step, and the other finite words."""

    def __init__(self, random, W, V, g, k, *symbols):
        self.networks, self.g, self.k, self.reals = [W, V], g, k, []
        super().__init__(random, W, *symbols)

    W = property(lambda self: self.random.choice(self.networks), lambda self, _: None)

    def node(self):
        return v.node(self.random.choice((1, 2))) if self.random.random() < 0.1 else super().node()

    def vector(self, d):
        if d < 1 or self.random.random() < 0.7:
            return super().vector(d)
        step = self.binding(self.vectors, lambda: v.medians(self.W, self.vectors[-1]))
        return v.orbit(self.vector(0), step)(self.random.randrange(3))

    def number(self, d):
        wider = [
            lambda: v.size(self.set(d - 1)),
            lambda: v.blend(self.g[self.node()], Babbler.number(self, 0), Babbler.number(self, 0)),
            lambda: self.random.choice([self.k, *self.reals * 5]),
        ]
        return self.random.choice([*wider, *[lambda: Babbler.number(self, d)] * 4])()

    def formula(self, d):
        inner = lambda: self.formula(0)
        over_reals = self.random.choice([v.forall_reals, v.exists_real])
        over_vectors = self.random.choice([v.forall_opinions, v.exists_opinions])
        later = lambda: v.reachable(self.W, self.vectors[0], self.vectors[-1])
        wider = [
            later,
            lambda: over_reals(self.binding(self.reals, lambda: inner() | inner())),
            lambda: over_vectors(self.binding(self.vectors, inner)),
            lambda: v.exists_opinions(self.binding(self.vectors, lambda: later() & inner())),
        ]
        return self.pick(d, [lambda: Babbler.formula(self, d)] * 5, wider)


@pytest.fixture
def wider_statement():
    """The statement that `say` makes of a seeded `WiderBabbler`."""

    def make(seed, say):
        def function(
            W: Weights,
            V: Weights,
            g: Strengths,
            k: Step,
            x: Opinions,
            y: Opinions,
            S: Nodes,
            i: Node,
            j: Node,
            c: Real,
        ):
            return say(WiderBabbler(Random(seed), W, V, g, k, x, y, S, i, j, c))

        return statement_of(function)

    return make


@pytest.fixture
def random_statement():
    """The statement that `say` makes of a seeded `Babbler`, with one vector or with two."""

    def make(seed, say):
        def function(W: Weights, x: Opinions, y: Opinions, S: Nodes, i: Node, j: Node, c: Real):
            return say(Babbler(Random(seed), W, x, y, S, i, j, c))

        def without_y(W: Weights, x: Opinions, S: Nodes, i: Node, j: Node, c: Real):
            return function(W, x, x, S, i, j, c)

        return statement_of(function if seed % 2 else without_y)

    return make
