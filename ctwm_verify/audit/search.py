"""Find the smallest counterexample to a claim, a proof for every n, or an honest bound."""

import time
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ctwm_verify.audit.evidence import Evidence
from ctwm_verify.audit.hunt import COMPILING, Hunt, hunt
from ctwm_verify.audit.loading import load
from ctwm_verify.audit.restrictions import restricted
from ctwm_verify.audit.runner import judged
from ctwm_verify.audit.store import publish
from ctwm_verify.audit.witnesses import as_text
from ctwm_verify.claims.declaration import Claim
from ctwm_verify.errors import InputError
from ctwm_verify.model.network import Network
from ctwm_verify.runtime.deadline import OutOfTime, stream


@dataclass(frozen=True)
class SearchResult:
    """What `search` learnt. Printing it gives the verdict and the witnesses, worked through."""

    id: str
    reading: str
    verdict: str
    scope: str
    witnesses: tuple[dict[str, Any], ...]
    """As in report.json: `W`, `values`, `explanation` and so on. Their networks all differ."""
    suspect: dict[str, Any] | None
    """A case that seems to fail but could not be certified: numerical evidence, not a witness."""
    stopped: str | None
    """Why it ended early: "time limit" or "interrupted"."""
    _files: dict[str, str] = field(repr=False)

    @property
    def found(self) -> bool:
        return bool(self.witnesses)

    @property
    def witness(self) -> dict[str, Any] | None:
        return self.witnesses[0] if self.witnesses else None

    def __str__(self) -> str:
        cases = [*self.witnesses, *([self.suspect] if self.suspect else [])]
        heading = f"{self.id} ({self.reading}): {self.verdict}. {self.scope}"
        return "\n\n".join([heading, *map(as_text, cases)])

    def save(self, folder: str | Path) -> list[Path]:
        """Write the witnesses as files that `analyze` and `simulate` read. Nothing is replaced."""
        target = Path(folder)
        unchanged = lambda path, text: path.is_file() and path.read_bytes() == text.encode()
        new = {name: t for name, t in self._files.items() if not unchanged(target / name, t)}
        if new:
            publish(target, new, replacing=set())
        return [target / name for name in self._files]


def search(
    claim: Claim | str | Path,
    *,
    reading: str = "stated",
    drop: str | Iterable[str] = (),
    only: str | Iterable[str] = (),
    support: Any = None,
    witnesses: int = 1,
    max_nodes: int = 6,
    time_limit: float | None = 60,
    seed: int = 0,
    progress: Callable[[str], None] | None = None,
) -> SearchResult:
    """Search for a counterexample, growing the number of nodes, and try to prove the claim.

    Parameters
    ----------
    claim : a claim, the id of one of the paper's, or a .py file with one claim
    reading : {"stated", "repaired", "literal"}
        Which reading of an id or a file to take.
    drop : names of hypotheses to leave out
    only : classes of networks
        Any of "no-ties", "no-self-loops", "symmetric", "equal-weights", "strongly-connected".
    support : Network, or anything that Network accepts
        Search only the weights that are positive on exactly its links.
    witnesses : how many to find, with networks that are distinct up to relabelling
    time_limit : seconds
        It holds whatever the solver does. At the limit, or on Ctrl-C, the result has what was
        learnt so far.
    progress : called with a line of text after each step

    Examples
    --------
    >>> result = search("lemma-2.2", drop="proper")
    >>> result.verdict, result.witness["W"], result.witness["values"]
    ('refuted', [['1']], {'M': ['1']})
    """
    started = time.monotonic()
    chosen = claim if isinstance(claim, Claim) else _only(claims_for(claim, reading), claim)
    if max_nodes < 1 or witnesses < 1:
        raise InputError("max_nodes and witnesses must be at least 1")
    dropped, classes = ([v] if isinstance(v, str) else list(v) for v in (drop, only))
    statement = chosen.statement
    if statement is None and (dropped or classes or support is not None):
        raise InputError(f"{chosen.id} is not about networks, so it cannot be restricted")
    if statement is not None:
        for name in dict.fromkeys(dropped):
            statement = statement.without(name)
        network = support if support is None or isinstance(support, Network) else Network(support)
        statement = restricted(statement, classes, network)

    evidence, further, stopped, last = Evidence(), [], None, ""
    left = None if time_limit is None else max(time_limit - (time.monotonic() - started), 1e-3)
    job = Hunt(chosen, statement, max_nodes, witnesses, seed)
    try:
        with closing(stream(hunt, job, time_limit=left)) as updates:
            for news in updates:
                evidence.files |= news.evidence.files
                if news.is_further_witness:
                    further.append(news.evidence.record["witness"])
                else:
                    evidence.record |= news.evidence.record
                if (last := news.message) and progress:
                    progress(news.message)
    except OutOfTime:
        stopped = "time limit"
    except KeyboardInterrupt:
        stopped = "interrupted"
    classes += ["the given support"] * (support is not None)
    if classes and (n := evidence.record.get("example", {}).get("none_up_to")):
        size = "" if support is not None else f" with up to {n} nodes"
        raise InputError(f"{chosen.id}: no network{size} fits both it and: {', '.join(classes)}")
    result = _result(chosen, evidence, further, stopped)
    remarks = [f"Dropped: {', '.join(dropped)}."] * bool(dropped)
    if last == COMPILING and stopped == "time limit":
        remarks.append("The integrator was still being compiled; allow a minute for one run.")
    if 0 < len(result.witnesses) < witnesses:
        remarks.append(f"Only {len(result.witnesses)} of {witnesses} witnesses could be found.")
    return replace(result, scope=" ".join([_within(classes, result.scope), *remarks]))


def _within(classes: list[str], scope: str) -> str:
    if not classes:
        return scope
    narrowed = scope.replace("all real weights", "all such weights")
    return f"Only for {', '.join(classes)}: {narrowed.replace('smaller network', 'smaller one')}"


def _result(
    claim: Claim, evidence: Evidence, further: list[Any], stopped: str | None
) -> SearchResult:
    record = judged(evidence.record)
    verdict, scope = record["verdict"], record["scope"]
    if stopped:
        scope += " Interrupted." if stopped == "interrupted" else " The time limit was reached."
        verdict = verdict if verdict in ("refuted", "error") else "undecided"
    witnesses = (record["witness"], *further) if "witness" in record else ()
    suspect = None if witnesses else evidence.record.get("suspect")
    kept = [name for case in (*witnesses, suspect or {}) for name in case.get("files", [])]
    files = {name: evidence.files[name] for name in kept}
    return SearchResult(claim.id, claim.reading, verdict, scope, witnesses, suspect, stopped, files)


def claims_for(target: str | Path, reading: str, source: str | None = None) -> list[Claim]:
    """The claims that an id, or a file of claims, stands for in one reading."""
    if not isinstance(target, Path) and not target.endswith(".py"):
        collection = load(source)
        if not Path(target).is_dir() or any(claim.id == target for claim in collection.claims):
            return [collection.find(target, reading)]
    claims = [claim for claim in load(target).claims if claim.reading == reading]
    if not claims:
        raise InputError(f"{target}: none of its claims has a {reading} reading")
    return claims


def _only(claims: list[Claim], target: str | Path) -> Claim:
    if len(claims) > 1:
        ids = ", ".join(claim.id for claim in claims)
        raise InputError(f"{target}: it has several claims ({ids}); import one and pass that")
    return claims[0]
