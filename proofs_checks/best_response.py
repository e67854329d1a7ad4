"""The introduction's cost, and its best responses at α = 1 and α = 2."""

from collections.abc import Iterator
from random import Random

from ctwm_verify.claims import Settings, claim
from ctwm_verify.engines.generators import draw_network, draw_value
from ctwm_verify.engines.symbolic import Finding, identity, trials
from ctwm_verify.model.median import weighted_medians


@claim("best-response", title="Best responses", where="Section 1.2")
def best_response(settings: Settings) -> Iterator[Finding]:
    """The cost $∑_j w_(ij) |z − x_j|^α$ is least at the weighted average if $α = 2$, and at the
    weighted medians if $α = 1$.
    """
    import sympy

    z, h = sympy.Symbol("z", real=True), sympy.Symbol("h", positive=True)
    for n in range(1, 5):
        x, free = sympy.symbols(f"x:{n}", real=True), sympy.symbols(f"w:{n - 1}", positive=True)
        pairs = list(zip((*free, 1 - sum(free)), x, strict=True))
        average = sum(w * v for w, v in pairs)
        cost = sympy.Add(*(w * (z - v) ** 2 for w, v in pairs))
        excess = sympy.expand(cost - cost.subs(z, average))
        yield identity(f"α = 2, n = {n}: the excess is a square", excess, (z - average) ** 2)
    for side, name in ((1, "above"), (-1, "below")):
        slope = sympy.Abs(side * h).diff(h) * side
        yield identity(f"α = 1: a term's slope {name} its opinion", slope, side)

    def medians_minimise(random: Random) -> bool:
        n = random.randint(1, 6)
        w, x = draw_network(random.choice, n)[0], draw_value(random.choice, "Opinions", n)
        cost = lambda z: sum(weight * abs(z - v) for weight, v in zip(w, x, strict=True))
        least = min(map(cost, x))  # the cost is convex, and bends only at the opinions
        return sorted({v for v in x if cost(v) == least}) == weighted_medians(x, w)

    label = "α = 1: the cheapest opinions are the weighted medians"
    yield trials(label, medians_minimise, 500, settings.seed, exact=True)
