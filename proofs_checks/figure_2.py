"""Figure 2: the fewest pins on random networks."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings
from proofs_checks.proofs.figure_2 import redo


@claim(
    "figure-2a", title="Figure 2A", where="Section 4", kind="experiment", cites=["proposition-14"]
)
def density(settings: Settings) -> Findings:
    """On Erdős–Rényi networks of 30 nodes, denser networks need more pins."""
    yield redo("er", settings)


@claim(
    "figure-2b", title="Figure 2B", where="Section 4", kind="experiment", cites=["proposition-14"]
)
def clustering(settings: Settings) -> Findings:
    """On Watts–Strogatz networks of 30 nodes and degree 6, less clustered ones need more pins. The
    Conclusions draw from this that clustered networks are easier to steer.
    """
    yield redo("ws", settings)
