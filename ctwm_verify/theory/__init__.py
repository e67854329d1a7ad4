"""Facts that are true of the model whatever the paper says. docs/theory.md lists them.

Each is a claim, which a proof cites by calling it, as in `yield theory.flow_converges(W, x)`.
"""
# ruff: noqa: F401

from ctwm_verify.claims.declaration import Claim as _Claim
from ctwm_verify.theory import (
    cohesion,
    convergence,
    equilibria,
    flow,
    limits,
    links,
    median,
    pinning,
)
from ctwm_verify.theory.analysis import (
    fubini_step,
    integrating_factor_step,
    limit_point_step,
    limit_superior_step,
    maximum_principle_step,
    picard_lindelof_step,
)
from ctwm_verify.theory.cohesion import (
    cohesive_expansion,
    cohesive_sets_split,
    complement_is_maximal,
    core_exists,
    everyone_is_cohesive,
)
from ctwm_verify.theory.convergence import (
    flow_converges,
    flow_nears_limit,
    pushed_down_falls,
    pushed_up_rises,
)
from ctwm_verify.theory.equilibria import (
    equilibrium_is_consensus,
    equilibrium_levels,
    pushed_down,
    pushed_up,
    unrest_is_pushed,
)
from ctwm_verify.theory.flow import (
    cohesive_barrier,
    cohesive_bound_persists,
    equilibrium_is_stable,
    flow_is_bounded,
    flow_keeps_direction,
    flow_keeps_order,
    flow_restarts,
    solution_is_unique,
    speed_keeps_falling,
    speed_never_rises,
)
from ctwm_verify.theory.limits import (
    cohesive_bound_in_limit,
    flow_monotone,
    flow_non_expansive,
    limit_is_conserved,
    limit_keeps_order,
    rootless_disagrees,
)
from ctwm_verify.theory.links import (
    essential_majority,
    links_without_ties,
    med_essential,
    med_essential_converse,
    med_keeps_order_within,
    medians_cross,
    minimal_majority,
    two_decisive_groups,
    two_essential_groups,
)
from ctwm_verify.theory.median import (
    med_balance,
    med_clamp,
    med_exists,
    med_in_cohesive_range,
    med_keeps_order,
    med_monotone,
    med_non_expansive,
    med_translation,
)
from ctwm_verify.theory.pinning import (
    pinned,
    pinned_equilibrium,
    pinned_lipschitz,
    pins_every_cohesive_set,
    pins_steer,
    top_gives_way,
    unpinned_set_resists,
)

_SUBJECTS = (median, cohesion, equilibria, links, flow, convergence, limits, pinning)

FACTS = {k: v for k, v in globals().items() if isinstance(v, _Claim) and v.lemma is not None}
"""Every fact that a proof can cite, by its name here."""

LIBRARY = tuple(
    fact.lemma for subject in _SUBJECTS for fact in subject.__claims__ if fact.lemma is not None
)
"""The facts for the prover, in an order in which each may use those before it."""

__all__ = ["FACTS", "pinned", "pins_every_cohesive_set", "pushed_down", "pushed_up"]
__all__ += FACTS
