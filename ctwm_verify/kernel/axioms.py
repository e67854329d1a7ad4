"""The prover's axioms. Part of the trusted core.

Each function turns any terms into a formula that is true on every finite network, whatever the
values of its free variables. Axioms are ordinary statements, so the tests evaluate them exactly.
"""

from collections.abc import Callable
from itertools import product

from ctwm_verify.logic.definitions import holds_median, is_median, non_empty
from ctwm_verify.logic.symbols import Formula, Node, Nodes, Opinions, Real, Weights
from ctwm_verify.logic.terms import NODE, Term, bound, instantiate, make, number
from ctwm_verify.logic.vocabulary import (
    all_of,
    at_most,
    blend,
    exists,
    exists_set,
    forall,
    forall_sets,
    implies,
    largest,
    mass,
    med,
)

W = Weights()


def instance(universal: Term, value: Term) -> Formula:
    """What holds of everything holds of this value."""
    return implies(Formula(_universal(universal)), Formula(instantiate(universal, value)))


def exception_to(universal: Term) -> Term:
    """A value at which a universal formula fails, if it fails anywhere."""
    return make("choice", make("not", *_universal(universal).args), data=universal.data)


def witness(universal: Term) -> Formula:
    """What holds even of its chosen exception holds of everything."""
    return implies(Formula(instantiate(universal, exception_to(universal))), Formula(universal))


def _universal(term: Term) -> Term:
    if term.op != "forall":
        raise TypeError("expected a universal formula")
    return term


def regions(i: Term, *sets: Term) -> Formula:
    """Row i spreads its weight over the Venn regions of the sets. A weighty region has a node."""
    inside = [make("in", nodes, bound(NODE, 0)) for nodes in sets]
    weights, facts = {}, []
    for signs in product((True, False), repeat=len(sets)):
        pairs = zip(inside, signs, strict=True)
        condition = make("and", *(p if sign else make("not", p) for p, sign in pairs))
        region = make("set", condition, data=(NODE, ""))
        weight = weights[signs] = make("mass", i, region, data="region")
        member = make("in", region, make("choice", condition, data=(NODE, "")))
        facts += [make("<=", _ZERO, weight), make("or", make("<=", weight, _ZERO), member)]
    facts.append(make("=", make("add", *weights.values()), number(1)))
    for k, nodes in enumerate(sets):
        total = make("add", *(weight for signs, weight in weights.items() if signs[k]))
        facts.append(make("=", make("mass", i, nodes), total))
    return Formula(make("and", *facts))


_ZERO = number(0)


def support(node: Term, nodes: Term) -> Formula:
    """A set of positive weight has a member of positive weight."""
    i, S = Node(node), Nodes(nodes)
    return implies(mass(W, i, S) > 0, exists(lambda j: W[i, j] > 0, among=S))


def med_definition(opinions: Term, node: Term) -> Formula:
    """Definitions 1 and 2: Medᵢ(x) is a weighted median, and none is nearer to xᵢ."""
    x, i = Opinions(opinions), Node(node)
    m = med(W, x, i)
    no_nearer = lambda k: implies(holds_median(W, x, i, k), abs(m - x[i]) <= abs(x[k] - x[i]))
    return is_median(W, x, i, m) & forall(no_nearer)


def largest_opinion(opinions: Term, nodes: Term) -> Formula:
    """Finiteness, first: a non-empty set has a largest opinion."""
    x, S = Opinions(opinions), Nodes(nodes)
    top = largest(x, S)
    attained = exists(lambda j: x[j] == top, among=S)
    return at_most(x, top, among=S) & (attained | (~non_empty(S) & (top == 0)))


def minimal_set(family: Term) -> Formula:
    """Finiteness, second: if some set has a property, then so does one with no smaller such set.

    The property is the body of `family`, a binder over sets.
    """
    has = lambda S: Formula(instantiate(family, S.term))
    minimal = lambda S: has(S) & forall_sets(lambda T: implies(has(T) & (T <= S), S <= T))
    return implies(exists_set(has), exists_set(minimal))


def blend_range(share: Term, first: Term, second: Term) -> Formula:
    """γa + (1 − γ)b is b at γ = 0, a at γ = 1, and strictly between them in between."""
    γ, a, b = Real(share), Real(first), Real(second)
    v = blend(γ, a, b)
    between = ((a < v) & (v < b)) | ((b < v) & (v < a))
    return all_of(
        implies((γ == 0) | (a == b), v == b),
        implies(γ == 1, v == a),
        implies((γ > 0) & (γ < 1) & (a != b), between),
    )


def blend_slope(share: Term, first: Term, second: Term, other: Term) -> Formula:
    """For 0 ≤ γ ≤ 1, γa + (1 − γ)b grows with b, and no faster than b does."""
    γ, a, b, c = Real(share), Real(first), Real(second), Real(other)
    rise = blend(γ, a, c) - blend(γ, a, b)
    return implies((γ >= 0) & (γ <= 1) & (b <= c), (rise >= 0) & (rise <= c - b))


AXIOMS: dict[str, Callable[..., Formula]] = {
    "instance": instance,
    "witness": witness,
    "regions": regions,
    "support": support,
    "med-definition": med_definition,
    "largest-opinion": largest_opinion,
    "minimal-set": minimal_set,
    "blend-range": blend_range,
    "blend-slope": blend_slope,
}
