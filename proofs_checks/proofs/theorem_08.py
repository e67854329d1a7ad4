"""The hints and checks for theorem_08.py."""

from random import Random

from ctwm_verify import theory
from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, trials
from proofs_checks.proofs.odes import random_row, solve
from proofs_checks.theorem_08 import solution


@solution.proof
def _(W: Weights, x: Opinions) -> Outline:
    yield theory.solution_is_unique(W, x)


@solution.check
def agrees_with_scipy(settings: Settings) -> Findings:
    from ctwm_verify import Network, simulate

    def agree(random: Random) -> bool:
        n = random.randint(2, 8)
        W = Network([random_row(random, n) for _ in range(n)])
        x = [random.uniform(-1, 1) for _ in range(n)]
        ours = simulate(W, x, until=3, tol=1e-4)
        (theirs,) = solve(lambda y: W.med(y.tolist()) - y, x, [3], "RK45")
        return bool(abs(ours.state - theirs).max() - 1e-7 <= ours.error_bound)

    yield trials("SciPy's solution lies within our error bound", agree, 20, settings.seed)
