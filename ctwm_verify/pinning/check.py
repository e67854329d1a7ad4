"""Whether given pins control a network, with a certificate either way."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ctwm_verify.errors import InputError
from ctwm_verify.model.network import Network
from ctwm_verify.model.peeling import peel


@dataclass(frozen=True)
class PinCheck:
    """The outcome of `check_pins`. Nodes are given by label.

    Attributes
    ----------
    pins : tuple of str
    order : tuple of str
        The nodes that give way. Each gives more than half to the pins and the nodes before it.
    resisting : tuple of str
        The largest cohesive set without a pin; empty if there is none.
    """

    pins: tuple[str, ...]
    order: tuple[str, ...]
    resisting: tuple[str, ...]

    @property
    def controllable(self) -> bool:
        """Whether the pins steer every start to their target."""
        return not self.resisting


def check_pins(network: Any, pins: Iterable[object]) -> PinCheck:
    """Check exactly whether every cohesive set holds one of `pins`, in linear time.

    Parameters
    ----------
    network : Network, or anything that `Network` accepts
    pins : iterable of labels
        The nodes of an unlabelled matrix are 1..n.

    Examples
    --------
    >>> W = [[0, 1, 0], [1, 0, 0], [0, 1, 0]]
    >>> check_pins(W, [1]).order
    ('2', '3')
    >>> check_pins(W, [3]).resisting
    ('1', '2')
    """
    network = network if isinstance(network, Network) else Network(network)
    if isinstance(pins, str | bytes) or not isinstance(pins, Iterable):
        raise InputError(f"the pins must be a list of labels, such as [{pins!r}]")
    pinned = sorted({network.index(label) for label in pins})
    order, left = peel(network, pinned)
    named = lambda nodes: tuple(network.labels[i] for i in nodes)
    return PinCheck(named(pinned), named(order), named(sorted(left)))
