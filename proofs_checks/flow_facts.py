"""The flow keeps order and does not expand distances: more than the paper says."""

from ctwm_verify import theory
from ctwm_verify.claims import *

monotone_flow = include(theory.flow_monotone)
non_expansive_flow = include(theory.flow_non_expansive)
