"""Proposition 14: pins steer every start to the target exactly when they meet each cohesive set."""

from collections.abc import Iterator

from ctwm_verify.claims import (
    Formula,
    Node,
    Nodes,
    Opinions,
    Outline,
    Real,
    Statement,
    Strengths,
    Time,
    Weights,
    all_of,
    blend,
    claim,
    cohesive,
    converges_to,
    distance,
    exists,
    forall,
    given,
    implies,
    indicator,
    lemma,
    med,
    opinions,
    some,
    trajectory,
)
from ctwm_verify.engines.prover.hints import blend_slope, tail_bounds
from ctwm_verify.engines.symbolic import Finding, identity
from ctwm_verify.model.pinned import Form, pinned_velocity
from proofs_checks.causes import EQUATION_2
from proofs_checks.lemma_19 import repaired_interval
from proofs_checks.lemma_20_1 import top_gives_way
from proofs_checks.lemma_20_2 import ends_at_target
from proofs_checks.notions import DOWN, UP, pins_every_cohesive_set
from proofs_checks.proposition_10 import barrier
from proofs_checks.theorem_08 import non_expansive


def controllability(W: Weights, x: Opinions, γ: Strengths, u: Real, form: Form) -> Formula:
    steered = lambda start: converges_to(trajectory(W, start, γ, u, form=form), u)
    enough = pins_every_cohesive_set(W, γ)
    return implies(enough, steered(x)) & implies(~enough, ~steered(opinions(lambda j: u + 1)))


@claim(
    "proposition-14",
    title="Proposition 14",
    where="Section 4 and Appendix F",
    cites=["proposition-10", "lemma-19.invariance", "lemma-19.1", "lemma-19.2", "lemma-20.2"],
    cause=EQUATION_2,
)
def pinning(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Formula:
    """Under equation (2), every start tends to the target $u$ exactly when each cohesive set has a
    pinned node. If one has none, the start where everyone holds $u + 1$ does not.
    """
    return controllability(W, x, γ, u, "printed")


@pinning.check
def the_two_forms() -> Iterator[Finding]:
    import sympy

    x, m, γ, u = sympy.symbols("x_i Med_i gamma_i u", real=True)
    printed, analysed = (pinned_velocity(x, m, γ, u, form) for form in ("printed", "repaired"))
    yield identity("equation (2) and Appendix F differ by γᵢxᵢ", printed - analysed, γ * x)
    yield identity("under (2), consensus at u moves", printed.subs({x: u, m: u}), γ * u)


@pinning.repaired
def repaired_pinning(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Formula:
    """The same, with equation (2) corrected."""
    return controllability(W, x, γ, u, "repaired")


@lemma
def resisting_node(W: Weights, γ: Strengths, u: Real, C: Nodes, t: Time) -> Statement:
    state = trajectory(W, opinions(lambda j: u + 1), γ, u)(t)
    return given(cohesive=cohesive(W, C), unpinned=~exists(lambda j: γ[j] > 0, among=C)).then(
        state >= indicator(C) + u, state <= u + 1
    )


@resisting_node.proof
def _(W: Weights, γ: Strengths, u: Real, C: Nodes, t: Time) -> Outline:
    start = opinions(lambda j: u + 1)
    yield repaired_interval(W, start, γ, u, u, u + 1, t)
    yield barrier[DOWN](W, start, γ, u, C, -u - 1, 0, t)


@lemma
def unpinned_set_resists(W: Weights, γ: Strengths, u: Real, C: Nodes) -> Statement:
    path = trajectory(W, opinions(lambda j: u + 1), γ, u)
    return given(cohesive=cohesive(W, C), unpinned=~exists(lambda j: γ[j] > 0, among=C)).then(
        ~converges_to(path, u)
    )


@unpinned_set_resists.proof
def _(W: Weights, γ: Strengths, u: Real, C: Nodes) -> Outline:
    yield resisting_node(W, γ, u, C)
    path = trajectory(W, opinions(lambda j: u + 1), γ, u)
    yield tail_bounds(path, indicator(C) + u, u + 1, floor=u)


@repaired_pinning.proof
def _(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Outline:
    yield from (ends_at_target[sign](W, x, γ, u) for sign in (UP, DOWN))
    yield unpinned_set_resists(W, γ, u, some(~pins_every_cohesive_set(W, γ)))


@claim("proposition-14.equilibria", title="Proposition 14 at equilibrium", kind="addition")
def only_equilibrium(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Statement:
    """If each cohesive set has a pinned node, consensus at $u$ is the only equilibrium of the
    corrected equation (2).
    """
    return given(
        pins=pins_every_cohesive_set(W, γ),
        at_rest=forall(lambda i: blend(γ[i], u, med(W, x, i)) == x[i]),
    ).then(x == u)


@only_equilibrium.proof
def _(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Outline:
    yield from (top_gives_way[sign](W, x, γ, u) for sign in (UP, DOWN))


@claim("pinned-lipschitz", title="The pinned system is Lipschitz", kind="addition")
def pinned_lipschitz(
    W: Weights, x: Opinions, y: Opinions, γ: Strengths, u: Real, i: Node
) -> Formula:
    """Both forms of equation (2) have a Lipschitz right-hand side, with constant 2, so their
    solutions exist and are unique too.
    """
    fields = (trajectory(W, x, γ, u, form=form).field for form in ("printed", "repaired"))
    return all_of(*(abs(field(x, i) - field(y, i)) <= 2 * distance(x, y) for field in fields))


@pinned_lipschitz.proof
def _(W: Weights, x: Opinions, y: Opinions, γ: Strengths, u: Real, i: Node) -> Outline:
    yield non_expansive(W, x, y, distance(x, y))
    for p, q in ((x, y), (y, x)):
        yield blend_slope(γ[i], u, med(W, p, i), med(W, q, i))
        yield blend_slope(γ[i], u, med(W, p, i) - p[i], med(W, q, i) - q[i])
