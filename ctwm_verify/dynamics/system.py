"""Which system to integrate and from where, checked and put in one form."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.errors import InputError
from ctwm_verify.model.network import Network, some
from ctwm_verify.model.numbers import ULPS, exact
from ctwm_verify.model.pinned import Form, pinned_velocity

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Rule = Literal["median", "average"]

LARGEST = 1e100
"""The largest opinion, target or time. Below it nothing in the kernels can overflow."""

FLOAT = np.dtype(np.float64)
_ZERO = Fraction(0)
_CHOICES = {"form": get_args(Form), "rule": get_args(Rule)}


@dataclass(frozen=True)
class System:
    """A network with its rule, and the exact strength and target of each pin, by position."""

    network: Network
    strengths: Mapping[int, Fraction]
    targets: Mapping[int, Fraction]
    form: Form
    rule: Rule

    @cached_property
    def common_target(self) -> Fraction | None:
        """The target that all pins share; None if they are rivals, or there are none."""
        levels = set(self.targets.values())
        return levels.pop() if len(levels) == 1 else None

    def coefficients(self, i: int) -> tuple[Fraction, Fraction, Fraction]:
        """The exact a, b and c of ẋᵢ = c + aFᵢ(x) − bxᵢ, where F is the rule."""
        return _coefficients(self.strengths.get(i, _ZERO), self.targets.get(i, _ZERO), self.form)


@lru_cache(maxsize=4096)
def _coefficients(
    strength: Fraction, target: Fraction, form: Form
) -> tuple[Fraction, Fraction, Fraction]:
    velocity = lambda own, pull: pinned_velocity(own, pull, strength, target, form)
    c = velocity(0, 0)
    return velocity(0, 1) - c, c - velocity(1, 0), c


def system_of(
    network: Any, pins: Any, target: Any, strength: Any, form: Form, rule: Rule
) -> System:
    """Check what a caller gave."""
    for name, value in (("form", form), ("rule", rule)):
        if value not in _CHOICES[name]:
            raise InputError(f"the {name} is {' or '.join(_CHOICES[name])}, not {value!r}")
    network = network if isinstance(network, Network) else Network(network)
    if pins is None and target is None and type(strength) is int:
        return System(network, {}, {}, form, rule)
    targets = _targets(network, target)
    if targets is not None and pins is None and not isinstance(strength, Mapping):
        pins = [network.labels[i] for i in targets]
    strengths = _strengths(network, pins, strength)
    if strengths and target is None:
        raise InputError("pinned nodes need a target")
    if target is not None and pins is None and not strengths:
        raise InputError("a target needs nodes to pin")
    if targets is None:
        targets = {} if target is None else dict.fromkeys(strengths, number("the target", target))
    if missing := [network.labels[i] for i in strengths if i not in targets]:
        raise InputError(f"no target is given for {some(missing)}")
    return System(network, strengths, {i: targets[i] for i in strengths}, form, rule)


def number(name: str, value: Any) -> Fraction:
    """The fraction that `value` stands for; `name` says in a message what it was meant to be."""
    try:
        result = exact(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if abs(result.numerator) > int(LARGEST) * result.denominator:
        raise InputError(f"{name} is past the limit of {LARGEST:g}")
    return result


def _targets(network: Network, target: Any) -> dict[int, Fraction] | None:
    """The targets by position, unless `target` is a single one."""
    if not _is_many(target):
        return None
    if isinstance(target, set | frozenset):
        raise InputError(f"expected one target per node, in order or by label, not {target!r}")
    if (pairs := network.labelled(target)) is not None:
        given = dict(pairs)
    elif len(given := dict(enumerate(target))) != len(network):
        raise InputError(f"there are {len(given)} targets for {len(network)} nodes")
    return {i: number(f"the target of node {network.labels[i]}", u) for i, u in given.items()}


def _strengths(network: Network, pins: Any, strength: Any) -> dict[int, Fraction]:
    if pins is None:
        if not isinstance(strength, Mapping):
            return {}
        pins = strength
    nodes = [network.index(pin) for pin in (pins if _is_many(pins) else [pins])]
    if isinstance(strength, Mapping):
        by_node = {network.index(label): value for label, value in strength.items()}
        if set(by_node) != set(nodes):
            raise InputError("the strengths must name exactly the pinned nodes")
        given = [by_node[i] for i in nodes]
    else:
        given = list(strength) if _is_many(strength) else [strength] * len(nodes)
    if len(given) != len(nodes):
        raise InputError(f"there are {len(given)} strengths for {len(nodes)} pins")
    strengths: dict[int, Fraction] = {}
    for i, value in zip(nodes, given, strict=True):
        if i in strengths:
            raise InputError(f"node {network.labels[i]} is pinned twice")
        strengths[i] = number(name := f"the strength at node {network.labels[i]}", value)
        if not 0 < strengths[i] <= 1:
            raise InputError(f"{name} must be above 0 and at most 1, not {value}")
    return strengths


@dataclass(frozen=True)
class Starts:
    """One or many starts: as `given`, in node order, and as floats `x` within `errors` of that."""

    given: Any
    x: NDArray[np.float64]
    errors: NDArray[np.float64]
    is_batch: bool


def starts_of(network: Network, x0: Any) -> Starts:
    """Read one start, or a sequence of them."""
    is_plain = type(x0) is np.ndarray and x0.dtype is FLOAT and x0.size > 0
    if is_plain and x0.ndim in (1, 2) and x0.shape[-1] == len(network):
        x = np.array(x0, order="C", ndmin=2)
        if (sizes := np.abs(x)).item(sizes.argmax()) <= LARGEST:  # the search stops at a NaN
            return Starts(x, x, _rounding(sizes), x0.ndim == 2)
    if hasattr(x0, "iloc"):  # pandas keeps labels; a table with a column for each node is a batch
        names = list(map(str, getattr(x0, "columns", ())))
        is_table = len(names) == len(network) and network.positions.keys() >= set(names)
        x0 = x0.to_dict("records") if is_table else network.in_node_order(x0)
    if isinstance(x0, np.ma.MaskedArray | np.matrix):
        x0 = x0.tolist()  # masked opinions become missing ones, and are refused
    if _is_many(x0) and not isinstance(x0, Mapping | np.ndarray | set | frozenset):
        x0 = list(x0)
    if isinstance(x0, set | frozenset) or not _is_many(x0):
        raise InputError(f"expected one opinion per node, in order or by label, not {x0!r}")
    is_batch = not isinstance(x0, Mapping) and len(x0) > 0 and _is_many(x0[0])
    rows, floats = [], []
    for s, start in enumerate(x0 if is_batch else [x0], 1):
        try:
            rows.append(network.in_node_order(start))
            floats.append(list(map(_opinion, network.labels, rows[-1])))
        except InputError as error:
            raise InputError(f"start {s}: {error}" if is_batch else str(error)) from None
    x = np.array(floats)
    return Starts(rows, x, _rounding(np.abs(x)), is_batch)


def _opinion(label: str, value: Any) -> float:
    if isinstance(value, float | int) and abs(value) <= LARGEST:
        return float(value)
    return float(number(f"the opinion of node {label}", value))


def _rounding(sizes: Floats) -> Floats:
    """How far a float of each size may be from the number that it stands for."""
    return sizes * (ULPS * 2.0**-52) + 1e-300


def _is_many(value: Any) -> bool:
    is_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not is_scalar
