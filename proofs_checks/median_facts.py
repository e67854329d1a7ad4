"""Facts about Med that the paper does not state."""

from ctwm_verify import theory
from ctwm_verify.claims import *

median_exists = include(theory.med_exists)
balance = include(theory.med_balance)
clamp = include(theory.med_clamp)
monotone = include(theory.med_monotone)
translation = include(theory.med_translation)
