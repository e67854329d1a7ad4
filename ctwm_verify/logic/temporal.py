"""The shapes that the words for time take as terms, for those who evaluate or print them."""

from collections.abc import Iterator
from functools import cache, lru_cache

from ctwm_verify.logic.terms import (
    BINDERS,
    NODE,
    REAL,
    SET,
    STEP,
    TIME,
    VECTOR,
    Sort,
    Term,
    bound,
    instantiate,
    make,
    number,
    parts,
    plain,
)


@lru_cache(maxsize=1 << 14)
def is_finite(term: Term) -> bool:
    """Whether fractions give its value, whatever nodes and sets its bound variables stand for."""
    uses = (use for k in range(term.loose.bit_length()) for _, use in _uses(term, k))
    return not (term.temporal or term.op == "map" or any(u.sort in (REAL, VECTOR) for u in uses))


def _uses(term: Term, index: int) -> Iterator[tuple[Term | None, Term]]:
    """Each use of a bound variable, after the term that it is an argument of."""
    if term.op == "bound" and term.data[1] == index:
        yield None, term
    elif term.loose >> index & 1:
        for arg in term.args:
            for user, use in _uses(arg, index + (term.op in BINDERS)):
                yield user or term, use


@lru_cache(maxsize=1 << 12)
def scope_of(universal: Term) -> tuple[Sort, Term, Term]:
    """What a quantifier ranges over, its least value if that is a time or a step, and its claim.

    The last two stand under the quantifier, like its body.
    """
    sort, body = universal.data[0], universal.args[0]
    if sort in (TIME, STEP) and body.op == "or" and len(body.args) == 2:
        guard, own = make("not", body.args[0]), bound(sort, 0)
        if guard is make("whole", own) and sort is STEP:
            return STEP, number(0), body.args[1]
        if sort is STEP and guard.op == "and" and guard.args[:-1] == (make("whole", own),):
            guard = guard.args[-1]
        elif sort is STEP:
            return REAL, number(0), body
        if guard.op == "<=" and guard.args[1] is own and not guard.args[0].loose & 1:
            return sort, guard.args[0], body.args[1]
    return sort.base, number(0), body


@lru_cache(maxsize=1 << 10)
def counts_steps(limsup: Term) -> bool:
    """Whether its time serves only as the count of an orbit."""
    return all(user and user.op == "orbit" for user, _ in _uses(limsup.args[0], 0))


@lru_cache(maxsize=1 << 12)
def is_ceiling(term: Term) -> bool:
    """Whether it is limsup max(a, b) ≤ c, half of "tends to". That fails if a runs away upwards.

    But c may be an infinite limit too. Then it is sure to fail only if c is b.
    """
    if (floor := _floor_under(term)) is None:
        return False
    return floor is plain(term.args[1]) or all(t.op != "limsup" for t in parts(term.args[1]))


def _floor_under(term: Term) -> Term | None:
    """The b of limsup max(a, b) ≤ c."""
    if term.op != "<=" or term.args[0].op != "limsup":
        return None
    body = plain(term.args[0].args[0])
    if body.op != "if" or body.args[0] is not make("<", body.args[2], body.args[1]):
        return None
    return instantiate(make("limsup", body.args[1], data=(TIME, "")), number(0))


def presumes_a_limit(formula: Term) -> bool:
    """Whether it lets a number be chosen to suit the limit of a path that may run away.

    A proof holds whatever real M stands for an infinite limit, so it survives M → ∞ unless
    something is chosen after M, as in "some b exceeds the limit". "Tends to z" is safe: each z
    has its own M.
    """
    may_run_away = lambda t: t.op == "orbit" or (t.op == "flow" and "printed" in t.data)

    @cache
    def presumes(term: Term, signs: frozenset[int], is_chosen: bool) -> bool:
        if term.op == "limsup" and is_chosen:
            return any(map(may_run_away, parts(term)))
        args = term.args
        if term.op == "forall":
            is_chosen |= -1 in signs and term.data[0] not in (NODE, SET)
        elif term.op == "not":
            signs = frozenset(-sign for sign in signs)
        elif term.op not in ("and", "or"):
            signs = frozenset({1, -1})
        if term.op == "<=" and _floor_under(term) is args[1]:
            args = args[1:]
        return any(presumes(arg, signs, is_chosen) for arg in args)

    return presumes(plain(formula), frozenset({1}), False)
