"""The steps about products, decay and whole numbers that a branch may need."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, permutations, product
from math import floor
from typing import Any

from ctwm_verify.engines.prover import basics
from ctwm_verify.engines.prover.branch import Branch
from ctwm_verify.engines.prover.forms import ONE, linear, step
from ctwm_verify.kernel.proof import Step
from ctwm_verify.logic.symbols import Real
from ctwm_verify.logic.terms import Term, make

_LONGEST_DECAY, _HIGHEST_COUNT = 64, 64


def _is_exponential(term: Term) -> bool:
    return term.op == "decayed" and term.args[0] is ONE and term.data == 1


def decay(branch: Branch) -> None:
    """Write what has decayed as a product, and place the exponentials in order."""
    for term in list(branch.terms["decayed"]):
        if not _is_exponential(term):
            branch.take(step("decay", *term.args, term.data))
    times = [term.args[1] for term in branch.terms["decayed"] if _is_exponential(term)]
    for s in times:
        branch.assume(step("exponential", s, 0), step("exponential", 0, s))
        for mark in _marks(branch, s):
            branch.assume(branch.setting.citing(basics.exponential_bounds(mark)[2], ()))
            branch.assume(step("exponential", mark, s), step("exponential", s, mark))
    for s, t in permutations(times, 2):
        branch.assume(step("exponential", s, t))


def _marks(branch: Branch, s: Term) -> list[Fraction]:
    """The constants with which this exponent may be compared."""
    form = linear(s)
    if set(form) <= {ONE}:
        marks = list(form.values())
    else:
        marks = [rate * c for t, rate in form.items() for c in branch.setting.times_near.get(t, ())]
    return [mark for mark in marks if 0 < mark <= _LONGEST_DECAY and branch.setting.rank]


def multiply(branch: Branch) -> None:
    """Blends with one share combine linearly, and each combination has the sign of a product."""
    value = branch.value
    groups: dict[Any, list[Term]] = defaultdict(list)
    for blend in branch.terms["blend"]:
        branch.assume(Step("blend-range", blend.args))
        share = blend.args[0]
        at_node = share.op == "at" and branch.terms["blend"][blend] + 5 > branch.level
        groups[(share.args[0], value(share.args[1])) if at_node else value(share)].append(blend)
    for blends in groups.values():
        share = blends[0].args[0]
        marks = [Fraction(0), Fraction(1), *branch.setting.shares]
        if _is_exponential(share):
            marks[2:] = [
                c for m in _marks(branch, share.args[1]) for c in basics.exponential_bounds(m)[:2]
            ]
        gaps = {
            b: (value(b) - value(b.args[2]), value(b.args[1]) - value(b.args[2])) for b in blends
        }
        if all(rise == value(share) * gap for rise, gap in gaps.values()):
            continue
        for terms, factors in _combinations(branch, blends):
            rise, gap = (
                sum(k * gaps[b][side] for b, k in zip(terms, factors, strict=True))
                for side in (0, 1)
            )
            for δ in marks:
                if _sign(rise - δ * gap) != _sign(value(share) - δ) * _sign(gap):
                    branch.assume(*_combining(terms, factors, δ))
    _compare_shares(branch)


def _sign(value: Fraction | int) -> int:
    return (value > 0) - (value < 0)


def _combinations(
    branch: Branch, blends: list[Term]
) -> Iterator[tuple[Sequence[Term], Sequence[Any]]]:
    yield from (([blend], [1]) for blend in blends)
    factors = [k * sign for k in (1, *branch.setting.factors) for sign in (-1, 1)]
    yield from ((pair, [1, k]) for pair in combinations(blends, 2) for k in factors)
    old = [blend for blend in blends if branch.terms["blend"][blend] + 2 <= branch.level]
    if not branch.is_broken:
        for triple, signs in product(combinations(old[:8], 3), product((1, -1), repeat=2)):
            branch.setting.context.charge(1)
            yield triple, [1, *signs]


def _combining(blends: Sequence[Term], factors: Sequence[Any], δ: Fraction) -> Iterator[Step]:
    share, a, b = map(Real, blends[0].args)
    for blend, k in zip(blends[1:], factors[1:], strict=True):
        c, d = map(Real, blend.args[1:])
        yield step("blend-sum", share, a, b, k, c, d)
        a, b = a + k * c, b + k * d
    yield step("blend-share", share, δ, a, b)


def _compare_shares(branch: Branch) -> None:
    """Give a blend the share of another: one at the same node, or one that is a plain number."""
    blends = [
        b for b in branch.aged(branch.terms["blend"], 1) if ("crossed", b) not in branch.notes
    ]
    place = lambda share: branch.value(share.args[1]) if share.op == "at" else share.op
    shares = dict.fromkeys(blend.args[0] for blend in blends)
    named = [v for v in branch.terms["variable"] if v in branch.setting.compared_with_shares]
    for blend in blends:
        own = blend.args[0]
        alike = [s for s in shares if place(s) == place(own) and s.args[:1] != own.args[:1]]
        alike += [s for s in shares if _is_exponential(s) and _is_exponential(own)]
        for other in (share for share in [*alike, *named] if share is not own):
            crossed = make("blend", other, *blend.args[1:])
            if crossed not in branch.noticed:
                branch.notes["crossed", crossed] = True
            branch.assume(step("blend-share", own, other, *blend.args[1:]))
            branch.notice(crossed)


def count(branch: Branch) -> None:
    """Hold the model to what it calls whole."""
    value = branch.value
    atoms = list(branch.terms["whole"])
    wholes = [atom.args[0] for atom in atoms if value(atom)]
    for a, b in product(wholes, repeat=2):
        branch.assume(step("whole-numbers", a, b))
    for atom in atoms:
        a = atom.args[0]
        if value(atom) == (value(a).denominator == 1 and value(a) >= 0):
            continue
        if a.op == "add" and len(a.args) == 2:
            branch.assume(step("whole-numbers", *a.args))
            for part in a.args:
                branch.hold(make("whole", part))
        if 0 <= (below := floor(value(a))) <= _HIGHEST_COUNT and not branch.is_broken:
            branch.assume(*(step("whole-numbers", k, k) for k in range(below + 1)))
            branch.assume(step("whole-numbers", a, below))
