"""The hints and checks for best_response.py."""

from random import Random

from ctwm_verify import weighted_medians
from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, identity, trials
from proofs_checks.proofs.odes import random_row


def best_response(settings: Settings) -> Findings:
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
        w, x = random_row(random, n), [random.randint(-2, 3) for _ in range(n)]
        cost = lambda z: sum(weight * abs(z - v) for weight, v in zip(w, x, strict=True))
        least = min(map(cost, x))  # the cost is convex, and bends only at the opinions
        return sorted({v for v in x if cost(v) == least}) == weighted_medians(x, w)

    label = "α = 1: the cheapest opinions are the weighted medians"
    yield trials(label, medians_minimise, 500, settings.seed, exact=True)
