"""The error bound over one step. This is trusted code; docs/simulation.md has the whole argument.

With the cubics p, the rest w and the pull M of `curves`, the error ε = x − p − w obeys

    ε̇ᵢ = aᵢFᵢ(p − Mᵢ + w + ε) − bᵢ(wᵢ + εᵢ).

Lanes stand for the broken line through their eight numbers. `enclose` bounds |w| by one, `judge`
bounds the right-hand side, and `grow` solves the resulting inequality for the new errors.
"""

from ctwm_verify.dynamics.curves import POINTS, SPANS, Step
from ctwm_verify.dynamics.medians import Rows
from ctwm_verify.runtime.compiled import inlined, inner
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
_QUARTIC = constant(s**4 / 24 for s in POINTS)


@inlined
def radius(h: float, fourth: float, detour: Lanes) -> Lanes:
    """A bound on |w|, from bounds on the `fourth` derivative and on a times the `detour`.

    s⁴ is below its chords. On each span, the mean of the detour so far is between its first value
    and its mean over the whole span.
    """
    steepest = larger(detour, (detour + following(detour)) * 0.5)
    return (h * h * h * h * fourth) * _QUARTIC + (h / SPANS) * sums_before(steepest)


@inner
def enclose(n: int, step: Step, detours: int, h: float) -> tuple[Lanes, Lanes]:
    """Fill in the `tubes`, which are e + |w| at most, and the `bends`.

    Return the largest e, and the largest sum of a node's tube and the size of its bend.

    A cubic strays from its chord over a span of length δ by δ²u(1 − u)/2 times its second
    derivative at the share (1 + u)/3. That is at most the broken line through δ²|p″|/6.
    """
    quartic, scale = (h * h * h * h) * _QUARTIC, h * h / (6 * SPANS * SPANS)
    error = reach = spread(0.0)
    for i in range(step.low, step.high):
        e, bend = (
            step.errors[i],
            scale * step.terms[n + i] + step.terms[2 * n + i] * (scale * h * POINTS),
        )
        step.bends[i], step.tubes[i] = bend, e + abs(step.terms[3 * n + i]) * quartic
        error, reach = larger(error, e), larger(reach, step.tubes[i] + abs(bend))
    for k in range(detours):
        i = step.detours[k]
        detour = step.a[i] * abs(step.curves[step.pulls[i]] - step.curves[step.leaders[i]])
        step.tubes[i] = tube = step.errors[i] + radius(h, abs(step.terms[3 * n + i]), detour)
        reach = larger(reach, tube + abs(step.bends[i]))
    return error, reach


@inlined
def median_forcing(rows: Rows, step: Step, i: int, reach: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Bounds on |Medᵢ(p − Mᵢ)|, and on the same with anything in the tubes added.

    To both must be added, on each span, tents whose heights add up to the third result.

    At a point M is the median, so the nodes at or below it win, and the median is at most the
    largest of them throughout. Over the next span that rises at most linearly, to `rise`. The set
    from the span's other end gives a line that falls from `fall`, and the lower of the two lines
    is a tent. The bound from below is its mirror image.
    """
    pull, bend = step.curves[step.pulls[i]], step.bends[step.leaders[i]]
    count, ceiling, floor = 0, pull + (reach + abs(bend)), pull - (reach + abs(bend))
    for slot in range(rows.first[i], rows.first[i + 1]):
        step.room[count] = j = rows.nodes[slot]
        count += not (every(step.curves[j] > ceiling) | every(step.curves[j] < floor))
    miss = forcing = rise = fall = sink = climb = spread(0.0)
    if count == 1 and step.room[0] == step.pulls[i]:  # as usual, only the leader is near
        return miss, step.tubes[step.pulls[i]], miss
    for k in range(count):
        j = step.room[k]
        gap = step.curves[j] - pull
        later = following(gap)
        rise = where(gap <= 0.0, larger(rise, later), rise)
        fall = where(later <= 0.0, larger(fall, gap), fall)
        sink = where(gap >= 0.0, smaller(sink, later), sink)
        climb = where(later >= 0.0, smaller(climb, gap), climb)
        stray = abs(step.bends[j] - bend)
        keeps_side = smaller(gap * later, gap * preceding(gap)) > 0.0
        beyond = where(keeps_side, stray - abs(gap), stray)
        miss, forcing = larger(miss, beyond), larger(forcing, beyond + step.tubes[j])
    # A tent's height is the product of its two numbers over their sum.
    above = smaller(smaller(rise, fall), (rise + fall) * 0.25)
    below = larger(larger(sink, climb), (sink + climb) * 0.25)
    return miss, forcing, above - below


@inner
def judge(rows: Rows, step: Step, h: float, reach: Lanes) -> tuple[Lanes, Lanes]:
    """Fill in the `slopes`: how fast each error may grow on average, if the others did not.

    Return the largest rate of an error, and the largest a|F(p − M)|.
    """
    top_rate = top_miss = zero = spread(0.0)
    for place in range(step.low, step.high):
        i = rows.order[place]
        miss = forcing = tents = zero
        if step.averaging:
            for slot in range(rows.first[i], rows.first[i + 1]):
                forcing = forcing + rows.shares[slot] * step.tubes[rows.nodes[slot]]
        else:
            miss, forcing, tents = median_forcing(rows, step, i, reach)
        a, b = step.a[i], step.b[i]
        rate, tents = a * forcing + b * (step.tubes[i] - 2.0 * step.errors[i]), a * tents
        # What was added at s has faded by exp(−bh(1 − s)) at the end; these are its first terms.
        faded = rate * _LEFT - (b * h) * larger(rate, zero) * _LEFT_SQUARED
        step.slopes[i] = total(rate * MEAN - (b * h) * faded + tents * (0.5 / SPANS))
        roof = larger(tents, preceding(tents))
        top_rate, top_miss = larger(top_rate, rate + roof), larger(top_miss, a * miss + roof)
    return top_rate, top_miss


@inner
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
