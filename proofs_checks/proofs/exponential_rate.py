"""The checks for exponential_rate.py."""

from random import Random

from ctwm_verify import Network, simulate
from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings, trials
from proofs_checks.proofs.odes import random_row


def exponential_rate(settings: Settings) -> Findings:
    def halves(random: Random) -> bool:
        n = random.randint(2, 5)
        network = Network([random_row(random, n) for _ in range(n)])
        x = [random.uniform(-1, 1) * 10 ** random.uniform(-2, 1) for _ in range(n)]
        soon, late = simulate(network, x, 60, 1e-7, times=[10, 60], jobs=1).states
        return bool(abs(soon - late).max() <= abs(x - late).max() / 2 + 1e-6)

    label = "on up to 5 nodes, the distance to the state at time 60 halves by time 10"
    yield trials(label, halves, 20, settings.seed)
