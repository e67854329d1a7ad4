"""The studies' results in words, a line at a time."""

from collections.abc import Iterator, Mapping
from typing import Any

from ctwm_verify.experiments.protocol import MODELS
from ctwm_verify.experiments.statistics import LEVEL
from ctwm_verify.model.network import some

Record = Mapping[str, Any]

_FAMILIES = {
    "er": "Figure 2A, Erdős–Rényi graphs with link probability p",
    "ws": "Figure 2B, Watts–Strogatz graphs with rewiring probability p",
}
_OWNERS = {"none": "each person", "group": "each group", "all": "everyone together"}


def pinning_lines(result: Record) -> Iterator[str]:
    """The rows and the test of each curve, and the choices made."""
    nodes, runs = _counted(result["nodes"], "node"), _counted(result["runs"], "run")
    yield f"{nodes}, {runs} a point, seed {result['seed']}."
    for test in result["tests"]:
        yield ""
        yield f"{_FAMILIES[test['model']]}: {test['reading']}"
        yield "    p  fewest pins    95% interval  forced  clustering"
        for row in result["rows"]:
            if all(row[name] == test[name] for name in ("model", "directed", "self_loops")):
                yield _point(row)
        yield f"  {trend_sentence(test)}"
    yield ""
    yield "Choices where the paper is silent:"
    yield from (f"  {choice}" for choice in result["choices"])


def trend_sentence(test: Record) -> str:
    """What one of the pinning study's `tests` shows."""
    claim = test["claim"].capitalize()
    if test["supported"] is None:
        return f"{claim}: undecided, since some minima were not proved in the time given."
    evidence = f"τ = {test['statistic']:.2f}"
    if "clustering_statistic" in test:
        evidence += f", by measured clustering {test['clustering_statistic']:.2f}"
    if test["opposite"]:
        evidence += f"; {_p(test['opposite_p_value'])}"
        return f"{claim}: not supported; the trend runs the other way ({evidence})."
    evidence += f"; {_p(max(test['p_value'], test.get('clustering_p_value', 0)))}"
    sentence = f"{claim}: {'supported' if test['supported'] else 'not supported'} ({evidence})."
    if test["reversals"]:
        fall = max(test["reversals"], key=lambda fall: fall["means"][0] - fall["means"][1])
        sentence += (
            f" The curve is not monotone: it falls from {fall['means'][0]:.2f} pins at "
            f"p = {fall['from']:g} to {fall['means'][1]:.2f} at p = {fall['to']:g}."
        )
    return sentence


def inertia_lines(result: Record) -> Iterator[str]:
    """What was read, what was left out, the errors and the tests."""
    columns, protocol = result["columns"], result["protocol"]
    roles = [role for role in ("group", "person", "question", "round") if columns[role]]
    named = "".join(f"{role} = {columns[role]}, " for role in roles)
    yield f"Read {result['rows_read']:,} rows as a {columns['layout']} table."
    yield f"  Columns: {named}estimates = {some(columns['estimates'])}."
    for entry in result["dropped"]:
        yield f"  Dropped {_counted(entry['count'], 'row')} {_reason(entry)}."
    for entry in result["omitted"]:
        yield f"  Left out {_counted(entry['count'], 'revision')} because {_reason(entry)}."
    yield f"People: {result['people']:,}. Groups with predictions: {len(result['groups']):,}."
    yield (
        f"Inertia is fitted for {_OWNERS[protocol['pool']]} on {result['fitted']:,} revisions, "
        f"and {result['predicted']:,} others are predicted."
    )
    for centre, inertia in result["inertia"].items():
        yield (
            f"  Inertia against the {centre}: typically {inertia['median']:.3g}; "
            f"{inertia['outside_0_1']:,} of {inertia['count']:,} outside [0, 1]."
        )
    yield ""
    yield f"{protocol['error'].capitalize() + ' error':<26}{'mean':>11}{'median':>11}"
    for model, error in result["errors"].items():
        yield f"  {MODELS[model]:<24}{error['mean']:>11.4g}{error['median']:>11.4g}"
    for test in result["tests"].values():
        yield ""
        yield f"Does the {MODELS[test['model']]} beat the {MODELS[test['rival']]}?"
        yield f"  Over {_counted(test['pairs'], 'prediction')}: {wilcoxon_sentence(test)}"
        by_group = test["by_group"]
        yield f"  Over {_counted(by_group['pairs'], 'group')}: {wilcoxon_sentence(by_group)}"


def wilcoxon_answer(test: Record) -> str:
    """What one of the inertia study's `tests`, or its `by_group`, shows."""
    if test["supported"]:
        return "yes"
    if test["p_value"] >= LEVEL:
        return "no significant difference"
    if test["effect"] < 0 and test["mean_gain"] < 0:
        return "no, it does worse"
    return f"mixed, {'better' if test['effect'] > 0 else 'worse'} by rank but not by mean"


def wilcoxon_sentence(test: Record) -> str:
    figures = f"Wilcoxon effect {test['effect']:+.2f}, {_p(test['p_value'])}"
    return f"{wilcoxon_answer(test)} ({figures})."


def _point(row: Record) -> str:
    interval = "{:.2f} to {:.2f}".format(*row["ci95"]) if row["ci95"] else "none"
    doubt = "" if row["exact"] else f"  unproved: at least {row['mean_lower_bound']:.2f}"
    return (
        f"  {row['p']:.1f}{row['mean']:13.2f}{interval:>16}{row['forced']:8.2f}"
        f"{row['clustering']:12.3f}{doubt}"
    )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _reason(entry: Record) -> str:
    lines = [str(line) for line in entry["lines"]]
    return f"{entry['reason']} (line{'s' * (len(lines) != 1)} {some(lines, 3)})"


def _p(value: float) -> str:
    return "p-value < 1e-300" if value < 1e-300 else f"p-value {value:.2g}"
