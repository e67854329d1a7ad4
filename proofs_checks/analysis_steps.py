"""The steps of analysis that the proofs about trajectories take."""

from ctwm_verify import theory
from ctwm_verify.claims import *

existence = include(theory.picard_lindelof_step)
highest_curve = include(theory.maximum_principle_step)
factor = include(theory.integrating_factor_step)
limit_superior = include(theory.limit_superior_step)
limit_points = include(theory.limit_point_step)
null_sets = include(theory.fubini_step)
