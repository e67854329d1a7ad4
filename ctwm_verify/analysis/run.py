"""Run the two hard searches side by side, in a process that is stopped at the time limit."""

import time
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from itertools import chain
from typing import Any

from ctwm_verify.analysis.consensus import Consensus, decide_consensus
from ctwm_verify.analysis.results import Analysis, assemble
from ctwm_verify.analysis.rows import RowFacts, examine_rows
from ctwm_verify.errors import InputError
from ctwm_verify.model.network import Network
from ctwm_verify.runtime.deadline import OutOfTime, stream
from ctwm_verify.runtime.threads import side_by_side

_INSTANT = 10  # up to this many nodes, the answers take less time than starting a process
_TO_ASSEMBLE = 2e-6  # seconds for each link, kept back to put the answers together

Finding = Consensus | dict[int, RowFacts]


def analyze(network: Any, time_limit: float | None = 60) -> Analysis:
    """Decide consensus, decisive and essential links, and ties, each with a certificate.

    Parameters
    ----------
    network : Network, or anything that `Network` accepts
    time_limit : float or None
        Seconds. What is still open then is reported as undecided.

    Examples
    --------
    Node 1 is torn between two nodes that listen only to themselves.

    >>> analysis = analyze([[0, 1, 1], [0, 1, 0], [0, 0, 1]])
    >>> analysis.always_consensus, analysis.forces_disagreement
    (False, True)
    >>> analysis.essential.links
    (('1', '2'), ('1', '3'))
    >>> analysis.ties
    {'1': ('2',)}
    """
    started = time.monotonic()
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")
    network = network if isinstance(network, Network) else Network(network)
    consensus = None
    rows: list[RowFacts | None] = [None] * len(network)
    spent = time.monotonic() - started + _TO_ASSEMBLE * len(network.indices)
    left = None if time_limit is None else time_limit - spent
    with suppress(OutOfTime), closing(_findings(network, left)) as findings:
        for finding in findings:
            if isinstance(finding, Consensus):
                consensus = finding
            else:
                for i, facts in finding.items():
                    rows[i] = facts
    return assemble(network, consensus, rows)


def _findings(network: Network, time_limit: float | None) -> Generator[Finding, None, None]:
    if len(network) <= _INSTANT:
        yield from chain(*_searches(network))
    elif time_limit is None or time_limit > 0:
        yield from stream(_both_searches, network, time_limit=time_limit)


def _searches(network: Network) -> list[Iterator[Finding]]:
    return [decide_consensus(network), examine_rows(network)]


def _both_searches(network: Network) -> Iterator[Finding]:
    return side_by_side(*_searches(network))
