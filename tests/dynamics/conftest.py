from fractions import Fraction

import numpy as np
import pytest

from ctwm_verify import Network
from ctwm_verify.dynamics import simulation


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    """A run to the limit gets no default deadline that a slow machine could miss."""
    monkeypatch.setattr(simulation, "LIMIT_SECONDS", 1e5)


@pytest.fixture
def problems():
    """Seeded small networks, with and without ties, each with a start and a system's options."""

    def generate(count, rule="median"):
        rng = np.random.default_rng(count)
        for k in range(count):
            n = int(rng.integers(1, 10))
            W = rng.integers(1, 3, (n, n)) if k % 2 else rng.random((n, n))
            network = Network(W * (rng.random((n, n)) < rng.choice([0.3, 0.7])))
            x0 = rng.integers(-2, 3, n).astype(float) if k % 5 == 0 else rng.uniform(-1, 1, n)
            options = {"rule": rule}
            if k % 3:
                pins = rng.choice(network.labels, min(n, 2), replace=False).tolist()
                options |= {
                    "pins": pins,
                    "target": Fraction(int(rng.integers(-1, 2)), 3),
                    "strength": rng.choice([0.25, 0.5, 1], len(pins)),
                    "form": "repaired" if k % 3 == 1 else "printed",
                }
            yield network, x0, options

    return generate
