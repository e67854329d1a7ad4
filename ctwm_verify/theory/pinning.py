"""Pinned trajectories."""

from ctwm_verify.claims import *
from ctwm_verify.theory.declaring import fact


def pinned(γ: Opinions) -> Nodes:
    return where(lambda j: γ[j] > 0)


@definition("every cohesive set has a node with {} > 0")
def pins_every_cohesive_set(W: Weights, γ: Strengths) -> Formula:
    return forall_sets(lambda C: implies(cohesive(W, C), exists(lambda j: γ[j] > 0, among=C)))


@fact("pinned-lipschitz", title="The pinned system is Lipschitz")
def pinned_lipschitz(
    W: Weights, x: Opinions, y: Opinions, γ: Strengths, u: Real, i: Node
) -> Formula:
    """Both forms of equation (2) have a Lipschitz right-hand side, with constant 2, so their
    solutions exist and are unique too.
    """
    fields = (trajectory(W, x, γ, u, form=form).field for form in ("printed", "repaired"))
    return all_of(*(abs(field(x, i) - field(y, i)) <= 2 * distance(x, y) for field in fields))


@fact("top-gives-way", title="With enough pins, the top gives way")
def top_gives_way(W: Weights, z: Opinions, γ: Strengths, u: Real) -> Statement:
    """Let each cohesive set have a pinned node. If no node above the target is pulled down, then
    there is no node above it.
    """
    held = lambda i: (z[i] <= u) | (z[i] <= blend(γ[i], u, med(W, z, i)))
    return given(pins=pins_every_cohesive_set(W, γ), held=forall(held)).then(z <= u)


@fact("pinned-equilibrium", title="Enough pins leave one equilibrium")
def pinned_equilibrium(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Statement:
    """If each cohesive set has a pinned node, only consensus at the target rests."""
    return given(
        pins=pins_every_cohesive_set(W, γ),
        at_rest=forall(lambda i: blend(γ[i], u, med(W, x, i)) == x[i]),
    ).then(x == u)


@fact("pins-steer", title="Enough pins steer everyone")
def pins_steer(W: Weights, x: Opinions, γ: Strengths, u: Real) -> Statement:
    """If each cohesive set has a pinned node, every opinion tends to the target."""
    return given(pins=pins_every_cohesive_set(W, γ)).then(converges_to(trajectory(W, x, γ, u), u))


@fact("unpinned-set-resists", title="A cohesive set with no pin resists")
def unpinned_set_resists(W: Weights, γ: Strengths, u: Real, C: Nodes) -> Statement:
    """If a cohesive set has no pinned node, consensus at $u + 1$ is not steered to $u$."""
    path = trajectory(W, opinions(lambda j: u + 1), γ, u)
    return given(cohesive=cohesive(W, C), unpinned=~exists(lambda j: γ[j] > 0, among=C)).then(
        ~converges_to(path, u)
    )
