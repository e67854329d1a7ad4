"""The influence network: a row-stochastic matrix with exact weights and labelled nodes."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.errors import InputError
from ctwm_verify.model import frames
from ctwm_verify.model.median import nearest_median
from ctwm_verify.model.numbers import TAME, exact
from ctwm_verify.model.sources import Links, links_of


class Row(NamedTuple):
    """One row in lowest whole numbers: `neighbours[k]` has weight `weights[k] / total`."""

    neighbours: tuple[int, ...]
    weights: tuple[int, ...]
    total: int


class Network:
    """Who listens to whom: node i gives weight W[i][j] to node j.

    Rows are scaled to sum to 1, repeated links add up, and a node that listens to nobody listens
    to itself; `notes` says which of these happened.

    Parameters
    ----------
    W : nested lists, NumPy array, SciPy sparse matrix, NetworkX graph or pandas DataFrame
        Weights may be whole numbers, fractions, text such as ``"1/3"``, or floats. A float stands
        for the simplest fraction within a few ulps of it.
    labels : sequence, optional
        The nodes' names. The default is a graph's or a frame's own, or 1..n.

    Examples
    --------
    >>> network = Network([[0, 1, 1], [0, 1, 0], [0, 0, 1]])
    >>> network.med([3, 0, 10])
    [3, 0, 10]
    >>> network.notes
    ('Scaled to sum to 1: the row of node 1.',)
    """

    labels: tuple[str, ...]
    notes: tuple[str, ...]
    links: int
    """Positive weights that were given; self-loops added for silent nodes do not count."""
    indptr: NDArray[np.int64]
    indices: NDArray[np.int64]
    shares: NDArray[np.float64]
    """With `indptr` and `indices`, W in CSR form. Only approximate: see `share_error`."""

    def __init__(self, W: Any, labels: Sequence[object] | None = None) -> None:
        links = links_of(W)
        self._build(links, links.labels if labels is None else labels)

    @classmethod
    def from_links(cls, links: Links) -> Self:
        """Build from numbered links."""
        network = cls.__new__(cls)
        network._build(links, links.labels)
        return network

    def __len__(self) -> int:
        return len(self.labels)

    def __repr__(self) -> str:
        return f"<Network of {len(self)} nodes and {self.links} links>"

    def index(self, label: object) -> int:
        """The position of the node with this label, or with this id in its graph file."""
        try:
            return self.positions[str(label)]
        except KeyError:
            raise InputError(
                f"there is no node {str(label)!r}; the nodes are {some(self.labels)}"
            ) from None

    def row(self, i: int) -> Row:
        """Row i, exactly. It is worked out on first use, which is dear for long rows of floats."""
        if i not in self._rows:
            span = slice(self.indptr[i], self.indptr[i + 1])
            given = [exact(weight) for weight in self._given[span].tolist()]
            scale = math.lcm(*(weight.denominator for weight in given))
            whole = [weight.numerator * (scale // weight.denominator) for weight in given]
            common = math.gcd(*whole)
            weights = tuple(weight // common for weight in whole)
            self._rows[i] = Row(tuple(self.indices[span].tolist()), weights, sum(weights))
        return self._rows[i]

    def share_error(self, i: int) -> float:
        """A bound on the error of any floating-point sum of row i's `shares`."""
        return float(self.indptr[i + 1] - self.indptr[i] + 16) * 2.0**-50

    def balance(self, i: int, inside: Callable[[int], bool]) -> int:
        """The exact sign of (the weight that i gives to the nodes `inside`) − 1/2."""
        if i not in self._rows:
            span = slice(self.indptr[i], self.indptr[i + 1])
            pairs = zip(self.indices[span].tolist(), self.shares[span].tolist(), strict=True)
            estimate = sum(share for j, share in pairs if inside(j)) - 0.5
            if abs(estimate) > self.share_error(i):
                return 1 if estimate > 0 else -1
        neighbours, weights, total = self.row(i)
        twice = 2 * sum(w for j, w in zip(neighbours, weights, strict=True) if inside(j))
        return (twice > total) - (twice < total)

    def matrix(self) -> list[list[Fraction]]:
        """W as dense rows of fractions."""
        dense = [[Fraction(0)] * len(self) for _ in self.labels]
        for i in range(len(self)):
            neighbours, weights, total = self.row(i)
            for j, weight in zip(neighbours, weights, strict=True):
                dense[i][j] = Fraction(weight, total)
        return dense

    def in_node_order(self, x: Any) -> list[Any]:
        """One value per node, from a sequence in node order or a mapping by label."""
        if (pairs := self.labelled(x)) is not None:
            by_position = dict(pairs)
            missing = [name for i, name in enumerate(self.labels) if i not in by_position]
            if missing:
                raise InputError(f"no opinion is given for {some(missing)}")
            return [by_position[i] for i in range(len(self))]
        if isinstance(x, str) or not isinstance(x, Iterable):
            raise InputError(f"expected one opinion per node, not {x!r}")
        values = list(x)
        if len(values) != len(self):
            raise InputError(f"there are {len(values)} opinions for {len(self)} nodes")
        return values

    def labelled(self, x: Any) -> list[tuple[int, Any]] | None:
        """The nodes and values of a mapping or a pandas Series; None if `x` has no labels.

        The index that pandas makes up, 0, 1, 2, ..., only counts rows, unless it names the nodes.
        """
        if frames.is_frame(x):
            return list(enumerate(frames.readers().frame_opinions(x, self)))
        if not hasattr(x, "items"):
            return None
        pairs = list(x.items())
        made_up = not isinstance(x, Mapping) and frames.is_made_up(x.index)
        if made_up and not all(str(label) in self.positions for label, _ in pairs):
            return None
        found = [(self.index(label), value) for label, value in pairs]
        for i, times in Counter(i for i, _ in found).most_common(1):
            if times > 1:
                raise InputError(f"node {self.labels[i]!r} is given a second opinion")
        return found

    def exact_opinions(self, x: Any) -> list[Fraction]:
        """The opinions `x` as fractions in node order."""
        opinions = []
        for label, value in zip(self.labels, self.in_node_order(x), strict=True):
            try:
                opinions.append(exact(value))
            except InputError as error:
                raise InputError(f"the opinion of node {label}: {error}") from None
        return opinions

    def med(self, x: Any) -> list[Any]:
        """Med(x; W) in node order. Each median is an entry of `x`, and is returned as given."""
        given = self.in_node_order(x)
        opinions = self.exact_opinions(given)
        as_given = dict(zip(opinions, given, strict=True))
        rows = map(self.row, range(len(self)))
        return [
            as_given[nearest_median([opinions[j] for j in row.neighbours], row.weights, own)]
            for row, own in zip(rows, opinions, strict=True)
        ]

    @cached_property
    def positions(self) -> dict[str, int]:
        """The position of the node with each label or alias."""
        return {**self._aliases, **{label: i for i, label in enumerate(self.labels)}}

    def _build(self, links: Links, labels: Sequence[object] | None) -> None:
        n = links.size
        self.labels = _checked_labels(n, labels)
        self._rows: dict[int, Row] = {}
        keys = np.asarray(links.sources, np.int64) * n + np.asarray(links.targets, np.int64)
        self._aliases = links.aliases
        if links.floats is None:
            given, floats = _checked_weights(keys, links.weights, self.labels), None
        else:  # the text stays, and is made exact only for the rows that need it
            given, floats = np.fromiter(links.weights, object, len(keys)), links.floats
        positive = np.flatnonzero(given.astype(bool) if floats is None else floats)
        order = positive[np.argsort(keys[positive], kind="stable")]
        keys, given, floats = keys[order], given[order], floats if floats is None else floats[order]
        if repeats := np.count_nonzero(np.diff(keys) == 0):
            keys, given, floats = _added_up(keys, given, floats)
        self.links = len(keys)

        silent = np.flatnonzero(np.bincount(keys // n, minlength=n) == 0)
        places = np.searchsorted(keys, silent * (n + 1))
        keys, self._given = np.insert(keys, places, silent * (n + 1)), np.insert(given, places, 1)
        self.indptr, self.indices = np.searchsorted(keys, np.arange(n + 1) * n), keys % n
        close = self._given if floats is None else np.insert(floats, places, 1)
        self.shares, scaled = _shares(close, self.indptr)

        notes, named = list(links.notes), lambda nodes: some(nodes, name=self.labels.__getitem__)
        if repeats:
            notes.append(f"Repeated links were added up: {repeats:,} in all.")
        if len(silent):
            notes.append(f"A node that listens to nobody listens to itself: {named(silent)}.")
        if len(scaled):
            rows = "the row of node" if len(scaled) == 1 else "the rows of nodes"
            notes.append(f"Scaled to sum to 1: {rows} {named(scaled)}.")
        self.notes = tuple(notes)


def some(labels: Any, most: int = 6, name: Callable[[Any], str] = str) -> str:
    """A short list for a message.

    >>> some("abcdefgh", most=3)
    'a, b, c and 5 more'
    """
    rest = f" and {len(labels) - most:,} more" if len(labels) > most else ""
    return ", ".join(map(name, labels[:most])) + rest


def _checked_labels(n: int, labels: Sequence[object] | None) -> tuple[str, ...]:
    if n == 0:
        raise InputError("the network has no nodes")
    names = tuple(map(str, range(1, n + 1) if labels is None else labels))
    if len(names) != n:
        raise InputError(f"there are {len(names)} labels for {n} nodes")
    if not isinstance(labels, range | None) and len(set(names)) < n:
        raise InputError(f"two nodes have the label {Counter(names).most_common(1)[0][0]!r}")
    return names


def _checked_weights(keys: Any, weights: Any, labels: Sequence[str]) -> Any:
    """Refuse bad weights. Tame doubles stay doubles; the rest become fractions."""
    if isinstance(weights, np.ndarray):
        if weights.dtype == np.float64:
            if np.all((weights == 0) | ((weights > 1 / TAME) & (weights < TAME))):
                return weights
        elif weights.dtype.kind in "biu":
            if weights.dtype.kind != "b" and weights.min(initial=0) >= 0:
                return weights.astype(object)  # whole numbers are exact as they are
            weights = weights.tolist()
    convert = lru_cache(maxsize=4096, typed=True)(exact)
    given = np.empty(len(keys), dtype=object)
    for k, weight in enumerate(weights):
        try:
            given[k] = convert(weight) if isinstance(weight, int | float | str) else exact(weight)
            if given[k].numerator < 0:
                raise InputError(f"the weight {weight} is negative")
        except InputError as error:
            i, j = divmod(int(keys[k]), len(labels))
            raise InputError(f"row {labels[i]}, column {labels[j]}: {error}") from None
    return given


def _added_up(keys: Any, given: Any, floats: Any) -> tuple[Any, Any, Any]:
    """Sum the weights of equal keys, which are sorted. Text that is in no sum stays text."""
    keys, starts, times = np.unique(keys, return_index=True, return_counts=True)
    terms = np.repeat(times > 1, times) | (given.dtype != object)
    given = given.astype(object)
    given[terms] = list(map(exact, given[terms]))
    given = np.add.reduceat(given, starts)
    if floats is not None:
        floats = floats[starts]
        floats[times > 1] = given[times > 1]
    return keys, given, floats


def _shares(given: Any, indptr: Any) -> tuple[Any, Any]:
    """The scaled weights as floats, and the rows whose sum was off by more than rounding."""
    starts, degrees = indptr[:-1], np.diff(indptr)
    try:
        floats = given.astype(np.float64)
        tame = bool(np.all((floats > 1 / TAME) & (floats < TAME)))
    except OverflowError:
        tame = False
    if not tame:
        totals = np.add.reduceat(given, starts)
        return (given / np.repeat(totals, degrees)).astype(np.float64), np.flatnonzero(totals != 1)
    totals = np.add.reduceat(floats, starts)
    scaled = np.flatnonzero(np.abs(totals - 1) > (degrees + 16) * 2.0**-50)
    return floats / np.repeat(totals, degrees), scaled
