"""Figure 2: how the fewest pins depend on density and on clustering.

Everything that `study` returns is plain JSON. Its `samples` are the raw data, from which `rows`
and `trend_tests` derive the rest.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from random import Random
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ctwm_verify.errors import InputError
from ctwm_verify.experiments import graphs
from ctwm_verify.experiments.graphs import READINGS, Reading
from ctwm_verify.experiments.statistics import LEVEL, falls, interval95, rising
from ctwm_verify.model.network import Network

PAPER_RUNS = 150
PAPER_NODES = 30
MAX_NODES = 1000
MAX_RUNS = 100_000

PARAMETERS = {"er": [k / 10 for k in range(1, 7)], "ws": [k / 10 for k in range(11)]}
"""The paper's link probabilities, and its rewiring probabilities."""

CLAIMS = {"er": "denser is harder", "ws": "less clustered is harder"}

READING_LEVEL = LEVEL / len(READINGS)
"""Each reading's share of the significance level, however many readings are run."""

Record = dict[str, Any]


class Trial(NamedTuple):
    """One random network."""

    model: str
    directed: bool
    self_loops: bool
    p: float
    run: int


class Measurement(NamedTuple):
    """What was found on one network. `pins` is the minimum when it equals `lower_bound`."""

    pins: int
    lower_bound: int
    forced: int
    clustering: float

    @property
    def exact(self) -> bool:
        return self.pins == self.lower_bound


@dataclass(frozen=True)
class Design:
    """All that the results depend on."""

    models: tuple[str, ...] = tuple(PARAMETERS)
    readings: tuple[Reading, ...] = READINGS
    runs: int = PAPER_RUNS
    nodes: int = PAPER_NODES
    seed: int = 0
    weighting: str = "uniform"

    def __post_init__(self) -> None:
        for model in self.models:
            if model not in PARAMETERS:
                raise InputError(f"there is no graph model {model!r}; the models are er and ws")
        if self.weighting not in graphs.WEIGHTINGS:
            raise InputError(f"weights are {', '.join(graphs.WEIGHTINGS)}, not {self.weighting!r}")
        if not 1 <= self.runs <= MAX_RUNS:
            raise InputError(f"the number of runs must be from 1 to {MAX_RUNS:,}, not {self.runs}")
        if not 1 <= self.nodes <= MAX_NODES:
            raise InputError(f"the number of nodes must be from 1 to {MAX_NODES}, not {self.nodes}")
        if "ws" in self.models and self.nodes <= graphs.DEGREE:
            raise InputError(
                f"a small world of degree {graphs.DEGREE} needs at least {graphs.DEGREE + 1} "
                f"nodes, not {self.nodes}"
            )

    def trials(self) -> list[Trial]:
        return [
            Trial(model, directed, self_loops, p, run)
            for model in self.models
            for directed, self_loops in self.readings
            for p in PARAMETERS[model]
            for run in range(self.runs)
        ]

    def weights(self, trial: Trial) -> NDArray[np.int64]:
        """The trial's network. Each has its own random stream, so it can be drawn anywhere."""
        random = Random(" ".join(map(str, (self.seed, self.nodes, *trial))))
        reading = Reading(trial.directed, trial.self_loops)
        return graphs.random_weights(
            trial.model, reading, self.nodes, trial.p, random, self.weighting
        )

    def measure(self, trial: Trial, time_limit: float | None = None) -> Measurement:
        from ctwm_verify.pinning import minimum_pins

        weights = self.weights(trial)
        best = minimum_pins(Network(weights.astype(float)), time_limit=time_limit)
        clustering = round(graphs.clustering(weights), 9)  # the same digits on every machine
        forced = graphs.forced_pins(weights)
        return Measurement(len(best.pins), int(best.lower_bound), forced, clustering)


def study(
    model: str,
    runs: int = PAPER_RUNS,
    nodes: int = PAPER_NODES,
    seed: int = 0,
    readings: Iterable[tuple[bool, bool]] = READINGS,
) -> Record:
    """Redo one panel of Figure 2 in this process, with exact minima.

    Parameters
    ----------
    model : {"er", "ws"}
        Erdős–Rényi graphs (panel A) or Watts–Strogatz graphs (panel B).
    readings : pairs (directed, self_loops)

    Returns
    -------
    dict
        `runs`, `nodes`, `seed`, `weighting`, `choices` (sentences), `exact`, `samples`, `rows`
        and `tests`.

    Examples
    --------
    >>> result = study("er", runs=3, nodes=8, readings=[(False, False)])
    >>> [row["p"] for row in result["rows"]], result["tests"][0]["claim"]
    ([0.1, 0.2, 0.3, 0.4, 0.5, 0.6], 'denser is harder')
    """
    design = Design((model,), tuple(Reading(*pair) for pair in readings), runs, nodes, seed)
    return summarise(design, {trial: design.measure(trial) for trial in design.trials()})


def summarise(design: Design, measured: Mapping[Trial, Measurement]) -> Record:
    """The study's result, given a measurement for each of its trials."""
    samples = []
    for (model, directed, self_loops, p), trials in groupby(design.trials(), lambda t: t[:4]):
        found = [measured[trial] for trial in trials]
        samples.append(
            {
                "model": model,
                "directed": directed,
                "self_loops": self_loops,
                "p": p,
                "minima": [one.pins for one in found],
                "lower_bounds": [one.lower_bound for one in found],
                "forced": [one.forced for one in found],
                "clustering": [one.clustering for one in found],
            }
        )
    return {
        "runs": design.runs,
        "nodes": design.nodes,
        "seed": design.seed,
        "weighting": design.weighting,
        "choices": [graphs.WEIGHTINGS[design.weighting], *graphs.CHOICES],
        "exact": all(map(_is_exact, samples)),
        "rows": rows(samples),
        "tests": trend_tests(samples),
        "samples": samples,
    }


def rows(samples: Iterable[Record]) -> list[Record]:
    """One point of the figure for each sample.

    Where `exact` is false, `mean` is over the best sets found, and the true mean lies between
    `mean_lower_bound` and it.
    """
    return [
        {
            **{name: sample[name] for name in ("model", "directed", "self_loops", "p")},
            "runs": len(sample["minima"]),
            "mean": fmean(sample["minima"]),
            "ci95": interval95(sample["minima"]),
            "clustering": fmean(sample["clustering"]),
            "forced": fmean(sample["forced"]),
            "exact": _is_exact(sample),
            "mean_lower_bound": fmean(sample["lower_bounds"]),
        }
        for sample in samples
    ]


def trend_tests(samples: Iterable[Record]) -> list[Record]:
    """Test the paper's claim once for each model and reading among the samples.

    Returns
    -------
    list of dict
        `statistic` is Kendall's τ_b between p and the fewest pins, and `p_value` is one-sided.
        Small worlds also have `clustering_statistic` and `clustering_p_value`, the same test
        with minus the measured clustering in place of p. The claim is `supported` if these
        p-values are all under `level`, and `opposite` says the same of the reverse trend; both
        are None if a minimum is unproved. `reversals` lists the pairs of p between which the pins
        fall significantly: they qualify a trend, but do not decide it.
    """
    curves: dict[tuple[str, bool, bool], list[Record]] = {}
    for sample in sorted(samples, key=lambda sample: sample["p"]):
        key = (sample["model"], sample["directed"], sample["self_loops"])
        curves.setdefault(key, []).append(sample)
    return [_trend_test(*key, curve) for key, curve in sorted(curves.items())]


def _trend_test(model: str, directed: bool, self_loops: bool, curve: Sequence[Record]) -> Record:
    minima = [pins for sample in curve for pins in sample["minima"]]
    causes = {"": [sample["p"] for sample in curve for _ in sample["minima"]]}
    if model == "ws":
        causes["clustering_"] = [-value for sample in curve for value in sample["clustering"]]

    test: Record = {
        "model": model,
        "directed": directed,
        "self_loops": self_loops,
        "reading": str(Reading(directed, self_loops)),
        "claim": CLAIMS[model],
        "test": "one-sided Jonckheere–Terpstra (Kendall's τ_b)",
        "level": READING_LEVEL,
    }
    for prefix, cause in causes.items():
        test[f"{prefix}statistic"], test[f"{prefix}p_value"] = rising(cause, minima)
    exact = all(map(_is_exact, curve))
    reverse = max(rising(cause, [-pins for pins in minima])[1] for cause in causes.values())
    forward = max(test[f"{prefix}p_value"] for prefix in causes)
    return test | {
        "supported": forward < READING_LEVEL if exact else None,
        "opposite": reverse < READING_LEVEL if exact else None,
        "opposite_p_value": reverse,
        "reversals": _reversals(curve),
    }


def _reversals(curve: Sequence[Record]) -> list[Record]:
    minima = [sample["minima"] for sample in curve]
    return [
        {"from": curve[i]["p"], "to": curve[j]["p"], "p_value": p_value}
        | {"means": [fmean(minima[i]), fmean(minima[j])]}
        for i, j, p_value in falls(minima, READING_LEVEL)
    ]


def _is_exact(sample: Record) -> bool:
    return bool(sample["minima"] == sample["lower_bounds"])
