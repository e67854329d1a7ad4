"""The worked example of Table 1's notation."""

from ctwm_verify.claims import *
from ctwm_verify.claims.checks import Findings
from proofs_checks.proofs import notation_example as checks


@claim("notation-example", title="The notation example", where="Section 2.2")
def example() -> Findings:
    """The vector $(0.7, −0.8, 0.4, −0.5, 0.4, −0.5, 0)$ has five distinct values. Node 1 holds the
    largest and node 2 the smallest; nodes 1, 3, 5 and 7 hold the top three, and nodes 2, 4, 6 and 7
    the bottom three.
    """
    yield from checks.example()
