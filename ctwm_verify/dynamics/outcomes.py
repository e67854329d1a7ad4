"""What can be proved about a limit from the network's structure.

Being near a consensus proves nothing, for disagreement comes at every scale. These arguments rest
on the paper's convergence results, which the error bound of a trajectory never uses.
"""

from fractions import Fraction
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ctwm_verify.dynamics.averaging import closed_groups
from ctwm_verify.dynamics.integration import Integration
from ctwm_verify.dynamics.system import Integers
from ctwm_verify.model.network import Network
from ctwm_verify.model.numbers import exact
from ctwm_verify.model.peeling import peel

_SEARCH_EFFORT = 200_000  # links visited in looking for two disjoint cohesive sets
_CANNOT_SPLIT: WeakKeyDictionary[Network, bool] = WeakKeyDictionary()


class Destination(NamedTuple):
    """The very opinion at which all nodes end, and why."""

    level: Fraction
    reason: str


class Structure:
    """Facts about an integration's system, each worked out once for all starts."""

    def __init__(self, integration: Integration) -> None:
        self.integration, self.system = integration, integration.system
        self.network, self.pins = self.system.network, self.system.strengths.keys()

    @cached_property
    def groups(self) -> list[Integers]:
        return closed_groups(self.system)

    @cached_property
    def pins_control(self) -> bool:
        """Whether no set of nodes can hold out against the pins."""
        if self.system.rule == "average":
            return not any(self.pins.isdisjoint(group.tolist()) for group in self.groups)
        return not peel(self.network, self.pins).left

    @cached_property
    def why_no_limit(self) -> str | None:
        """A limit is an equilibrium, and the printed form may have none."""
        targets = self.system.targets
        if self.system.form == "repaired" or not targets:
            return None
        for i, strength in self.system.strengths.items():
            if strength == 1 and targets[i]:
                return f"node {self.network.labels[i]} moves at a constant speed for ever"
        if min(targets.values()) <= 0 <= max(targets.values()):  # the pushes may cancel
            return None
        # With positive targets every pin would rest above its median, so the nodes of lowest
        # opinion would form a cohesive set without a pin. The average is alike.
        if self.system.rule == "average":
            if any(not self.pins.isdisjoint(group.tolist()) for group in self.groups):
                return "a closed group holds a pin, so the printed form has no equilibrium"
        elif self.pins_control:
            return "every cohesive set holds a pin, so the printed form has no equilibrium"
        return None

    @cached_property
    def why_always_consensus(self) -> str | None:
        if self.pins:
            return None
        if self.system.rule == "average":
            return "the network has one closed group" if len(self.groups) == 1 else None
        if self.network not in _CANNOT_SPLIT:
            _CANNOT_SPLIT[self.network] = _cannot_split(self.network)
        return "no two cohesive sets are disjoint" if _CANNOT_SPLIT[self.network] else None

    def destination(self, s: int) -> Destination | None:
        """Where start s must end, if the structure says so without any integration."""
        holdouts = "cohesive set" if self.system.rule == "median" else "closed group"
        if self.pins:
            level = self.system.common_target
            if self.system.form == "repaired" and level is not None and self.pins_control:
                return Destination(level, f"every {holdouts} holds a pin")
            return None
        starts, anchors = self.integration.starts, self._anchors(s)
        if not anchors or np.ptp(starts.x[s, anchors]) > 2 * starts.errors[s].max():
            return None
        if len(levels := {exact(starts.given[s][i]) for i in anchors}) != 1:
            return None
        if self.system.rule == "median" and peel(self.network, anchors).left:
            return None
        return Destination(
            levels.pop(), f"a {holdouts} agrees from the start, and no other resists"
        )

    def has_two_camps(self, s: int) -> bool:
        """Whether two cohesive sets without pins are apart, now or at the start: they stay so."""
        if self.system.rule == "average":
            return False
        starts, paths = self.integration.starts, self.integration.paths
        middle = paths.x[s].min() / 2 + paths.x[s].max() / 2
        holds_out = lambda camp: peel(self.network, [*np.flatnonzero(~camp), *self.pins]).left
        return any(
            holds_out(x - middle > 2 * errors) and holds_out(middle - x > 2 * errors)
            for x, errors in ((starts.x[s], starts.errors[s]), (paths.x[s], paths.errors[s]))
        )

    def _anchors(self, s: int) -> list[int]:
        """A cohesive set, or the closed groups, that may never move."""
        if self.system.rule == "average":
            return np.concatenate(self.groups).tolist()
        moved = self.integration.paths.x[s] != self.integration.starts.x[s]
        return [] if moved.all() else list(peel(self.network, np.flatnonzero(moved)).left)


def _cannot_split(network: Network) -> bool:
    """Whether a short search shows that every two cohesive sets meet. False may mean unknown.

    Each case holds the largest sets that two disjoint cohesive sets could lie in. A node that is
    in both must leave one of them.
    """
    everyone = frozenset(range(len(network)))
    without = lambda nodes, node: peel(network, everyone - (nodes - {node})).left
    cases = [
        (without(everyone, int(np.bincount(network.indices, network.shares).argmax())), everyone)
    ]
    for _ in range(_SEARCH_EFFORT // (network.links + 100) + 2):
        if not cases:
            return True
        first, second = cases.pop()
        if first and second:
            if first.isdisjoint(second):
                return False
            node = min(first & second)
            cases += [(without(first, node), second), (first, without(second, node))]
    return False
