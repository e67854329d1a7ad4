"""Figure 1: the median with inertia against its rivals, on human estimates."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings
from proofs_checks.proofs import figure_1 as checks


@claim("figure-1", title="Figure 1", where="Section 2.1", kind="experiment")
def inertia(settings: Settings) -> Findings:
    """On the data of Vande Kerckhove et al. (2016), the median with inertia has a mean error of
    0.1075. That is 4.1% below the average with inertia, at 0.1121, and also below the median
    without inertia, at 0.1903.
    """
    yield from checks.inertia(settings)
