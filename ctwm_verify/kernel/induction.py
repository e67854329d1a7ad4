"""The rules about discrete time: orbits, and updates of one node at a time."""

from ctwm_verify.kernel.kinds import Property
from ctwm_verify.logic.orbits import Orbit, reachable
from ctwm_verify.logic.paths import always, sometime
from ctwm_verify.logic.symbols import Formula, Map, Node, Opinions, Real, Weights
from ctwm_verify.logic.vocabulary import (
    all_of,
    exists,
    exists_opinions,
    if_else,
    implies,
    med,
    opinions,
)


def orbit_step(x: Opinions, f: Map, before: Real, now: Real) -> Formula:
    """An orbit waits at its start until time 1, and each unit of time applies the map."""
    path = Orbit(x, f)
    return all_of(
        implies(now < 1, path.at(now) == x),
        implies((before >= 0) & (now == before + 1), path.at(now) == path.step(path.at(before))),
    )


def induction(holds: Property, since: Real) -> Formula:
    """What fails at some time fails within one unit of the start, or one unit after it held."""
    early = sometime(lambda t: (t < since + 1) & ~holds(t), since=since)
    breaks = sometime(lambda t: holds(t) & ~holds(t + 1), since=since)
    return always(lambda t: holds(t), since=since) | early | breaks


def updated(W: Weights, x: Opinions, i: Node) -> Opinions:
    """The opinions after xᵢ ← Medᵢ(x)."""
    return opinions(lambda j: if_else(j == i, med(W, x, i), x[j]))


def update(W: Weights, x: Opinions, y: Opinions, i: Node, z: Opinions) -> Formula:
    """The start is reachable, and so is an update of what is reachable."""
    follows = reachable(W, x, y) & (z == updated(W, y, i))
    return implies((z == x) | follows, reachable(W, x, z))


def update_induction(W: Weights, holds: Property, x: Opinions, y: Opinions) -> Formula:
    """What holds at the start, and fails at a reachable state, is broken by some one update."""
    breaks = lambda z: all_of(
        reachable(W, x, z), holds(z), exists(lambda i: ~holds(updated(W, z, i)))
    )
    return implies(all_of(reachable(W, x, y), holds(x), ~holds(y)), exists_opinions(breaks))


RULES = (orbit_step, induction, update, update_induction)
