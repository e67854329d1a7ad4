"""Lemma 19: the pinned system keeps an interval that holds the target."""

from ctwm_verify.claims import *
from proofs_checks.causes import EQUATION_2

WHERE = "Appendix F"


def keeps_interval(path: Trajectory, a: Real, b: Real, t: Time) -> Statement:
    inside = lambda x: (x >= a) & (x <= b)
    return given(
        holds_target=(a <= path.target) & (path.target <= b), starts_inside=inside(path.start)
    ).then(inside(path(t)))


def extremes_recede(path: Trajectory, s: Time, t: Time) -> Statement:
    before, after, u = path(s), path(t), path.target
    return given(later=s <= t).then(
        implies(u <= largest(before), largest(after) <= largest(before)),
        implies(smallest(before) <= u, smallest(after) >= smallest(before)),
    )


def stays_on_one_side(path: Trajectory, s: Time, t: Time) -> Statement:
    before, after, u = path(s), path(t), path.target
    return given(later=s <= t).then(
        implies(before <= u, after <= u), implies(before >= u, after >= u)
    )


@claim(
    "lemma-19.invariance",
    title="Lemma 19's invariance",
    where=WHERE,
    cites=["proposition-5"],
    cause=EQUATION_2,
)
def interval(
    W: Weights, x: Opinions, γ: Strengths, u: Real, a: Real, b: Real, t: Time
) -> Statement:
    """Under equation (2), opinions never leave an interval that holds them and the target $u$."""
    return keeps_interval(trajectory(W, x, γ, u, form="printed"), a, b, t)


@interval.repaired
def repaired_interval(
    W: Weights, x: Opinions, γ: Strengths, u: Real, a: Real, b: Real, t: Time
) -> Statement:
    """The same, with equation (2) corrected."""
    return keeps_interval(trajectory(W, x, γ, u), a, b, t)


@claim(
    "lemma-19.1", title="Lemma 19(i)", where=WHERE, cites=["lemma-19.invariance"], cause=EQUATION_2
)
def extremes(W: Weights, x: Opinions, γ: Strengths, u: Real, s: Time, t: Time) -> Statement:
    """Under equation (2), the highest opinion does not rise while it is at least $u$, and the
    lowest does not fall while it is at most $u$.
    """
    return extremes_recede(trajectory(W, x, γ, u, form="printed"), s, t)


@extremes.repaired
def repaired_extremes(
    W: Weights, x: Opinions, γ: Strengths, u: Real, s: Time, t: Time
) -> Statement:
    """The same, with equation (2) corrected."""
    return extremes_recede(trajectory(W, x, γ, u), s, t)


@claim(
    "lemma-19.2", title="Lemma 19(ii)", where=WHERE, cites=["lemma-19.invariance"], cause=EQUATION_2
)
def one_side(W: Weights, x: Opinions, γ: Strengths, u: Real, s: Time, t: Time) -> Statement:
    """Under equation (2), once all opinions are on one side of $u$ they stay there."""
    return stays_on_one_side(trajectory(W, x, γ, u, form="printed"), s, t)


@one_side.repaired
def repaired_one_side(
    W: Weights, x: Opinions, γ: Strengths, u: Real, s: Time, t: Time
) -> Statement:
    """The same, with equation (2) corrected."""
    return stays_on_one_side(trajectory(W, x, γ, u), s, t)


def aims_within(W: Weights, x: Opinions, γ: Strengths, u: Real, low: Real, high: Real) -> Formula:
    aim = opinions(lambda i: blend(γ[i], u, med(W, x, i)))
    return (aim >= low) & (aim <= high)


@claim(
    "lemma-19.1.step",
    title="Lemma 19(i)'s proof",
    where=WHERE,
    kind="step",
    cause=Cause(
        title="The proof of Lemma 19(i) uses an interval that may miss the target",
        explanation=(
            "It applies the invariance to the interval from the lowest to the highest opinion. "
            "That interval need not hold $u$, and Case II of Proposition 14 is just that case. "
            "This is so even with equation (2) corrected."
        ),
        fix="Widen the interval so that it holds $u$.",
    ),
)
def narrow_interval(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Statement:
    """If $u$ is at most the highest opinion, then each $γ_i u + (1 − γ_i) Med_i(x)$ lies between
    the lowest and the highest opinion.
    """
    return given(target_below_top=u <= largest(x)).then(
        aims_within(W, x, γ, u, smallest(x), largest(x))
    )


@narrow_interval.repaired
def wide_interval(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Statement:
    """The same, with the lower end moved down to $u$ if need be."""
    return given(target_below_top=u <= largest(x)).then(
        aims_within(W, x, γ, u, minimum(smallest(x), u), largest(x))
    )
