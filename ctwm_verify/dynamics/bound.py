"""The error bound over one step. This is trusted code; docs/simulation.md has the whole argument.

With the cubics p, the rest w and the pull M of `curves`, the error ε = x − p − w obeys

    ε̇ᵢ = aᵢFᵢ(p − Mᵢ + w + ε) − bᵢ(wᵢ + εᵢ).

Lanes stand for the broken line through their eight numbers. `enclose` bounds |w| by one, `judge`
bounds the right-hand side, and `grow` solves the resulting inequality for the new errors.
"""

from ctwm_verify.dynamics.curves import POINTS, SPANS, Step
from ctwm_verify.dynamics.medians import Rows, announce
from ctwm_verify.runtime.compiled import inlined, raw
from ctwm_verify.runtime.lanes import (
    Lanes,
    constant,
    every,
    following,
    larger,
    preceding,
    smaller,
    spread,
    sums_before,
    total,
    where,
)

ROUNDING = 2.0**-43
"""Allowed for rounding per unit of time, relative to the largest number in a step."""

# Weights that give the integral over s in [0, 1] of a broken line, times 1, 1 − s and (1 − s)²/2.
MEAN = constant(k / (2 * SPANS) for k in (1, 2, 2, 2, 2, 2, 2, 1))
_LEFT = constant(k / (6 * SPANS**2) for k in (20, 36, 30, 24, 18, 12, 6, 1))
_LEFT_SQUARED = constant(k / (24 * SPANS**3) for k in (267, 434, 302, 194, 110, 50, 14, 1))
_SAG = 1 / (6 * SPANS**2)
_QUARTIC = constant(s**4 / 24 for s in POINTS)


@inlined
def radius(h: float, fourth: float, detour: Lanes) -> Lanes:
    """A bound on |w|, from bounds on the `fourth` derivative and on a times the `detour`.

    s⁴ is below its chords. On each span, the mean of the detour so far is between its first value
    and its mean over the whole span.
    """
    steepest = larger(detour, (detour + following(detour)) * 0.5)
    return fourth * ((h * h * h * h) * _QUARTIC) + (h / SPANS) * sums_before(steepest)


@inlined
def enclose(n: int, step: Step, h: float) -> tuple[float, float]:
    """Fill in the `tubes`, which are e + |w| at most. Return the largest e and the widest tube."""
    fourth, error, widest = raw(step.terms, 3 * n), 0.0, spread(0.0)
    for i in range(n):
        if step.averaging or step.clearances[i] > 0:
            rest = abs(fourth[i]) * ((h * h * h * h) * _QUARTIC)
        else:
            detour = step.a[i] * abs(step.pulls[i] - step.curves[step.leaders[i]])
            rest = radius(h, abs(fourth[i]), detour)
        step.tubes[i] = tube = step.errors[i] + rest
        error, widest = larger(error, step.errors[i]), larger(widest, tube)
    return error, widest[SPANS]


@inlined
def reach_of(h: float, widest: float, speed: float) -> float:
    """The most that a tube and a stray add up to. Each derivative is at most twice the last."""
    return widest + (4 + 8 * h) * speed * (h * h * _SAG)


@inlined
def _is_far(gap: Lanes, reach: float) -> bool:
    return every(gap > reach) | every(gap < -reach)


@inlined
def median_forcing(
    rows: Rows, step: Step, i: int, h: float, reach: float
) -> tuple[Lanes, Lanes, Lanes]:
    """Bounds on |Medᵢ(p − Mᵢ)|, and on the same with anything in the tubes added.

    To both must be added, on each span, tents whose heights add up to the third result.

    At a point M is the median, so the nodes at or below it win, and the median is at most the
    largest of them throughout. Over the next span that rises at most linearly, to `rise`. The set
    from the span's other end gives a line that falls from `fall`, and the lower of the two lines
    is a tent. The bound from below is its mirror image.

    That is for the chords of pⱼ − Mᵢ. Over a span of length δ, a cubic q leaves its chord by
    δ²u(1 − u)/2 times q″ at the share (1 + u)/3: at most the `stray`, a line through δ²|q″|/6.
    Nodes that stay beyond the `reach` cannot raise any of the results.
    """
    leader, count = step.leaders[i], 0
    pull = step.curves[leader] if step.clearances[i] > 0 else step.pulls[i]
    for slot in range(rows.first[i], rows.first[i + 1]):
        step.room[count] = j = rows.nodes[slot]
        count += not _is_far(step.curves[j] - pull, reach)
    second, third = raw(step.terms, rows.size), raw(step.terms, 2 * rows.size)
    miss = forcing = rise = fall = sink = climb = spread(0.0)
    for k in range(count):
        j = step.room[k]
        gap = step.curves[j] - pull
        later = following(gap)
        rise = where(gap <= 0.0, larger(rise, later), rise)
        fall = where(later <= 0.0, larger(fall, gap), fall)
        sink = where(gap >= 0.0, smaller(sink, later), sink)
        climb = where(later >= 0.0, smaller(climb, gap), climb)
        bend = (second[j] - second[leader]) + (third[j] - third[leader]) * (h * POINTS)
        stray = abs(bend) * (h * h * _SAG)
        keeps_side = smaller(gap * later, gap * preceding(gap)) > 0.0
        beyond = where(keeps_side, stray - abs(gap), stray)
        miss, forcing = larger(miss, beyond), larger(forcing, beyond + step.tubes[j])
    # A tent's height is the product of its two numbers over their sum.
    above = smaller(smaller(rise, fall), (rise + fall) * 0.25)
    below = larger(larger(sink, climb), (sink + climb) * 0.25)
    return miss, forcing, above - below


@inlined
def judge(
    rows: Rows, step: Step, h: float, widest: float, size: float, speed: float
) -> tuple[Lanes, Lanes]:
    """Fill in the `slopes`: how fast each error may grow on average, if the others did not.

    `widest`, `size` and `speed` are the largest tube, opinion and velocity among all nodes.
    Return the largest rate of an error, and the largest a|F(p − M)|.
    """
    top_rate = top_miss = zero = spread(0.0)
    reach = reach_of(h, widest, speed)
    blur = (size + 2 * speed) * 2.0**-20 + 1e-37  # what single precision may add to a clearance
    for i in range(step.low, step.high):
        announce(rows, min(i + 4, step.high - 1), step.curves)
        miss = forcing = tents = zero
        leader = step.leaders[i]
        if step.averaging:
            for slot in range(rows.first[i], rows.first[i + 1]):
                forcing = forcing + rows.shares[slot] * step.tubes[rows.nodes[slot]]
        elif step.clearances[i] > reach + blur and (
            leader == i or _is_far(step.curves[i] - step.curves[leader], reach)
        ):
            forcing = step.tubes[leader]  # as usual, `median_forcing` would find nobody else near
        else:
            miss, forcing, tents = median_forcing(rows, step, i, h, reach)
        a, b = step.a[i], step.b[i]
        rate, tents = a * forcing + b * (step.tubes[i] - 2.0 * step.errors[i]), a * tents
        # What was added at s has faded by exp(−bh(1 − s)) at the end; these are its first terms.
        faded = rate * _LEFT - (b * h) * larger(rate, zero) * _LEFT_SQUARED
        step.slopes[i] = total(rate * MEAN - (b * h) * faded + tents * (0.5 / SPANS))
        roof = larger(tents, preceding(tents))
        top_rate, top_miss = larger(top_rate, rate + roof), larger(top_miss, a * miss + roof)
    return top_rate, top_miss


@inlined
def grow(
    step: Step, h: float, rate: Lanes, defect: Lanes, error: float, size: float, rounding: float
) -> float:
    """Move the `errors` to the end of the step, and return a bound for the whole of it.

    `rate`, `defect`, `error` and `size` are the largest among all nodes.
    """
    stored, up = size * 2.0**-50 + 1e-300, 1 + 2.0**-50  # for the new state, and for these lines
    least = smaller(total(defect * MEAN), total(rate * MEAN))
    ceiling = (error + h * (least + rounding) + stored) * up
    others = h * total((rate + rounding) * _LEFT)  # how much they have grown, on average
    for i in range(step.low, step.high):
        slope = step.slopes[i] + step.a[i] * others + rounding
        step.errors[i] = smaller((step.errors[i] + h * slope + stored) * up, ceiling)
    return ceiling
