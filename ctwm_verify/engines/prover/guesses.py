"""Sets, vectors, numbers and nodes that a statement does not name, but its proof may need."""

from collections.abc import Iterator
from itertools import permutations, product
from typing import Any

from ctwm_verify.engines.prover.branch import Branch, Levels, is_pointwise
from ctwm_verify.engines.prover.forms import (
    ALL,
    ONE,
    ZERO,
    body_at,
    denials,
    entry,
    found_in,
    negation,
    only,
    over_nodes,
    remembered,
    sole_member,
    term_of,
)
from ctwm_verify.engines.prover.glance import Glance
from ctwm_verify.engines.prover.hints import minimal
from ctwm_verify.kernel.induction import updated
from ctwm_verify.kernel.proof import Step
from ctwm_verify.logic.definitions import at_or_above, indicator, medians
from ctwm_verify.logic.paths import vector_of
from ctwm_verify.logic.statement import conjuncts
from ctwm_verify.logic.symbols import Formula, Node, Nodes, Opinions, Real, Weights
from ctwm_verify.logic.terms import NODE, REAL, SET, STEP, TIME, VECTOR, Term, make
from ctwm_verify.logic.vocabulary import largest, maximum, med

Guess = tuple[int, Term]  # the level from which it is tried, and the value
Recipe = Any  # a term, or the name of a recipe followed by recipes for its parts

_MOST_AT_ONCE = 4
_MASKS = {"union": int.__or__, "common": int.__and__, "without": lambda a, b: a & ~b}
_RECIPES = {
    "complement": lambda S: ~Nodes(S),
    "union": lambda S, T: Nodes(S) | Nodes(T),
    "common": lambda S, T: Nodes(S) & Nodes(T),
    "without": lambda S, T: Nodes(S) - Nodes(T),
    "level": lambda x, j: at_or_above(Opinions(x), Opinions(x)[Node(j)]),
    "top": lambda x, S: Nodes(S) & at_or_above(Opinions(x), largest(Opinions(x), Nodes(S))),
    "negative": lambda x: -Opinions(x),
    "gap": lambda x, y: Opinions(x) - Opinions(y),
    "indicator": lambda S: indicator(Nodes(S)),
    "medians": lambda x: medians(Weights(), Opinions(x)),
    "updated": lambda x, j: updated(Weights(), Opinions(x), Node(j)),
    "constant": lambda a: vector_of(Real(a)),
    "entry": lambda x, j: Opinions(x)[Node(j)],
    "median": lambda x, j: med(Weights(), Opinions(x), Node(j)),
    "half": lambda a: Real(a) / 2,
    "middle": lambda a, b: (Real(a) + Real(b)) / 2,
    "next": lambda a: Real(a) + 1,
    "previous": lambda a: Real(a) - 1,
    "later": lambda a, b: maximum(Real(a), Real(b)),
    "largest": lambda x: largest(Opinions(x)),
    "smallest": lambda x: -largest(-Opinions(x)),
}


@remembered
def _made(recipe: str, *parts: Term) -> Term:
    return term_of(_RECIPES[recipe](*parts))  # type: ignore[operator]


def _each(branch: Branch, recipe: str, cost: int, *pools: Levels) -> Iterator[Guess]:
    for parts in product(*(branch.aged(pool, cost) for pool in pools)):
        if len(set(parts)) == len(parts):
            level = max(pool[part] for pool, part in zip(pools, parts, strict=True))
            yield level + cost, _made(recipe, *parts)


def _pool(guesses: Iterator[Guess]) -> Levels:
    return {value: level for level, value in guesses}


def vectors_in_play(branch: Branch) -> Levels:
    found = {term.args[0]: level for term, level in reversed(branch.terms["med"].items())}
    found |= {**branch.terms["flow"], **branch.terms["orbit"], **branch.named[VECTOR]}
    return {x: level for x, level in found.items() if x not in branch.setting.strengths}


def sets_in_play(branch: Branch) -> Levels:
    found = {ALL: 0, **branch.named[SET]}
    for op in ("mass", "size", "largest"):
        for term, level in branch.terms[op].items():
            if sole_member(term.operands[-1]) is None:
                found.setdefault(term.operands[-1], level)
    return found


def _sets(branch: Branch, glance: Glance) -> list[tuple[int, int, Recipe]]:
    """Sets by the level from which they are tried, as masks. None is built until it is used."""
    plainly = lambda pool: [(level, glance.mask(S), S) for S, level in pool.items()]
    full, nodes = glance.everyone, branch.named[NODE]
    named, weighed = plainly(branch.named[SET]), plainly(sets_in_play(branch))
    ones = [(nodes[node], 1 << k, only(node)) for k, node in enumerate(glance.nodes)]
    vectors = vectors_in_play(branch)
    vectors |= {_made("negative", x): level for x, level in vectors.items()}
    tops = {_made("top", *term.args): level for term, level in branch.terms["largest"].items()}
    tops |= _pool(_each(branch, "top", 0, vectors, {ALL: 0}))
    flipped = lambda sets: [(level, full ^ mask, ("complement", S)) for level, mask, S in sets]

    def joined(recipe: str, cost: int, first: list[Any], second: list[Any]) -> list[Any]:
        first, second = (
            [s for s in sets if s[0] + cost <= branch.level] for sets in (first, second)
        )
        branch.setting.context.charge(len(first) * len(second) // 16)
        return [
            (max(k, m), _MASKS[recipe](a, b), (recipe, S, T))
            for k, a, S in first
            for m, b, T in second
        ]

    by_cost = {
        1: lambda: weighed + flipped(named),
        2: lambda: [
            *(flipped(weighed) + ones + plainly(tops)),
            *(s for recipe in _MASKS for s in joined(recipe, 2, named, named + ones)),
        ],
        3: lambda: [
            *plainly(_pool((k - 3, S) for k, S in _each(branch, "level", 3, vectors, nodes))),
            *joined("union", 3, joined("without", 3, named, ones), ones),
            *joined("union", 3, flipped(named), ones + named),
        ],
        4: lambda: [s for recipe in _MASKS for s in joined(recipe, 4, weighed, named + ones)],
    }
    costs = (cost for cost in by_cost if cost <= branch.level)
    found = [
        (level + cost, mask, recipe) for cost in costs for level, mask, recipe in by_cost[cost]()
    ]
    return sorted(
        (guess for guess in found if guess[0] <= branch.level), key=lambda guess: guess[0]
    )


def _built(recipe: Recipe) -> Term:
    return recipe if isinstance(recipe, Term) else _made(recipe[0], *map(_built, recipe[1:]))


def _vectors(branch: Branch) -> Iterator[Guess]:
    vectors = vectors_in_play(branch)
    heard = {term.args[0] for term in branch.terms["med"]}
    is_idle = lambda x: x not in heard and x not in branch.named[VECTOR]
    yield from ((level + 1 + 3 * is_idle(x), x) for x, level in vectors.items())
    yield from _each(branch, "indicator", 1, branch.named[SET])
    yield from _each(branch, "constant", 2, {ZERO: 0, **branch.named[REAL]})
    yield from _each(branch, "medians", 3, branch.named[VECTOR])
    yield from _each(branch, "negative", 3, vectors)
    if "reachable" in branch.setting.words:
        yield from _each(branch, "updated", 2, branch.named[VECTOR], branch.named[NODE])
    yield from _each(branch, "indicator", 3, sets_in_play(branch))


def _reals(branch: Branch) -> Iterator[Guess]:
    values = {**branch.named[REAL], ZERO: 0, ONE: 0}
    for op in ("at", "med", "largest", "mass", "limsup"):
        values |= {term: level + 1 for term, level in branch.terms[op].items()}
    yield from ((level + 1, value) for value, level in values.items())
    for recipe in ("largest", "smallest"):
        yield from _each(branch, recipe, 2, vectors_in_play(branch))
    for recipe in ("median", "entry"):
        yield from _each(branch, recipe, 2, branch.named[VECTOR], branch.named[NODE])
    for recipe in ("half", "next", "previous"):
        yield from _each(branch, recipe, 2, values)
    yield from _each(branch, "middle", 3, values, values)


def _times(branch: Branch) -> Iterator[Guess]:
    yield from ((2, ZERO), (3, ONE))
    yield from _each(branch, "later", 5, branch.named[TIME], branch.named[TIME])


_GUESSES = {VECTOR: _vectors, REAL: _reals, TIME: _times, STEP: _times}


def instantiate(branch: Branch) -> None:
    """Apply the universal formulas that are not over nodes to the values that might break them."""
    for sort in (SET, *_GUESSES):
        if not (universals := list(branch.universals[sort].items())):
            continue
        glance = Glance(branch)
        guesses: list[tuple[int, Any, Recipe]]
        if sort is SET:
            guesses = _sets(branch, glance)
        else:
            guesses = [
                (level, value, value)
                for level, value in _GUESSES[sort](branch)
                if level <= branch.level
            ]
            guesses.sort(key=lambda guess: guess[0])
        for universal, level in universals:
            is_timed = sort in (TIME, STEP)
            for value, since in list(branch.named[TIME if is_timed else sort].items()):
                wait = 0 if is_timed else 1 if value in branch.setting.hinted else 4
                if max(level, since) + wait <= branch.level:
                    branch.apply(universal, value)
            if level < branch.level and (universal in branch.given or not is_timed):
                _try(branch, glance, universal, guesses)


def _try(branch: Branch, glance: Glance, universal: Term, guesses: list[Any]) -> None:
    """Take the first few that seem to break it, and then those of which nothing can be said."""
    is_set = universal.data[0] is SET
    used: list[Term] = branch.notes.setdefault(universal, [])
    seen = set(map(glance.mask, used) if is_set else used)
    is_due = (
        universal not in branch.incidental
        or branch.universals[universal.data[0]][universal] + 3 <= branch.level
    )
    found: dict[bool | None, list[Recipe]] = {True: [], False: [], None: []}
    for level, look, recipe in guesses:
        if look not in seen and len(found[False]) < _MOST_AT_ONCE:
            seen.add(look)
            truth = (
                glance(universal.args[0], (look,)) if is_set else glance(body_at(universal, look))
            )
            if truth is not None or (is_due and (level < branch.level or isinstance(recipe, Term))):
                found[truth].append(recipe)
    for value in map(_built, [*found[False], *found[None]][:_MOST_AT_ONCE]):
        used.append(value)
        branch.apply(universal, value)


@remembered
def extremes_for(universal: Term) -> list[tuple[Term, Step]]:
    """Minimal and maximal sets that lack only one of the things that an exception must have."""
    wanted = conjuncts(negation(universal.args[0]))
    is_quantifier = lambda part: part.op == "forall" and not is_pointwise(part)
    found = []
    for left_out in list(filter(is_quantifier, wanted))[::-1][:2] * (len(wanted) > 1):
        kept = make("and", *(part for part in wanted if part is not left_out))
        has = make("forall", kept, data=universal.data)
        for side in (lambda S: S, lambda S: ~S):
            least, principle = minimal(lambda S: Formula(body_at(has, side(S).term)))  # noqa: B023
            found.append((term_of(side(least)), principle.step))
    return found


def leaders(branch: Branch) -> None:
    """Where something holds of every row, look at the node at which the claim fails by most."""
    if all(map(is_pointwise, branch.universals[NODE])):
        return
    for cost, vector, nodes in _led(branch):
        if cost <= branch.level:
            branch.notice(top := make("largest", vector, nodes))
            branch.led.add(top)


def _led(branch: Branch) -> Iterator[tuple[int, Term, Term]]:
    for literal in branch.denied:
        nodes = found_in([literal], lambda part: part.sort is NODE and not part.loose)
        if len(nodes) == 1 and not found_in([literal], _is_weight):
            for excess, _ in denials(literal, branch.value):
                vector = over_nodes("vector", excess, nodes[0])
                homes = (S for S in branch.named[SET] if branch.value(entry(S, nodes[0])))
                yield from ((2, vector, ALL), *((3, vector, S) for S in homes))
    vectors = [x for x, level in vectors_in_play(branch).items() if not level]
    for x in vectors:
        yield from ((5, x, ALL), (5, _made("negative", x), ALL))
    yield from ((6, _made("gap", x, y), ALL) for x, y in permutations(vectors, 2))


def _is_weight(term: Term) -> bool:
    return term.op in ("mass", "size")
