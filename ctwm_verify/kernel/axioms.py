"""The rules about quantifiers, sets, weights and Med."""

from fractions import Fraction
from itertools import product

from ctwm_verify.kernel.kinds import Property, Total
from ctwm_verify.logic.definitions import holds_median, is_median, non_empty
from ctwm_verify.logic.examples import node
from ctwm_verify.logic.orbits import whole
from ctwm_verify.logic.symbols import Formula, Node, Nodes, Opinions, Symbol, Weights
from ctwm_verify.logic.terms import NODE, Term, bound, make, number
from ctwm_verify.logic.vocabulary import (
    EVERYONE,
    at_most,
    exists,
    exists_set,
    forall,
    forall_sets,
    implies,
    just,
    largest,
    mass,
    med,
    size,
)


def instance(holds: Property, value: Symbol) -> Formula:
    """What holds of everything holds of this value."""
    return implies(holds.universal, holds(value))


def exception_to(universal: Term) -> Term:
    """A value at which a universal formula fails, if it fails anywhere."""
    return make("choice", make("not", *universal.args), data=universal.data)


def witness(holds: Property) -> Formula:
    """What holds even of its chosen exception holds of everything."""
    return implies(holds(Symbol(exception_to(holds.universal.term))), holds.universal)


def regions(W: Weights, i: Node, *sets: Nodes) -> Formula:
    """Row i spreads its weight over the Venn regions of the sets. A weighty region has a node."""
    inside = [make("in", nodes.term, bound(NODE, 0)) for nodes in sets]
    weights, facts, zero = {}, [], number(0)
    for signs in product((True, False), repeat=len(sets)):
        pairs = zip(inside, signs, strict=True)
        condition = make("and", *(p if sign else make("not", p) for p, sign in pairs))
        region = make("set", condition, data=(NODE, ""))
        weight = weights[signs] = make("mass", i.term, region, W.term, data="region")
        member = make("in", region, make("choice", condition, data=(NODE, "")))
        facts += [make("<=", zero, weight), make("or", make("<=", weight, zero), member)]
    facts.append(make("=", make("add", *weights.values()), number(1)))
    for k, nodes in enumerate(sets):
        total = make("add", *(weight for signs, weight in weights.items() if signs[k]))
        facts.append(make("=", mass(W, i, nodes).term, total))
    return Formula(make("and", *facts))


def support(W: Weights, i: Node, S: Nodes) -> Formula:
    """A set of positive weight has a member of positive weight."""
    return implies(mass(W, i, S) > 0, exists(lambda j: W[i, j] > 0, among=S))


def summation(total: Total) -> Formula:
    """Masses and sizes are sums over the nodes, and a positive sum has a positive term."""
    return implies(total.value > 0, exists(lambda j: total(j) > 0))


def counting(S: Nodes, i: Node) -> Formula:
    """A size is a whole number, and a node counts for one."""
    return whole(size(S)) & (size(just(i)) == 1)


def numbering(first: Fraction, second: Fraction) -> Formula:
    """Nodes with different numbers are different, if there are enough."""
    if first.denominator > 1 or second.denominator > 1 or not 1 <= first < second:
        raise TypeError("expected the numbers of two nodes, in order")
    return implies(size(EVERYONE) >= second, node(int(first)) != node(int(second)))


def med_definition(W: Weights, x: Opinions, i: Node) -> Formula:
    """Definitions 1 and 2: Medᵢ(x) is a weighted median, and none is nearer to xᵢ."""
    m = med(W, x, i)
    no_nearer = lambda k: implies(holds_median(W, x, i, k), abs(m - x[i]) <= abs(x[k] - x[i]))
    return is_median(W, x, i, m) & forall(no_nearer)


def largest_opinion(x: Opinions, S: Nodes) -> Formula:
    """Finiteness, first: a non-empty set has a largest opinion."""
    top = largest(x, S)
    attained = exists(lambda j: x[j] == top, among=S)
    return at_most(x, top, among=S) & (attained | (~non_empty(S) & (top == 0)))


def minimal_set(has: Property) -> Formula:
    """Finiteness, second: if some set has a property, then so does one with no smaller such set."""
    minimal = lambda S: has(S) & forall_sets(lambda T: implies(has(T) & (T <= S), S <= T))
    return implies(exists_set(lambda S: has(S)), exists_set(minimal))


RULES = (
    *(instance, witness, regions, support, summation, counting, numbering),
    *(med_definition, largest_opinion, minimal_set),
)
