"""The answers as lines of text. Long lists are cut short; the JSON has them whole."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from ctwm_verify.analysis.graphs import LinkGraph
from ctwm_verify.analysis.results import Analysis
from ctwm_verify.analysis.sets import CohesiveSet, SetCheck
from ctwm_verify.model.network import some

_MOST_NODES, _MOST_LINES = 20, 8


def of_analysis(analysis: Analysis) -> Iterator[str]:
    """Every answer, with as much of its certificate as a reader can take in."""
    network = analysis.network
    yield f"{_count(len(network), 'node')}, {_count(network.links, 'link')}."
    yield ""
    yield from _of_consensus(analysis)
    yield ""
    yield from _of_graph("Decisive", analysis.decisive)
    yield from _of_graph("Essential", analysis.essential)
    yield {
        True: "The essential links force disagreement from almost every start.",
        False: "The essential links do not force disagreement.",
        None: "Whether the essential links force disagreement is undecided.",
    }[analysis.forces_disagreement]
    yield ""
    yield f"Rows with a tie at exactly 1/2: {len(analysis.ties):,}."
    yield from _indented(
        f"{node} gives 1/2 to {_set(half)}" for node, half in analysis.ties.items()
    )
    if analysis.undecided_ties:
        yield f"  Undecided rows: {some(analysis.undecided_ties, _MOST_NODES)}"
    for caveat in caveats(analysis):
        yield ""
        yield caveat


def caveats(analysis: Analysis) -> Iterator[str]:
    """What a reader might otherwise take the wrong way."""
    if analysis.decisive.has_reachable_node is False:
        yield (
            "Theorem 12(2) infers disagreement from the decisive links. That is false at ties, "
            "so only the essential links count."
        )
    if not analysis.decided:
        yield "Some questions are undecided: the time ran out, or a row was too hard."


def of_set(check: SetCheck) -> Iterator[str]:
    """Whether the set is cohesive and maximal, and who stands against it."""
    verdict = "cohesive, but not maximal" if check.cohesive else "not cohesive"
    yield f"The set {_set(check.members)} is {'maximal cohesive' if check.maximal else verdict}."
    yield from _indented(
        f"member {node} gives it only {_number(mass)}" for node, mass in check.leaving.items()
    )
    yield from _indented(
        f"outsider {node} gives it {_number(mass)}" for node, mass in check.joining.items()
    )


def of_opinions(moving: Mapping[str, tuple[Fraction, Fraction]]) -> Iterator[str]:
    """Whether the opinions are an equilibrium, and who moves."""
    yield f"The opinions are {'not ' if moving else ''}an equilibrium."
    yield from _indented(
        f"{node} moves from {_number(opinion)} towards {_number(median)}"
        for node, (opinion, median) in moving.items()
    )


def of_cohesive_sets(sets: Sequence[CohesiveSet]) -> Iterator[str]:
    """All of the sets, one to a line."""
    yield f"Cohesive sets: {len(sets):,}."
    for found in sets:
        marks = ["minimal"] * found.minimal + ["maximal"] * found.maximal
        yield f"  {{{', '.join(found.members)}}}  {', '.join(marks)}".rstrip()


def _of_consensus(analysis: Analysis) -> Iterator[str]:
    certificate = analysis.consensus_certificate
    if certificate is None:
        yield "Whether every start reaches consensus is undecided."
    elif analysis.camps:
        yield "Not every start reaches consensus. Two cohesive camps never move from this start:"
        for opinion, camp in zip((1, 0), analysis.camps, strict=True):
            yield f"  opinion {opinion}, {_count(len(camp), 'node')}: {some(camp, _MOST_NODES)}"
    else:
        yield "Every start reaches consensus: no two cohesive sets are disjoint."
        if "size" in certificate:
            yield f"  Each has at least {_count(certificate['size'], 'node')}, more than half."
        elif "cases" in certificate:
            cases = _count(certificate["cases"].count(None), "case")
            yield f"  Proved in {cases}, checked exactly."
        else:
            prover = "CP-SAT" if certificate["kind"] == "solver" else "a complete search"
            yield f"  Proved by {prover}; there are too many cases to list as a certificate."


def _of_graph(name: str, graph: LinkGraph) -> Iterator[str]:
    yield f"{name} links: {len(graph.links):,}."
    if graph.links:
        yield f"  {_links(graph.links)}"
    if graph.undecided:
        yield f"  Undecided, {len(graph.undecided):,} more: {_links(graph.undecided)}"
    if graph.closed_groups:
        first, second = map(_set, graph.closed_groups)
        yield f"  No node is globally reachable: none of them leaves {first}, or {second}."
    elif graph.reachable_node is not None:
        yield f"  Node {graph.reachable_node} is globally reachable."


def _links(links: Sequence[tuple[str, str]]) -> str:
    return some([f"{i} → {j}" for i, j in links], 12)


def _indented(lines: Iterable[str]) -> list[str]:
    every = [f"  {line}" for line in lines]
    rest = len(every) - _MOST_LINES
    return every[:_MOST_LINES] + ([f"  and {rest:,} more"] if rest > 0 else [])


def _set(labels: Sequence[str]) -> str:
    return f"{{{some(labels, 8)}}}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _number(value: Fraction) -> str:
    return str(value) if value.denominator < 10**12 else f"about {float(value):.15g}"
