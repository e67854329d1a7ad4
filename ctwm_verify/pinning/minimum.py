"""The fewest pins."""

from dataclasses import dataclass
from typing import Any

from ctwm_verify.model.network import Network
from ctwm_verify.model.peeling import peel
from ctwm_verify.pinning.parts import decompose


@dataclass(frozen=True)
class Pinning:
    pins: tuple[str, ...]
    lower_bound: int

    @property
    def optimal(self) -> bool:
        return len(self.pins) == self.lower_bound


def minimum_pins(network: Any, time_limit: float | None = None) -> Pinning:
    from ctwm_verify.pinning.branching import MOST_NODES, branch

    network = network if isinstance(network, Network) else Network(network)
    pins, parts = decompose(network)
    for part in parts:
        if len(part) > MOST_NODES:
            raise NotImplementedError
        *_, last = branch(part)
        pins += part.nodes[last.pins].tolist()
    assert not peel(network, pins).left
    return Pinning(tuple(network.labels[i] for i in sorted(pins)), len(pins))
