"""The shapes that the words for time take as terms, for those who evaluate or print them."""

from collections.abc import Iterator
from functools import lru_cache

from ctwm_verify.logic.terms import (
    BINDERS,
    REAL,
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
    if term.op != "<=" or term.args[0].op != "limsup":
        return False
    body = plain(term.args[0].args[0])
    if body.op != "if" or body.args[0] is not make("<", body.args[2], body.args[1]):
        return False
    floor = instantiate(make("limsup", body.args[1], data=(TIME, "")), number(0))
    return floor is plain(term.args[1]) or all(t.op != "limsup" for t in parts(term.args[1]))
