"""Find the smallest counterexample to a claim, a proof for every n, or an honest bound."""

import time
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ctwm_verify.audit.checks import Library
from ctwm_verify.audit.evidence import Evidence
from ctwm_verify.audit.loading import library_for, load
from ctwm_verify.audit.plan import MAX_NODES, Inquiry, Task, subject_of
from ctwm_verify.audit.restrictions import restricted
from ctwm_verify.audit.search import Search, Workshop
from ctwm_verify.audit.store import publish
from ctwm_verify.audit.verdicts import trials_of
from ctwm_verify.audit.witnesses import as_text
from ctwm_verify.audit.wording import judged, nodes
from ctwm_verify.claims.declaration import Claim, Settings
from ctwm_verify.errors import InputError
from ctwm_verify.logic.notation import show_statement
from ctwm_verify.model.network import Network

SECONDS = 60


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
    reach: dict[str, Any] = field(repr=False)
    """The sizes `ruled_out` and `unknown`, the cases `sampled` at each, and those `unsettled`."""
    rests_on: tuple[str, ...] = field(repr=False)
    """The claims and the facts of the theory that its proof uses."""
    argument: tuple[str, ...] = field(repr=False)
    """If it is proved: the proof, as steps that a person can follow."""
    glossary: tuple[str, ...] = field(repr=False)
    """What the names in those steps stand for."""
    open: tuple[str, ...] = field(repr=False)
    """If it is neither proved nor refuted: what the prover left open."""
    where: tuple[str, ...] = field(repr=False)
    """The conventions under which its statement was read."""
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
        heading += "".join(f"\n  where {text}" for text in self.where if not cases)
        return "\n\n".join(filter(None, [heading, *map(as_text, cases), "\n".join(self.open)]))

    def _repr_html_(self) -> str:
        from ctwm_verify.api.display import search_html

        return search_html(self)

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
    max_nodes: int = MAX_NODES,
    time_limit: float | None = SECONDS,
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
    if max_nodes < 1 or witnesses < 1:
        raise InputError("max_nodes and witnesses must be at least 1")
    started = time.monotonic()
    if isinstance(claim, Claim):
        claims, library = [claim], library_for(claim)
    else:
        claims, library = claims_for(claim, reading)
    if len(claims) > 1:
        ids = ", ".join(claim.id for claim in claims)
        raise InputError(f"{claim}: it has several claims ({ids}); import one and pass that")
    dropped, classes = ([v] if isinstance(v, str) else list(v) for v in (drop, only))
    network = support if support is None or isinstance(support, Network) else Network(support)
    request = Request(dropped, classes, network, witnesses, max_nodes, seed, library)
    left = None if time_limit is None else time_limit - (time.monotonic() - started)
    with closing(Workshop()) as shop:
        return request.answer(claims[0], shop, left, progress)


@dataclass(frozen=True)
class Request:
    """How to search, whatever the claim."""

    drop: list[str]
    only: list[str]
    support: Network | None
    witnesses: int
    max_nodes: int
    seed: int
    library: Library

    def answer(
        self,
        claim: Claim,
        shop: Workshop,
        seconds: float | None,
        progress: Callable[[str], None] | None,
    ) -> SearchResult:
        said = {""}

        def report(task: Task, evidence: Evidence) -> None:
            if progress and (line := _news(task, evidence.record)) not in said:
                said.add(line)
                progress(line)

        inquiry, found = self._inquiry(claim), []
        with Search(inquiry, shop, seconds, report) as search:
            search.settle()
            if inquiry.is_refuted:
                found.append(inquiry.evidence.record["witness"])
                search.witnesses(self.witnesses, found)
        record = inquiry.evidence.record
        if (classes := record.get("only")) and (n := record.get("example", {}).get("none_up_to")):
            size = "" if self.support is not None else f" with up to {n} nodes"
            raise InputError(f"{claim.id}: no network{size} fits both it and: {', '.join(classes)}")
        if 0 < len(found) < self.witnesses:
            record["too_few_witnesses"] = {"found": len(found), "wanted": self.witnesses}
        return _result(inquiry, found[1:])

    def _inquiry(self, claim: Claim) -> Inquiry:
        subject, dropped = subject_of(claim), list(dict.fromkeys(self.drop))
        classes = [*dict.fromkeys(self.only), *["the given support"] * (self.support is not None)]
        if subject is not None:
            statement = subject.statement
            for name in dropped:
                statement = statement.without(name)
            statement = restricted(statement, self.only, self.support)
            subject = replace(subject, statement=statement, folder="witness-1")
        elif dropped or classes:
            raise InputError(f"{claim.id} is not about networks, so it cannot be restricted")
        evidence = Evidence({"dropped": dropped, "only": classes})
        given = Settings(self.seed), self.library, self.max_nodes, evidence
        return Inquiry(claim, subject, *given, explains=True)


def _news(task: Task, found: dict[str, Any]) -> str:
    """A line of progress."""
    if search := found.get("search"):
        sought = "counterexample" if search["exhaustive"] else "finite certificate"
        said = f"no {sought}" if search["ruled_out"] else "unknown"
        return f"n = {task.nodes}: {'a counterexample' if 'witness' in found else said}"
    if "witness" in found:
        return f"a counterexample on {nodes(found['witness']['nodes'])}"
    if trials := trials_of(found):
        cases = f"{trials['met']:,} case{'s' * (trials['met'] != 1)}"
        most = trials["most_nodes"]
        return f"tried {cases}, " + (f"of up to {nodes(most)}" if most else "and settled none")
    if task.engine == "proof":
        return "found a proof" if "proof" in found else "found no proof"
    return "ran the claim's checks" if task.engine == "symbolic" else ""


def _result(inquiry: Inquiry, further: list[Any]) -> SearchResult:
    claim, subject, evidence = inquiry.claim, inquiry.subject, inquiry.evidence
    record, entry = evidence.record, judged(evidence.record)
    witnesses = (entry["witness"], *further) if "witness" in entry else ()
    suspect = None if witnesses or entry["verdict"] == "proved" else record.get("suspect")
    kept = [name for case in (*witnesses, suspect or {}) for name in case.get("files", [])]
    return SearchResult(
        claim.id,
        claim.reading,
        entry["verdict"],
        entry["scope"],
        witnesses,
        suspect,
        record.get("stopped"),
        entry["reach"],
        tuple(entry["rests_on"]),
        tuple(record.get("proof", {}).get("argument", ())),
        tuple(_glossary(record.get("proof", {}))),
        () if witnesses or suspect else tuple(record.get("open", ())),
        tuple(show_statement(subject.statement)["where"] if subject else ()),
        {name: evidence.files[name] for name in kept},
    )


def _glossary(proof: dict[str, Any]) -> list[str]:
    facts = (
        f"{id}: {fact['text'].replace('$', '')}"
        for id, fact in proof.get("facts", {}).items()
        if "argument" in fact
    )
    return [*filter(None, [proof.get("preface")]), *facts]


def claims_for(
    target: str | Path, reading: str, source: str | None = None
) -> tuple[list[Claim], Library]:
    """The claims that an id or a file stands for in one reading, and those that they may use."""
    if not isinstance(target, str | Path):
        raise InputError(f"{target!r} is no claim, id or file; mark a function with @claim")
    if not isinstance(target, Path) and not target.endswith(".py"):
        collection = load(source)
        if not Path(target).is_dir() or any(claim.id == target for claim in collection.claims):
            return [collection.find(target, reading)], collection.library
    collection = load(target)
    claims = [claim for claim in collection.claims if claim.reading == reading]
    if not claims:
        raise InputError(f"{target}: none of its claims has a {reading} reading")
    return claims, collection.library
